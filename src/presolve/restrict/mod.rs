//! A smaller model for the solutions in which some variables have given values.
//!
//! The solutions of the smaller model correspond one to one to those of the original that agree with the fixings, and
//! have the same objective. It has only the variables that are still open, in their old order, and then constants.

mod deduction;
mod renumbering;

use crate::model::{Constraint, FloatId, IntSet, Model, SetId, Solution, VarId};
use deduction::Deduction;
use renumbering::Renumbering;
pub use renumbering::picked_entry;

/// Values for some of a model's variables.
#[derive(Clone, Debug, Default)]
pub struct Fixings {
    pub ints: Vec<(VarId, i64)>,
    pub sets: Vec<(SetId, IntSet)>,
}

pub struct Restricted {
    pub model: Model,
    /// A solution of the original, as far as its variables are fixed.
    fixed: Solution,
    /// The original of each open variable, as are the next two.
    ints: Vec<VarId>,
    sets: Vec<SetId>,
    floats: Vec<FloatId>,
}

impl Restricted {
    /// The solution of the original model that a solution of the smaller one stands for.
    pub fn expand(&self, solution: &Solution) -> Solution {
        let mut whole = self.fixed.clone();
        self.ints.iter().zip(&solution.ints).for_each(|(x, &value)| whole.ints[x.index()] = value);
        self.sets
            .iter()
            .zip(&solution.sets)
            .for_each(|(set, value)| whole.sets[set.index()].clone_from(value));
        self.floats.iter().zip(&solution.floats).for_each(|(x, &value)| whole.floats[x.index()] = value);
        whole
    }

    /// The values that an assignment of the original model gives to the integers of the smaller one.
    pub fn project(&self, whole: &Solution) -> Solution {
        let constants = self.model.variables[self.ints.len()..].iter().filter_map(|x| x.domain.value());
        Solution {
            ints: self.ints.iter().map(|&x| whole[x]).chain(constants).collect(),
            ..Solution::default()
        }
    }

    /// The original of each open integer variable.
    pub fn originals(&self) -> &[VarId] {
        &self.ints
    }
}

impl Model {
    /// Fixes some variables, and drops the variables and constraints that this decides. None if that shows that no
    /// solution agrees with the fixings. It takes time linear in the size of the model.
    pub fn restrict(&self, fixings: &Fixings) -> Option<Restricted> {
        let known = Deduction::from(self, fixings).ok()?;
        if self.assumptions.iter().any(|&b| known.value(b) == Some(0)) {
            return None;
        }
        let ints: Vec<_> = self.var_ids().filter(|&x| known.value(x).is_none()).collect();
        let sets: Vec<_> = self.set_ids().filter(|set| !known.is_set_fixed[set.index()]).collect();
        let floats: Vec<_> = (0..self.floats.len() as u32)
            .map(FloatId)
            .filter(|&x| self[x].domain.value().is_none())
            .collect();

        let domains = ints.iter().map(|x| known.domains[x.index()].clone().into_owned());
        let mut to = Renumbering::new(self, &known.values, ints.iter().copied().zip(domains), &sets, &floats);
        let undecided = self.constraints.iter().zip(&known.is_decided).filter(|pair| !pair.1);
        undecided.for_each(|(constraint, _)| to.add(constraint));
        to.add_outputs();
        let model = to.finish();
        Some(Restricted { model, fixed: known.values, ints, sets, floats })
    }

    /// The given constraints as a model of the `open` variables, in which all others have their values from `fixed`. It
    /// prints nothing. This model has neither sets nor floats, and no variable is listed twice.
    ///
    /// Unlike [`Self::restrict`] it deduces nothing, and reads no other constraint: apart from a copy of the values and
    /// a pass over the annotations, it costs only what it keeps. The caller answers for the constraints that it leaves out.
    pub fn excerpt<'c>(
        &self,
        fixed: Solution,
        open: Vec<VarId>,
        constraints: impl IntoIterator<Item = &'c Constraint>,
    ) -> Restricted {
        let domains = open.iter().map(|&x| (x, self[x].domain.clone()));
        let mut to = Renumbering::new(self, &fixed, domains, &[], &[]);
        constraints.into_iter().for_each(|constraint| to.add(constraint));
        let model = to.finish();
        Restricted { model, fixed, ints: open, sets: Vec::new(), floats: Vec::new() }
    }
}

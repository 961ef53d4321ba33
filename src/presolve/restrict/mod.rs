//! A smaller model for the solutions in which some variables have given values.
//!
//! The solutions of the smaller model correspond one to one to those of the original that agree with the fixings, and
//! have the same objective. It has only the variables that are still open, in their old order, and then constants.

mod deduction;

use std::sync::Arc;

use crate::HashMap;
use crate::model::{
    Annotations, Branching, Comparison, Constraint, Control, FloatId, FloatScope, IntSet, LIMIT, Model,
    Neighbourhood, Relation, Renaming, SetId, Solution, VarId, Variable,
};
use deduction::Deduction;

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

        let mut to = Renumbering {
            known: &known,
            model: Self::default(),
            ints: vec![None; self.variables.len()],
            sets: vec![None; self.sets.len()],
            floats: vec![None; self.floats.len()],
            arrays: HashMap::default(),
        };
        for &x in &ints {
            let (name, domain) = (self[x].name.clone(), known.domains[x.index()].clone().into_owned());
            to.ints[x.index()] = Some(to.model.add_variable(Variable { name, domain, ..self[x] }));
        }
        sets.iter().for_each(|&set| to.sets[set.index()] = Some(to.model.add_set(self[set].clone())));
        floats.iter().for_each(|&x| to.floats[x.index()] = Some(to.model.add_float(self[x].clone())));
        let model = to.restate(self);
        Some(Restricted { model, fixed: known.values, ints, sets, floats })
    }
}

/// The smaller model so far, and the image in it of each open variable. A fixed one becomes a constant.
struct Renumbering<'a> {
    known: &'a Deduction<'a>,
    model: Model,
    ints: Vec<Option<VarId>>,
    sets: Vec<Option<SetId>>,
    floats: Vec<Option<FloatId>>,
    /// By the address of the original.
    arrays: HashMap<*const VarId, Arc<[VarId]>>,
}

impl Renaming for Renumbering<'_> {
    fn var(&mut self, x: VarId) -> VarId {
        self.ints[x.index()].unwrap_or_else(|| self.model.constant(self.known.values[x]))
    }

    fn set(&mut self, set: SetId) -> SetId {
        self.sets[set.index()].unwrap_or_else(|| self.model.constant_set(&self.known.values[set]))
    }

    fn float(&mut self, x: FloatId) -> FloatId {
        self.floats[x.index()].unwrap_or_else(|| self.model.constant_float(self.known.values[x]))
    }

    fn array(&mut self, array: &Arc<[VarId]>) -> Arc<[VarId]> {
        let image = self.arrays.get(&array.as_ptr()).cloned().unwrap_or_else(|| self.vars(array));
        self.arrays.insert(array.as_ptr(), image.clone());
        image
    }
}

impl Renumbering<'_> {
    fn restate(mut self, original: &Model) -> Model {
        for (constraint, _) in original.constraints.iter().zip(&self.known.is_decided).filter(|pair| !pair.1)
        {
            let restated = self.simplified(constraint).renamed(&mut self);
            self.model.constraints.push(restated);
        }
        self.model.goal = original.goal.renamed(&mut self);
        self.model.float_objective = original.float_objective.map(|x| self.float(x));
        self.model.annotations = self.annotations(&original.annotations);
        self.model.outputs = original.outputs.iter().map(|output| output.renamed(&mut self)).collect();
        self.model.assumptions = self.open(&original.assumptions);
        self.model.on_restart = original.on_restart.iter().map(|item| item.renamed(&mut self)).collect();
        self.model.consistency_specs.clone_from(&original.consistency_specs);
        self.model.labels.clone_from(&original.labels);
        self.model
    }

    /// The constraint without the fixed variables that it can do without.
    fn simplified(&self, constraint: &Constraint) -> Constraint {
        let known = self.known;
        let without = |literals: &[(VarId, bool)], truth: bool| {
            let stays = |&(x, sign): &(VarId, bool)| {
                known.value(x).is_none_or(|value| (value != 0) != (sign == truth))
            };
            literals.iter().copied().filter(stays).collect()
        };
        let relation = match constraint.relation {
            Relation::Any(ref literals) => Relation::Any(without(literals, false)),
            Relation::All(ref literals) => Relation::All(without(literals, true)),
            Relation::Linear { ref terms, comparison, rhs } => match known.without_fixed(terms, rhs) {
                Some(rhs) if rhs.abs() <= LIMIT.into() => {
                    let terms = terms.iter().copied().filter(|term| known.value(term.1).is_none()).collect();
                    Relation::Linear { terms, comparison, rhs: rhs as i64 }
                }
                _ => constraint.relation.clone(),
            },
            Relation::Equals(ref function, result) => match known.entry(function) {
                Some(entry) => Relation::Linear {
                    terms: [(1, entry), (-1, result)].into(),
                    comparison: Comparison::Eq,
                    rhs: 0,
                },
                None => constraint.relation.clone(),
            },
            ref relation => relation.clone(),
        };
        let control = match constraint.control {
            Control::If(b) | Control::Iff(b) if known.value(b) == Some(1) => Control::Always,
            control => control,
        };
        let defines = constraint.defines.filter(|&x| known.value(x).is_none());
        Constraint { relation, control, defines, ..*constraint }
    }

    /// The images of those of the variables that are open.
    fn open(&self, vars: &[VarId]) -> Vec<VarId> {
        vars.iter().filter_map(|x| self.ints[x.index()]).collect()
    }

    /// What the annotations say of the open variables.
    fn annotations(&self, original: &Annotations) -> Annotations {
        let branching = |branching: &Branching| Branching {
            vars: self.open(&branching.vars),
            sets: branching.sets.iter().filter_map(|set| self.sets[set.index()]).collect(),
            floats: branching.floats.as_ref().map(|scope| FloatScope {
                vars: scope.vars.iter().filter_map(|x| self.floats[x.index()]).collect(),
                precision: scope.precision,
            }),
            ..*branching
        };
        let neighbourhood = |old: &Neighbourhood| {
            let initial = old.initial.iter().zip(&old.vars).filter(|(_, x)| self.ints[x.index()].is_some());
            Neighbourhood {
                vars: self.open(&old.vars),
                initial: initial.map(|(&value, _)| value).collect(),
                ..*old
            }
        };
        let Annotations { branchings, restarts, warm_start, warm_sets, warm_floats, neighbourhood: relaxed } =
            original;
        Annotations {
            branchings: branchings.iter().map(branching).collect(),
            restarts: *restarts,
            warm_start: warm_start
                .iter()
                .filter_map(|&(x, value)| Some((self.ints[x.index()]?, value)))
                .collect(),
            warm_sets: warm_sets
                .iter()
                .filter_map(|(set, value)| Some((self.sets[set.index()]?, value.clone())))
                .collect(),
            warm_floats: warm_floats
                .iter()
                .filter_map(|&(x, value)| Some((self.floats[x.index()]?, value)))
                .collect(),
            neighbourhood: relaxed.as_ref().map(neighbourhood),
        }
    }
}

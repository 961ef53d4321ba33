//! The result of lowering: a kernel, and how it relates to its model.

use std::rc::Rc;

use super::{Rows, VariableMap, ViewCounts};
use crate::analysis::{Analysis, Policy, Sum};
use crate::consistency::Postponed;
use crate::constraints::indicators::shifted;
use crate::constraints::relaxation::Place;
use crate::floats::System;
use crate::kernel::{Engine, State, Var};
use crate::model::{SetId, VarId};
use crate::views::IntVar;

/// A kernel that holds a whole model. It has not been propagated yet.
pub struct Lowered<'m> {
    /// Each of its variables, propagators and clauses has its [origin](crate::kernel::Origin) in the model.
    pub engine: Engine,
    pub variables: VariableMap,
    /// The float constraints, as data for the search of a point.
    pub floats: Rc<System>,
    /// The linear relaxation, to be built on demand.
    pub rows: Rows<'m>,
    /// What the consistency algorithms advise a free search to decide last.
    pub postponed: Vec<Postponed>,
    pub counts: ViewCounts,
    /// The lines of `--explain-model`, if they were asked for.
    pub report: Vec<String>,
    pub analysis: &'m Analysis<'m>,
    pub policy: Policy,
}

impl<'m> Lowered<'m> {
    /// A variable of the model that was not [removed](VariableMap::is_removed), as one to branch on.
    ///
    /// A Boolean that is only an atom, such as `x ≤ 3`, gets a variable of its own on the first call. Kernels that are to
    /// exchange atoms must therefore make the same calls in the same order, before they search.
    pub fn int(&mut self, x: VarId) -> IntVar {
        match self.variables.place(x) {
            Place::Int(x) => x,
            Place::Atom { atom, if_false, if_true } => {
                let indicator = self.variables.indicators.of(&mut self.engine, atom);
                shifted(if if_true > if_false { indicator } else { -indicator }, if_false)
            }
            Place::Derived => panic!("a variable that was replaced by its expression is not in the kernel"),
        }
    }

    pub fn ints(&mut self, vars: &[VarId]) -> Vec<IntVar> {
        vars.iter().map(|&x| self.int(x)).collect()
    }

    /// The elements that a set may or may not hold, each with a variable that is 1 if it does.
    pub fn open_members(&mut self, set: SetId) -> Vec<(i64, IntVar)> {
        let VariableMap { sets, indicators, .. } = &mut self.variables;
        sets.open_members(set)
            .map(|(element, atom)| (element, indicators.of(&mut self.engine, atom)))
            .collect()
    }

    /// The kernel variable that says most about `x`, if it has one and is not fixed.
    pub fn var_of(&self, x: VarId) -> Option<Var> {
        match self.variables.place(x) {
            Place::Int(x) => Some(x.var()),
            Place::Atom { atom, .. } => Some(atom.var()),
            Place::Derived => None,
        }
        .filter(|x| !self.engine.store.is_fixed(x.signed()))
    }

    /// The objective as a sum of variables that are all in the kernel, if the policy has a use for one.
    pub fn costs(&self) -> Option<&'m Sum> {
        let sum = self.policy.uses_costs().then(|| self.analysis.costs())??;
        sum.terms.iter().all(|term| !self.variables.is_removed(term.1)).then_some(sum)
    }
}

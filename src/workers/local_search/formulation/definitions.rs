//! Chooses, for as many variables as it can, a constraint that makes the variable a function of others.
//!
//! The choice may have cycles, which ordering breaks later.

use super::order::FEW_ENTRIES;
use super::roles::{Plan, Role};
use crate::constraints::native;
use crate::model::{Constraint, Control, Function, Relation, VarId};

impl Plan<'_> {
    /// The roots that a constraint makes functions of its other variables, not counting linear equations.
    pub fn results(&self, constraint: &Constraint) -> Vec<VarId> {
        let aliases = &self.analysis.aliases;
        let results = match (constraint.control, &constraint.relation) {
            // In `load[s] = load[before[s]] + 1` the result is among the entries, which does no harm.
            (Control::Always, Relation::Equals(Function::Element { index, array, .. }, y))
                if array.len() > FEW_ENTRIES =>
            {
                return self.root(*y).filter(|&root| self.root(*index) != Some(root)).into_iter().collect();
            }
            (Control::Iff(b), _) => vec![b],
            // A Boolean that nothing else objects to may as well be true whenever it can be.
            (Control::If(b), _)
                if (self.trusts_annotations && constraint.defines == Some(b))
                    || self.analysis.usage.may_be_true_whenever_allowed(aliases.of(b)) =>
            {
                vec![b]
            }
            (Control::Always, Relation::Equals(_, y)) => vec![*y],
            (Control::Always, Relation::Odd(vars)) => {
                constraint.defines.filter(|b| vars.contains(b)).into_iter().collect()
            }
            (Control::Always, Relation::Global(global)) => native(&**global).0.results(),
            _ => Vec::new(),
        };
        let mut roots: Vec<VarId> = results.into_iter().filter_map(|x| self.root(x)).collect();
        roots.sort_unstable();
        let mut places = vec![0; roots.len()];
        constraint
            .for_each_var(&mut |x| _ = roots.binary_search(&aliases.of(x).root).map(|at| places[at] += 1));
        roots.into_iter().zip(places).filter(|root| root.1 == 1).map(|root| root.0).collect()
    }

    /// The constraints that could define a root: those that have it as a result, and an equation that is annotated to.
    pub fn definers(&self, root: VarId) -> impl Iterator<Item = (usize, &Constraint)> {
        self.constraints_on(root).filter(move |(_, constraint)| {
            match (&constraint.relation, constraint.control) {
                (_, Control::Iff(x) | Control::If(x)) | (&Relation::Equals(_, x), _) => {
                    self.root(x) == Some(root) && self.results(constraint) == [root]
                }
                (Relation::Global(global), _) => {
                    native(&**global).0.results().iter().any(|&x| self.root(x) == Some(root))
                }
                _ => constraint.defines.and_then(|x| self.root(x)) == Some(root),
            }
        })
    }

    pub fn choose_definitions(&mut self) {
        for wants_annotation in [true, false] {
            for (index, constraint) in self.constraints() {
                if constraint.defines.is_some() == wants_annotation {
                    self.results(constraint).into_iter().for_each(|root| self.claim(root, index));
                }
            }
        }
        let mut is_used = vec![false; self.model.constraints.len()];
        for role in &self.roles {
            if let Role::Defined(index) = role {
                is_used[*index] = true;
            }
        }
        for wants_annotation in [true, false] {
            for (index, constraint) in self.constraints().filter(|(index, _)| !is_used[*index]) {
                if constraint.defines.is_some() == wants_annotation {
                    self.subject_of_equation(constraint).inspect(|&root| self.claim(root, index));
                }
            }
        }
    }

    fn claim(&mut self, root: VarId, constraint: usize) {
        if self.is_decision(root) {
            self.roles[root.index()] = Role::Defined(constraint);
        }
    }

    /// The variable to solve a linear equation for. One that is much narrower than the rest of the sum would nearly
    /// always be out of its domain, so the equation then stays a row.
    fn subject_of_equation(&self, constraint: &Constraint) -> Option<VarId> {
        let equation = self.equation(constraint)?;
        let candidates = equation.terms.iter().filter(|term| term.0.abs() == 1 && self.is_decision(term.1));
        let rank = |&root: &VarId| {
            let used = self.analysis.usage[root];
            let is_named = constraint.defines.and_then(|x| self.root(x)) == Some(root);
            (is_named, used.objective, !used.branched, equation.raises(root), self.domain(root).len(), root)
        };
        let best = match equation.terms.len() {
            ..=8 => candidates.map(|term| term.1).max_by_key(rank)?,
            _ => candidates
                .map(|term| term.1)
                .max_by_key(|&root| (self.analysis.usage[root].objective, self.domain(root).len(), root))?,
        };
        let is_choice = |root| self.domain(root).len() == 2;
        let rivals = equation.terms.iter().filter(|term| term.1 != best && self.is_decision(term.1)).count();
        (!is_choice(best) || rivals <= 1 || constraint.defines.is_some()).then_some(best)
    }
}

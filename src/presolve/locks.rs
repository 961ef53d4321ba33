//! For each root, how many things may object when it rises, and how many when it falls.

use super::draft::Draft;
use crate::model::{Comparison, Constraint, Control, Goal, Relation, VarId};

/// By root: the objections to a fall and to a rise.
pub struct Locks(Vec<[u32; 2]>);

impl Locks {
    pub fn count(draft: &Draft) -> Self {
        let mut locks = Self(vec![[0; 2]; draft.variable_count()]);
        draft.constraints().for_each(|(_, constraint)| locks.add(draft, &constraint));
        if let Goal::Minimize(x) | Goal::Maximize(x) = draft.original.goal {
            locks.lock(draft, x, draft.original.goal == Goal::Minimize(x));
        }
        // A solution that agrees with the warm start must stay one.
        draft.original.annotations.warm_start.iter().for_each(|hint| locks.pin(draft, hint.0));
        locks
    }

    pub fn against(&self, root: VarId, rise: bool) -> u32 {
        self.0[root.index()][usize::from(rise)]
    }

    /// Takes away one objection to a move of `x`.
    pub fn unlock(&mut self, draft: &Draft, x: VarId, rise: bool) {
        *self.of(draft, x, rise) -= 1;
    }

    pub fn pin(&mut self, draft: &Draft, x: VarId) {
        [false, true].into_iter().for_each(|rise| *self.of(draft, x, rise) += 2);
    }

    fn lock(&mut self, draft: &Draft, x: VarId, rise: bool) {
        *self.of(draft, x, rise) += 1;
    }

    fn lock_both(&mut self, draft: &Draft, x: VarId) {
        [false, true].into_iter().for_each(|rise| self.lock(draft, x, rise));
    }

    fn of(&mut self, draft: &Draft, x: VarId, rise: bool) -> &mut u32 {
        let alias = draft.aliases.of(x);
        &mut self.0[alias.root.index()][usize::from(rise != alias.negated)]
    }

    /// Each place of a variable counts once.
    fn add(&mut self, draft: &Draft, constraint: &Constraint) {
        match (&constraint.relation, constraint.control) {
            (Relation::Any(literals) | Relation::All(literals), Control::Always | Control::If(_)) => {
                literals.iter().for_each(|&(x, truth)| self.lock(draft, x, !truth));
            }
            (
                Relation::Linear { terms, comparison: Comparison::Le, .. },
                Control::Always | Control::If(_),
            ) => {
                terms.iter().filter(|term| term.0 != 0).for_each(|&(a, x)| self.lock(draft, x, a > 0));
            }
            (relation, _) => relation.for_each_var(&mut |x| self.lock_both(draft, x)),
        }
        match constraint.control {
            Control::Always => {}
            Control::If(b) => self.lock(draft, b, true),
            Control::Iff(b) => self.lock_both(draft, b),
        }
    }
}

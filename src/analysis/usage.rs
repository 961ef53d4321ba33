//! How the constraints, the search and the output use each class of aliases.

use super::{Alias, Aliases};
use crate::model::{
    Comparison, Constraint, Control, Function, Goal, Model, Relation, SetRelation, Strength, VarId,
};

#[derive(Clone, Copy, Debug, Default)]
pub struct Use {
    /// The number of its places in constraints.
    pub degree: u32,
    /// The number of constraints that reason about its single values, not only its bounds.
    pub by_value: u32,
    /// The number of places where a greater value may violate a constraint, and where a smaller one may.
    pub up_locks: u32,
    pub down_locks: u32,
    pub branched: bool,
    pub printed: bool,
    pub objective: bool,
}

/// By root.
pub struct Usage(Vec<Use>);

impl std::ops::Index<VarId> for Usage {
    type Output = Use;

    fn index(&self, root: VarId) -> &Use {
        &self.0[root.index()]
    }
}

struct Survey<'a> {
    aliases: &'a Aliases,
    uses: Vec<Use>,
}

impl Usage {
    pub fn survey(model: &Model, aliases: &Aliases) -> Self {
        let mut survey = Survey { aliases, uses: vec![Use::default(); model.variables.len()] };
        for (constraint, _) in
            model.constraints.iter().zip(&aliases.absorbed).filter(|(_, absorbed)| !**absorbed)
        {
            constraint.for_each_var(&mut |x| survey.of(x).degree += 1);
            // A square has one operand.
            if let Relation::Equals(Function::Times(x, y), _) = constraint.relation
                && x == y
            {
                survey.of(x).degree -= 1;
            }
            survey.count_locks(constraint);
            survey.count_values(constraint);
        }
        let annotations = &model.annotations;
        let branched = annotations.branchings.iter().flat_map(|branching| branching.vars.iter().copied());
        branched
            .chain(annotations.warm_start.iter().map(|hint| hint.0))
            .chain(model.steering_vars())
            .for_each(|x| survey.of(x).branched = true);
        model.output_vars().for_each(|x| survey.of(x).printed = true);
        if let Goal::Minimize(x) | Goal::Maximize(x) = model.goal {
            survey.of(x).objective = true;
        }
        Self(survey.uses)
    }

    /// Whether only the constraint that a Boolean implies can object to its truth, and nobody sees its value.
    pub fn may_be_true_whenever_allowed(&self, b: Alias) -> bool {
        let used = self[b.root];
        let objections = if b.negated { used.down_locks } else { used.up_locks };
        objections == 1 && !(used.branched || used.printed || used.objective)
    }
}

impl Survey<'_> {
    fn of(&mut self, x: VarId) -> &mut Use {
        &mut self.uses[self.aliases.of(x).root.index()]
    }

    fn lock(&mut self, x: VarId, up: bool) {
        if up != self.aliases.of(x).negated { self.of(x).up_locks += 1 } else { self.of(x).down_locks += 1 }
    }

    fn count_locks(&mut self, constraint: &Constraint) {
        match (&constraint.relation, constraint.control) {
            (Relation::Any(literals) | Relation::All(literals), Control::Always | Control::If(_)) => {
                literals.iter().for_each(|&(x, truth)| self.lock(x, !truth));
            }
            (
                Relation::Linear { terms, comparison: Comparison::Le, .. },
                Control::Always | Control::If(_),
            ) => {
                terms.iter().for_each(|&(a, x)| self.lock(x, a > 0));
            }
            (relation, _) => {
                relation.for_each_var(&mut |x| [true, false].into_iter().for_each(|up| self.lock(x, up)))
            }
        }
        match constraint.control {
            Control::Always => {}
            Control::If(b) => self.lock(b, true),
            Control::Iff(b) => [true, false].into_iter().for_each(|up| self.lock(b, up)),
        }
    }

    fn count_values(&mut self, constraint: &Constraint) {
        let mut count = |x: VarId| self.of(x).by_value += 1;
        match &constraint.relation {
            relation if constraint.strength == Strength::Domain => relation.for_each_var(&mut count),
            Relation::Linear { comparison: Comparison::Le, .. } => {}
            Relation::Linear { comparison: Comparison::Eq, .. } if constraint.control == Control::Always => {}
            Relation::Linear { terms, .. } if terms.len() > 2 => {}
            Relation::Equals(Function::Element { index, .. }, _) => count(*index),
            Relation::Equals(Function::Element2d { row, column, .. }, _) => {
                [*row, *column].into_iter().for_each(count)
            }
            Relation::Equals(..) => {}
            Relation::Global(global) if !global.uses_holes(constraint.strength) => {}
            Relation::Global(global) => global.for_each_place(|x, role| {
                if role.is_by_value {
                    count(x);
                }
            }),
            Relation::Set(SetRelation::Cardinality(..) | SetRelation::Sum { .. }) => {}
            relation => relation.for_each_var(&mut count),
        }
    }
}

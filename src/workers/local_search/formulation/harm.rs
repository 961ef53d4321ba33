//! In which direction a change of each variable may violate a constraint or worsen the objective.
//!
//! Harm passes from a defined variable to those that it is made of, as far as its function is monotone.

use super::bounds::Literal;
use super::roles::{Plan, Role};
use crate::model::{Comparison, Constraint, Control, Function, Relation, VarId};

pub struct Harm<'p, 'a> {
    plan: &'p Plan<'a>,
    /// By root: whether a fall may do harm, and whether a rise may.
    flags: Vec<[bool; 2]>,
    /// Flags that are yet to be passed on.
    news: Vec<(VarId, bool)>,
}

impl<'p, 'a> Harm<'p, 'a> {
    pub fn new(plan: &'p Plan<'a>) -> Self {
        Self { plan, flags: vec![[false; 2]; plan.roles.len()], news: Vec::new() }
    }

    pub fn note(&mut self, x: VarId, by_rising: bool) {
        let alias = self.plan.analysis.aliases.of(x);
        let by_rising = by_rising != alias.negated;
        if !std::mem::replace(&mut self.flags[alias.root.index()][usize::from(by_rising)], true) {
            self.news.push((alias.root, by_rising));
        }
    }

    pub fn note_any_change(&mut self, x: VarId) {
        self.note(x, false);
        self.note(x, true);
    }

    /// It does harm if the literal becomes true.
    pub fn note_literal(&mut self, (b, truth): Literal) {
        self.note(b, truth);
    }

    /// It does harm if the relation gets this truth value.
    fn note_relation(&mut self, relation: &Relation, truth: bool) {
        match relation {
            Relation::Any(literals) | Relation::All(literals) => {
                literals.iter().for_each(|&(b, sign)| self.note(b, sign == truth));
            }
            Relation::Linear { terms, comparison: Comparison::Le, .. } => {
                terms.iter().for_each(|&(a, x)| self.note(x, (a > 0) != truth));
            }
            _ => relation.for_each_var(&mut |x| self.note_any_change(x)),
        }
    }

    pub fn note_row(&mut self, constraint: &Constraint) {
        self.note_relation(&constraint.relation, false);
        match constraint.control {
            Control::Always => {}
            Control::If(b) => self.note(b, true),
            Control::Iff(b) => {
                self.note_any_change(b);
                self.note_relation(&constraint.relation, true);
            }
        }
    }

    /// Notes where a function that defines the root could leave its domain, or be undefined.
    pub fn note_domain(&mut self, root: VarId) {
        let plan = self.plan;
        let Role::Defined(index) = plan.roles[root.index()] else { return };
        let ends = |vars: &[VarId], pick: fn(i64, i64) -> i64, other: fn(i64, i64) -> i64| {
            vars.iter().map(|&x| plan.range(x)).reduce(|a, b| (pick(a.0, b.0), other(a.1, b.1)))
        };
        let (y, reach) = match &plan.model.constraints[index].relation {
            Relation::Equals(function, y) => (
                *y,
                match *function {
                    Function::Abs(x) => Some((0, plan.range(x).1.max(-plan.range(x).0))),
                    Function::Times(a, b)
                        if let ((a @ 0.., c), (b @ 0.., d)) = (plan.range(a), plan.range(b)) =>
                    {
                        Some((a.saturating_mul(b), c.saturating_mul(d)))
                    }
                    Function::Min(ref vars) => ends(vars, i64::min, i64::min),
                    Function::Max(ref vars) => ends(vars, i64::max, i64::max),
                    Function::Element { index, ref array, .. } => {
                        self.note_any_change(index);
                        ends(array, i64::min, i64::max)
                    }
                    _ => None,
                },
            ),
            Relation::Global(_) if plan.model.constraints[index].control == Control::Always => (root, None),
            // A Boolean has both its values, and the domain of the subject of an equation is read as bounds.
            _ => return,
        };
        let (min, max) = plan.range(y);
        for (by_rising, may_leave) in
            [(false, reach.is_none_or(|it| it.0 < min)), (true, reach.is_none_or(|it| it.1 > max))]
        {
            if may_leave {
                self.note(y, by_rising);
            }
        }
    }

    /// By root: whether a fall may do harm, and whether a rise may.
    pub fn finish(mut self) -> Vec<[bool; 2]> {
        while let Some((root, by_rising)) = self.news.pop() {
            if let Role::Defined(index) = self.plan.roles[root.index()] {
                self.pass_on(root, by_rising, &self.plan.model.constraints[index]);
            }
        }
        self.flags
    }

    fn pass_on(&mut self, root: VarId, by_rising: bool, definition: &Constraint) {
        let plan = self.plan;
        let rises = |x: VarId| by_rising != plan.analysis.aliases.of(x).negated;
        if let Some(equation) = plan.equation(definition) {
            let own = equation.coefficient(root);
            let others = equation.terms.iter().filter(|term| term.1 != root);
            return others.for_each(|&(a, x)| self.note(x, by_rising == ((a > 0) != (own > 0))));
        }
        match (definition.control, &definition.relation) {
            (Control::Iff(b) | Control::If(b), relation) => self.note_relation(relation, rises(b)),
            (_, Relation::Equals(Function::Min(vars) | Function::Max(vars), y)) => {
                vars.iter().for_each(|&x| self.note(x, rises(*y)));
            }
            (_, Relation::Equals(Function::Element { index, array, .. }, y)) => {
                self.note_any_change(*index);
                array.iter().for_each(|&x| self.note(x, rises(*y)));
            }
            (_, &Relation::Equals(Function::Times(a, b), y))
                if plan.range(a).0 >= 0 && plan.range(b).0 >= 0 =>
            {
                [a, b].into_iter().for_each(|x| self.note(x, rises(y)));
            }
            (_, relation) => relation.for_each_var(&mut |x| self.note_any_change(x)),
        }
    }
}

//! Rows for sums and logic, reified or not, and the choice of rows for every other constraint.

use super::{Builder, Column, Expr};
use crate::model::{Comparison, Constraint, Control, IntSet, Relation, VarId};

/// The 0/1 expressions under which a relation holds, and under which it does not.
struct Conditions {
    if_true: Expr,
    if_false: Expr,
}

impl Conditions {
    fn negated(self) -> Self {
        Self { if_true: self.if_false, if_false: self.if_true }
    }
}

impl Builder<'_> {
    pub(super) fn constraint(&mut self, constraint: &Constraint) {
        let (if_true, if_false) = match constraint.control {
            Control::Always => (1.into(), 0.into()),
            Control::Iff(b) => (self.value(b), !self.value(b)),
            Control::If(b) => (self.value(b), 0.into()),
        };
        let when = Conditions { if_true, if_false };
        match &constraint.relation {
            Relation::Linear { terms, comparison, rhs } => {
                let sum: Expr = terms.iter().map(|&(a, x)| self.value(x) * a).sum();
                self.linear((sum - *rhs).merged(), *comparison, when);
            }
            Relation::Any(literals) => self.any(literals, true, when),
            Relation::All(literals) => self.any(literals, false, when.negated()),
            Relation::Odd(vars) => self.odd(vars, &when),
            Relation::Member(x, set) => self.member(*x, set, when),
            _ if when.if_true.value() != Some(1) => {}
            Relation::Equals(function, result) => self.function(function, *result).unwrap_or(()),
            Relation::Permutation(permutation) => self.permutation(permutation).unwrap_or(()),
            Relation::Counting(counting) => self.counting(counting).unwrap_or(()),
            Relation::Extensional(relation) => self.extensional(relation).unwrap_or(()),
            _ => {}
        }
    }

    /// Ties the conditions to a 0/1 expression for the relation.
    fn tie(&mut self, holds: Expr, when: Conditions) {
        if (when.if_true.clone() + when.if_false.clone()).merged().value() == Some(1) {
            self.equal(when.if_true, holds);
        } else {
            self.at_most(when.if_true, holds.clone());
            self.at_most(when.if_false, !holds);
        }
    }

    /// `expr ⋈ 0`.
    fn linear(&mut self, expr: Expr, comparison: Comparison, when: Conditions) {
        if let (&[(column, a @ (1 | -1))], Some(constant)) = (expr.terms(), expr.constant())
            && let Column::Int(x) = self.relaxation.columns[column as usize]
            && constant.unsigned_abs() <= super::EXACT as u64
        {
            let x = if a == 1 { x } else { -x };
            let holds = self.atom(match comparison {
                Comparison::Le => x.at_most(-constant),
                Comparison::Eq => x.equals(-constant),
                Comparison::Ne => x.differs(-constant),
            });
            return self.tie(holds, when);
        }
        let when = match comparison {
            Comparison::Eq => when,
            Comparison::Ne => when.negated(),
            Comparison::Le => {
                self.implies(&when.if_true, expr.clone());
                return self.implies(&when.if_false, !expr);
            }
        };
        if when.if_true.value() == Some(1) {
            return self.equal(expr, 0.into());
        }
        self.implies(&when.if_true, expr.clone());
        self.implies(&when.if_true, -expr.clone());
        match self.range(&expr) {
            (Some(0), _) => self.implies(&when.if_false, !expr),
            (_, Some(0)) => self.implies(&when.if_false, expr + 1),
            _ => {}
        }
    }

    /// Some literal has the truth value `truth`.
    fn any(&mut self, literals: &[(VarId, bool)], truth: bool, when: Conditions) {
        let literal = |&(b, sign): &(VarId, bool)| if sign == truth { self.value(b) } else { !self.value(b) };
        let literals: Vec<Expr> = literals.iter().map(literal).collect();
        self.at_most(when.if_true, literals.iter().cloned().sum());
        if when.if_false.value() != Some(0) {
            literals.into_iter().for_each(|literal| self.at_most(when.if_false.clone(), !literal));
        }
    }

    /// A short parity is the clauses against its wrong assignments.
    fn odd(&mut self, vars: &[VarId], when: &Conditions) {
        if vars.len() > 3 {
            return;
        }
        for bits in 0..1u32 << vars.len() {
            let differing =
                |(i, &b): (usize, &VarId)| if bits >> i & 1 == 1 { !self.value(b) } else { self.value(b) };
            let differs = vars.iter().enumerate().map(differing).sum();
            self.at_most(
                if bits.count_ones() % 2 == 0 { &when.if_true } else { &when.if_false }.clone(),
                differs,
            );
        }
    }

    fn member(&mut self, x: VarId, set: &IntSet, when: Conditions) {
        if when.if_true.value() != Some(1)
            && let Some(holds) = self.within(x, set)
        {
            self.tie(holds, when);
        }
    }

    /// 1 if `x ∈ set`, else 0.
    pub(super) fn within(&mut self, x: VarId, set: &IntSet) -> Option<Expr> {
        self.size(x).filter(|&size| size <= 64)?;
        Some(self.encoding(x)?.into_iter().filter(|value| set.contains(value.0)).map(|value| value.1).sum())
    }
}

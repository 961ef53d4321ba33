//! The violation of a clause or a conjunction is the number of further literals that must be true.

use std::rc::Rc;

use crate::invariants::{Expr, Scope};
use crate::model::VarId;

pub fn require_at_least(count: usize, literals: &[(VarId, bool)], scope: &mut dyn Scope) {
    let literal =
        |&(b, truth): &(VarId, bool)| if truth { scope.value(b).into() } else { -scope.value(b) + 1 };
    let true_ones: Expr = literals.iter().map(literal).sum();
    scope.builder().require_at_most(count as i64, true_ones);
}

pub fn require_odd(vars: &[VarId], scope: &mut dyn Scope) {
    let true_ones: Expr = scope.values(vars).into_iter().sum();
    let parities: Rc<[i64]> = (0..=vars.len() as i64).map(|count| count % 2).collect();
    let is_odd = scope.builder().lookup(true_ones, &parities);
    scope.builder().require_at_most(1, is_odd);
}

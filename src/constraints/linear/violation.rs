//! The violation of a comparison is the distance of its sum from the nearest value that it allows.

use crate::invariants::{Expr, Scope};
use crate::model::{Comparison, VarId};

pub fn require(terms: &[(i64, VarId)], comparison: Comparison, rhs: i64, scope: &mut dyn Scope) {
    let excess = terms.iter().map(|&(a, x)| scope.value(x) * a).sum::<Expr>() - rhs;
    match comparison {
        Comparison::Le => scope.builder().require_at_most(excess, 0),
        Comparison::Eq => scope.builder().require_zero(excess),
        Comparison::Ne => scope.builder().require_non_zero(excess),
    }
}

//! Array access for local search. An index outside the array violates a row, and reads the nearest entry.

use std::sync::Arc;

use crate::invariants::{Array, Expr, Scope, Value};
use crate::model::VarId;

/// Each dimension is its index variable, its first index and its length.
pub fn evaluate(dimensions: &[(VarId, i64, usize)], array: &Arc<[VarId]>, scope: &mut dyn Scope) -> Value {
    let mut position = Expr::default();
    for &(index, first, len) in dimensions {
        let (index, last) = (scope.value(index) - first, len as i64 - 1);
        scope.builder().require_between(0, index.clone(), last);
        position = position * len as i64 + scope.builder().clamp(index, 0, last.max(0));
    }
    match scope.array(array) {
        Array::Constants(table) => scope.builder().lookup(position, &table),
        Array::Values(entries) => scope.builder().element(position, &entries),
    }
}

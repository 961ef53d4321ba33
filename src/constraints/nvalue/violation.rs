//! The number of distinct values is the number of values whose count is positive.

use super::NValue;
use crate::constraints::Measure;
use crate::constraints::count::{loads, overload, unweighted};
use crate::invariants::Scope;
use crate::model::{IntSet, VarId};

impl Measure for NValue {
    fn require(&self, scope: &mut dyn Scope) {
        let (items, builder) = (unweighted(scope.values(&self.vars)), scope.builder());
        let distinct = match loads(&items, builder) {
            Some(counts) => counts.into_values().map(|count| builder.is_positive(count)).sum(),
            None => -overload(&items, 1, &IntSet::default(), builder) + items.len() as i64,
        };
        scope.equate(self.count, distinct);
    }

    fn results(&self) -> Vec<VarId> {
        vec![self.count]
    }
}

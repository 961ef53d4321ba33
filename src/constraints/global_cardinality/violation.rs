//! Each value's count is a sum of tests, with a row of its own.

use super::{GlobalCardinality, GlobalCardinalityLowUp};
use crate::constraints::Measure;
use crate::constraints::count::{load_of, unweighted};
use crate::invariants::Scope;
use crate::model::VarId;

impl Measure for GlobalCardinality {
    fn require(&self, scope: &mut dyn Scope) {
        let items = unweighted(scope.values(&self.vars));
        for &(value, x) in &self.counts {
            let count = load_of(value, &items, scope.builder());
            scope.equate(x, count);
        }
    }

    fn results(&self) -> Vec<VarId> {
        self.counts.iter().map(|count| count.1).collect()
    }
}

impl Measure for GlobalCardinalityLowUp {
    fn require(&self, scope: &mut dyn Scope) {
        let (items, builder) = (unweighted(scope.values(&self.vars)), scope.builder());
        for &(value, (min, max)) in &self.limits {
            let count = load_of(value, &items, builder);
            builder.require_between(min, count, max);
        }
    }
}

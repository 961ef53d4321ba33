//! A count is a sum of tests, so a change of one variable costs the same however many are counted.

use super::{Among, Count, load_of, unweighted};
use crate::constraints::Measure;
use crate::invariants::Scope;
use crate::model::VarId;

impl Measure for Count {
    fn require(&self, scope: &mut dyn Scope) {
        let (items, value) = (unweighted(scope.values(&self.vars)), scope.value(self.value));
        let count = load_of(value, &items, scope.builder());
        scope.equate(self.count, count);
    }

    fn results(&self) -> Vec<VarId> {
        vec![self.count]
    }
}

impl Measure for Among {
    fn require(&self, scope: &mut dyn Scope) {
        let count =
            scope.values(&self.vars).into_iter().map(|x| scope.builder().is_member(x, &self.values)).sum();
        scope.equate(self.count, count);
    }

    fn results(&self) -> Vec<VarId> {
        vec![self.count]
    }
}

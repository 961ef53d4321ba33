//! Each position knows whether the rest is in order, so a change goes only as far forward as it matters.

use super::Lex;
use crate::constraints::Measure;
use crate::invariants::{Scope, Value};

impl Measure for Lex {
    fn require(&self, scope: &mut dyn Scope) {
        let (x, y, builder) = (scope.values(&self.x), scope.values(&self.y), scope.builder());
        let tie_is_in_order = Value::constant((x.len() + usize::from(self.strict) <= y.len()).into());
        let pairs = x.into_iter().zip(y).rev();
        let is_in_order = pairs.fold(tie_is_in_order, |rest, (x, y)| builder.is_positive(y - x + rest));
        builder.require_at_most(1, is_in_order);
    }
}

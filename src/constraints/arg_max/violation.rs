//! The position is the greatest of keys that put the value first and the earlier position second.

use super::ArgMax;
use crate::constraints::Measure;
use crate::invariants::Scope;
use crate::model::VarId;

impl Measure for ArgMax {
    fn require(&self, scope: &mut dyn Scope) {
        let (array, builder) = (scope.values(&self.array), scope.builder());
        let (sign, len) = (if self.greatest { 1 } else { -1 }, array.len() as i64);
        let position = if array.is_empty() {
            builder.require_zero(1);
            0.into()
        } else {
            let greatest = builder.max(array.iter().map(|&x| x * sign));
            let key = builder.max((0..).zip(&array).map(|(position, &x)| x * (sign * len) - position));
            builder.clamp(greatest * len - key, 0, len - 1) + self.first
        };
        scope.equate(self.index, position);
    }

    fn results(&self) -> Vec<VarId> {
        vec![self.index]
    }
}

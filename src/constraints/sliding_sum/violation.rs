//! Each window is violated by the distance of its sum from the limits.

use super::SlidingSum;
use crate::constraints::Measure;
use crate::invariants::{Expr, Scope};

impl Measure for SlidingSum {
    fn require(&self, scope: &mut dyn Scope) {
        let (values, window) = (scope.values(&self.vars), usize::try_from(self.window).unwrap_or(usize::MAX));
        for end in window..=values.len() {
            if !scope.builder().spend(window) {
                return;
            }
            let sum: Expr = values[end - window..end].iter().copied().sum();
            scope.builder().require_between(self.low, sum, self.up);
        }
    }
}

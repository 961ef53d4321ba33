//! Each pair of neighbours is violated by how far the first exceeds the second.

use super::Increasing;
use crate::constraints::Measure;
use crate::invariants::Scope;

impl Measure for Increasing {
    fn require(&self, scope: &mut dyn Scope) {
        scope
            .values(&self.vars)
            .windows(2)
            .for_each(|pair| scope.builder().require_at_most(pair[0], pair[1]));
    }
}

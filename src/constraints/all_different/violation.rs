//! Each value is violated by the number of times that it is taken beyond the first.

use super::AllDifferent;
use crate::constraints::Measure;
use crate::constraints::count::{require_capacity, unweighted};
use crate::invariants::Scope;

/// Up to this many variables have a row for each pair instead, which takes fewer rows where values are many.
const MOST_PAIRED: usize = 16;

impl Measure for AllDifferent {
    fn require(&self, scope: &mut dyn Scope) {
        let values = scope.values(&self.vars);
        if values.len() <= MOST_PAIRED && self.except.is_empty() {
            let pairs =
                values.iter().enumerate().flat_map(|(at, &x)| values[..at].iter().map(move |&y| x - y));
            return pairs.for_each(|difference| scope.builder().require_non_zero(difference));
        }
        let items = unweighted(values);
        require_capacity(&items, 1, &self.except, scope.builder());
    }
}

//! When a run has done enough. Only the limit on time reads the clock, so under the others a run on one thread stops
//! at the same place every time.

use std::time::Duration;

use crate::ordinal;

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// From the call of `solve`.
    pub time: Option<Duration>,
    /// Of all workers together.
    pub failures: Option<u64>,
    /// When all optimal solutions are wanted, only those count.
    pub solutions: Option<u64>,
    /// The run stops once the objective is this near its bound; 0 is no limit.
    pub absolute_gap: f64,
    /// The same, as a fraction of the objective.
    pub relative_gap: f64,
}

impl Limits {
    /// A closed gap is no reason to stop: the search is about to end by itself, with a proof.
    pub fn accepts(&self, gap: Gap) -> bool {
        gap.absolute > 0.0 && (gap.absolute <= self.absolute_gap || gap.relative <= self.relative_gap)
    }
}

/// How far the best solution may be from the optimum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    pub absolute: f64,
    pub relative: f64,
}

impl Gap {
    pub fn between(objective: i64, bound: i64, is_float: bool) -> Self {
        let (absolute, objective) = if is_float {
            ((ordinal::value(objective) - ordinal::value(bound)).abs(), ordinal::value(objective))
        } else {
            (objective.abs_diff(bound) as f64, objective as f64)
        };
        Self { absolute, relative: absolute / objective.abs().max(1.0) }
    }
}

//! The bound of branch and bound, and bold steps that keep it from creeping.
//!
//! When solutions come cheaply and each is only a little better, the search first assumes an improvement
//! of twice the last. An assumption that fails, or takes too long, is dropped.

use super::floats::Target;
use crate::kernel::{Atom, State, Store};
use crate::views::{IntVar, View};

/// A solution is cheap if it takes at most this many failures.
const CHEAP: u64 = 50;
/// The failures that a bold step may take.
const PATIENCE: u64 = 200;
/// The failures after which a new bound is moved to the root, where nogoods need not mention it.
const SETTLING: u64 = 50;

pub struct Objective {
    x: IntVar,
    /// The float whose ordinals its values are.
    float: Option<Target>,
    best: Option<i64>,
    /// Cheap solutions in a row.
    streak: u32,
    /// The failure count at the last solution, and for leaving its branch.
    found_at: u64,
    /// What the last solution gained.
    gain: u64,
    /// The value that a bold step aims for.
    target: Option<i64>,
    /// Whether the search has been at the root since the last solution.
    rooted: bool,
    /// Bold steps start after this many cheap solutions, if at least this many more might follow.
    threshold: (u32, u64),
}

impl Objective {
    /// Unless the search is `free`, its solutions are kept as they come for as long as that is feasible.
    pub fn new(x: IntVar, float: Option<Target>, free: bool) -> Self {
        let threshold = if free { (3, 8) } else { (64, 1000) };
        Self { x, float, best: None, streak: 0, found_at: 0, gain: 1, target: None, rooted: true, threshold }
    }

    /// What a better solution must satisfy.
    pub fn improvement(&self) -> Option<Atom> {
        self.best.map(|best| self.x.at_most(self.float.map_or(best - 1, |x| x.next_better(best))))
    }

    pub fn var(&self) -> IntVar {
        self.x
    }

    pub fn best(&self) -> Option<i64> {
        self.best
    }

    pub fn is_bold(&self) -> bool {
        self.target.is_some()
    }

    /// No solution that is better than the best is below this.
    pub fn bound(&self, store: &Store) -> i64 {
        self.x.root_bounds(store).min
    }

    /// Takes the value of another search's solution, and tells whether it is news.
    pub fn adopt(&mut self, value: i64) -> bool {
        let is_better = self.best.is_none_or(|best| value < best);
        if is_better {
            (self.best, self.rooted) = (Some(value), false);
        }
        is_better
    }

    fn failures_since(&self, failures: u64) -> u64 {
        failures.saturating_sub(self.found_at)
    }

    /// The store holds a better solution. Returns what it gains. A float's `ordinal` is not in the store.
    pub fn note_solution(&mut self, store: &Store, ordinal: Option<i64>, failures: u64) -> u64 {
        let value = ordinal.unwrap_or_else(|| self.x.min(store));
        // Without learning, even the cheapest next solution may take a failure for each decision undone.
        let unwinding = if store.is_learning() { 0 } else { store.level().into() };
        self.streak =
            if self.failures_since(failures) <= CHEAP || self.target.is_some() { self.streak + 1 } else { 0 };
        self.gain = self.best.map_or(1, |best| best.abs_diff(value));
        (self.best, self.found_at, self.rooted) = (Some(value), failures + unwinding, false);
        self.gain
    }

    pub fn wants_root(&self, store: &Store, failures: u64) -> bool {
        let since = self.failures_since(failures);
        if self.rooted {
            self.target.is_some() && since > PATIENCE
        } else {
            self.target.is_some() || self.is_creeping(store) || (store.is_learning() && since > SETTLING)
        }
    }

    fn is_creeping(&self, store: &Store) -> bool {
        let gap = self.best.map_or(0, |best| best.abs_diff(self.x.root_bounds(store).min));
        self.streak >= self.threshold.0 && gap / self.gain >= self.threshold.1
    }

    pub fn note_restart(&mut self, failures: u64) {
        if self.failures_since(failures) > PATIENCE {
            (self.target, self.streak) = (None, 0);
        } else if !self.rooted {
            self.target = self
                .best
                .filter(|_| self.streak >= self.threshold.0)
                .map(|best| best.saturating_sub_unsigned(self.gain.saturating_mul(2)));
        }
        self.rooted = true;
    }

    /// The assumption to make at the root, if any. It goes no further than half way to the lower bound.
    pub fn probe(&mut self, store: &Store) -> Option<Atom> {
        let bounds = self.x.bounds(store);
        let target = self.target?.max(bounds.min.midpoint(bounds.max));
        self.target = (target < bounds.max).then_some(target);
        self.target.map(|target| self.x.at_most(target)).filter(|&atom| store.truth(atom).is_none())
    }
}

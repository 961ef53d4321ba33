//! The bound of branch and bound, and objective probing, which keeps it from creeping.
//!
//! When solutions come cheaply and each is only a little better, the search first assumes an improvement
//! of twice the last. A probe that fails, or takes too long, is dropped.

use crate::kernel::{Atom, State, Store};
use crate::tuning::Tuning;
use crate::views::{IntVar, View};

/// For a continuous objective: the greatest value that counts as better than the given one.
pub type NextBetter = Box<dyn Fn(i64) -> i64>;

pub struct Objective {
    x: IntVar,
    next_better: Option<NextBetter>,
    /// For a continuous objective, which the store does not fix: its value in the last solution.
    pub point: Option<i64>,
    best: Option<i64>,
    improvement: Option<Atom>,
    /// Cheap solutions in a row.
    streak: u32,
    /// The failure count at the last solution, and for leaving its branch.
    found_at: u64,
    /// What the last solution gained.
    gain: u64,
    /// The value that a probe aims for.
    target: Option<i64>,
    /// Whether the search has been at the root since the last solution.
    rooted: bool,
    is_free: bool,
    /// Probing starts after this many cheap solutions, if at least this many more might follow.
    threshold: (u32, u64),
    /// From the [`Tuning`]: the failures of a cheap solution, of a probe, and before a bound is moved to the root.
    cheap: u64,
    patience: u64,
    settling: u64,
}

impl Objective {
    /// Unless the search is `free`, its solutions are kept as they come for as long as that is feasible.
    pub fn new(x: IntVar, next_better: Option<NextBetter>, free: bool, tuning: &Tuning) -> Self {
        Self {
            x,
            next_better,
            point: None,
            best: None,
            improvement: None,
            streak: 0,
            found_at: 0,
            gain: 1,
            target: None,
            rooted: true,
            is_free: free,
            threshold: if free { (3, 8) } else { (64, tuning.least_skipped_steps) },
            cheap: tuning.cheap_solution_failures,
            patience: tuning.objective_probe_failures,
            settling: tuning.bound_settling_failures,
        }
    }

    /// What a better solution must satisfy.
    pub fn improvement(&self) -> Option<Atom> {
        self.improvement
    }

    pub fn is_continuous(&self) -> bool {
        self.next_better.is_some()
    }

    pub fn var(&self) -> IntVar {
        self.x
    }

    pub fn best(&self) -> Option<i64> {
        self.best
    }

    pub fn is_probing(&self) -> bool {
        self.target.is_some()
    }

    /// No solution that is better than the best is below this.
    pub fn bound(&self, store: &Store) -> i64 {
        self.x.root_bounds(store).min
    }

    pub fn is_better(&self, value: i64) -> bool {
        self.best.is_none_or(|best| value < best)
    }

    /// Takes the value of a better solution.
    pub fn adopt(&mut self, value: i64) {
        let next = self.next_better.as_ref().map_or(value - 1, |next_better| next_better(value));
        (self.best, self.improvement, self.rooted) = (Some(value), Some(self.x.at_most(next)), false);
    }

    fn failures_since(&self, failures: u64) -> u64 {
        failures.saturating_sub(self.found_at)
    }

    /// The store holds a better solution. Returns what it gains.
    pub fn note_solution(&mut self, store: &Store, failures: u64) -> u64 {
        let value = self.point.unwrap_or_else(|| self.x.min(store));
        // Without learning, even the cheapest next solution may take a failure for each decision undone.
        let unwinding = if store.is_learning() { 0 } else { store.level().into() };
        self.streak = if self.failures_since(failures) <= self.cheap || self.target.is_some() {
            self.streak + 1
        } else {
            0
        };
        self.gain = self.best.map_or(1, |best| best.abs_diff(value));
        self.found_at = failures + unwinding;
        self.adopt(value);
        self.gain
    }

    pub fn wants_root(&self, store: &Store, failures: u64) -> bool {
        let since = self.failures_since(failures);
        if self.rooted {
            self.target.is_some() && since > self.patience
        } else {
            self.target.is_some() || self.is_creeping(store) || (store.is_learning() && since > self.settling)
        }
    }

    fn is_creeping(&self, store: &Store) -> bool {
        let gap = self.best.map_or(0, |best| best.abs_diff(self.x.root_bounds(store).min));
        self.streak >= self.threshold.0 && gap / self.gain >= self.threshold.1
    }

    pub fn note_restart(&mut self, store: &Store, failures: u64) {
        if self.failures_since(failures) > self.patience {
            (self.target, self.streak) = (None, 0);
        } else if !self.rooted {
            self.target = self
                .best
                .filter(|_| {
                    self.streak >= self.threshold.0
                        && (self.is_free || self.target.is_some() || self.is_creeping(store))
                })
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

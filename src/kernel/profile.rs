//! The propagation profile: which constraints take the time, prune and fail. It is kept only on request.
//!
//! This is the one place where the kernel reads the clock, and nothing that it decides depends on the reading.
//! The counters are atomic so that another thread can read them at any moment.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::trail::Reason;
use super::{Conflict, Engine, Origin, Source, Status, Update};

#[derive(Debug, Default)]
pub struct Counters {
    pub calls: AtomicU64,
    pub nanoseconds: AtomicU64,
    /// Changes to domains.
    pub prunings: AtomicU64,
    pub failures: AtomicU64,
}

#[derive(Debug, Default)]
pub struct PropagationProfile {
    /// By group of constraints. The first is for all that has its origin in no one constraint, and was not learnt.
    pub groups: Box<[Counters]>,
    /// Only has time: all that a fixpoint spends outside propagators.
    pub events: Counters,
    pub learnt_clauses: Counters,
}

pub(super) struct Profiler {
    profile: Arc<PropagationProfile>,
    /// By constraint.
    groups: Vec<u32>,
    /// The events before this position have been counted, and the time before this instant.
    counted: usize,
    since: Instant,
}

impl Profiler {
    fn counters(&self, source: Source) -> &Counters {
        match source.origin() {
            Origin::Constraint(index) => &self.profile.groups[self.groups[index as usize] as usize],
            Origin::Learnt | Origin::Imported => &self.profile.learnt_clauses,
            Origin::Declaration
            | Origin::Combination
            | Origin::Definition(_)
            | Origin::Cycle
            | Origin::Relaxation
            | Origin::Search => &self.profile.groups[0],
        }
    }
}

impl Engine {
    /// From now on, counts the work of constraint `i` in `profile.groups[groups[i]]`.
    pub fn start_profile(&mut self, profile: Arc<PropagationProfile>, groups: Vec<u32>) {
        self.profiler = Some(Box::new(Profiler { profile, groups, counted: 0, since: Instant::now() }));
    }

    #[cold]
    pub(super) fn reach_fixpoint_profiled(&mut self) -> Update {
        if let Some(profiler) = &mut self.profiler {
            (profiler.counted, profiler.since) = (self.store.trail.len(), Instant::now());
        }
        let result = self.reach_fixpoint();
        self.update_profile(None);
        if let (Err(_), Some(profiler)) = (&result, &self.profiler) {
            profiler.counters(self.source_of_conflict()).failures.fetch_add(1, Relaxed);
        }
        result
    }

    #[cold]
    pub(super) fn run_profiled(&mut self, id: u32) -> Result<Status, Conflict> {
        self.update_profile(None);
        let result = self.propagators[id as usize].propagate(&mut self.store);
        self.update_profile(Some(id));
        result
    }

    /// Counts what has happened since the last update, all of it inside the `running` propagator or all outside any.
    fn update_profile(&mut self, running: Option<u32>) {
        let Some(mut profiler) = self.profiler.take() else { return };
        let time = profiler.since.elapsed().as_nanos() as u64;
        let running = running.map(|id| self.propagator_source(id));
        let spender = running.map_or(&profiler.profile.events, |source| profiler.counters(source));
        spender.nanoseconds.fetch_add(time, Relaxed);
        spender.calls.fetch_add(running.is_some().into(), Relaxed);
        let mut cursor = 0;
        for event in self.store.trail.iter().skip(profiler.counted) {
            // These only restate another event.
            if !matches!(event.reason, Reason::Holes | Reason::Fixed(_)) {
                let source = running.unwrap_or_else(|| self.source(event.reason, event.atom(), &mut cursor));
                profiler.counters(source).prunings.fetch_add(1, Relaxed);
            }
        }
        // The time of this update belongs to no constraint.
        (profiler.counted, profiler.since) = (self.store.trail.len(), Instant::now());
        self.profiler = Some(profiler);
    }

    /// The root's events are about to leave the trail, all but those not yet delivered.
    pub(super) fn profile_root(&mut self) {
        self.update_profile(None);
        if let Some(profiler) = &mut self.profiler {
            profiler.counted -= self.delivered - 1;
        }
    }
}

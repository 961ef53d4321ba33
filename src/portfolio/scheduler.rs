//! The threads of a run. Each builds its own workers, and has them take turns by the work that they count.
//!
//! Nothing here reads the clock, so on one thread a seed fixes the run.

use std::thread;
use std::time::Duration;

use super::outlook::Outlook;
use super::{Options, Outcome};
use crate::analysis::Analysis;
use crate::shared::SharedState;
use crate::workers::{Build, Demand, Setup, Turn, Worker};

/// Room for recursion over deep expressions. Pages that are never touched cost nothing.
const STACK_BYTES: usize = 64 << 20;
/// How long a thread with nothing to do waits before it asks again.
const NAP: Duration = Duration::from_micros(200);
/// While a proof is in sight, the other workers earn this many times less.
const PROVING_DISCOUNT: u64 = 4;

/// Returns when the run is over, or no worker is left. The caller's thread is the first of the run.
pub fn run(kinds: &[Build], analysis: &Analysis, options: &Options, shared: &SharedState) {
    let mut threads = options.threads.max(1);
    if threads > 1 && !analysis.model.on_restart.is_empty() {
        log::warn!("a model with `on_restart` is searched on one thread, not {threads}");
        threads = 1;
    }
    let work = |thread| {
        let _guard = StopOnPanic(shared);
        Scheduler::new(kinds, Setup { analysis, options, thread, threads })
            .run(options.tuning.turn_work, shared);
    };
    thread::scope(|scope| {
        for index in 1..threads {
            let builder = thread::Builder::new().name(format!("solver {index}")).stack_size(STACK_BYTES);
            if let Err(error) = builder.spawn_scoped(scope, move || work(index)) {
                log::warn!("searching with {index} threads, as no more will start: {error}");
                break;
            }
        }
        work(0);
    });
}

/// A thread that panics stops the others, and proves nothing by it.
struct StopOnPanic<'s, 'a>(&'s SharedState<'a>);

impl Drop for StopOnPanic<'_, '_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop.cancel();
        }
    }
}

/// The workers of one thread, the main one first.
struct Scheduler<'a> {
    entries: Vec<Entry<'a>>,
    /// The work of the main worker as the others are told it, when they say what they have earned.
    credited: u64,
    /// How many times that work counts.
    weight: u64,
    outlook: Outlook,
}

struct Entry<'a> {
    worker: Box<dyn Worker + 'a>,
    work: u64,
    has_run: bool,
}

impl<'a> Scheduler<'a> {
    fn new(kinds: &[Build], setup: Setup<'a>) -> Self {
        let workers = kinds.iter().filter_map(|build| build(setup));
        let weight = setup.specialty().improving.max(1);
        Self {
            entries: workers.map(|worker| Entry { worker, work: 0, has_run: false }).collect(),
            weight,
            outlook: Outlook::default(),
            credited: if weight > 1 { setup.options.tuning.improver_head_start } else { 0 },
        }
    }

    fn run(mut self, budget: u64, shared: &SharedState) {
        while !self.entries.is_empty() {
            if shared.is_over() {
                // After a cancellation, the observer hears of the end before the workers are freed.
                return shared.end(Ok(Outcome::Stopped));
            }
            if !self.candidates(shared).into_iter().any(|index| self.take_turn(index, budget, shared)) {
                thread::sleep(NAP);
            }
            shared.enforce_limits();
        }
    }

    /// The order in which the next turn is offered: the workers that have had less than they demand, the furthest behind
    /// first; then the main one; then any other that has started, since it may hold a subtree that a thread waits for.
    fn candidates(&mut self, shared: &SharedState) -> Vec<usize> {
        let (mut behind, mut others) = (Vec::new(), Vec::new());
        let main_work = self.credited;
        for (index, entry) in self.entries.iter_mut().enumerate().skip(1) {
            let Demand { share, overhead } = entry.worker.demand(main_work, shared);
            let spent = (entry.work + overhead) as f64;
            let due = share * (spent + main_work as f64);
            if spent < due || share >= 1.0 {
                behind.push((spent / due.max(1.0), index));
            } else if entry.has_run {
                others.push(index);
            }
        }
        behind.sort_by(|a, b| a.0.total_cmp(&b.0));
        behind.into_iter().map(|entry| entry.1).chain([0]).chain(others).collect()
    }

    /// Returns whether the worker took the turn, if only to retire.
    fn take_turn(&mut self, index: usize, budget: u64, shared: &SharedState) -> bool {
        let entry = &mut self.entries[index];
        entry.has_run = true;
        match entry.worker.run(budget, shared) {
            Turn::Worked(work) if index == 0 => {
                entry.work += work;
                let is_proving = self.weight == 1
                    && self.outlook.is_proof_in_sight(entry.work, shared.bound(), shared.best_cost());
                self.credited += if is_proving { work / PROVING_DISCOUNT } else { self.weight * work };
            }
            Turn::Worked(work) => entry.work += work,
            Turn::Idle => return false,
            Turn::Retired => drop(self.entries.remove(index)),
        }
        true
    }
}

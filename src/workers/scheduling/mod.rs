//! Good schedules for the tasks and resources that the analysis has found. It has no kernel, and proves nothing.
//!
//! | Module | Job |
//! |---|---|
//! | [`serial`], [`timeline`] | Turn a priority list into a schedule |
//! | [`dispatch`] | Gives the first lists |
//! | [`tabu`], [`graph`] | Improve the schedule of a shop |
//! | [`justification`] | Improves any other |
//! | [`search`], [`population`] | Combine good schedules into new ones |
//! | [`completion`] | Makes a schedule a checked solution of the model, or rejects it |
//!
//! This file is the worker, which passes solutions to and from the others.

mod completion;
mod dispatch;
mod graph;
mod justification;
mod population;
mod search;
mod serial;
mod tabu;
#[cfg(test)]
mod tests;
mod timeline;

use std::sync::atomic::Ordering;

use super::local_search::{Earnings, obstacle};
use super::{Demand, Setup, Turn, Worker};
use crate::analysis::schedule::Schedule;
use crate::model::Goal;
use crate::search::Heuristic;
use crate::shared::{SharedState, Statistics};
use completion::Completer;
use search::Search;
use serial::Plan;

pub const NAME: &str = "scheduling";
/// It retires once the model has rejected this many of its best schedules in a row.
const MOST_REJECTIONS: u32 = 8;
/// It searches this many times as long as it took to hand a schedule in, before it hands in the next.
const QUIET: u64 = 10;

struct SchedulingWorker<'a> {
    setup: Setup<'a>,
    /// None before its first turn.
    running: Option<Running<'a>>,
    earnings: Earnings,
    /// Whether its first turn comes before that of the main worker.
    is_eager: bool,
    has_explained: bool,
}

struct Running<'a> {
    schedule: &'a Schedule,
    search: Search<'a>,
    completer: Completer<'a>,
    /// That of finding the schedule in the model, and of the checks and the printing of what it has handed in.
    other_work: u64,
    quiet_until: u64,
    rejections: u32,
    /// The cost of the last best solution that it has found or taken in.
    known_cost: Option<i64>,
}

pub fn build(setup: Setup<'_>) -> Option<Box<dyn Worker + '_>> {
    let (model, options) = (setup.model(), setup.options);
    let is_wanted = options.heuristic == Heuristic::Local
        || (options.heuristic == Heuristic::Auto && setup.is_free() && setup.specialty().improving > 0);
    (is_wanted && obstacle(setup).is_none() && model.on_restart.is_empty() && model.sets.is_empty()).then(
        || {
            let is_large =
                setup.size() >= options.tuning.eager_dispatch_size && Schedule::has_global_resource(model);
            let is_eager = is_large || options.heuristic == Heuristic::Local;
            let earnings = Earnings::new(options.tuning, setup.size(), 0);
            Box::new(SchedulingWorker { setup, running: None, earnings, is_eager, has_explained: false }) as _
        },
    )
}

impl SchedulingWorker<'_> {
    fn owes_explanation(&self) -> bool {
        self.setup.options.explain_model && self.setup.thread == 0 && !self.has_explained
    }

    /// Without a tree search, nobody else would end the run at a limit on moves or at the best value of the objective.
    fn is_done(&self, moves: u64, shared: &SharedState) -> bool {
        let model = self.setup.model();
        let least = match model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) => model[x].domain.bounds().map(|bounds| bounds.0),
            Goal::Maximize(x) => model[x].domain.bounds().map(|bounds| -bounds.1),
        };
        self.setup.options.heuristic == Heuristic::Local
            && (shared.failures_left().is_some_and(|left| moves >= left)
                || shared.best_cost().is_some_and(|best| Some(best) <= least))
    }
}

impl Running<'_> {
    fn work(&self) -> u64 {
        self.other_work + self.search.work() + self.completer.work()
    }

    /// Returns whether the best solution is another worker's, and new.
    fn take_in(&mut self, shared: &SharedState) -> bool {
        let is_new = shared.best_cost() != self.known_cost;
        if is_new && let Some(best) = shared.good_solutions().first() {
            let (modes, starts) = self.schedule.tasks.iter().map(|task| task.read(&best.solution)).unzip();
            self.search.adopt(Plan::wanted(modes, starts));
            self.known_cost = Some(best.cost);
        }
        is_new
    }

    /// Returns whether it has improved on the best solution.
    fn hand_in(&mut self, shared: &SharedState) -> bool {
        let (started, mut is_best) = (self.work(), false);
        if let Some(plan) = self.search.take_news() {
            let solution = self.completer.complete(plan);
            self.rejections = if solution.is_some() { 0 } else { self.rejections + 1 };
            shared
                .is_pure_schedule
                .store(solution.is_some() && self.schedule.has_true_cost, Ordering::Relaxed);
            is_best = solution.is_some_and(|solution| shared.submit(NAME, &solution, false));
        }
        if is_best {
            self.known_cost = shared.best_cost();
        }
        self.quiet_until = self.work() + QUIET * (self.work() - started);
        is_best
    }
}

impl Worker for SchedulingWorker<'_> {
    fn run(&mut self, budget: u64, shared: &SharedState) -> Turn {
        let (setup, started) = (self.setup, self.earnings.work);
        let (Some(schedule), other_work) = setup.analysis.schedule() else { return Turn::Retired };
        if self.owes_explanation() {
            let lines: Vec<String> =
                schedule.describe().iter().map(|line| format!("{NAME}: {line}")).collect();
            shared.tell(|observer| observer.explanation(&lines));
            self.has_explained = true;
            // A turn that came early for the explanation must not change the search.
            return Turn::Worked(0);
        }
        let running = self.running.get_or_insert_with(|| Running {
            schedule,
            search: Search::new(schedule, setup.seed()),
            completer: Completer::new(setup.analysis, schedule),
            other_work,
            quiet_until: 0,
            rejections: 0,
            known_cost: None,
        });
        self.earnings.is_overtaken |= running.take_in(shared);
        while running.work() < started + budget && !shared.is_over() {
            running.search.step();
        }
        let moves = running.search.moves();
        shared.report(setup.id(NAME), Statistics { moves, ..Statistics::default() });
        let is_done = self.is_done(moves, shared);
        let Some(running) = &mut self.running else { return Turn::Retired };
        let is_best = (is_done || running.work() >= running.quiet_until) && running.hand_in(shared);
        self.earnings.work = running.work();
        if is_best {
            self.earnings.note_improvement();
        }
        if is_done || running.rejections >= MOST_REJECTIONS {
            shared.is_pure_schedule.store(false, Ordering::Relaxed);
            return Turn::Retired;
        }
        Turn::Worked(self.earnings.work - started)
    }

    fn demand(&mut self, main_work: u64, shared: &SharedState) -> Demand {
        let is_awaited = self.owes_explanation() || (self.is_eager && self.running.is_none());
        self.earnings.demand(is_awaited, main_work, shared)
    }
}

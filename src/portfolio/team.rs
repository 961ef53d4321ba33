//! The threads of a run. Each compiles its own kernels, and takes turns at its search and at the sweep.
//!
//! Threads that may choose their search each take the whole tree, and share what they learn. Those that follow an
//! annotation or list solutions split the tree.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::desk::Desk;
use super::known;
use super::plan::plan;
use super::race::Race;
use super::relaxation::relaxing;
use super::{Error, Learning, Observer, Options, Outcome, Statistics, floats};
use crate::analysis::{Analysis, Policy};
use crate::consistency::Settings;
use crate::lower::{self, Legend, VariableMap, ViewCounts};
use crate::lp::Lp;
use crate::model::{Goal, Model, Restarts, Solution};
use crate::presolve::Restorer;
use crate::search::{Exchange, Heuristic, Pause, Plan, Pool, Role, Search, Style, Tracers};

/// Room for recursion over deep expressions. Pages that are never touched cost nothing.
const STACK_BYTES: usize = 64 << 20;
/// How long a thread with nothing to do waits before it asks again.
const NAP: Duration = Duration::from_micros(200);

pub struct Team<'a> {
    model: &'a Model,
    analysis: &'a Analysis<'a>,
    options: &'a Options,
    restorer: Option<&'a Restorer>,
    style: Style,
    threads: usize,
    enumerates: bool,
    races: bool,
    exchange: Arc<Exchange>,
    /// For the searches, if they split their tree, and for the sweeps.
    pools: [Option<Arc<Pool>>; 2],
    desk: Mutex<Desk<'a>>,
}

/// One search, and what it takes to report on it.
struct Runner {
    search: Search,
    variables: VariableMap,
    views: ViewCounts,
    /// Its place among the statistics.
    slot: usize,
    solution: Solution,
    /// Only if it is checked against a known solution.
    names: Option<Legend>,
}

impl<'a> Team<'a> {
    pub fn new(analysis: &'a Analysis<'a>, options: &'a Options, observer: &'a mut dyn Observer) -> Self {
        let model = analysis.model;
        let annotations = &model.annotations;
        let is_free =
            options.free || options.heuristic != Heuristic::Auto || annotations.branchings.is_empty();
        let enumerates = options.enumerate && model.goal == Goal::Satisfy;
        let has_neighbourhoods = annotations.neighbourhood.is_some() && model.goal != Goal::Satisfy;
        let restarts =
            has_neighbourhoods || annotations.restarts.is_some_and(|restarts| restarts != Restarts::Never);
        let threads = options.threads.max(1);
        let pool = |splits: bool| (splits && threads > 1).then(Arc::default);
        let size = (model.constraints.len() + model.variables.len()) as u64;
        let setup = if cfg!(test) { 0 } else { 100_000 + 150 * size };
        Self {
            model,
            analysis,
            options,
            restorer: None,
            style: if is_free { Style::Free(options.heuristic) } else { Style::Fixed },
            threads,
            enumerates,
            races: options.learning == Learning::Auto
                && !options.one_tree
                && options.heuristic == Heuristic::Auto
                && model.floats.is_empty()
                && (is_free || !restarts),
            exchange: Arc::default(),
            pools: [pool(enumerates || !(is_free || has_neighbourhoods)), pool(true)],
            desk: Mutex::new(Desk::new(model, observer, Race::new(setup))),
        }
    }

    /// The model is a presolved one, and its solutions are to be reported as those of the original.
    pub fn restoring(self, restorer: &'a Restorer) -> Self {
        Self { restorer: Some(restorer), ..self }
    }

    /// How the run ended, and the best objective.
    pub fn run(self) -> (Result<Outcome, Error>, Option<i64>) {
        thread::scope(|scope| {
            for index in 1..self.threads {
                let team = &self;
                let builder = thread::Builder::new().name(format!("solver {index}")).stack_size(STACK_BYTES);
                if let Err(error) = builder.spawn_scoped(scope, move || team.work(index)) {
                    log::warn!("searching with {index} threads, as no more will start: {error}");
                    break;
                }
            }
            self.work(0);
        });
        self.desk.into_inner().unwrap_or_else(PoisonError::into_inner).into_ending()
    }

    fn desk(&self) -> MutexGuard<'_, Desk<'a>> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, index: usize) {
        /// A thread that leaves for any reason stops the others, and proves nothing by it.
        struct Leaving<'t, 'a>(&'t Team<'a>);
        impl Drop for Leaving<'_, '_> {
            fn drop(&mut self) {
                self.0.desk().abandon();
            }
        }
        let _leaving = Leaving(self);
        let Some(mut main) = self.start(index, self.style) else { return };
        let (mut sweep, mut is_untried) = (None, true);
        while !self.desk().is_over() {
            let turn = self.desk().race.turn(index == 0);
            let races = self.races && !turn.is_decided;
            let mut is_busy = false;
            for sweeps in [turn.sweeps && self.races, false] {
                if sweeps && std::mem::take(&mut is_untried) {
                    sweep = self.start(index, Style::Sweep);
                }
                let runner = if sweeps { sweep.as_mut() } else { Some(&mut main) };
                is_busy = is_busy || runner.is_some_and(|runner| self.take_turn(runner, turn.work, races));
            }
            // Its part of the sweep must go on even when it is not the sweep's turn.
            if !is_busy && !sweep.as_mut().is_some_and(|sweep| self.take_turn(sweep, turn.work, races)) {
                thread::sleep(NAP);
            }
        }
        // Freeing a large kernel takes a while, which the process, about to end, can save.
        if cfg!(not(test)) && !self.options.has_sequel {
            std::mem::forget((main, sweep));
        }
    }

    /// None if that ends the run.
    fn start(&self, index: usize, style: Style) -> Option<Runner> {
        let (options, sweeps) = (self.options, style == Style::Sweep);
        let policy = Policy {
            views: options.views,
            learning: options.learning != Learning::Off && !sweeps,
            free: matches!(style, Style::Free(_)),
            enumerate: self.enumerates,
            tuning: options.tuning,
        };
        let slot = 2 * index + usize::from(sweeps);
        let consistency = Settings { is_quiet: slot > 0, ..options.consistency.clone() };
        let mut lowered =
            match lower::lower(self.analysis, policy, &consistency, options.explain_model && slot == 0) {
                Ok(Some(lowered)) => lowered,
                // The sweep is only an aid, and may be refused where the other kernel is not.
                Err(_) if sweeps => return None,
                ended => {
                    self.desk().end(ended.map(|_| Outcome::Exhausted).map_err(Error::from));
                    return None;
                }
            };
        if slot == 0 {
            self.desk().observer.explanation(&lowered.report);
        }
        let pool = self.pools[usize::from(sweeps)].clone();
        let role = Role { index, peers: self.threads, exchange: Some(Arc::clone(&self.exchange)), pool };
        let mut plan = plan(self.model, options, style, role, &mut lowered);
        let doubt = self.desk().doubt.clone();
        plan.floats = floats::search(self.model, self.enumerates, plan.seed, &doubt, &mut lowered);
        plan.relaxing = relaxing(self.model, options, &plan);
        let watched = options.known.as_ref().map(|known| known.watch(options, style, &mut lowered));
        let names = watched.transpose().map_err(|error| self.desk().end(Err(error))).ok()?;
        let tracers =
            if index == 0 { self.desk().observer.tracers(&mut lowered) } else { Tracers::default() };
        lowered.engine.heed(&options.shortage);
        let mut search = Search::new(lowered.engine, Plan { adaptive: plan.adaptive && !self.races, ..plan });
        search.tracers = tracers;
        let (variables, views) = (lowered.variables, lowered.counts);
        let runner = Runner { search, variables, views, slot, solution: Solution::default(), names };
        self.desk().progress(slot, runner.statistics());
        Some(runner)
    }

    /// Returns whether the search had anything to do.
    fn take_turn(&self, runner: &mut Runner, work: u64, races: bool) -> bool {
        let (started, covered) = (runner.search.store().work, runner.search.coverage());
        let may_recur = self.enumerates && (races || self.threads > 1 || runner.search.may_repeat());
        loop {
            if let Some(limit) = self.options.failure_limit {
                runner.search.failure_limit =
                    runner.search.statistics().failures + limit.saturating_sub(self.desk().failures());
            }
            let pause = runner.search.resume();
            if pause == Pause::Progress && runner.search.wants_relaxation() {
                runner.search.relax(|objective, floats, engine| {
                    Lp::post(self.model, &runner.variables, floats, objective, engine)
                });
            }
            if pause == Pause::Solution {
                runner.variables.read(runner.search.store(), &mut runner.solution);
                self.model.set_floats(&mut runner.solution, runner.search.floats());
                self.restorer.inspect(|restorer| restorer.restore(&mut runner.solution));
                self.options.known.iter().for_each(|known| known.note_solution(self.model, &runner.solution));
            }
            let mut desk = self.desk();
            desk.progress(runner.slot, runner.statistics());
            if let Some((names, violation)) = runner.names.as_ref().zip(runner.search.violation()) {
                desk.end(Err(known::Error::Unsound(names.violation(violation)).into()));
            }
            match pause {
                Pause::Solution if runner.search.is_unbounded() => desk.end(Ok(Outcome::Unbounded)),
                Pause::Solution => {
                    desk.solution(&runner.solution, may_recur);
                    let memory = desk.memory;
                    if self.enumerates {
                        desk.race.note_listed(runner.sweeps(), memory);
                    }
                }
                Pause::Exhausted => desk.end(Ok(Outcome::Exhausted)),
                Pause::Progress | Pause::Idle => desk.stop_at(self.options.failure_limit),
            }
            let spent = runner.search.store().work - started;
            if desk.is_over() || pause == Pause::Idle || (spent >= work && pause == Pause::Progress) {
                if runner.sweeps() {
                    desk.race.note_sweep(spent, runner.search.coverage() - covered);
                } else {
                    desk.race.note_learning(spent);
                }
                return pause != Pause::Idle || spent > 0;
            }
        }
    }
}

impl Runner {
    fn sweeps(&self) -> bool {
        self.slot % 2 == 1
    }
    fn statistics(&self) -> Statistics {
        Statistics { search: self.search.statistics(), views: self.views, ..Statistics::default() }
    }
}

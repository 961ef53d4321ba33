//! MiniZinc's `on_restart` constraints.
//!
//! The search runs in rounds, and each fixes the variables of those constraints by assumptions. Nogoods name the
//! assumptions that they rest on, so they outlive the round, and a round without solutions proves nothing about the
//! model unless no assumption is to blame.

mod rehearsal;

use fastrand::Rng;

use super::alone::Alone;
use super::desk::Desk;
use super::race::Race;
use super::{Error, Heuristic, Observer, Options, Outcome};
use crate::HashMap;
use crate::model::{Model, OnRestart, Restarts, Solution, VarId};
use crate::search::{Cutoffs, Pause, Style};
use rehearsal::Rehearsal;

/// How a round ended, by the numbers of MiniZinc's `STATUS`. A solution ends its round, so none ends as `OPT`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Start = 1,
    Unknown = 2,
    Unsatisfiable = 3,
    Satisfied = 4,
}

/// The values that a round starts from.
type Settings = Vec<(VarId, i64)>;

struct Steering<'a> {
    model: &'a Model,
    options: &'a Options,
    alone: Alone,
    status: Status,
    solution: Option<Solution>,
    last_values: HashMap<VarId, i64>,
    rng: Rng,
    /// The rounds that have ended, and those of them that had no new solution.
    rounds: u64,
    fruitless: u64,
}

/// How the run ended, and the best objective.
pub fn run(
    model: &Model,
    options: &Options,
    observer: &mut dyn Observer,
) -> (Result<Outcome, Error>, Option<i64>) {
    if options.threads > 1 {
        log::warn!("a model with `on_restart` is searched on one thread, not {}", options.threads);
    }
    let mut desk = Desk::new(model, observer, Race::default());
    let ending = Steering::start(model, options, &mut desk);
    desk.end(ending);
    desk.into_ending()
}

impl<'a> Steering<'a> {
    fn start(model: &'a Model, options: &'a Options, desk: &mut Desk) -> Result<Outcome, Error> {
        let style = match options.heuristic {
            Heuristic::Auto if !options.free && !model.annotations.branchings.is_empty() => Style::Fixed,
            heuristic @ (Heuristic::DomWdeg | Heuristic::Impact) => Style::Free(heuristic),
            _ => Style::Free(Heuristic::Activity),
        };
        let Some(alone) = Alone::start(model, options, style, desk.observer)? else {
            return Ok(Outcome::Exhausted);
        };
        let steering = Self {
            model,
            options,
            alone,
            status: Status::Start,
            solution: None,
            last_values: HashMap::default(),
            rng: Rng::with_seed(options.seed),
            rounds: 0,
            fruitless: 0,
        };
        Ok(steering.steer(Rehearsal::new(model)?, desk))
    }

    fn steer(mut self, mut rehearsal: Option<Rehearsal>, desk: &mut Desk) -> Outcome {
        let mut cutoffs = Cutoffs::new(self.model.annotations.restarts.unwrap_or(Restarts::Never));
        let is_random = self
            .model
            .on_restart
            .iter()
            .any(|item| matches!(item, OnRestart::Uniform { min, max, .. } if min < max));
        let (mut cutoff, mut previous) = (cutoffs.next(), None);
        self.report(desk);
        loop {
            let settings = self.settings();
            if self.status == Status::Unsatisfiable && !is_random && previous.as_ref() == Some(&settings) {
                log::warn!("stopped: every further restart would repeat the last, which has no solution");
                return Outcome::Stopped;
            }
            let mut is_complete =
                rehearsal.as_mut().is_some_and(|it| it.begin(&settings, &mut self.last_values));
            let Some(status) = self.round(&settings, cutoff, desk) else { return Outcome::Exhausted };
            match (status, &self.solution, &mut rehearsal) {
                (Status::Unknown, ..) => cutoff = cutoffs.next(),
                (Status::Satisfied, Some(solution), Some(rehearsal)) => {
                    is_complete |= rehearsal.end(&settings, solution, &mut self.last_values);
                }
                _ => {}
            }
            if is_complete && self.solution.is_some() {
                return Outcome::Exhausted;
            }
            desk.stop_at(self.options.failure_limit);
            if is_complete || desk.is_over() {
                return Outcome::Stopped;
            }
            (self.status, previous) = (status, Some(settings));
            self.rounds += 1;
        }
    }

    /// A copy of what has had no value yet is left free.
    fn settings(&mut self) -> Settings {
        let setting = |item: &OnRestart| match *item {
            OnRestart::Status(x) => Some((x, self.status as i64)),
            OnRestart::Solution { source, copy } => Some((copy, self.solution.as_ref()?[source])),
            OnRestart::LastValue { source, copy } => Some((copy, *self.last_values.get(&source)?)),
            OnRestart::Uniform { min, max, draw } => Some((draw, self.rng.i64(min..=max))),
            OnRestart::Complete(_) => None,
        };
        self.model.on_restart.iter().filter_map(setting).collect()
    }

    /// None if there is no further solution, whatever the settings.
    fn round(&mut self, settings: &Settings, cutoff: u64, desk: &mut Desk) -> Option<Status> {
        let Alone { search, places, .. } = &mut self.alone;
        if self.status == Status::Satisfied {
            search.rule_out_solution();
        }
        search.reassume(settings.iter().map(|(x, value)| places[x].equals(*value)).collect());
        let left = self.options.failure_limit.map_or(u64::MAX, |limit| limit.saturating_sub(desk.failures()));
        search.failure_limit = search.statistics().failures.saturating_add(cutoff.min(left));
        loop {
            let pause = self.alone.search.resume();
            self.fruitless += u64::from(pause == Pause::Exhausted);
            self.report(desk);
            let Alone { search, variables, .. } = &self.alone;
            match pause {
                Pause::Exhausted if search.core().is_empty() => return None,
                Pause::Exhausted => return Some(Status::Unsatisfiable),
                Pause::Solution => {
                    let solution = self.solution.get_or_insert_default();
                    variables.read(search.store(), solution);
                    self.fruitless += u64::from(!desk.solution(solution, self.options.enumerate));
                    return Some(Status::Satisfied);
                }
                Pause::Progress | Pause::Idle => desk.stop_at(self.options.failure_limit),
            }
            if desk.is_over() || search.statistics().failures >= search.failure_limit {
                return Some(Status::Unknown);
            }
        }
    }

    /// A fruitless round counts as a failure, so that a limit on failures ends an endless series of them.
    fn report(&self, desk: &mut Desk) {
        let mut statistics = self.alone.statistics();
        statistics.search.restarts += self.rounds;
        statistics.search.failures += self.fruitless;
        desk.progress(0, statistics);
    }
}

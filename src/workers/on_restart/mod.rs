//! MiniZinc's `on_restart` constraints.
//!
//! The search runs in rounds, and each fixes the variables of those constraints by assumptions. Nogoods name the
//! assumptions that they rest on, so they outlive the round, and a round without solutions proves nothing about the
//! model unless no assumption is to blame.

mod rehearsal;
mod values;

use fastrand::Rng;

use super::{Recipe, Setup, Tree, Turn, Worker};
use crate::model::{OnRestart, Real, Restarts, Solution};
use crate::search::{Cutoffs, Heuristic, Pause, Style};
use crate::shared::{Error, Outcome, SharedState};
use rehearsal::Rehearsal;
use values::{LastValues, Setting};

const NAME: &str = "on-restart";
/// While solutions are listed: after this many rounds in vain, and at each doubling, it asks whether any is left.
const FIRST_DOUBT: u64 = 64;

/// How a round ended, by the numbers of MiniZinc's `STATUS`. A solution ends its round, so none ends as `OPT`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Start = 1,
    Unknown = 2,
    Unsatisfiable = 3,
    Satisfied = 4,
}

/// The values that a round starts from.
type Settings = Vec<Setting>;

struct OnRestartWorker<'a> {
    setup: Setup<'a>,
    steering: Option<Steering<'a>>,
}

pub fn build(setup: Setup<'_>) -> Option<Box<dyn Worker + '_>> {
    (!setup.model().on_restart.is_empty()).then(|| Box::new(OnRestartWorker { setup, steering: None }) as _)
}

impl Worker for OnRestartWorker<'_> {
    /// A turn is one round, whatever the budget: the model decides when to restart.
    fn run(&mut self, _: u64, shared: &SharedState) -> Turn {
        let steering = match &mut self.steering {
            Some(steering) => steering,
            None => match Steering::start(self.setup, shared) {
                Ok(Some(steering)) => self.steering.insert(steering),
                ended => {
                    shared.end(ended.map(|_| Outcome::Exhausted));
                    return Turn::Retired;
                }
            },
        };
        let started = steering.tree.search.store().work;
        if let Some(outcome) = steering.advance(shared) {
            shared.end(Ok(outcome));
        }
        Turn::Worked(steering.tree.search.store().work - started)
    }
}

struct Steering<'a> {
    setup: Setup<'a>,
    tree: Tree<'a>,
    rehearsal: Option<Rehearsal>,
    cutoffs: Cutoffs,
    /// The failures that the next round may take.
    cutoff: u64,
    /// How the last round ended, and what it started from.
    status: Status,
    previous: Option<Settings>,
    solution: Option<Solution>,
    /// The store still holds that solution.
    is_at_solution: bool,
    last_values: LastValues,
    rng: Rng,
    /// The rounds that have ended, and those of them that had no new solution.
    rounds: u64,
    fruitless: u64,
    /// The count of those at the last new solution.
    fruitless_before: u64,
}

impl<'a> Steering<'a> {
    /// None if the model has no solution.
    fn start(setup: Setup<'a>, shared: &SharedState) -> Result<Option<Self>, Error> {
        let style = match setup.options.heuristic {
            _ if !setup.is_free() => Style::Fixed,
            heuristic @ (Heuristic::DomWdeg | Heuristic::Impact) => Style::Free(heuristic),
            _ => Style::Free(Heuristic::Activity),
        };
        let Some(tree) = Tree::start(setup, Recipe::steered(NAME, style), shared)? else { return Ok(None) };
        let mut cutoffs = Cutoffs::new(setup.model().annotations.restarts.unwrap_or(Restarts::Never));
        Ok(Some(Self {
            setup,
            tree,
            rehearsal: Rehearsal::new(setup, &shared.stop)?,
            cutoff: cutoffs.next(),
            cutoffs,
            status: Status::Start,
            previous: None,
            solution: None,
            is_at_solution: false,
            last_values: LastValues::default(),
            rng: Rng::with_seed(setup.seed()),
            rounds: 0,
            fruitless: 0,
            fruitless_before: 0,
        }))
    }

    /// Runs one round. Returns how the run ends, if this round ends it.
    fn advance(&mut self, shared: &SharedState) -> Option<Outcome> {
        let settings = self.settings();
        let is_random = |item: &OnRestart| match item {
            OnRestart::Uniform { min, max, .. } => min < max,
            OnRestart::FloatUniform { min, max, .. } => min < max,
            _ => false,
        };
        if self.status == Status::Unsatisfiable
            && self.previous.as_ref() == Some(&settings)
            && !self.setup.model().on_restart.iter().any(is_random)
        {
            log::warn!("stopped: every further restart would repeat the last, which has no solution");
            return Some(Outcome::Stopped);
        }
        let in_vain = self.fruitless - self.fruitless_before;
        if self.setup.enumerates()
            && in_vain >= FIRST_DOUBT
            && in_vain.is_power_of_two()
            && self.has_listed_all(in_vain, shared)
        {
            return Some(Outcome::Exhausted);
        }
        let mut is_complete =
            self.rehearsal.as_mut().is_some_and(|it| it.begin(&settings, &mut self.last_values));
        let Some(status) = self.search(&settings, shared) else { return Some(Outcome::Exhausted) };
        match (status, &self.solution, &mut self.rehearsal) {
            (Status::Unknown, ..) => self.cutoff = self.cutoffs.next(),
            (Status::Satisfied, Some(solution), Some(rehearsal)) => {
                is_complete |= rehearsal.end(&settings, solution, &mut self.last_values);
            }
            _ => {}
        }
        (self.status, self.previous) = (status, Some(settings));
        self.rounds += 1;
        is_complete.then_some(if self.solution.is_some() { Outcome::Exhausted } else { Outcome::Stopped })
    }

    /// Searches under no settings, for this many failures. Rounds alone never show that all solutions are listed, since
    /// each rules its solutions out only under its own settings. A new solution is left for a round to find.
    fn has_listed_all(&mut self, failures: u64, shared: &SharedState) -> bool {
        self.tree.search.reassume(Vec::new());
        self.tree.search.allow_failures(failures);
        while !shared.is_over() && !self.tree.search.is_out_of_failures() {
            match self.tree.search.resume() {
                Pause::Exhausted => return true,
                Pause::Solution if !shared.has_listed(self.tree.read_solution()) => break,
                _ => {}
            }
        }
        // The next round finds no solution in the store to rule out.
        self.tree.search.reassume(Vec::new());
        self.is_at_solution = false;
        false
    }

    /// A copy of what has had no value yet is left free.
    fn settings(&mut self) -> Settings {
        let setting = |item: &OnRestart| {
            let (solution, last) = (self.solution.as_ref(), &self.last_values);
            Some(match *item {
                OnRestart::Status(x) => Setting::Int(x, self.status as i64),
                OnRestart::Solution { source, copy } => Setting::Int(copy, solution?[source]),
                OnRestart::LastValue { source, copy } => Setting::Int(copy, *last.ints.get(&source)?),
                OnRestart::Uniform { min, max, draw } => Setting::Int(draw, self.rng.i64(min..=max)),
                OnRestart::FloatSolution { source, copy } => Setting::Float(copy, Real(solution?[source])),
                OnRestart::FloatLastValue { source, copy } => {
                    Setting::Float(copy, *last.floats.get(&source)?)
                }
                OnRestart::FloatUniform { min: Real(min), max: Real(max), draw } => {
                    Setting::Float(draw, Real((min + self.rng.f64() * (max - min)).min(max)))
                }
                OnRestart::Complete(_) => return None,
            })
        };
        self.setup.model().on_restart.iter().filter_map(setting).collect()
    }

    /// None if there is no further solution, whatever the settings.
    fn search(&mut self, settings: &Settings, shared: &SharedState) -> Option<Status> {
        let atoms = |setting: &Setting| setting.atoms(|x| self.tree.places[&x], |x| self.tree.float(x));
        let (atoms, search) = (settings.iter().flat_map(atoms).collect(), &mut self.tree.search);
        if std::mem::take(&mut self.is_at_solution) {
            search.rule_out_solution();
        }
        search.reassume(atoms);
        search.allow_failures(self.cutoff.min(shared.failures_left().unwrap_or(u64::MAX)));
        loop {
            let pause = self.tree.search.resume();
            self.fruitless += u64::from(pause == Pause::Exhausted);
            // A fruitless round counts as a failure, so that a limit on failures ends an endless series of them.
            self.tree.report(shared, |statistics| {
                statistics.search.restarts += self.rounds;
                statistics.search.failures += self.fruitless;
            });
            match pause {
                Pause::Exhausted if self.tree.search.core().is_empty() => return None,
                Pause::Exhausted => return Some(Status::Unsatisfiable),
                Pause::Solution => {
                    let solution = self.solution.insert(self.tree.read_solution().clone());
                    if shared.submit(NAME, solution, self.setup.options.enumerate) {
                        self.fruitless_before = self.fruitless;
                    } else {
                        self.fruitless += 1;
                    }
                    self.is_at_solution = true;
                    return Some(Status::Satisfied);
                }
                Pause::Progress | Pause::Idle => shared.enforce_limits(),
            }
            if shared.is_over() || self.tree.search.is_out_of_failures() {
                return Some(Status::Unknown);
            }
        }
    }
}

//! From a model to its solutions: compiles it, plans the search, and reports what that finds.

mod alone;
mod assumptions;
mod desk;
mod floats;
mod known;
mod optima;
mod plan;
mod race;
mod relaxation;
mod relay;
mod steering;
mod team;

use std::ops::ControlFlow;

pub use crate::analysis::Views;
use crate::analysis::{Analysis, escaping_variable};
use crate::kernel::Shortage;
use crate::lower::{self, Lowered, ViewCounts};
use crate::model::{Goal, Model, Solution, VarId};
pub use crate::presolve::Switch;
use crate::presolve::{Request, reduce};
pub use crate::search::Heuristic;
use crate::search::{self, Tracers};
use crate::tuning::Tuning;
pub use known::Known;
use team::Team;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Learning {
    #[default]
    Auto,
    On,
    Off,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub learning: Learning,
    pub views: Views,
    pub consistency: crate::consistency::Settings,
    pub presolve: Switch,
    pub symmetry: Switch,
    pub lp: Switch,
    /// The observer is to be told how the model was compiled.
    pub explain_model: bool,
    pub free: bool,
    /// Any but `Auto` frees the search.
    pub heuristic: Heuristic,
    /// 0 is the same as 1.
    pub threads: usize,
    pub seed: u64,
    /// More than one solution of a satisfaction problem is wanted.
    pub enumerate: bool,
    /// Once the optimum is proved, every solution that attains it is wanted.
    pub all_optimal: bool,
    /// The run stops once its searches have failed this often in all.
    pub failure_limit: Option<u64>,
    /// The observer follows one tree, so no sweep is to run beside the search.
    pub one_tree: bool,
    /// Another search may follow, so this one's memory is to be given back.
    pub has_sequel: bool,
    /// Every kernel is to heed it.
    pub shortage: Shortage,
    /// A solution that every step is to be checked against.
    pub known: Option<Known>,
    pub tuning: Tuning,
}

#[cfg(test)]
impl Options {
    /// With [`Tuning::small`].
    pub fn small() -> Self {
        Self { tuning: Tuning::small(), ..Self::default() }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub search: search::Statistics,
    pub views: ViewCounts,
    /// The values of the objective and of its bound are the ordinals of floats.
    pub is_objective_float: bool,
}

/// Called from any thread of the run, but from one at a time.
pub trait Observer: Send {
    /// The report that [`Options::explain_model`] asks for, before the search starts.
    fn explanation(&mut self, _lines: &[String]) {}

    /// Those who watch a search that is about to start. Only the first thread's searches are watched.
    fn tracers(&mut self, _compiler: &mut Lowered) -> Tracers {
        Tracers::default()
    }

    /// Whether to stop. Asked after a report of progress that comes with neither a solution nor the end.
    fn has_enough(&self) -> bool {
        false
    }

    /// Each improving solution, or each distinct assignment of the output variables. Not yet checked.
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()>;

    /// Under [`Options::all_optimal`]: the last solution is optimal, and so is each that follows.
    fn optimum(&mut self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// The model has no solution in which these of its assumptions hold. A later call names some of the same.
    fn core(&mut self, _assumptions: &[VarId]) {}

    /// Called when search starts, before each solution, every so many nodes, and at the end.
    fn progress(&mut self, statistics: &Statistics);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// No further, or no better, solution exists.
    Exhausted,
    /// The observer asked to stop, or some box of float variables could not be decided.
    Stopped,
    /// There are solutions with an objective as good as one likes.
    Unbounded,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Compile(#[from] lower::Error),
    #[error(transparent)]
    Known(#[from] known::Error),
    #[error("variable `{0}` may need a value beyond ±2^62, the range that Oriel searches; give it bounds")]
    OutOfRange(Box<str>),
    #[error("--all-optimal cannot be used with {0}")]
    AllOptimal(&'static str),
    #[error("`on_restart` constraints cannot be used with float variables")]
    RestartsWithFloats,
}

pub fn solve(model: &Model, options: &Options, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    if !model.floats.is_empty() && !model.on_restart.is_empty() {
        return Err(Error::RestartsWithFloats);
    }
    if !model.assumptions.is_empty() {
        return assumptions::solve(model, options, observer);
    }
    if let (true, Goal::Minimize(x) | Goal::Maximize(x)) = (options.all_optimal, model.goal) {
        return optima::solve(model, x, options, observer);
    }
    let ending = if model.on_restart.is_empty() {
        run_presolved(model, options, observer)
    } else {
        steering::run(model, options, observer)
    };
    if let (Ok(Outcome::Exhausted), Some(known)) = (&ending.0, &options.known) {
        known.note_exhaustion()?;
    }
    match ending {
        (Ok(Outcome::Exhausted), best) => match escaping_variable(model, best) {
            Some(x) => Err(Error::OutOfRange(model[x].name.clone())),
            None => Ok(Outcome::Exhausted),
        },
        (ending, _) => ending,
    }
}

/// A line for each output variable, with its domain after propagation at the root. None if that fails.
pub fn root_domains(model: &Model, options: &Options) -> Result<Option<Vec<String>>, Error> {
    let learning = options.learning != Learning::Off;
    let policy = crate::analysis::Policy {
        views: options.views,
        learning,
        free: true,
        enumerate: true,
        tuning: options.tuning,
    };
    let analysis = Analysis::of(model);
    let lowered = lower::lower(&analysis, policy, &options.consistency, false)?;
    match lowered.and_then(Lowered::root_domains) {
        None => {
            escaping_variable(model, None).map_or(Ok(None), |x| Err(Error::OutOfRange(model[x].name.clone())))
        }
        lines => Ok(lines),
    }
}

/// How the run ended, and the best objective.
fn run_presolved(
    model: &Model,
    options: &Options,
    observer: &mut dyn Observer,
) -> (Result<Outcome, Error>, Option<i64>) {
    // A chosen consistency is meant for the constraints as they were stated.
    let is_as_stated = !model.consistency_specs.is_empty()
        || (options.presolve == Switch::Auto && !options.consistency.spec.is_auto());
    let request = Request {
        presolve: if is_as_stated { Switch::Off } else { options.presolve },
        symmetry: options.symmetry,
        free: options.free || options.heuristic != Heuristic::Auto,
        needs_all_solutions: options.all_optimal
            || options.known.is_some()
            || (options.enumerate && model.goal == Goal::Satisfy),
    };
    let reduced = reduce(model, request);
    let analysis = Analysis::of(&reduced.model);
    let ending = Team::new(&analysis, options, observer).restoring(&reduced.restorer).run();
    // As with the kernels, the process is about to end.
    if cfg!(not(test)) && !options.has_sequel {
        std::mem::forget(analysis);
        std::mem::forget(reduced);
    }
    ending
}

//! What the workers of a run share: its [`Options`], the [`SharedState`] in which they meet, and the [`Observer`] that
//! hears of what they find.

mod debug_solution;
mod forecast;
mod limits;
mod options;
mod solutions;
mod state;

pub use debug_solution::{DebugError, DebugSolution};
pub use forecast::Forecast;
pub use limits::{Gap, Limits};
pub use options::{Learning, Options};
pub use solutions::Found;
pub use state::{SharedState, WorkerId};

use std::ops::ControlFlow;

use crate::analysis::nearest_named;
use crate::lower::{self, Lowered, ViewCounts};
use crate::model::{Model, Solution, VarId};
use crate::search::{self, Tracers};

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub search: search::Statistics,
    pub views: ViewCounts,
    /// Those of workers that go from one assignment to the next, without a tree.
    pub moves: u64,
    /// The values of the objective and of its bound are the ordinals of floats.
    pub is_objective_float: bool,
}

impl Statistics {
    /// Takes in the work of another worker. The size of the model stays that of the first kernel.
    pub fn add(&mut self, other: &Self) {
        if self.search.variables == 0 && other.search.variables > 0 {
            self.views = other.views;
        }
        self.search.add(&other.search);
        self.moves += other.moves;
    }
}

/// Called from any thread of the run, but from one at a time.
pub trait Observer: Send {
    /// The report that [`Options::explain_model`] asks for, before the search starts.
    fn explanation(&mut self, _lines: &[String]) {}

    /// Those who watch a search that is about to start. Only the first thread's searches are watched.
    fn tracers(&mut self, _lowered: &mut Lowered) -> Tracers {
        Tracers::default()
    }

    /// Whether to stop. Asked after each report of progress that comes with neither a solution nor the end.
    fn has_enough(&self) -> bool {
        false
    }

    /// Each improving solution, or each distinct assignment of the output variables, with the name of the worker that
    /// found it. The checker has accepted it for the model as it was given.
    fn solution(&mut self, solution: &Solution, worker: &'static str) -> ControlFlow<()>;

    /// Under [`Options::all_optimal`]: the last solution is optimal, and so is each that follows.
    fn optimum(&mut self) {}

    /// The model has no solution in which these of its assumptions hold. A later call names some of the same.
    fn core(&mut self, _assumptions: &[VarId]) {}

    /// Called when search starts, before each solution, every so many nodes, and when the search is complete.
    fn progress(&mut self, _statistics: &Statistics) {}

    /// The last call, with what the run is going to return. It comes as soon as that is known, so a program that is
    /// about to exit need not wait for the other threads to stop or for the kernels to be freed.
    fn end(&mut self, _ending: &Result<Outcome, Error>) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// No further, or no better, solution exists.
    Exhausted,
    /// The run was cancelled, met a limit or was stopped by the observer, or some box of float variables could not be
    /// decided.
    Stopped,
    /// There are solutions with an objective as good as one likes.
    Unbounded,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Lowering(#[from] lower::Error),
    #[error(transparent)]
    DebugSolution(#[from] DebugError),
    #[error(
        "{}variable `{name}` may need a value beyond ±2^62, the range that Oriel searches; give it bounds",
        if *is_operand { "an expression in the " } else { "" }
    )]
    OutOfRange { name: String, is_operand: bool },
    #[error("--all-optimal cannot be used with {0}")]
    AllOptimal(&'static str),
    #[error("cannot start a thread to keep the time limit: {0}")]
    Timer(std::io::Error),
    #[error("internal error: a solution failed the check: {0}")]
    WrongSolution(String),
}

impl Error {
    /// Names `x`, or if the flattener made that, the nearest of the modeller's variables.
    pub fn out_of_range(model: &Model, x: VarId) -> Self {
        let (nearest, name) = nearest_named(model, x);
        Self::OutOfRange { name, is_operand: nearest != x }
    }
}

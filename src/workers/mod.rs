//! The ways to work on a model. Workers know nothing of each other, and meet only in the [`SharedState`].
//!
//! A new kind of worker is a file here with a [`Build`] function, and a row in [`KINDS`].

mod allowance;
mod depth_first;
mod fresh_starts;
pub mod learning;
mod lineup;
pub mod lns;
pub mod local_search;
mod on_restart;
pub mod scheduling;
mod tree;

use allowance::Allowance;
pub use lineup::Specialty;
pub use tree::{Recipe, Tree};

use crate::analysis::Analysis;
use crate::model::{Goal, Model};
use crate::search::Heuristic;
use crate::shared::{Options, SharedState, WorkerId};

/// Makes a worker for a thread. None if the thread is not to have one of this kind. Whatever is dear should wait for
/// the worker's first turn, which may never come.
pub type Build = for<'a> fn(Setup<'a>) -> Option<Box<dyn Worker + 'a>>;

/// Of those that a thread has, the first is its *main* worker, which gets all the work that the others do not demand.
pub const KINDS: &[Build] = &[
    on_restart::build,
    learning::build,
    depth_first::build,
    local_search::build,
    scheduling::build,
    lns::build,
    fresh_starts::build,
];

pub trait Worker {
    /// Works for about `budget` units of 10 ns, counted and never timed, or until [`SharedState::is_over`].
    ///
    /// Only a worker that has ruled out every further solution may end the run as exhausted.
    fn run(&mut self, budget: u64, shared: &SharedState) -> Turn;

    /// How much work it wants beside the thread's main worker, which has done so much, weighted by the thread's
    /// [`Specialty`]. Asked before each turn.
    fn demand(&mut self, _main_work: u64, _shared: &SharedState) -> Demand {
        Demand::default()
    }
}

/// What a worker did with its turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Worked(u64),
    /// It waits for another worker.
    Idle,
    /// It will never have anything more to do.
    Retired,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Demand {
    /// Its part, from 0 to 1, of what it and the main worker do together.
    pub share: f64,
    /// The work that its first turn costs beyond what it counts, so that an easy problem is over before that is paid.
    pub overhead: u64,
}

/// What a worker is built from.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    /// Of the presolved model. All threads share it.
    pub analysis: &'a Analysis<'a>,
    pub options: &'a Options,
    pub thread: usize,
    pub threads: usize,
}

impl<'a> Setup<'a> {
    pub fn model(self) -> &'a Model {
        self.analysis.model
    }

    pub fn id(self, name: &'static str) -> WorkerId {
        WorkerId { name, thread: self.thread }
    }

    /// Each thread has its own.
    pub fn seed(self) -> u64 {
        self.options.seed.wrapping_add(self.thread as u64)
    }

    /// Threads differ only where they are free to choose their search.
    pub fn specialty(self) -> Specialty {
        let is_mixed = self.is_free() && self.options.heuristic == Heuristic::Auto && !self.enumerates();
        if self.threads > 1 && is_mixed { Specialty::of(self.thread) } else { Specialty::ALONE }
    }

    /// Whether there is no annotation that the search has to follow.
    pub fn is_free(self) -> bool {
        self.options.frees_search() || self.model().annotations.branchings.is_empty()
    }

    /// Whether all solutions of a satisfaction problem are to be listed.
    pub fn enumerates(self) -> bool {
        self.options.enumerate && self.model().goal == Goal::Satisfy
    }

    /// The number of variables and constraints.
    pub fn size(self) -> u64 {
        (self.model().constraints.len() + self.model().variables.len()) as u64
    }

    /// What it is taken to cost to lower the model.
    pub fn lowering_work(self) -> u64 {
        self.options.tuning.lowering_work + self.options.tuning.lowering_work_per_item * self.size()
    }

    /// Whether the thread is to have workers that look for solutions in kernels of their own.
    fn wants_improvers(self) -> bool {
        self.options.heuristic == Heuristic::Auto
            && self.is_free()
            && self.specialty().improving > 0
            && !self.enumerates()
            && self.options.debug_solution.is_none()
            && self.model().floats.is_empty()
            && self.model().on_restart.is_empty()
    }

    /// Whether `relax_and_reconstruct` applies.
    fn reconstructs(self) -> bool {
        self.model().annotations.neighbourhood.is_some() && self.model().goal != Goal::Satisfy
    }
}

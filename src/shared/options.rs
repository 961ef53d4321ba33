//! What a run is asked to do.

use super::{DebugSolution, Limits};
use crate::analysis::Views;
use crate::cancel::Cancel;
use crate::consistency::Settings;
use crate::kernel::Shortage;
use crate::presolve::Switch;
use crate::search::Heuristic;
use crate::tuning::Tuning;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
    pub consistency: Settings,
    pub presolve: Switch,
    pub symmetry: Switch,
    pub lp: Switch,
    /// The observer is to be told how the model was lowered.
    pub explain_model: bool,
    pub free: bool,
    /// Any but `Auto` frees the search.
    pub heuristic: Heuristic,
    /// 0 is the same as 1.
    pub threads: usize,
    pub seed: u64,
    /// More than one solution of a satisfaction problem is wanted. Otherwise the run stops at the first.
    pub enumerate: bool,
    /// Once the optimum is proved, every solution that attains it is wanted.
    pub all_optimal: bool,
    pub limits: Limits,
    /// Stops the run, from any thread.
    pub cancel: Cancel,
    /// The observer follows one tree, so no second one is to be searched beside it.
    pub one_tree: bool,
    /// Every kernel is to heed it.
    pub shortage: Shortage,
    /// A solution that every inference is to be checked against.
    pub debug_solution: Option<DebugSolution>,
    pub tuning: Tuning,
}

impl Options {
    /// Whether the search may depart from the model's annotations.
    pub fn frees_search(&self) -> bool {
        self.free || self.heuristic != Heuristic::Auto
    }

    /// With [`Tuning::small`].
    #[cfg(test)]
    pub fn small() -> Self {
        Self { tuning: Tuning::small(), ..Self::default() }
    }
}

//! A solution that the user vouches for. An inference that cuts it off is a fault of the solver.
//!
//! The checks end when a solution is reported that makes this one unwanted, since only then may a search cut it off.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::model::{Goal, Model, Solution};

#[derive(Debug, thiserror::Error)]
pub enum DebugError {
    #[error("--check-against cannot be used with {0}")]
    Unsupported(&'static str),
    #[error("the values given to --check-against are not those of a solution, as far as Oriel can tell")]
    NoSolution,
    #[error("the check against the debug solution failed: {0}")]
    Unsound(String),
}

/// Clones serve one run.
#[derive(Clone, Debug)]
pub struct DebugSolution {
    solution: Arc<Solution>,
    is_released: Arc<AtomicBool>,
}

impl DebugSolution {
    pub fn new(solution: Solution) -> Self {
        Self { solution: Arc::new(solution), is_released: Arc::default() }
    }

    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// It is set once the checks are to end.
    pub fn release_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.is_released)
    }

    /// A float solution holds only within a tolerance, and `on_restart` changes what a solution is.
    pub fn admit(model: &Model) -> Result<(), DebugError> {
        match (model.floats.is_empty(), model.on_restart.is_empty()) {
            (false, _) => Err(DebugError::Unsupported("float variables")),
            (_, false) => Err(DebugError::Unsupported("`on_restart` constraints")),
            _ => Ok(()),
        }
    }

    /// To be called before any search acts on a solution.
    pub(super) fn note_solution(&self, model: &Model, found: &Solution) {
        let known = &*self.solution;
        let is_unwanted = match model.goal {
            Goal::Minimize(x) => found[x] <= known[x],
            Goal::Maximize(x) => found[x] >= known[x],
            Goal::Satisfy => {
                model.output_vars().all(|x| found[x] == known[x])
                    && model.output_sets().all(|set| found[set] == known[set])
            }
        };
        if is_unwanted && !self.is_released.swap(true, Ordering::AcqRel) {
            log::info!("the debug solution is no longer wanted, so the checks end");
        }
    }

    /// To be called when the search is complete.
    pub(super) fn note_exhaustion(&self) -> Result<(), DebugError> {
        let is_released = self.is_released.load(Ordering::Acquire);
        if is_released {
            Ok(())
        } else {
            Err(DebugError::Unsound("the search ended without reaching it".into()))
        }
    }
}

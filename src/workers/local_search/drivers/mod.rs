//! The rules by which a local search picks and accepts its moves. One drives at a time, for a run of a given length.

mod annealing;
mod flipping;
mod greedy;
mod weighting;

pub use annealing::Annealing;
pub use flipping::Flipping;
pub use greedy::Greedy;
pub use weighting::Weighting;

use super::moves::Moves;
use super::state::State;

const LEAST_PART: f64 = 0.04;

pub trait Driver {
    /// The part of a round's length that it gets even while it gains nothing.
    fn least_part(&self, _state: &State) -> f64 {
        LEAST_PART
    }

    /// Starts a run of about this much work. It sets the weights, and may load another assignment.
    fn begin(&mut self, length: u64, moves: &mut Moves, state: &mut State);

    /// Does a little of the run, and returns whether any is left.
    fn advance(&mut self, moves: &mut Moves, state: &mut State) -> bool;
}

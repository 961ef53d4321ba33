//! Construction: routes by cheapest insertion, and then each free decision in turn takes its best value.

use super::Driver;
use crate::workers::local_search::moves::Moves;
use crate::workers::local_search::state::State;

/// A decision with more values tries this many.
const MOST_VALUES: usize = 64;

pub struct Greedy {
    /// Otherwise the assignment was given, and is left as it is.
    is_needed: bool,
    /// The decision whose turn it is.
    next: usize,
}

impl Greedy {
    pub fn new(is_needed: bool) -> Self {
        Self { is_needed, next: 0 }
    }
}

impl Driver for Greedy {
    fn begin(&mut self, _: u64, moves: &mut Moves, state: &mut State) {
        state.reset_weights();
        // Any violation outweighs what a move usually saves.
        state.penalty_price =
            state.objective.sum().map_or(1.0, |row| 100.0 / state.unit_weights[row.index()]);
        if self.is_needed {
            moves.construct_routes(state);
        }
    }

    fn advance(&mut self, moves: &mut Moves, state: &mut State) -> bool {
        if self.next == moves.free.len() || !self.is_needed {
            return false;
        }
        let (decision, checkpoint) = (self.next, state.checkpoint());
        let source = moves.free.source(decision);
        let ((min, max), mut best) = (state.network.range(source), (state.energy(), None));
        let values: Vec<i64> = match max - min < MOST_VALUES as i64 {
            true => (min..=max).filter(|&value| moves.free.allows(decision, value)).collect(),
            false => (0..MOST_VALUES / 4).map(|_| moves.free.random_value(decision, state)).collect(),
        };
        for value in values {
            state.moves += 1;
            if moves.assign(source, value, false, state).is_some() && state.energy() < best.0 {
                best = (state.energy(), Some(value));
            }
            state.undo(checkpoint);
        }
        if best.1.and_then(|value| moves.assign(source, value, false, state)).is_some() {
            state.commit();
        }
        self.next += 1;
        true
    }
}

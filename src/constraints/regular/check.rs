//! The meaning of an automaton on a word.

use super::Regular;
use crate::model::{Check, Solution};

impl Check for Regular {
    fn holds(&self, solution: &Solution) -> bool {
        let states = &self.automaton.states;
        let (mut state, mut total) = (&states[self.automaton.start as usize], 0);
        for symbol in self.word.iter().map(|&x| solution[x]) {
            let Some(taken) = state.transitions.iter().find(|t| t.min <= symbol && symbol <= t.max) else {
                return false;
            };
            state = &states[taken.to as usize];
            total += i128::from(taken.weight);
        }
        state.accepts && self.cost.is_none_or(|cost| total == solution[cost].into())
    }
}

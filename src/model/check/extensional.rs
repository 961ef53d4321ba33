//! Looks a tuple up, or runs an automaton.

use crate::model::{Extensional, Solution};

pub fn holds(relation: &Extensional, solution: &Solution) -> bool {
    match relation {
        Extensional::Table { vars, tuples } => {
            let values: Vec<i64> = vars.iter().map(|&x| solution[x]).collect();
            tuples.chunks(vars.len()).any(|tuple| tuple[0] == values[0] && tuple == values)
        }
        Extensional::Accepts { word, automaton, cost } => {
            let (mut state, mut total) = (&automaton.states[automaton.start as usize], 0);
            for symbol in word.iter().map(|&x| solution[x]) {
                let Some(taken) = state.transitions.iter().find(|t| t.min <= symbol && symbol <= t.max)
                else {
                    return false;
                };
                state = &automaton.states[taken.to as usize];
                total += i128::from(taken.weight);
            }
            state.accepts && cost.is_none_or(|cost| total == solution[cost].into())
        }
    }
}

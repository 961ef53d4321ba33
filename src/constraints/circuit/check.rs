//! The meaning of `circuit` and `subcircuit`.

use super::Circuit;
use crate::constraints::all_different::are_distinct;
use crate::constraints::inverse::positions;
use crate::model::{Check, Solution};

impl Check for Circuit {
    fn holds(&self, solution: &Solution) -> bool {
        positions(&self.next, self.first, self.next.len(), solution)
            .is_some_and(|next| is_circuit(&next, self.optional))
    }
}

fn is_circuit(next: &[usize], optional: bool) -> bool {
    let members: Vec<usize> = (0..next.len()).filter(|&node| next[node] != node).collect();
    let cycle = |&start: &usize| {
        std::iter::successors(Some(start), |&node| Some(next[node]).filter(|&node| node != start)).count()
    };
    are_distinct(next.to_vec())
        && (optional || members.len() == next.len())
        && members.first().map_or(0, cycle) == members.len()
}

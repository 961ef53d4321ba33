//! The successors must differ, and each node that is off the longest cycle is a violation.
//!
//! Local search keeps a circuit by its moves wherever it can. Where it cannot, a change costs a walk over all nodes.

use super::Circuit;
use crate::constraints::Measure;
use crate::constraints::count::{require_capacity, unweighted};
use crate::invariants::{Invariant, Scope, Value};
use crate::model::IntSet;

impl Measure for Circuit {
    fn require(&self, scope: &mut dyn Scope) {
        let (next, builder, count) = (scope.values(&self.next), scope.builder(), self.next.len());
        let next: Vec<Value> = next.into_iter().map(|x| builder.sum(x - self.first)).collect();
        next.iter().for_each(|&x| builder.require_between(0, x, count as i64 - 1));
        require_capacity(&unweighted(next.clone()), 1, &IntSet::default(), builder);
        let strays = Strays { next: vec![0; count], is_optional: self.optional, visits: Vec::new() };
        let strays = builder.custom(strays, next, count as i128);
        builder.require_zero(strays);
    }
}

struct Strays {
    next: Vec<usize>,
    /// A node that is its own successor is no stray.
    is_optional: bool,
    /// By node: the step, from 1, at which the walk met it.
    visits: Vec<usize>,
}

impl Invariant for Strays {
    fn set(&mut self, input: usize, value: i64) -> usize {
        self.next[input] = value as usize;
        self.next.len() / 8
    }

    fn value(&mut self) -> i64 {
        let (count, mut step, mut longest) = (self.next.len(), 0, 0);
        self.visits.clear();
        self.visits.resize(count, 0);
        for mut node in 0..count {
            let first_step = step + 1;
            while node < count && self.visits[node] == 0 {
                step += 1;
                (self.visits[node], node) = (step, self.next[node]);
            }
            if let Some(&met) = self.visits.get(node).filter(|&&met| first_step <= met && met < step) {
                longest = longest.max(step + 1 - met);
            }
        }
        let loops = (0..count).filter(|&node| self.is_optional && self.next[node] == node).count();
        (count - loops - longest) as i64
    }
}

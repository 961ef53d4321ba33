//! `condition → Σ terms ≤ max` over expression views. It reads only their minima, which for a view is
//! often far less work than both bounds.
//!
//! Whoever posts it sees to it that no sum overflows.

use super::short_linear::inequality_of;
use crate::constraints::refute;
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store, Subscriptions,
};
use crate::views::{Bounds, Side, View, explain_sum};

pub struct SumAtMost<V> {
    condition: Atom,
    /// Each with its minimum at the last scan and its maximum at the root.
    terms: Box<[(V, Bounds)]>,
    max: i64,
}

impl<V: View> SumAtMost<V> {
    pub fn new(store: &Store, condition: Atom, terms: Vec<V>, max: i64) -> Self {
        let with_bounds = |term: V| {
            let bounds = term.bounds(store);
            (term, bounds)
        };
        Self { condition, terms: terms.into_iter().map(with_bounds).collect(), max }
    }

    fn views(&self) -> impl Iterator<Item = &V> {
        self.terms.iter().map(|(term, _)| term)
    }
}

impl<V: View> Propagator for SumAtMost<V> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        self.views().for_each(|term| term.watch(on, Side::Min));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if store.is_false(self.condition) {
            return Ok(Status::Subsumed);
        }
        let (mut slack, mut widest) = (self.max, 0);
        for (term, bounds) in &mut self.terms {
            bounds.min = term.min(store);
            slack -= bounds.min;
            widest = widest.max(bounds.max - bounds.min);
        }
        if slack < 0 {
            return refute(store, self.condition);
        }
        if widest > slack && store.is_true(self.condition) {
            for (term, bounds) in &self.terms {
                if bounds.max - bounds.min > slack {
                    term.set_max(store, bounds.min + slack)?;
                }
            }
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        explain_sum(why, self.views(), self.max + 1);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn inequality(&self, store: &Store, _: Signed) -> Option<Inequality> {
        inequality_of(store, self.condition, self.views(), 1, self.max)
    }
}

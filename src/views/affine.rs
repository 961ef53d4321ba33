//! Negation and scaling.

use super::bounds::{ceil_div, floor_div};
use super::{Bounds, Side, View};
use crate::kernel::{Explanation, Inequality, State, Store, Subscriptions, Update};

/// `-x`.
#[derive(Clone, Copy, Debug)]
pub struct Neg<V>(pub V);

impl<V: View> View for Neg<V> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        -self.0.bounds(state)
    }

    #[inline]
    fn min(&self, state: &impl State) -> i64 {
        -self.0.max(state)
    }

    #[inline]
    fn max(&self, state: &impl State) -> i64 {
        -self.0.min(state)
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        self.0.set_max(store, -min)
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        self.0.set_min(store, -max)
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        self.0.explain_max(why, -min);
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        self.0.explain_min(why, -max);
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.0.watch(on, -side);
    }

    fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        self.0.linearize(store, -factor, into)
    }
}

/// `a · x` for a positive `a`. Whoever builds it sees to it that the product fits.
#[derive(Clone, Copy, Debug)]
pub struct Scale<V>(pub i64, pub V);

impl<V: View> View for Scale<V> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        let x = self.1.bounds(state);
        Bounds::new(self.0 * x.min, self.0 * x.max)
    }

    #[inline]
    fn min(&self, state: &impl State) -> i64 {
        self.0 * self.1.min(state)
    }

    #[inline]
    fn max(&self, state: &impl State) -> i64 {
        self.0 * self.1.max(state)
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        self.1.set_min(store, ceil_div(min, self.0))
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        self.1.set_max(store, floor_div(max, self.0))
    }

    #[inline]
    fn explain_min(&self, why: &mut Explanation, min: i64) {
        self.1.explain_min(why, ceil_div(min, self.0));
    }

    #[inline]
    fn explain_max(&self, why: &mut Explanation, max: i64) {
        self.1.explain_max(why, floor_div(max, self.0));
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.1.watch(on, side);
    }

    fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        self.1.linearize(store, factor.checked_mul(self.0.into())?, into)
    }
}

//! Comparisons as 0/1 views. Disjunction and conjunction are the maximum and minimum of such views, and
//! `x = 0` is `|x| ≤ 0`.

use super::equality::{are_apart, equate, explain_apart};
use super::{Bounds, IntVar, Side, View};
use crate::kernel::{Explanation, State, Store, Subscriptions, Update};

/// `x ≤ 0`.
#[derive(Clone, Copy, Debug)]
pub struct NonPositive<V>(pub V);

impl<V: View> View for NonPositive<V> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        let x = self.0.bounds(state);
        Bounds::new((x.max <= 0).into(), (x.min <= 0).into())
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        match min {
            ..=0 => Ok(()),
            1 => self.0.set_max(store, 0),
            _ => store.fail(),
        }
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        match max {
            1.. => Ok(()),
            0 => self.0.set_min(store, 1),
            _ => store.fail(),
        }
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        if min > 0 {
            self.0.explain_max(why, 0);
        }
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        if max < 1 {
            self.0.explain_min(why, 1);
        }
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.0.watch(on, -side);
    }
}

/// `x = y`, on the values of two different variables.
#[derive(Clone, Copy, Debug)]
pub struct Equals(pub IntVar, pub IntVar);

impl View for Equals {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        Bounds::new(self.min(state), self.max(state))
    }

    #[inline]
    fn min(&self, state: &impl State) -> i64 {
        let (x, y) = (self.0.bounds(state), self.1.bounds(state));
        ((x.max <= y.min) & (y.max <= x.min)).into()
    }

    #[inline]
    fn max(&self, state: &impl State) -> i64 {
        (!are_apart(state, self.0, self.1)).into()
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        match min {
            ..=0 => Ok(()),
            1 => equate(store, self.0, self.1),
            _ => store.fail(),
        }
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        match (max, self.0.value(store), self.1.value(store)) {
            (..0, _, _) => store.fail(),
            (0, Some(value), _) => self.1.remove(store, value),
            (0, _, Some(value)) => self.0.remove(store, value),
            _ => Ok(()),
        }
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        if min > 0 {
            let value = self.0.min(why);
            why.push(self.0.equals(value));
            why.push(self.1.equals(value));
        }
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        if max < 1 {
            explain_apart(why, self.0, self.1);
        }
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        for x in [self.0, self.1] {
            if side == Side::Min { on.fixed(x.var()) } else { on.domain(x.var()) }
        }
    }
}

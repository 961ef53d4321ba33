//! Views that select one of several: array access and if-then-else.

use super::{Bounds, IntVar, Neg, Side, View};
use crate::kernel::{Explanation, State, Store, Subscriptions, Update};

/// `entries[index]`. The index counts from 0 and lies within the entries.
#[derive(Clone, Debug)]
pub struct Select<V> {
    pub index: IntVar,
    pub entries: Box<[V]>,
}

impl<V: View> Select<V> {
    /// `entry` gives each entry, or its negation.
    fn raise<'a, E: View>(&'a self, store: &mut Store, min: i64, entry: impl Fn(&'a V) -> E) -> Update {
        self.index.retain(store, |store, i| entry(&self.entries[i as usize]).max(store) >= min)?;
        self.index.value(store).map_or(Ok(()), |i| entry(&self.entries[i as usize]).set_min(store, min))
    }

    fn explain<'a, E: View>(&'a self, why: &mut Explanation, min: i64, entry: impl Fn(&'a V) -> E) {
        for (i, entry) in (0..).zip(self.entries.iter().map(entry)) {
            if why.given(|given| entry.min(given)) >= min {
            } else if self.index.contains(why, i) {
                entry.explain_min(why, min);
            } else {
                why.push(self.index.differs(i));
            }
        }
    }
}

impl<V: View> View for Select<V> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        let index = self.index.bounds(state);
        let possible = (index.min..=index.max).filter(|&i| self.index.contains(state, i));
        possible.fold(Bounds::EMPTY, |hull, i| hull.hull(self.entries[i as usize].bounds(state)))
    }

    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        self.raise(store, min, |entry| entry)
    }

    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        self.raise(store, -max, Neg)
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        self.explain(why, min, |entry| entry);
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        self.explain(why, -max, Neg);
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        on.domain(self.index.var());
        self.entries.iter().for_each(|entry| entry.watch(on, side));
    }
}

/// `if condition then x else y`, for a 0/1 condition.
#[derive(Clone, Copy, Debug)]
pub struct IfThenElse<C, A, B>(pub C, pub A, pub B);

impl<C: View, A: View, B: View> IfThenElse<C, A, B> {
    fn negated(&self) -> IfThenElse<&C, Neg<&A>, Neg<&B>> {
        IfThenElse(&self.0, Neg(&self.1), Neg(&self.2))
    }

    #[inline]
    fn raise(&self, store: &mut Store, min: i64) -> Update {
        let condition = self.0.bounds(store);
        match (condition.max == 1 && self.1.max(store) >= min, condition.min == 0 && self.2.max(store) >= min)
        {
            (true, true) => Ok(()),
            (true, false) => self.0.set_min(store, 1).and_then(|()| self.1.set_min(store, min)),
            (false, true) => self.0.set_max(store, 0).and_then(|()| self.2.set_min(store, min)),
            (false, false) => store.fail(),
        }
    }

    fn explain(&self, why: &mut Explanation, min: i64) {
        let condition = self.0.bounds(why);
        if condition.max == 1 {
            self.1.explain_min(why, min)
        } else {
            self.0.explain_max(why, 0)
        }
        if condition.min == 0 { self.2.explain_min(why, min) } else { self.0.explain_min(why, 1) }
    }
}

impl<C: View, A: View, B: View> View for IfThenElse<C, A, B> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        match self.0.bounds(state).value() {
            Some(1) => self.1.bounds(state),
            Some(_) => self.2.bounds(state),
            None => self.1.bounds(state).hull(self.2.bounds(state)),
        }
    }

    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        self.raise(store, min)
    }

    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        self.negated().raise(store, -max)
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        self.explain(why, min);
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        self.negated().explain(why, -max);
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.0.watch(on, Side::Both);
        self.1.watch(on, side);
        self.2.watch(on, side);
    }
}

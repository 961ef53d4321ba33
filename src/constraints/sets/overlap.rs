//! `|x ∩ y| ≤ bound` and `|x ∩ y| ≥ bound`, for two sets over one list of elements. With complements they
//! also count a union or a difference. Each is domain consistent, and hears only of changes that work
//! against it.

use super::Mirror;
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions, Update,
};
use crate::views::{Side, View};

pub struct OverlapAtMost<V> {
    pub x: Mirror,
    pub y: Mirror,
    pub bound: V,
}

pub struct OverlapAtLeast<V> {
    pub x: Mirror,
    pub y: Mirror,
    pub bound: V,
}

/// The number of elements that are certainly in both sets.
#[inline]
fn shared(store: &Store, x: &Mirror, y: &Mirror) -> i64 {
    (0..x.words()).map(|w| i64::from((x.inside(store, w) & y.inside(store, w)).count_ones())).sum()
}

/// The number of elements that may be in both sets.
#[inline]
fn shareable(store: &Store, x: &Mirror, y: &Mirror) -> i64 {
    let lost = (0..x.words()).map(|w| i64::from((x.outside(store, w) | y.outside(store, w)).count_ones()));
    x.len() as i64 - lost.sum::<i64>()
}

/// Decides the members of one word that `bits` picks.
#[inline]
fn decide(store: &mut Store, set: &Mirror, word: usize, mut bits: u64, truth: bool) -> Update {
    while bits != 0 {
        store.set(set.member(64 * word + bits.trailing_zeros() as usize).is(truth))?;
        bits &= bits - 1;
    }
    Ok(())
}

impl<V: View> Propagator for OverlapAtMost<V> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.bound.watch(on, Side::Max);
        self.x.members().chain(self.y.members()).for_each(|member| on.atom(member));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let Self { x, y, bound } = &*self;
        let shared = shared(store, x, y);
        bound.set_min(store, shared)?;
        if shared == bound.max(store) {
            for w in 0..x.words() {
                let (in_x, in_y) = (x.inside(store, w), y.inside(store, w));
                decide(store, y, w, in_x & !in_y & !y.outside(store, w), false)?;
                decide(store, x, w, in_y & !in_x & !x.outside(store, w), false)?;
            }
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        let max = self.bound.max(why);
        self.bound.explain_max(why, max);
        let pairs = self.x.members().zip(self.y.members());
        let holds = |why: &Explanation, (a, b): (Atom, Atom)| why.is_true(a) && why.is_true(b);
        let mut wanted =
            max + 1 - why.given(|given| pairs.clone().filter(|&pair| holds(given, pair)).count()) as i64;
        for pair in pairs {
            if wanted > 0 && holds(why, pair) && !why.given(|given| holds(given, pair)) {
                why.push(pair.0);
                why.push(pair.1);
                wanted -= 1;
            }
        }
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}

impl<V: View> Propagator for OverlapAtLeast<V> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.bound.watch(on, Side::Min);
        self.x.members().chain(self.y.members()).for_each(|member| on.atom(!member));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let Self { x, y, bound } = &*self;
        let shareable = shareable(store, x, y);
        bound.set_max(store, shareable)?;
        let bounds = bound.bounds(store);
        if shareable == bounds.min {
            for w in 0..x.words() {
                let used = u64::MAX >> (64 * (w + 1)).saturating_sub(x.len());
                let needed = used & !(x.outside(store, w) | y.outside(store, w));
                decide(store, x, w, needed & !x.inside(store, w), true)?;
                decide(store, y, w, needed & !y.inside(store, w), true)?;
            }
        }
        Ok(if shared(store, x, y) >= bounds.max { Status::Subsumed } else { Status::Unsure })
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        let min = self.bound.min(why);
        self.bound.explain_min(why, min);
        let pairs = self.x.members().zip(self.y.members());
        let fails = |why: &Explanation, (a, b): (Atom, Atom)| why.is_false(a) || why.is_false(b);
        let possible = why.given(|given| pairs.clone().filter(|&pair| !fails(given, pair)).count());
        let mut wanted = possible as i64 + 1 - min;
        for pair @ (a, b) in pairs {
            if wanted > 0 && fails(why, pair) && !why.given(|given| fails(given, pair)) {
                why.push(if why.is_false(a) { !a } else { !b });
                wanted -= 1;
            }
        }
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}

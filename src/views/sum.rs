//! Sums of two views and of many, and explanations that spend their slack on a shorter, weaker reason.

use smallvec::SmallVec;

use super::{Bounds, Either, Neg, Side, View};
use crate::kernel::{Explanation, Inequality, State, Store, Subscriptions, Update};

/// `x + y`; with a negated operand, a difference. Whoever builds it sees to it that the sum fits.
#[derive(Clone, Copy, Debug)]
pub struct Add<A, B>(pub A, pub B);

impl<A: View, B: View> Add<A, B> {
    fn terms(&self) -> impl Iterator<Item = Either<&A, &B>> {
        [Either::Left(&self.0), Either::Right(&self.1)].into_iter()
    }
}

impl<A: View, B: View> View for Add<A, B> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        self.0.bounds(state) + self.1.bounds(state)
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        self.0.set_min(store, min - self.1.max(store))?;
        self.1.set_min(store, min - self.0.max(store))
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        self.0.set_max(store, max - self.1.min(store))?;
        self.1.set_max(store, max - self.0.min(store))
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        explain_sum(why, self.terms(), min);
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        explain_sum(why, self.terms().map(Neg), -max);
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.terms().for_each(|term| term.watch(on, side));
    }

    fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        self.terms().try_for_each(|term| term.linearize(store, factor, into))
    }
}

/// The sum of any number of views, which fits. Affine terms make it a weighted sum.
#[derive(Clone, Debug)]
pub struct SumOf<V>(pub Box<[V]>);

/// Enforces `Σ terms ≤ max`.
#[inline]
fn lower_sum<V: View>(store: &mut Store, terms: impl Iterator<Item = V> + Clone, max: i64) -> Update {
    let (mut slack, mut widest) = (max, 0);
    for bounds in terms.clone().map(|term| term.bounds(store)) {
        slack -= bounds.min;
        widest = widest.max(bounds.max - bounds.min);
    }
    if slack < 0 {
        return store.fail();
    }
    if widest > slack {
        for term in terms {
            let bounds = term.bounds(store);
            if bounds.max - bounds.min > slack {
                term.set_max(store, bounds.min + slack)?;
            }
        }
    }
    Ok(())
}

impl<V: View> View for SumOf<V> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        self.0.iter().fold(Bounds::point(0), |sum, term| sum + term.bounds(state))
    }

    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        lower_sum(store, self.0.iter().map(Neg), -min)
    }

    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        lower_sum(store, self.0.iter(), max)
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        explain_sum(why, self.0.iter(), min);
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        explain_sum(why, self.0.iter().map(Neg), -max);
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.0.iter().for_each(|term| term.watch(on, side));
    }

    fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        self.0.iter().try_for_each(|term| term.linearize(store, factor, into))
    }
}

/// Adds atoms that imply `Σ terms ≥ min`, which holds. Later terms are left out first.
#[inline]
pub fn explain_sum<V: View>(why: &mut Explanation, terms: impl Iterator<Item = V>, min: i64) {
    let mut surplus = -min;
    let mut raised: SmallVec<[(V, i64, i64); 16]> = SmallVec::new();
    for term in terms {
        let (now, given) = (term.min(why), why.given(|given| term.min(given)));
        surplus += now;
        if now > given {
            raised.push((term, now, now - given));
        }
    }
    debug_assert!(surplus >= 0);
    for (_, _, rise) in raised.iter_mut().rev() {
        if *rise <= surplus {
            surplus -= std::mem::take(rise);
        }
    }
    for (term, now, _) in raised.iter().filter(|(_, _, rise)| *rise > 0) {
        term.explain_min(why, now - std::mem::take(&mut surplus));
    }
}

/// Adds atoms that imply `above > below`, which their bounds show.
#[inline]
pub fn explain_gap(why: &mut Explanation, above: &impl View, below: &impl View) {
    let (min, max) = (above.min(why), below.max(why));
    debug_assert!(min > max);
    // Put the divide where one side holds for free, if there is such a place.
    let (given_min, given_max) = why.given(|given| (above.min(given), below.max(given)));
    if given_min > max {
        below.explain_max(why, (given_min - 1).min(given_max));
    } else if given_max < min {
        above.explain_min(why, given_max + 1);
    } else {
        above.explain_min(why, max + 1);
        below.explain_max(why, max);
    }
}

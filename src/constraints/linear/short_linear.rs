//! `condition → min ≤ Σ terms ≤ max` over any views, on bounds, by a scan of the terms.
//!
//! Whoever posts it sees to it that no sum overflows.

use crate::constraints::refute;
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store, Subscriptions,
};
use crate::views::{Bounds, Neg, Side, View, explain_sum};

pub struct Linear<V> {
    condition: Atom,
    /// Each with its bounds at the last scan.
    terms: Box<[(V, Bounds)]>,
    range: Bounds,
}

impl<V: View> Linear<V> {
    pub fn new(condition: Atom, terms: impl IntoIterator<Item = V>, range: Bounds) -> Self {
        Self { condition, terms: terms.into_iter().map(|term| (term, Bounds::EMPTY)).collect(), range }
    }

    fn views(&self) -> impl Iterator<Item = &V> {
        self.terms.iter().map(|(term, _)| term)
    }
}

impl<V: View> Propagator for Linear<V> {
    fn subscribe(&self, on: &mut Subscriptions) {
        let sum = self.views().fold(Bounds::point(0), |sum, term| sum + term.bounds(on.store()));
        let side = match (sum.min < self.range.min, sum.max > self.range.max) {
            (true, true) => Side::Both,
            (true, false) => Side::Max,
            (false, _) => Side::Min,
        };
        on.atom(self.condition);
        self.views().for_each(|term| term.watch(on, side));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (mut sum, mut widest) = (Bounds::point(0), 0);
        for (term, bounds) in &mut self.terms {
            *bounds = term.bounds(store);
            sum = sum + *bounds;
            widest = widest.max(bounds.max - bounds.min);
        }
        let (above, below) = (self.range.max - sum.min, sum.max - self.range.min);
        if above < 0 || below < 0 {
            return refute(store, self.condition);
        }
        if (self.range.min <= sum.min && sum.max <= self.range.max) || store.is_false(self.condition) {
            return Ok(Status::Subsumed);
        }
        if widest <= above.min(below) || !store.is_true(self.condition) {
            return Ok(Status::Fixpoint);
        }
        for (term, old) in &self.terms {
            let width = old.max - old.min;
            if width > above {
                term.set_max(store, old.min + above)?;
            }
            if width > below {
                term.set_min(store, old.max - below)?;
            }
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        if self.views().map(|term| term.min(why)).sum::<i64>() > self.range.max {
            explain_sum(why, self.views(), self.range.max + 1);
        } else {
            explain_sum(why, self.views().map(Neg), 1 - self.range.min);
        }
    }

    fn cost(&self) -> Cost {
        if self.terms.len() <= 3 { Cost::Constant } else { Cost::Linear }
    }

    fn inequality(&self, store: &Store, raised: Signed) -> Option<Inequality> {
        let half = |sign, rhs| {
            inequality_of(store, self.condition, self.views(), sign, rhs).filter(|row| row.raises(raised))
        };
        half(1, self.range.max).or_else(|| half(-1, -self.range.min))
    }
}

/// `condition → sign · Σ terms ≤ rhs`, if every term can be linearised.
pub(super) fn inequality_of<V: View>(
    store: &Store,
    condition: Atom,
    mut terms: impl Iterator<Item = V>,
    sign: i128,
    rhs: i64,
) -> Option<Inequality> {
    let mut row = Inequality::new(condition, Vec::new(), rhs.into());
    terms.try_for_each(|term| term.linearize(store, sign, &mut row)).map(|()| row)
}

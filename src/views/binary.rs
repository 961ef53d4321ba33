//! A view for any function of two operands whose image of a box is known.
//!
//! Pruning and explanation both follow from the image: prune the end of an operand whose image misses
//! the range, and explain with the widest box whose image still has the bound.

use std::marker::PhantomData;

use super::{Bounds, IntVar, Side, View};
use crate::kernel::{Explanation, Inequality, State, Store, Subscriptions, Update};

pub trait Operator {
    /// Bounds on the function's values over a box. They shrink with the box, and are exact for a point.
    fn image(x: Bounds, y: Bounds) -> Bounds;

    /// What is left of `x` when its ends whose image misses `range`, a half-line, are cut off.
    #[inline]
    fn left_support(x: Bounds, y: Bounds, range: Bounds) -> Bounds {
        shave(x, |part| Self::image(part, y).overlaps(range))
    }

    #[inline]
    fn right_support(x: Bounds, y: Bounds, range: Bounds) -> Bounds {
        shave(y, |part| Self::image(x, part).overlaps(range))
    }

    /// See [`View::linearize`].
    fn linearize(
        _operands: [IntVar; 2],
        _store: &Store,
        _factor: i128,
        _into: &mut Inequality,
    ) -> Option<()> {
        None
    }
}

/// Cuts off the longest prefix and suffix that are not `viable`, which `x` as a whole is.
fn shave(x: Bounds, viable: impl Fn(Bounds) -> bool) -> Bounds {
    let first_viable = |x: Bounds, viable: &dyn Fn(Bounds) -> bool| {
        let (mut low, mut high) = (x.min, if viable(Bounds::point(x.min)) { x.min } else { x.max });
        while low < high {
            let middle = low + (high.abs_diff(low) / 2) as i64;
            if viable(Bounds::new(x.min, middle)) { high = middle } else { low = middle + 1 }
        }
        low
    };
    Bounds::new(first_viable(x, &viable), -first_viable(-x, &|part| viable(-part)))
}

#[derive(Clone, Copy, Debug)]
pub struct Binary<O, A, B>(A, B, PhantomData<O>);

impl<O: Operator, A: View, B: View> Binary<O, A, B> {
    pub fn operands(&self) -> (&A, &B) {
        (&self.0, &self.1)
    }

    pub fn new(x: A, y: B) -> Self {
        Self(x, y, PhantomData)
    }

    #[inline]
    fn restrict(&self, store: &mut Store, range: Bounds) -> Update {
        let (x, y) = (self.0.bounds(store), self.1.bounds(store));
        if !O::image(x, y).overlaps(range) {
            return store.fail();
        }
        narrow(&self.0, store, x, O::left_support(x, y, range))?;
        narrow(&self.1, store, y, O::right_support(x, y, range))
    }

    fn explain(&self, why: &mut Explanation, holds: impl Fn(Bounds) -> bool) {
        let ends = |x: Bounds, y: Bounds| [x.min, x.max, y.min, y.max];
        let mut needed = ends(self.0.bounds(why), self.1.bounds(why));
        let given = why.given(|given| ends(self.0.bounds(given), self.1.bounds(given)));
        for end in 0..4 {
            let now = std::mem::replace(&mut needed[end], given[end]);
            if now == given[end]
                || holds(O::image(Bounds::new(needed[0], needed[1]), Bounds::new(needed[2], needed[3])))
            {
                continue;
            }
            needed[end] = now;
            match end {
                0 => self.0.explain_min(why, now),
                1 => self.0.explain_max(why, now),
                2 => self.1.explain_min(why, now),
                _ => self.1.explain_max(why, now),
            }
        }
    }
}

#[inline]
fn narrow(x: &impl View, store: &mut Store, old: Bounds, new: Bounds) -> Update {
    if new.min > old.min {
        x.set_min(store, new.min)?;
    }
    if new.max < old.max {
        x.set_max(store, new.max)?;
    }
    Ok(())
}

impl<O: Operator, A: View, B: View> View for Binary<O, A, B> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        O::image(self.0.bounds(state), self.1.bounds(state))
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        self.restrict(store, Bounds::new(min, i64::MAX))
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        self.restrict(store, Bounds::new(-i64::MAX, max))
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        self.explain(why, |image| image.min >= min);
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        self.explain(why, |image| image.max <= max);
    }

    fn watch(&self, on: &mut Subscriptions, _: Side) {
        self.0.watch(on, Side::Both);
        self.1.watch(on, Side::Both);
    }

    fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        O::linearize([self.0.as_var()?, self.1.as_var()?], store, factor, into)
    }
}

//! Absolute value and square.

use super::bounds::product;
use super::{Bounds, IntVar, Side, View};
use crate::kernel::{Explanation, Inequality, Signed, State, Store, Subscriptions, Update};

/// `|x|`.
#[derive(Clone, Copy, Debug)]
pub struct Abs<V>(pub V);

impl<V: View> View for Abs<V> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        self.0.bounds(state).abs()
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        let x = self.0.bounds(store);
        if min <= 0 {
            Ok(())
        } else if x.min > -min {
            self.0.set_min(store, min)
        } else if x.max < min {
            self.0.set_max(store, -min)
        } else {
            Ok(())
        }
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        if max < 0 {
            return store.fail();
        }
        self.0.set_max(store, max)?;
        self.0.set_min(store, -max)
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        if min > 0 && self.0.min(why) >= min {
            self.0.explain_min(why, min);
        } else if min > 0 {
            self.0.explain_max(why, -min);
        }
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        self.0.explain_max(why, max);
        self.0.explain_min(why, -max);
    }

    fn watch(&self, on: &mut Subscriptions, _: Side) {
        self.0.watch(on, Side::Both);
    }

    fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        let x = self.0.as_var()?;
        let far = if x.max(store) >= -x.min(store) { x } else { -x };
        if factor < 0 {
            into.conditions.push(far.at_least(0));
        }
        far.linearize(store, factor, into)
    }

    fn operand_below(&self, x: Signed) -> Option<IntVar> {
        let operand = self.0.as_var()?;
        [operand, -operand].into_iter().find(|operand| operand.signed() == x)
    }
}

/// `x²`, which unlike a product knows that its factors are equal.
#[derive(Clone, Copy, Debug)]
pub struct Square<V>(pub V);

/// The least magnitude whose square reaches `square`.
#[inline]
fn ceil_root(square: i64) -> i64 {
    if square <= 0 { 0 } else { (square - 1).isqrt() + 1 }
}

impl<V: View> View for Square<V> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        let x = self.0.bounds(state).abs();
        Bounds::new(product(x.min, x.min), product(x.max, x.max))
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        Abs(&self.0).set_min(store, ceil_root(min))
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        Abs(&self.0).set_max(store, ceil_root(max + 1) - 1)
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        Abs(&self.0).explain_min(why, ceil_root(min));
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        if max <= crate::kernel::LIMIT {
            Abs(&self.0).explain_max(why, max.isqrt());
        }
    }

    fn watch(&self, on: &mut Subscriptions, _: Side) {
        self.0.watch(on, Side::Both);
    }
}

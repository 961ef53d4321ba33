//! The product of two views that are never negative, and whose product fits. Most products are such, and
//! need neither case analysis nor saturation.

use super::bounds::{ceil_div, floor_div};
use super::{Bounds, Side, View};
use crate::kernel::{Explanation, State, Store, Subscriptions, Update};

#[derive(Clone, Copy, Debug)]
pub struct NaturalProduct<A, B>(pub A, pub B);

impl<A: View, B: View> View for NaturalProduct<A, B> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        let (x, y) = (self.0.bounds(state), self.1.bounds(state));
        Bounds::new(x.min * y.min, x.max * y.max)
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        let (x, y) = (self.0.bounds(store), self.1.bounds(store));
        if x.max * y.max < min {
            return store.fail();
        }
        if x.min * y.max < min {
            self.0.set_min(store, ceil_div(min, y.max))?;
        }
        if x.max * y.min < min {
            self.1.set_min(store, ceil_div(min, x.max))?;
        }
        Ok(())
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        let (x, y) = (self.0.bounds(store), self.1.bounds(store));
        if x.min * y.min > max {
            return store.fail();
        }
        if x.max * y.min > max {
            self.0.set_max(store, floor_div(max, y.min))?;
        }
        if x.min * y.max > max {
            self.1.set_max(store, floor_div(max, x.min))?;
        }
        Ok(())
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        if min > 0 {
            let x = ceil_div(min, self.1.min(why)).max(why.given(|given| self.0.min(given)));
            self.0.explain_min(why, x);
            self.1.explain_min(why, ceil_div(min, x));
        }
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        let y = self.1.max(why);
        if y == 0 {
            return self.1.explain_max(why, 0);
        }
        let x = floor_div(max, y).min(why.given(|given| self.0.max(given)));
        self.0.explain_max(why, x);
        if x > 0 {
            self.1.explain_max(why, floor_div(max, x));
        }
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.0.watch(on, side);
        self.1.watch(on, side);
    }
}

//! A view that remembers its updates in two trailed cells (Correia 2010, §8.6.3).
//!
//! The cells are no variable, so nothing can be explained by them: this is for search without learning.
//! They may claim more than the operands show, so a propagator has to hold the view to them.

use super::{Bounds, Side, View};
use crate::kernel::{Cell, Explanation, Moment, State, Store, Subscriptions, Update};

#[derive(Clone, Copy, Debug)]
pub struct Cached<V> {
    pub view: V,
    /// The remembered minimum, then the maximum.
    pub cells: Cell,
}

impl<V: View> Cached<V> {
    #[inline]
    pub fn remembered(&self, store: &Store) -> Bounds {
        Bounds::new(store.cell(self.cells), store.cell(self.cells.nth(1)))
    }
}

impl<V: View> View for Cached<V> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        let computed = self.view.bounds(state);
        let Moment::Now(store) = state.moment() else { return computed };
        let remembered = self.remembered(store);
        let both = Bounds::new(computed.min.max(remembered.min), computed.max.min(remembered.max));
        if both.is_empty() { computed } else { both }
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        let remembered = self.remembered(store);
        if min <= remembered.min {
            return Ok(());
        }
        store.set_cell(self.cells, min);
        if min > remembered.max { store.fail() } else { self.view.set_min(store, min) }
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        let remembered = self.remembered(store);
        if max >= remembered.max {
            return Ok(());
        }
        store.set_cell(self.cells.nth(1), max);
        if max < remembered.min { store.fail() } else { self.view.set_max(store, max) }
    }

    fn explain_min(&self, _: &mut Explanation, _: i64) {
        unreachable!("cached views are not used with learning");
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        self.explain_min(why, max);
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.view.watch(on, side);
    }
}

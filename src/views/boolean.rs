//! An atom as the integer 0 or 1.

use super::{Bounds, Side, View};
use crate::kernel::{Atom, Explanation, State, Store, Subscriptions, Update};

impl View for Atom {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        Bounds::new(state.is_true(*self).into(), (!state.is_false(*self)).into())
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        match min {
            ..=0 => Ok(()),
            1 => store.set(*self),
            _ => store.fail(),
        }
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        (!*self).set_min(store, 1 - max)
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        if min > 0 {
            why.push(*self);
        }
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        (!*self).explain_min(why, 1 - max);
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        if side != Side::Max {
            on.atom(*self);
        }
        if side != Side::Min {
            on.atom(!*self);
        }
    }
}

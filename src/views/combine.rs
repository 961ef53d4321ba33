//! Views that give a tree its structure: affine maps, a choice of two types, and dynamic nodes.

use std::rc::Rc;

use super::bounds::{ceil_div, floor_div};
use super::{Bounds, IntVar, Side, View};
use crate::kernel::{Explanation, Inequality, Moment, State, Store, Subscriptions, Update};

/// `scale · x + offset`, for any scale but 0. With -1 and 1 it is also a Boolean's negation.
#[derive(Clone, Copy, Debug)]
pub struct Affine<V> {
    pub scale: i64,
    pub x: V,
    pub offset: i64,
}

impl<V: View> View for Affine<V> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        let x = self.x.bounds(state);
        let (a, b) = (self.scale * x.min + self.offset, self.scale * x.max + self.offset);
        Bounds::new(a.min(b), a.max(b))
    }

    #[inline]
    fn min(&self, state: &impl State) -> i64 {
        self.scale * if self.scale > 0 { self.x.min(state) } else { self.x.max(state) } + self.offset
    }

    #[inline]
    fn max(&self, state: &impl State) -> i64 {
        self.scale * if self.scale > 0 { self.x.max(state) } else { self.x.min(state) } + self.offset
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        let least = ceil_div(min - self.offset, self.scale.abs());
        if self.scale > 0 { self.x.set_min(store, least) } else { self.x.set_max(store, -least) }
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        let most = floor_div(max - self.offset, self.scale.abs());
        if self.scale > 0 { self.x.set_max(store, most) } else { self.x.set_min(store, -most) }
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        let least = ceil_div(min - self.offset, self.scale.abs());
        if self.scale > 0 { self.x.explain_min(why, least) } else { self.x.explain_max(why, -least) }
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        let most = floor_div(max - self.offset, self.scale.abs());
        if self.scale > 0 { self.x.explain_max(why, most) } else { self.x.explain_min(why, -most) }
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.x.watch(on, if self.scale > 0 { side } else { -side });
    }

    fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        into.rhs = into.rhs.checked_sub(factor.checked_mul(self.offset.into())?)?;
        self.x.linearize(store, factor.checked_mul(self.scale.into())?, into)
    }
}

/// Implements [`View`] by passing every call on: `$call` is evaluated with `$view` bound by `$with`.
macro_rules! forward_view {
    ($with:ident) => {
        #[inline]
        fn bounds(&self, state: &impl State) -> Bounds {
            $with!(self, view => view.bounds(state))
        }

        #[inline]
        fn min(&self, state: &impl State) -> i64 {
            $with!(self, view => view.min(state))
        }

        #[inline]
        fn max(&self, state: &impl State) -> i64 {
            $with!(self, view => view.max(state))
        }

        #[inline]
        fn set_min(&self, store: &mut Store, min: i64) -> Update {
            $with!(self, view => view.set_min(store, min))
        }

        #[inline]
        fn set_max(&self, store: &mut Store, max: i64) -> Update {
            $with!(self, view => view.set_max(store, max))
        }

        fn explain_min(&self, why: &mut Explanation, min: i64) {
            $with!(self, view => view.explain_min(why, min))
        }

        fn explain_max(&self, why: &mut Explanation, max: i64) {
            $with!(self, view => view.explain_max(why, max))
        }

        fn watch(&self, on: &mut Subscriptions, side: Side) {
            $with!(self, view => view.watch(on, side))
        }

        fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
            $with!(self, view => view.linearize(store, factor, into))
        }

        fn as_var(&self) -> Option<IntVar> {
            $with!(self, view => view.as_var())
        }
    };
}

macro_rules! referent {
    ($this:ident, $view:ident => $call:expr) => {{
        let $view: &V = $this;
        $call
    }};
}

impl<V: View> View for &V {
    forward_view!(referent);
}

/// One of two types, so that plain variables can stand among the terms of a typed sum.
#[derive(Clone, Copy, Debug)]
pub enum Either<A, B> {
    Left(A),
    Right(B),
}

macro_rules! either {
    ($this:ident, $view:ident => $call:expr) => {
        match $this {
            Either::Left($view) => $call,
            Either::Right($view) => $call,
        }
    };
}

impl<A: View, B: View> View for Either<A, B> {
    forward_view!(either);
}

/// Any view behind a virtual call: the leaf of a typed tree where no typed shape fits.
#[derive(Clone)]
pub struct Dynamic(Rc<dyn Erased>);

impl Dynamic {
    pub fn new(view: impl View + 'static) -> Self {
        Self(Rc::new(view))
    }
}

/// [`View`] without generic methods.
trait Erased {
    fn bounds_now(&self, store: &Store) -> Bounds;
    fn bounds_then(&self, why: &Explanation) -> Bounds;
    fn raise(&self, store: &mut Store, min: i64) -> Update;
    fn lower(&self, store: &mut Store, max: i64) -> Update;
    fn why_min(&self, why: &mut Explanation, min: i64);
    fn why_max(&self, why: &mut Explanation, max: i64);
    fn subscribe(&self, on: &mut Subscriptions, side: Side);
    fn add_linear(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()>;
}

impl<V: View> Erased for V {
    fn bounds_now(&self, store: &Store) -> Bounds {
        self.bounds(store)
    }

    fn bounds_then(&self, why: &Explanation) -> Bounds {
        self.bounds(why)
    }

    fn raise(&self, store: &mut Store, min: i64) -> Update {
        self.set_min(store, min)
    }

    fn lower(&self, store: &mut Store, max: i64) -> Update {
        self.set_max(store, max)
    }

    fn why_min(&self, why: &mut Explanation, min: i64) {
        self.explain_min(why, min);
    }

    fn why_max(&self, why: &mut Explanation, max: i64) {
        self.explain_max(why, max);
    }

    fn subscribe(&self, on: &mut Subscriptions, side: Side) {
        self.watch(on, side);
    }

    fn add_linear(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        self.linearize(store, factor, into)
    }
}

impl View for Dynamic {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        match state.moment() {
            Moment::Now(store) => self.0.bounds_now(store),
            Moment::Then(why) => self.0.bounds_then(why),
        }
    }

    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        self.0.raise(store, min)
    }

    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        self.0.lower(store, max)
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        self.0.why_min(why, min);
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        self.0.why_max(why, max);
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.0.subscribe(on, side);
    }

    fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        self.0.add_linear(store, factor, into)
    }
}

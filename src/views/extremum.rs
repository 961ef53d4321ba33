//! The maximum of two views, and of many. A minimum is the negated maximum of the negations.

use super::{Bounds, IntVar, Side, View};
use crate::kernel::{Explanation, Inequality, Signed, State, Store, Subscriptions, Update};

/// `max(x, y)`.
#[derive(Clone, Copy, Debug)]
pub struct Max<A, B>(pub A, pub B);

impl<A: View, B: View> View for Max<A, B> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        let (x, y) = (self.0.bounds(state), self.1.bounds(state));
        Bounds::new(x.min.max(y.min), x.max.max(y.max))
    }

    #[inline]
    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        if self.0.max(store) < min {
            self.1.set_min(store, min)
        } else if self.1.max(store) < min {
            self.0.set_min(store, min)
        } else {
            Ok(())
        }
    }

    #[inline]
    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        self.0.set_max(store, max)?;
        self.1.set_max(store, max)
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        if why.given(|given| self.min(given)) >= min {
        } else if self.0.min(why) >= min {
            self.0.explain_min(why, min);
        } else {
            self.1.explain_min(why, min);
        }
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        self.0.explain_max(why, max);
        self.1.explain_max(why, max);
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.0.watch(on, side);
        self.1.watch(on, side);
    }

    fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        linearize_max(&[self.0.as_var()?, self.1.as_var()?], store, factor, into)
    }

    fn operand_below(&self, x: Signed) -> Option<IntVar> {
        [self.0.as_var(), self.1.as_var()].into_iter().flatten().find(|operand| operand.signed() == x)
    }
}

/// The maximum of at least one view.
#[derive(Clone, Debug)]
pub struct MaxOf<V>(pub Box<[V]>);

impl<V: View> View for MaxOf<V> {
    #[inline]
    fn bounds(&self, state: &impl State) -> Bounds {
        let each = self.0.iter().map(|x| x.bounds(state));
        each.fold(Bounds::point(i64::MIN), |all, x| Bounds::new(all.min.max(x.min), all.max.max(x.max)))
    }

    fn set_min(&self, store: &mut Store, min: i64) -> Update {
        let mut reaching = self.0.iter().filter(|x| x.max(store) >= min);
        match (reaching.next(), reaching.next()) {
            (None, _) => store.fail(),
            (Some(only), None) => only.set_min(store, min),
            _ => Ok(()),
        }
    }

    fn set_max(&self, store: &mut Store, max: i64) -> Update {
        self.0.iter().try_for_each(|x| x.set_max(store, max))
    }

    fn explain_min(&self, why: &mut Explanation, min: i64) {
        if !why.given(|given| self.0.iter().any(|x| x.min(given) >= min))
            && let Some(x) = self.0.iter().find(|x| x.min(why) >= min)
        {
            x.explain_min(why, min);
        }
    }

    fn explain_max(&self, why: &mut Explanation, max: i64) {
        self.0.iter().for_each(|x| x.explain_max(why, max));
    }

    fn watch(&self, on: &mut Subscriptions, side: Side) {
        self.0.iter().for_each(|x| x.watch(on, side));
    }

    fn linearize(&self, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        linearize_max(&self.0.iter().map(V::as_var).collect::<Option<Vec<_>>>()?, store, factor, into)
    }

    fn operand_below(&self, x: Signed) -> Option<IntVar> {
        self.0.iter().filter_map(V::as_var).find(|operand| operand.signed() == x)
    }
}

/// A maximum is at least any operand, and at most one of them.
fn linearize_max(operands: &[IntVar], store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
    if factor > 0 {
        return operands.iter().max_by_key(|x| x.min(store))?.linearize(store, factor, into);
    }
    let option = |x: &IntVar| {
        let mut option = Inequality::default();
        x.linearize(store, factor, &mut option).map(|()| option)
    };
    into.choices.push(operands.iter().map(option).collect::<Option<_>>()?);
    Some(())
}

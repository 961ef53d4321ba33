//! Equality and disequality of two variables, on their values.

use crate::constraints::refute;
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store, Subscriptions,
};
use crate::views::{IntVar, View, are_apart, equate, explain_apart};

/// `if_equal → x = y` and `if_different → x ≠ y`, for two different variables.
pub struct Same {
    pub x: IntVar,
    pub y: IntVar,
    pub if_equal: Atom,
    pub if_different: Atom,
}

const DIFFERENT: u32 = 1;

impl Propagator for Same {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.if_equal);
        on.atom(self.if_different);
        for x in [self.x, self.y] {
            if self.if_equal == Atom::FALSE { on.fixed(x.var()) } else { on.domain(x.var()) }
        }
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if are_apart(store, self.x, self.y) {
            return refute(store, self.if_equal);
        }
        let (x, y) = (self.x.value(store), self.y.value(store));
        if x.is_some() && y.is_some() {
            store.because_of(DIFFERENT);
            return refute(store, self.if_different);
        }
        if store.is_true(self.if_equal) {
            return equate(store, self.x, self.y).map(|()| Status::Unsure);
        }
        if store.is_true(self.if_different) {
            store.because_of(DIFFERENT);
            match (x, y) {
                (Some(value), _) => self.y.remove(store, value)?,
                (_, Some(value)) => self.x.remove(store, value)?,
                _ => return Ok(Status::Fixpoint),
            }
            store.because_of(0);
            return refute(store, self.if_equal);
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        if token == DIFFERENT {
            let value = self.x.min(why);
            why.push(self.if_different);
            why.push(self.x.equals(value));
            why.push(self.y.equals(value));
        } else {
            why.push(self.if_equal);
            explain_apart(why, self.x, self.y);
        }
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn inequality(&self, store: &Store, raised: Signed) -> Option<Inequality> {
        let sign = if raised == self.y.signed() || raised == -self.x.signed() { 1 } else { -1 };
        let mut row = Inequality { conditions: vec![self.if_equal], ..Inequality::default() };
        self.x.linearize(store, sign, &mut row)?;
        self.y.linearize(store, -sign, &mut row)?;
        Some(row)
    }
}

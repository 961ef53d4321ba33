//! `condition → x ≤ y`.

use crate::constraints::refute;
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store, Subscriptions,
};
use crate::views::{Side, View, explain_gap};

pub struct LessEq<A, B> {
    pub condition: Atom,
    pub x: A,
    pub y: B,
}

impl<A: View, B: View> Propagator for LessEq<A, B> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        if let (Some(x), Some(y)) = (self.x.as_var(), self.y.as_var())
            && x.var() != y.var()
            && on.difference(self.condition, x.signed(), -y.signed(), y.offset() - x.offset())
        {
            return;
        }
        self.x.watch(on, Side::Min);
        self.y.watch(on, Side::Max);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (x, y) = (self.x.bounds(store), self.y.bounds(store));
        if x.min > y.max {
            return refute(store, self.condition);
        }
        if x.max <= y.min || store.is_false(self.condition) {
            return Ok(Status::Subsumed);
        }
        if store.is_true(self.condition) {
            self.x.set_max(store, y.max)?;
            self.y.set_min(store, x.min)?;
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        explain_gap(why, &self.x, &self.y);
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn inequality(&self, store: &Store, _: Signed) -> Option<Inequality> {
        let mut row = Inequality { conditions: vec![self.condition], ..Inequality::default() };
        self.x.linearize(store, 1, &mut row)?;
        self.y.linearize(store, -1, &mut row)?;
        Some(row)
    }
}

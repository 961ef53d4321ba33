//! `condition → x ∈ set` (or `∉`) for an `x` of many values, where a clause for each would cost too much.
//! It waits until `x` is fixed.

use crate::constraints::refute;
use crate::kernel::{Atom, Conflict, Cost, Propagator, State, Status, Store, Subscriptions};
use crate::views::IntVar;

pub struct Picked<F> {
    pub condition: Atom,
    pub x: IntVar,
    /// The atom that must hold if `x` takes a value.
    pub demand: F,
}

impl<F: Fn(i64) -> Atom> Propagator for Picked<F> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        on.fixed(self.x.var());
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let Some(value) = self.x.value(store) else { return Ok(Status::Fixpoint) };
        let (picked, demand) = (self.x.equals(value), (self.demand)(value));
        if store.is_false(demand) {
            store.because(|why| [picked, !demand].into_iter().for_each(|atom| why.push(atom)));
            refute(store, self.condition)
        } else if store.is_true(self.condition) {
            store.because(|why| [picked, self.condition].into_iter().for_each(|atom| why.push(atom)));
            store.set(demand).map(|()| Status::Subsumed)
        } else {
            Ok(Status::Fixpoint)
        }
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }
}

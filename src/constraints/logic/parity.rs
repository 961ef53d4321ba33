//! An odd number of atoms are true.

use crate::kernel::{Atom, Conflict, Cost, Propagator, State, Status, Store, Subscriptions};
use crate::views::{Side, View};

pub struct Parity(pub Box<[Atom]>);

impl Propagator for Parity {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.0.iter().for_each(|atom| atom.watch(on, Side::Both));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        // Open atoms move to the front, where the next run finds them at once.
        let (mut open, mut odd) = (0, false);
        for i in 0..self.0.len() {
            match store.truth(self.0[i]) {
                Some(truth) => odd ^= truth,
                None => {
                    self.0.swap(open, i);
                    open += 1;
                    if open == 2 {
                        return Ok(Status::Fixpoint);
                    }
                }
            }
        }
        let last = if open == 1 { self.0[0] } else { Atom::FALSE };
        store.because(|why| self.0[open..].iter().for_each(|&atom| why.push(atom.is(why.is_true(atom)))));
        store.set(last.is(!odd)).map(|()| Status::Subsumed)
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}

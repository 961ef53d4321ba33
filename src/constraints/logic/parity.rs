//! An odd number of atoms are true.

use crate::kernel::{Atom, Cell, Conflict, Cost, Propagator, State, Status, Store, Subscriptions};
use crate::views::{Side, View};

pub struct Parity {
    /// Those that are known to be decided come first.
    atoms: Box<[Atom]>,
    decided: Cell,
}

impl Parity {
    pub fn new(store: &mut Store, atoms: Box<[Atom]>) -> Self {
        Self { atoms, decided: store.new_cell(0) }
    }
}

impl Propagator for Parity {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.atoms.iter().for_each(|atom| atom.watch(on, Side::Both));
    }

    /// A run looks only as far as the second open atom.
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let start = store.cell(self.decided) as usize;
        let mut decided = start;
        for i in start..self.atoms.len() {
            if store.truth(self.atoms[i]).is_some() {
                self.atoms.swap(decided, i);
                decided += 1;
            } else if i > decided {
                store.set_cell(self.decided, decided as i64);
                return Ok(Status::Fixpoint);
            }
        }
        let (known, last) = (&self.atoms[..decided], self.atoms.get(decided).copied().unwrap_or(Atom::FALSE));
        let is_odd = known.iter().fold(false, |is_odd, &atom| is_odd ^ store.is_true(atom));
        store.because(|why| known.iter().for_each(|&atom| why.push(atom.is(why.is_true(atom)))));
        store.set(last.is(!is_odd)).map(|()| Status::Subsumed)
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}

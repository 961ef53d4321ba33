//! The bounds of a set as trailed bitsets.
//!
//! Each change to a membership is recorded once, by the set's one [`Tracker`], however many propagators
//! read it (deltas by variable: Correia 2010, ch. 5). Events are delivered before any propagator runs, so
//! a mirror lags only behind the changes of the propagator that is reading it.

use std::rc::Rc;

use crate::kernel::{Atom, Cell, Conflict, Cost, Propagator, State, Status, Store, Subscriptions};

#[derive(Clone)]
pub struct Mirror {
    atoms: Rc<[Atom]>,
    /// False for the complement of `atoms`.
    sign: bool,
    /// A bit for each member that is true, and for each that is false.
    inside: Cell,
    outside: Cell,
}

impl std::ops::Not for Mirror {
    type Output = Self;

    fn not(self) -> Self {
        Self { sign: !self.sign, inside: self.outside, outside: self.inside, ..self }
    }
}

impl Mirror {
    /// It stays true to the store only once its [`Tracker`] is posted.
    pub fn new(store: &mut Store, atoms: Rc<[Atom]>) -> Self {
        let [inside, outside] = [true, false].map(|truth| {
            let word = |atoms: &[Atom]| {
                atoms.iter().rev().fold(0, |word, atom| word << 1 | i64::from(store.is_true(atom.is(truth))))
            };
            let words: Vec<i64> = atoms.chunks(64).map(word).collect();
            store.new_cells(words)
        });
        Self { atoms, sign: true, inside, outside }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    #[inline]
    pub fn words(&self) -> usize {
        self.len().div_ceil(64)
    }

    #[inline]
    pub fn member(&self, i: usize) -> Atom {
        self.atoms[i].is(self.sign)
    }

    pub fn members(&self) -> impl Iterator<Item = Atom> + Clone {
        self.atoms.iter().map(|atom| atom.is(self.sign))
    }

    #[inline]
    pub fn inside(&self, store: &Store, word: usize) -> u64 {
        store.cell(self.inside.nth(word)) as u64
    }

    #[inline]
    pub fn outside(&self, store: &Store, word: usize) -> u64 {
        store.cell(self.outside.nth(word)) as u64
    }
}

/// Keeps a mirror up to date, and constrains nothing.
pub struct Tracker(pub Mirror);

impl Propagator for Tracker {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (i, member) in (0..).zip(self.0.members()) {
            on.tagged(2 * i, |on| on.atom(!member));
            on.tagged(2 * i + 1, |on| on.atom(member));
        }
    }

    fn notify(&mut self, store: &mut Store, tag: u32) -> bool {
        let (i, bits) = (tag as usize / 2, if tag % 2 == 1 { self.0.inside } else { self.0.outside });
        let word = bits.nth(i / 64);
        store.set_cell(word, store.cell(word) | 1 << (i % 64));
        false
    }

    fn propagate(&mut self, _: &mut Store) -> Result<Status, Conflict> {
        Ok(Status::Fixpoint)
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }
}

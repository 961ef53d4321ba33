//! Atoms that are decided, in order, before any other decision.
//!
//! The first are *firm*: the search is confined to them, and never refutes one. The others hold for one
//! round, which chooses what to do when one turns out false.

use crate::kernel::{Atom, State, Store};

#[derive(Default)]
pub struct Assumptions {
    atoms: Vec<Atom>,
    firm: usize,
    /// Those before this one are decided, implied or passed over.
    next: usize,
    /// For each of the first levels: the index of the atom that it decides.
    placed: Vec<usize>,
}

pub enum Next {
    Decide(Atom),
    /// It is false, and is passed over from now on.
    False {
        index: usize,
        is_firm: bool,
    },
}

impl Assumptions {
    /// Only at the root.
    pub fn confine(&mut self, atoms: Vec<Atom>) {
        *self = Self { firm: atoms.len(), atoms, ..Self::default() };
    }

    /// Makes the decision after the firm assumptions one of them. There is no other assumption.
    pub fn extend_firm(&mut self, decision: Atom) {
        self.placed.push(self.firm);
        self.atoms.push(decision);
        self.firm += 1;
        self.next = self.firm;
    }

    /// Replaces all but the firm assumptions. Only at the root.
    pub fn suppose(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        self.atoms.truncate(self.firm);
        self.atoms.extend(atoms);
        self.next = 0;
    }

    pub fn atom(&self, index: usize) -> Atom {
        self.atoms[index]
    }

    pub fn firm(&self) -> &[Atom] {
        &self.atoms[..self.firm]
    }

    pub fn are_all_firm(&self) -> bool {
        self.atoms.len() == self.firm
    }

    /// The number of levels that decide assumptions.
    pub fn depth(&self) -> u32 {
        self.placed.len() as u32
    }

    /// Whether the decision that opens `level` is firm. So is the root.
    pub fn is_firm(&self, level: u32) -> bool {
        level == 0 || self.placed.get(level as usize - 1).is_some_and(|&index| index < self.firm)
    }

    pub fn index_at(&self, level: u32) -> usize {
        self.placed[level as usize - 1]
    }

    #[inline]
    pub fn next(&mut self, store: &Store) -> Option<Next> {
        while let Some(&atom) = self.atoms.get(self.next) {
            let index = self.next;
            self.next += 1;
            match store.truth(atom) {
                Some(true) => {}
                Some(false) => return Some(Next::False { index, is_firm: index < self.firm }),
                None => {
                    self.placed.push(index);
                    return Some(Next::Decide(store.normalize(atom)));
                }
            }
        }
        None
    }

    #[inline]
    pub fn backtrack(&mut self, level: u32) {
        if let Some(&index) = self.placed.get(level as usize) {
            self.next = index;
            self.placed.truncate(level as usize);
        }
    }
}

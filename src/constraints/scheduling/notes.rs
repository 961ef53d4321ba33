//! What inferences must remember until they are explained, when that does not fit a token.

use crate::kernel::{Cell, Store};

/// The token is an index. Backtracking frees the notes of the inferences that it undoes.
pub struct Notes<T> {
    pub notes: Vec<T>,
    count: Cell,
}

impl<T> Notes<T> {
    pub fn new(store: &mut Store) -> Self {
        Self { notes: Vec::new(), count: store.new_cell(0) }
    }

    /// Makes `note` the reason of the following updates.
    #[inline]
    pub fn because(&mut self, store: &mut Store, note: T) {
        if store.is_explaining() {
            let token = store.cell(self.count);
            self.notes.truncate(token as usize);
            self.notes.push(note);
            store.set_cell(self.count, token + 1);
            store.because_of(token as u32);
        }
    }
}

//! Integers that backtracking restores: the state of incremental propagators.

/// A trailed integer of a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(u32);

impl Cell {
    /// The cell `n` places on, among cells that were made together.
    #[inline]
    pub fn nth(self, n: usize) -> Self {
        Self(self.0 + n as u32)
    }
}

#[derive(Default)]
pub(super) struct Cells {
    values: Vec<i64>,
    /// The epoch in which each cell was last saved: once an epoch is enough.
    saved_in: Vec<u64>,
    saved: Vec<(Cell, i64)>,
    /// Changes with every decision and backtrack.
    epoch: u64,
}

impl Cells {
    pub fn add(&mut self, values: impl IntoIterator<Item = i64>) -> Cell {
        let first = Cell(self.values.len() as u32);
        self.values.extend(values);
        // In no epoch, so that a cell made during search returns to its first value too.
        self.saved_in.resize(self.values.len(), u64::MAX);
        first
    }

    #[inline]
    pub fn get(&self, cell: Cell) -> i64 {
        self.values[cell.0 as usize]
    }

    #[inline]
    pub fn slice(&self, first: Cell, len: usize) -> &[i64] {
        &self.values[first.0 as usize..][..len]
    }

    #[inline]
    pub fn set(&mut self, cell: Cell, value: i64) {
        let old = std::mem::replace(&mut self.values[cell.0 as usize], value);
        if std::mem::replace(&mut self.saved_in[cell.0 as usize], self.epoch) != self.epoch {
            self.saved.push((cell, old));
        }
    }

    /// A mark to `restore` to.
    #[inline]
    pub fn mark(&mut self) -> usize {
        self.epoch += 1;
        self.saved.len()
    }

    #[inline]
    pub fn restore(&mut self, mark: usize) {
        self.epoch += 1;
        for (cell, value) in self.saved.drain(mark..).rev() {
            self.values[cell.0 as usize] = value;
        }
    }

    /// Makes the present values permanent.
    pub fn commit(&mut self) {
        self.saved.clear();
    }
}

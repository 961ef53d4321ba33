//! `table[index] = result` over constants: on values for the index, on bounds for the result. Two
//! cursors close in on the entries in order of value, so a whole branch of the search scans them once.

use crate::kernel::{Cell, Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions};
use crate::views::{IntVar, Side, View};

pub struct Lookup {
    index: IntVar,
    /// `(result, index)` for every value of the index, sorted.
    entries: Box<[(i64, i64)]>,
    result: IntVar,
    /// The first and the last entry that is still possible.
    cursors: Cell,
}

impl Lookup {
    /// `entries` pairs each value of the index with its result.
    pub fn new(store: &mut Store, index: IntVar, entries: &[(i64, i64)], result: IntVar) -> Self {
        let mut entries: Box<[(i64, i64)]> = entries.iter().map(|&(i, value)| (value, i)).collect();
        entries.sort_unstable();
        Self { index, result, cursors: store.new_cells([0, entries.len() as i64 - 1]), entries }
    }

    /// Moves a cursor on by `step` until its entry is possible, and returns the entry's result.
    #[inline]
    fn advance(&self, store: &mut Store, cursor: Cell, step: i64) -> Result<i64, Conflict> {
        let mut at = store.cell(cursor);
        loop {
            let (value, i) = self.entries[at as usize];
            if !self.result.contains(store, value) {
                self.index.remove(store, i)?;
            } else if self.index.contains(store, i) {
                store.set_cell(cursor, at);
                return Ok(value);
            }
            at += step;
            store.work += 1;
        }
    }
}

impl Propagator for Lookup {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.domain(self.index.var());
        self.result.watch(on, Side::Both);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let min = self.advance(store, self.cursors, 1)?;
        let max = self.advance(store, self.cursors.nth(1), -1)?;
        self.result.set_min(store, min)?;
        self.result.set_max(store, max)?;
        Ok(if min == max { Status::Subsumed } else { Status::Fixpoint })
    }

    /// No entry between the result's bounds is possible.
    fn explain(&self, why: &mut Explanation, _: u32) {
        let (index, result) = (self.index.bounds(why), self.result.bounds(why));
        let first = self.entries.partition_point(|entry| entry.0 < result.min);
        let end = self.entries.partition_point(|entry| entry.0 <= result.max);
        if let Some(i) = index.value()
            && let Some(&(value, _)) = self.entries.iter().find(|entry| entry.1 == i)
            && (why.conclusion().var() == self.index.var() || end - first > 1)
        {
            why.push(self.index.equals(i));
            return why.push(match value {
                _ if value < result.min => self.result.at_least(value + 1),
                _ if value > result.max => self.result.at_most(value - 1),
                _ => self.result.differs(value),
            });
        }
        if let Some(&(value, _)) = self.entries[..first].last() {
            why.push(self.result.at_least(value + 1));
        }
        if let Some(&(value, _)) = self.entries.get(end) {
            why.push(self.result.at_most(value - 1));
        }
        for &(value, i) in &self.entries[first..end] {
            why.push(if self.index.contains(why, i) {
                self.result.differs(value)
            } else {
                self.index.differs(i)
            });
        }
    }

    fn cost(&self) -> Cost {
        if self.entries.len() <= 16 { Cost::Constant } else { Cost::Linear }
    }
}

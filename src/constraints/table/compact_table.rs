//! `condition → the variables are a tuple of the table`, domain consistent, by Compact-Table
//! (Demeulenaere et al. 2016).
//!
//! Values that are in no tuple are not this propagator's business: whoever posts it rules them out.

use std::cell::RefCell;

use super::live_tuples::LiveTuples;
use super::supports::{Column, Rows};
use super::{ValidTuples, is_single, narrow, ones};
use crate::constraints::refute;
use crate::kernel::{
    Atom, Cell, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions,
};
use crate::views::{IntVar, View};

pub struct CompactTable {
    condition: Atom,
    valid: ValidTuples,
    /// The revision of the live tuples with which the domains agree.
    filtered: Cell,
    /// By column and rank: where in the value's row a live tuple was last found.
    residues: Box<[Box<[u32]>]>,
    /// The tuples that were live at the root. Explanations need say nothing of the others.
    at_root: Vec<i64>,
    unexplained: RefCell<Unexplained>,
}

impl CompactTable {
    pub fn new(store: &mut Store, condition: Atom, valid: ValidTuples) -> Self {
        Self {
            condition,
            filtered: store.new_cell(-1),
            residues: valid
                .supports
                .columns
                .iter()
                .map(|column| vec![0; column.values.len()].into())
                .collect(),
            at_root: valid.live.words(store).to_vec(),
            unexplained: RefCell::default(),
            valid,
        }
    }
}

/// Those of the values `among`, in one chunk, that a live tuple has.
#[inline]
fn supported(
    store: &Store,
    live: LiveTuples,
    rows: &Rows,
    chunk: usize,
    among: u64,
    residues: &mut [u32],
) -> u64 {
    let (live_words, first, mut missed) = (live.words(store), 64 * chunk, 0);
    match rows {
        Rows::Dense { words, width } => {
            for i in ones(among) {
                let w = residues[first + i] as usize;
                missed |= u64::from(live_words[w] as u64 & words[(first + i) * width + w] == 0) << i;
            }
            for i in ones(missed) {
                let row = &words[(first + i) * width..];
                if let Some(w) = live.find(store, |w, bits| bits & row[w] != 0) {
                    residues[first + i] = w as u32;
                    missed ^= 1 << i;
                }
            }
        }
        Rows::Sparse(lists) => {
            let meets = |&(w, bits): &(usize, u64)| live_words[w] as u64 & bits != 0;
            for i in ones(among) {
                let (list, residue) = (&lists[first + i], &mut residues[first + i]);
                if !list.get(*residue as usize).is_some_and(meets) {
                    match list.iter().position(meets) {
                        Some(at) => *residue = at as u32,
                        None => missed |= 1 << i,
                    }
                }
            }
        }
    }
    among ^ missed
}

impl Propagator for CompactTable {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        self.valid.subscribe(on);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if store.is_false(self.condition) {
            return Ok(Status::Subsumed);
        }
        let live = self.valid.live;
        let was_filtered = store.cell(self.filtered) == live.revision(store);
        // If one variable alone has lost values, those that it kept have lost no tuple.
        let exempt = self.valid.update(store).filter(|_| was_filtered);
        if live.is_empty(store) {
            return refute(store, self.condition);
        }
        if store.level() == 0 {
            self.at_root.copy_from_slice(live.words(store));
        }
        if store.cell(self.filtered) == live.revision(store) || !store.is_true(self.condition) {
            return Ok(Status::Fixpoint);
        }
        store.set_cell(self.filtered, live.revision(store));
        let mut open = 0;
        for (c, (column, &(x, seen))) in self.valid.supports.columns.iter().zip(&self.valid.vars).enumerate()
        {
            let is_narrow = column.values.len() <= 64;
            if is_narrow && is_single(store.cell(seen) as u64) {
                continue;
            }
            for chunk in 0..if exempt == Some(c) { 0 } else { column.chunk_count() } {
                let had = store.cell(seen.nth(chunk)) as u64;
                let kept = supported(store, live, &column.rows, chunk, had, &mut self.residues[c]);
                if kept == had {
                    continue;
                }
                store.set_cell(seen.nth(chunk), kept as i64);
                if is_narrow && column.is_contiguous {
                    narrow(store, x, column.values[0], had, kept)?;
                } else {
                    ones(had ^ kept).try_for_each(|i| x.remove(store, column.values[64 * chunk + i]))?;
                }
            }
            open += usize::from(!x.is_fixed(store));
        }
        Ok(if open <= 1 { Status::Subsumed } else { Status::Fixpoint })
    }

    /// Every tuple has lost a value. Those with the widest reach are tried first: what the conclusion
    /// rules out, then the variables that are fixed.
    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        let mut left = self.unexplained.borrow_mut();
        left.reset(&self.at_root);
        let columns = || self.valid.supports.columns.iter().zip(self.valid.vars.iter().map(|var| var.0));
        let concluded = why.conclusion().var();
        for (column, x) in columns().filter(|(_, x)| x.var() == concluded) {
            if let Some(value) = why.given(|given| x.value(given)) {
                left.keep(column, value);
            }
        }
        for (column, x) in columns() {
            if let Some(value) = x.value(why)
                && left.keep(column, value)
            {
                why.push(x.equals(value));
            }
        }
        for (column, x) in columns() {
            if !x.is_fixed(why) {
                left.drop_lost(why, column, x);
            }
        }
        debug_assert!(left.occupied.is_empty());
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}

/// The tuples that an explanation has yet to rule out.
#[derive(Default)]
struct Unexplained {
    words: Vec<u64>,
    /// The words that are not zero.
    occupied: Vec<usize>,
}

impl Unexplained {
    fn reset(&mut self, words: &[i64]) {
        self.words.clear();
        self.words.extend(words.iter().map(|&bits| bits as u64));

        self.occupied.clear();
        self.occupied.extend((0..words.len()).filter(|&w| words[w] != 0));
    }

    /// Keeps the tuples that have `value`, and tells whether there were others.
    fn keep(&mut self, column: &Column, value: i64) -> bool {
        let Ok(rank) = column.values.binary_search(&value) else {
            return self.occupied.drain(..).map(|w| self.words[w] = 0).count() > 0;
        };
        let (row, mut lost, mut len) = (column.row(rank), 0, 0);
        // Without a branch on whether a word is left, which is hard to predict.
        for i in 0..self.occupied.len() {
            let w = self.occupied[i];
            let kept = self.words[w] & row.word(w);
            lost |= std::mem::replace(&mut self.words[w], kept) ^ kept;
            self.occupied[len] = w;
            len += usize::from(kept != 0);
        }
        self.occupied.truncate(len);
        lost != 0
    }

    /// Names each value that `x` has lost and that rules out a tuple.
    fn drop_lost(&mut self, why: &mut Explanation, column: &Column, x: IntVar) {
        let bounds = x.bounds(why);
        for (rank, &value) in column.values.iter().enumerate() {
            if self.occupied.is_empty() || (bounds.contains(value) && x.contains(why, value)) {
                continue;
            }
            let mut dropped = 0;
            column.for_each_word(rank, &self.occupied, |w, bits| {
                dropped |= self.words[w] & bits;
                self.words[w] &= !bits;
            });
            if dropped != 0 {
                why.push(x.differs(value));
                self.occupied.retain(|&w| self.words[w] != 0);
            }
        }
    }
}

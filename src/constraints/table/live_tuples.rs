//! The tuples of a table that are still possible, as a set that backtracking restores.
//!
//! All of it lives in the store, so a copy of the handle shares the set: any propagator may read and
//! shrink it. A second level of bits marks the words that are not zero, and only those are visited.

use super::ones;
use crate::kernel::{Cell, Store};

/// Tuple `t` is bit `t % 64` of word `t / 64`.
#[derive(Clone, Copy, Debug)]
pub struct LiveTuples {
    words: Cell,
    /// Bit `w % 64` of the cell `w / 64` is set if word `w` is not zero.
    occupied: Cell,
    revision: Cell,
    word_count: usize,
}

/// Cells with the first `count` bits set.
pub fn full_words(count: usize) -> impl Iterator<Item = i64> {
    (0..count).step_by(64).map(move |from| (u64::MAX >> (from + 64).saturating_sub(count)) as i64)
}

impl LiveTuples {
    pub fn all(store: &mut Store, count: usize) -> Self {
        let word_count = count.div_ceil(64);
        Self {
            words: store.new_cells(full_words(count)),
            occupied: store.new_cells(full_words(word_count)),
            revision: store.new_cell(0),
            word_count,
        }
    }

    /// Grows whenever the set shrinks, so that each reader can tell whether it has seen the present set.
    #[inline]
    pub fn revision(self, store: &Store) -> i64 {
        store.cell(self.revision)
    }

    #[inline]
    pub fn is_empty(self, store: &Store) -> bool {
        self.occupancy(store).iter().all(|&bits| bits == 0)
    }

    #[inline]
    pub fn words(self, store: &Store) -> &[i64] {
        store.cells(self.words, self.word_count)
    }

    /// The first word, among those that are not zero, that `test` accepts, given its index and bits.
    #[inline]
    pub fn find(self, store: &Store, mut test: impl FnMut(usize, u64) -> bool) -> Option<usize> {
        let words = self.words(store);
        self.occupancy(store).iter().enumerate().find_map(|(block, &bits)| {
            ones(bits as u64).map(|bit| 64 * block + bit).find(|&w| test(w, words[w] as u64))
        })
    }

    /// The number of live tuples within `mask`, which gives the bits for a word.
    pub fn count(self, store: &Store, mask: impl Fn(usize) -> u64) -> u64 {
        let mut count = 0;
        self.find(store, |w, bits| {
            count += u64::from((bits & mask(w)).count_ones());
            false
        });
        count
    }

    /// Keeps only the tuples within `mask`, which gives the bits for a word.
    #[inline]
    pub fn retain(self, store: &mut Store, mask: impl Fn(usize) -> u64) {
        self.retain_with(store, |w, bits| bits & mask(w));
    }

    /// Replaces each word that is not zero by the part of it that `keep` returns, given its index and bits.
    #[inline]
    pub fn retain_with(self, store: &mut Store, mut keep: impl FnMut(usize, u64) -> u64) {
        let mut shrunk = false;
        for block in 0..self.word_count.div_ceil(64) {
            let occupied = store.cell(self.occupied.nth(block)) as u64;
            let mut emptied = 0;
            for bit in ones(occupied) {
                let w = 64 * block + bit;
                let old = store.cell(self.words.nth(w));
                let new = keep(w, old as u64) as i64;
                if new != old {
                    store.set_cell(self.words.nth(w), new);
                    emptied |= u64::from(new == 0) << bit;
                    shrunk = true;
                }
            }
            if emptied != 0 {
                store.set_cell(self.occupied.nth(block), (occupied ^ emptied) as i64);
            }
        }
        if shrunk {
            store.set_cell(self.revision, self.revision(store) + 1);
        }
    }

    /// Removes the tuples `bits` of word `w`, and returns those of them that were live.
    #[inline]
    pub fn remove(self, store: &mut Store, w: usize, bits: u64) -> u64 {
        let old = store.cell(self.words.nth(w)) as u64;
        if old & bits != 0 {
            store.set_cell(self.words.nth(w), (old & !bits) as i64);
            store.set_cell(self.revision, self.revision(store) + 1);
            if old & !bits == 0 {
                let block = self.occupied.nth(w / 64);
                store.set_cell(block, store.cell(block) & !(1 << (w % 64)));
            }
        }
        old & bits
    }

    #[inline]
    fn occupancy(self, store: &Store) -> &[i64] {
        store.cells(self.occupied, self.word_count.div_ceil(64))
    }
}

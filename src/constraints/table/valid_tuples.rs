//! Keeps a table's live tuples within the domains of its variables: the first half of Compact-Table
//! (Demeulenaere et al. 2016), which positive and negative tables have in common.

use std::sync::Arc;

use super::live_tuples::{LiveTuples, full_words};
use super::ones;
use super::supports::{Column, Rows, Supports};
use crate::kernel::{Cell, Store, Subscriptions};
use crate::views::IntVar;

/// No variable occurs twice.
pub struct ValidTuples {
    pub(super) supports: Arc<Supports>,
    /// By column: its variable, and the chunks of the values that it had at the last update.
    pub(super) vars: Box<[(IntVar, Cell)]>,
    pub(super) live: LiveTuples,
    /// By chunk: the values that the column in hand has lost.
    lost: Box<[u64]>,
    ranks: Vec<usize>,
    /// By word. All zero between uses.
    mask: Box<[u64]>,
}

impl ValidTuples {
    pub fn new(store: &mut Store, vars: &[IntVar], supports: Arc<Supports>) -> Self {
        let live = LiveTuples::all(store, supports.tuple_count);
        Self::sharing(store, vars, supports, live)
    }

    /// Whoever else shrinks `live` must run the table afterwards, and explain in its place.
    pub fn sharing(store: &mut Store, vars: &[IntVar], supports: Arc<Supports>, live: LiveTuples) -> Self {
        let columns = &supports.columns;
        let seen = columns.iter().map(|column| store.new_cells(full_words(column.values.len())));
        let vars = vars.iter().copied().zip(seen).collect();
        let has_sparse = columns.iter().any(|column| matches!(column.rows, Rows::Sparse(_)));
        Self {
            vars,
            live,
            lost: vec![0; columns.iter().map(Column::chunk_count).max().unwrap_or(0)].into(),
            ranks: Vec::new(),
            mask: vec![0; if has_sparse { supports.tuple_count.div_ceil(64) } else { 0 }].into(),
            supports,
        }
    }

    pub(super) fn subscribe(&self, on: &mut Subscriptions) {
        self.vars.iter().for_each(|(x, _)| on.domain(x.var()));
    }

    /// Drops the tuples that have lost a value. Returns the column that changed, if it was the only one.
    #[inline]
    pub(super) fn update(&mut self, store: &mut Store) -> Option<usize> {
        let (mut changed, mut last) = (0, 0);
        for (c, (column, &(x, seen))) in self.supports.columns.iter().zip(&self.vars).enumerate() {
            let (lost, mut any_lost) = (&mut self.lost[..column.chunk_count()], 0);
            for (chunk, lost) in lost.iter_mut().enumerate() {
                let had = store.cell(seen.nth(chunk)) as u64;
                *lost = had ^ column.present(store, x, chunk, had);
                if *lost != 0 {
                    store.set_cell(seen.nth(chunk), (had ^ *lost) as i64);
                }
                any_lost |= *lost;
            }
            if any_lost == 0 {
                continue;
            }
            (changed, last) = (changed + 1, c);

            // Work from the values that are left or from those that went, whichever are fewer.
            let kept = store.cells(seen, lost.len());
            let surplus: i64 = (lost.iter().zip(kept))
                .map(|(lost, kept)| i64::from(kept.count_ones()) - i64::from(lost.count_ones()))
                .sum();
            self.ranks.clear();
            for (chunk, (&lost, &kept)) in lost.iter().zip(kept).enumerate() {
                ones(if surplus > 0 { lost } else { kept as u64 })
                    .for_each(|i| self.ranks.push(64 * chunk + i));
            }
            let flip = if surplus > 0 { u64::MAX } else { 0 };
            match (&column.rows, &self.ranks[..]) {
                (Rows::Dense { words, width }, &[rank]) => {
                    let row = &words[rank * width..];
                    self.live.retain(store, |w| flip ^ row[w]);
                }
                (Rows::Dense { words, width }, ranks) => {
                    self.live
                        .retain(store, |w| ranks.iter().fold(flip, |mask, r| mask ^ words[r * width + w]));
                }
                (Rows::Sparse(lists), ranks) => {
                    let entries = || ranks.iter().flat_map(|&rank| &lists[rank]);
                    entries().for_each(|&(w, bits)| self.mask[w] |= bits);
                    self.live.retain(store, |w| flip ^ self.mask[w]);
                    entries().for_each(|&(w, _)| self.mask[w] = 0);
                }
            }
        }
        (changed == 1).then_some(last)
    }
}

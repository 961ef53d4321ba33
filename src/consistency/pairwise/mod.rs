//! Full pairwise consistency (Schneider 2022, ch. 4): GAC, and every tuple agrees with some tuple of
//! every other relation. Where two scopes share at most one open variable, GAC sees to that.

pub mod pw_ac2;
pub mod pw_ct;
mod semijoin;

pub use semijoin::Semijoin;

use super::graphs::{DualGraph, Subscope};
use super::setup::TooLarge;
use super::{Context, Setup, Spec};
use crate::kernel::Cell;

/// The subscopes of two or more variables, on the dual graph that the spec names.
fn subscopes(setup: &mut Setup, spec: &Spec) -> Result<Vec<Subscope>, TooLarge> {
    Ok(DualGraph::new(setup, 2, spec.word("graph") == "minimal")?.subscopes)
}

/// A relation's live tuples as they were when an algorithm last looked.
struct Delta {
    relation: usize,
    seen: Cell,
}

impl Delta {
    fn new(setup: &mut Setup, r: usize) -> Result<Self, TooLarge> {
        let relation = &setup.network.relations[r];
        setup.reserve(16 * relation.word_count() as u64)?;
        Ok(Self {
            relation: r,
            seen: setup.store.new_cells(crate::constraints::table::full_words(relation.len())),
        })
    }

    /// Lists the tuples that have gone since, as words with their indices.
    fn take(&self, cx: &mut Context, gone: &mut Vec<(usize, u64)>) {
        let relation = &cx.network.relations[self.relation];
        let live = relation.live.words(cx.store);
        let words =
            cx.store.cells(self.seen, live.len()).iter().zip(live).map(|(seen, live)| (seen ^ live) as u64);
        gone.clear();
        gone.extend(words.enumerate().filter(|word| word.1 != 0));
        for &(w, bits) in &*gone {
            cx.store.set_cell(self.seen.nth(w), cx.store.cell(self.seen.nth(w)) ^ bits as i64);
        }
        cx.spend(relation.word_count());
    }
}

//! `condition → the variables are no tuple of the table`, domain consistent, by counting the live
//! tuples (Verhaeghe, Lecoutre and Schaus 2017): a value goes when they fill every way to extend it.

use super::supports::Rows;
use super::{ValidTuples, ones};
use crate::constraints::refute;
use crate::kernel::{Atom, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions};

/// The table has no tuple twice.
pub struct NegativeTable {
    pub condition: Atom,
    pub valid: ValidTuples,
}

impl NegativeTable {
    fn count_with(&self, store: &Store, rows: &Rows, rank: usize) -> u64 {
        let live = self.valid.live;
        match rows {
            Rows::Dense { words, width } => live.count(store, |w| words[rank * width + w]),
            Rows::Sparse(lists) => {
                let count = |&(w, bits): &(usize, u64)| (live.words(store)[w] as u64 & bits).count_ones();
                lists[rank].iter().map(count).map(u64::from).sum()
            }
        }
    }
}

impl Propagator for NegativeTable {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        self.valid.subscribe(on);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if store.is_false(self.condition) {
            return Ok(Status::Subsumed);
        }
        self.valid.update(store);
        let forbidden = u128::from(self.valid.live.count(store, |_| u64::MAX));
        if forbidden == 0 {
            return Ok(Status::Subsumed);
        }
        // Once saturated, it exceeds any count even when divided by a size.
        let all = self.valid.vars.iter().fold(1u128, |all, (x, _)| all.saturating_mul(x.size(store).into()));
        if forbidden == all {
            return refute(store, self.condition);
        }
        if !store.is_true(self.condition) {
            return Ok(Status::Fixpoint);
        }
        for (column, &(x, seen)) in self.valid.supports.columns.iter().zip(&self.valid.vars) {
            let size = u128::from(x.size(store));
            if size == 1 || all > forbidden * size {
                continue;
            }
            for chunk in 0..column.chunk_count() {
                for rank in ones(store.cell(seen.nth(chunk)) as u64).map(|i| 64 * chunk + i) {
                    if u128::from(self.count_with(store, &column.rows, rank)) * size == all {
                        x.remove(store, column.values[rank])?;
                    }
                }
            }
        }
        Ok(Status::Unsure)
    }

    /// Every assignment within the domains is a tuple.
    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        self.valid.vars.iter().for_each(|(x, _)| why.push_domain(x.var()));
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}

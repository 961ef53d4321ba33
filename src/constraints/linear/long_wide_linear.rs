//! A [`WideLinear`] with many terms. It keeps its slack up as the minima rise, and looks only at the terms that could
//! exceed it. So a long sum with a few unbounded terms takes constant time for an event.

use super::WideLinear;
use crate::constraints::refute;
use crate::kernel::{
    Cell, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store, Subscriptions,
};

pub struct LongWideLinear {
    /// Its terms are by falling reach.
    sum: WideLinear,
    /// By term, as is the next: the most that it can rise.
    reaches: Box<[i128]>,
    /// The minimum that the slack allows for.
    counted: Cell,
    /// The high and the low word.
    slack: Cell,
    /// The terms before this one are fixed.
    first_open: Cell,
}

impl LongWideLinear {
    pub fn new(store: &mut Store, mut sum: WideLinear) -> Self {
        let reach = |&(a, x): &(i128, Signed)| a.saturating_mul(store.max(x).abs_diff(store.min(x)).into());
        sum.terms.sort_by_key(|term| -reach(term));
        let (reaches, slack) = (sum.terms.iter().map(reach).collect(), sum.slack(store));
        let minima: Vec<i64> = sum.terms.iter().map(|term| store.min(term.1)).collect();
        Self {
            sum,
            reaches,
            counted: store.new_cells(minima),
            slack: store.new_cells([(slack >> 64) as i64, slack as i64]),
            first_open: store.new_cell(0),
        }
    }

    fn slack(&self, store: &Store) -> i128 {
        i128::from(store.cell(self.slack)) << 64 | i128::from(store.cell(self.slack.nth(1)) as u64)
    }
}

impl Propagator for LongWideLinear {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.sum.condition);
        (0..).zip(&self.sum.terms).for_each(|(i, term)| on.tagged(i, |on| on.min(term.1)));
    }

    fn notify(&mut self, store: &mut Store, i: u32) -> bool {
        let ((a, x), counted) = (self.sum.terms[i as usize], self.counted.nth(i as usize));
        let slack = self.slack(store) + a * i128::from(store.cell(counted)) - a * i128::from(store.min(x));
        store.set_cell(counted, store.min(x));
        store.set_cell(self.slack, (slack >> 64) as i64);
        store.set_cell(self.slack.nth(1), slack as i64);
        slack < self.reaches.get(store.cell(self.first_open) as usize).copied().unwrap_or(0)
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let slack = self.slack(store);
        if slack < 0 {
            return refute(store, self.sum.condition);
        }
        if store.is_true(self.sum.condition) {
            let mut first = store.cell(self.first_open) as usize;
            for i in (first..self.reaches.len()).take_while(|&i| self.reaches[i] > slack) {
                WideLinear::confine(store, self.sum.terms[i], slack)?;
                first += usize::from(i == first && store.is_fixed(self.sum.terms[i].1));
                store.work += 1;
            }
            store.set_cell(self.first_open, first as i64);
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        self.sum.explain(why, token);
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn inequality(&self, store: &Store, raised: Signed) -> Option<Inequality> {
        self.sum.inequality(store, raised)
    }
}

//! A large packing, as a [`Rule`]: each load is at least the weight of the items that are in its bin. The sum of the loads,
//! which is posted too, makes that exact.

use crate::constraints::deferred::Rule;
use crate::kernel::{Cell, Explanation, Store, Update};
use crate::views::{IntVar, View};

pub struct Contents {
    /// By item. Their sum fits.
    weights: Box<[i64]>,
    /// Every bin that an item can have, ascending, with its load.
    bins: Box<[(i64, IntVar)]>,
    /// By bin: the weight that is recorded.
    packed: Cell,
}

impl Contents {
    pub fn new(store: &mut Store, weights: Box<[i64]>, bins: &[(i64, IntVar)]) -> Self {
        Self { weights, bins: bins.into(), packed: store.new_cells(bins.iter().map(|_| 0)) }
    }

    fn place_of(&self, bin: i64) -> usize {
        self.bins.partition_point(|other| other.0 < bin)
    }
}

impl Rule for Contents {
    fn record(&mut self, store: &mut Store, items: &[IntVar], i: usize, bin: i64) -> Update {
        let place = self.place_of(bin);
        let packed = store.cell(self.packed.nth(place)) + self.weights[i];
        store.set_cell(self.packed.nth(place), packed);
        store.because_of((items.len() + place) as u32);
        self.bins[place].1.set_min(store, packed)
    }

    fn blocks(&self, store: &Store, _: &[IntVar], i: usize, bin: i64) -> bool {
        let place = self.place_of(bin);
        store.cell(self.packed.nth(place)) + self.weights[i] > self.bins[place].1.max(store)
    }

    /// Names the loads of the bins in question, and the items in them.
    fn explain(&self, why: &mut Explanation, items: &[IntVar], token: usize) {
        let is_full = |why: &Explanation, bin: i64| match items.get(token) {
            Some(item) => item.contains(why, bin),
            None => bin == self.bins[token - items.len()].0,
        };
        for &(bin, load) in &self.bins {
            if is_full(why, bin) {
                why.push(load.at_most(load.max(why)));
            }
        }
        for item in items {
            if let Some(bin) = item.value(why).filter(|&bin| is_full(why, bin)) {
                why.push(item.equals(bin));
            }
        }
    }
}

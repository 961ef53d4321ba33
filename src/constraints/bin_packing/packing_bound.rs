//! Fails when the unpacked items need more bins than there are, by the bound L2 of Martello and Toth (1990).
//! What a bin holds, and what it lacks of the greatest capacity, counts as one more item (Shaw 2004).

use crate::kernel::{Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions};
use crate::views::{IntVar, Side, View};

pub struct PackingBound {
    /// Each item's bin and weight, as for a tally.
    items: Box<[(IntVar, i64)]>,
    /// By bin, in order, and with every bin that an item can have.
    loads: Box<[(i64, IntVar)]>,
    sizes: Vec<i64>,
}

impl PackingBound {
    pub fn new(items: &[(IntVar, i64)], loads: &[(i64, IntVar)]) -> Self {
        Self {
            items: items.into(),
            loads: loads.into(),
            sizes: Vec::with_capacity(items.len() + loads.len()),
        }
    }
}

/// Whether rising sizes cannot fit.
fn overflows(sizes: &[i64], bins: usize, capacity: i64) -> bool {
    let small = sizes.partition_point(|&size| 2 * size <= capacity);
    // What the items from the present one on take. Those from `alone` on leave no room for any of them.
    let (mut taken, mut alone) = (sizes.iter().map(|&size| i128::from(size)).sum::<i128>(), sizes.len());
    sizes.len() - small > bins
        || sizes[..small].iter().any(|&size| {
            while sizes[alone - 1] + size > capacity {
                alone -= 1;
                taken += i128::from(capacity - sizes[alone]);
            }
            let is_over = taken > bins as i128 * i128::from(capacity);
            taken -= i128::from(size);
            is_over
        })
}

impl Propagator for PackingBound {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.items.iter().for_each(|(bin, _)| on.fixed(bin.var()));
        self.loads.iter().for_each(|(_, load)| load.watch(on, Side::Max));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let capacity = self.loads.iter().map(|(_, load)| load.max(store)).max().unwrap_or(0);
        self.sizes.clear();
        self.sizes.extend(self.loads.iter().map(|(_, load)| capacity - load.max(store)));
        for &(bin, weight) in &self.items {
            match bin.value(store) {
                Some(bin) => self.sizes[self.loads.partition_point(|load| load.0 < bin)] += weight,
                None => self.sizes.push(weight),
            }
        }
        self.sizes.sort_unstable();
        if overflows(&self.sizes, self.loads.len(), capacity) { store.fail() } else { Ok(Status::Fixpoint) }
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        for &(bin, _) in &self.items {
            if let Some(value) = bin.value(why) {
                why.push(bin.equals(value));
            }
        }
        self.loads.iter().for_each(|(_, load)| why.push(load.at_most(load.max(why))));
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }
}

//! Posts a tally for each bin and the sum of the loads, with stronger propagators where they pay.

use super::contents::Contents;
use super::packing_bound::PackingBound;
use super::subset_sum::SubsetSum;
use super::{BinPacking, BinPackingLoad};
use crate::constraints::count::narrow_sum;
use crate::constraints::deferred::Deferred;
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::Atom;
use crate::model::{Comparison, Strength, VarId};
use crate::views::IntVar;

impl Post for BinPackingLoad {
    fn post(&self, cx: &mut dyn Context, _: Reification, strength: Strength) -> Posted {
        for &(bin, _) in &self.items {
            let bin = cx.int(bin);
            cx.confine(bin, self.first, self.first + self.loads.len() as i64 - 1)?;
        }
        let items = weighty(cx, &self.items);
        let loads: Vec<_> = (self.first..).zip(cx.ints(&self.loads)).collect();
        cx.loads(&items, &loads, strength)
    }
}

impl Post for BinPacking {
    fn post(&self, cx: &mut dyn Context, _: Reification, strength: Strength) -> Posted {
        let items = weighty(cx, &self.items);
        cx.packing(&items, self.capacity, strength)
    }
}

/// The items that weigh something.
fn weighty(cx: &mut dyn Context, items: &[(VarId, i64)]) -> Vec<(IntVar, i64)> {
    items.iter().filter(|item| item.1 > 0).map(|&(bin, weight)| (cx.int(bin), weight)).collect()
}

impl Poster {
    /// `loads` has every bin that an item can have, in order.
    fn loads(&mut self, items: &[(IntVar, i64)], loads: &[(i64, IntVar)], strength: Strength) -> Posted {
        let weight = items.iter().map(|item| i128::from(item.1)).sum();
        self.linear(loads.iter().map(|load| (1, load.1)), Comparison::Eq, weight, Reification::ALWAYS)?;
        let pairs: u64 = items.iter().map(|item| item.0.size(self.store())).sum();
        let is_large = self.may_defer && pairs > self.tuning.most_eager_pairs;
        if is_large && matches!(strength, Strength::Default | Strength::Value) && narrow_sum(items).is_some()
        {
            loads.iter().try_for_each(|load| self.require(load.1.at_least(0)))?;
            let (bins, weights): (Vec<_>, Vec<_>) = items.iter().copied().unzip();
            return self.post_with(|store| {
                let contents = Contents::new(store, weights.into(), loads);
                Deferred::new(store, &bins, contents)
            });
        }
        let is_strong = match strength {
            Strength::Default => !self.store().is_learning(),
            _ => strength != Strength::Value,
        } && narrow_sum(items).is_some();
        for &(bin, load) in loads {
            let atoms = items.iter().map(|&(x, weight)| (self.settled(x.equals(bin)), weight));
            let atoms: Vec<_> = atoms.filter(|item| item.0 != Atom::FALSE).collect();
            self.tally(atoms.clone(), load)?;
            if is_strong && atoms.iter().any(|item| item.1 > 1) {
                self.post(SubsetSum::new(&atoms, load))?;
            }
        }
        if is_strong { self.post(PackingBound::new(items, loads)) } else { Ok(()) }
    }

    fn packing(&mut self, items: &[(IntVar, i64)], capacity: i64, strength: Strength) -> Posted {
        let bins = self.union_of(&items.iter().map(|item| item.0).collect::<Vec<_>>());
        let n = items.len() as u64;
        if bins.len() <= n || bins.len().saturating_mul(n) <= Self::MOST_PAIRS {
            let loads: Vec<_> = bins.iter().map(|bin| (bin, self.new_int(0, capacity))).collect();
            return self.loads(items, &loads, strength);
        }
        // There are too many bins to name, so each item stands for its own, with the items after it.
        for (i, &(bin, _)) in items.iter().enumerate() {
            let mut sharing = vec![(Atom::TRUE, items[i].1)];
            for &(other, weight) in &items[i + 1..] {
                sharing.push((self.equality(bin, other)?, weight));
            }
            let load = self.new_int(0, capacity);
            self.tally(sharing, load)?;
        }
        Ok(())
    }
}

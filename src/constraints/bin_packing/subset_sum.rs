//! Finds loads that no subset of a bin's candidates adds up to (Shaw 2004), and from them tightens the load
//! and decides items. A `Tally` over the same items must be posted too.

use crate::kernel::{Atom, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions};
use crate::views::{IntVar, Side, View};

pub struct SubsetSum {
    /// Heaviest first, with weights as for a tally.
    items: Box<[(Atom, i64)]>,
    load: IntVar,
    candidates: Vec<(Atom, i64)>,
}

impl SubsetSum {
    pub fn new(items: &[(Atom, i64)], load: IntVar) -> Self {
        let mut items: Box<[(Atom, i64)]> = items.into();
        items.sort_by_key(|item| -item.1);
        Self { candidates: Vec::with_capacity(items.len()), items, load }
    }
}

/// Two subset sums, below `min` and above `max`, with none between them, if Shaw's test finds any. The
/// `len` weights fall, and add up to `sum`.
#[inline]
fn gap(weight: impl Fn(usize) -> i64, len: usize, sum: i64, min: i64, max: i64) -> Option<(i64, i64)> {
    if min <= 0 || max >= sum {
        return None;
    }
    // The `large` heaviest with the `small` lightest stay below `min`; `above` has one item more.
    let (mut large, mut small, mut large_sum, mut small_sum) = (0, 0, 0, 0);
    while small_sum + weight(len - 1 - small) < min {
        small_sum += weight(len - 1 - small);
        small += 1;
    }
    let mut above = weight(len - 1 - small);
    while large_sum < min && above <= max {
        large_sum += weight(large);
        large += 1;
        if large_sum < min {
            small -= 1;
            above += weight(len - 1 - small);
            small_sum -= weight(len - 1 - small);
            while large_sum + small_sum >= min {
                small -= 1;
                small_sum -= weight(len - 1 - small);
                above += weight(len - 1 - small) - weight(len - 2 - small - large);
            }
        }
    }
    (large_sum < min).then_some((large_sum + small_sum, above))
}

impl Propagator for SubsetSum {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.load.watch(on, Side::Both);
        self.items.iter().flat_map(|item| [item.0, !item.0]).for_each(|atom| on.atom(atom));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (mut packed, mut sum) = (0, 0);
        self.candidates.clear();
        for &(atom, weight) in &self.items {
            match store.truth(atom) {
                Some(truth) => packed += weight * i64::from(truth),
                None => {
                    sum += weight;
                    self.candidates.push((atom, weight));
                }
            }
        }
        let (load, len) = (self.load.bounds(store), self.candidates.len());
        let (min, max) = (load.min - packed, load.max - packed);
        let gap_around = |min, max| gap(|i| self.candidates[i].1, len, sum, min, max);
        if let Some((_, above)) = gap_around(min, min) {
            self.load.set_min(store, packed + above)?;
        }
        if let Some((below, _)) = gap_around(max, max) {
            self.load.set_max(store, packed + below)?;
        }
        // No gap is wider than the heaviest item.
        if self.candidates.first().is_none_or(|heaviest| max - min + 1 >= heaviest.1) {
            return Ok(Status::Unsure);
        }
        let mut at = 0;
        for alike in self.candidates.chunk_by(|a, b| a.1 == b.1) {
            let (weight, others) = (alike[0].1, |i: usize| self.candidates[i + usize::from(i >= at)].1);
            for (truth, taken) in [(true, weight), (false, 0)] {
                if gap(others, len - 1, sum - weight, min - taken, max - taken).is_some() {
                    alike.iter().try_for_each(|item| store.set(item.0.is(!truth)))?;
                }
            }
            at += alike.len();
        }
        Ok(Status::Unsure)
    }

    /// Any decided item may matter to a subset sum.
    fn explain(&self, why: &mut Explanation, _: u32) {
        for &(atom, _) in &self.items {
            if let Some(truth) = why.truth(atom) {
                why.push(atom.is(truth));
            }
        }
        let load = self.load.bounds(why);
        why.push(self.load.at_least(load.min));
        why.push(self.load.at_most(load.max));
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }
}

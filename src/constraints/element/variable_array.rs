//! `array[index] = result` over variables: on values for the index, on bounds for the result until the
//! index is fixed.

use crate::kernel::{
    Conflict, Cost, Explanation, Inequality, Propagator, Signed, Status, Store, Subscriptions,
};

use crate::views::{Bounds, IntVar, View, are_apart, equate, explain_apart};

pub struct Element {
    /// Counts from 0, and lies within the array.
    index: IntVar,
    array: Box<[IntVar]>,
    result: IntVar,
    /// The entries that gave the result's bounds at the last run.
    supports: [usize; 2],
}

/// Tags beside those of the array's entries.
const INDEX: u32 = i32::MAX as u32;

impl Element {
    pub fn new(index: IntVar, array: Box<[IntVar]>, result: IntVar) -> Self {
        Self { index, array, result, supports: [0; 2] }
    }

    fn is_supported(&self, store: &Store) -> bool {
        let ([low, high], result) = (self.supports, self.result.bounds(store));
        self.index.contains(store, low as i64)
            && self.index.contains(store, high as i64)
            && self.array[low].min(store) <= result.min
            && self.array[high].max(store) >= result.max
    }
}

impl Propagator for Element {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.domain(self.result.var());
        on.tagged(INDEX, |on| on.domain(self.index.var()));
        for (i, entry) in (0..).zip(&self.array) {
            if self.index.contains(on.store(), i.into()) {
                on.tagged(i, |on| on.domain(entry.var()));
            }
        }
    }

    fn notify(&mut self, store: &mut Store, tag: u32) -> bool {
        if tag == INDEX {
            return self.index.is_fixed(store) || !self.is_supported(store);
        }
        let i = tag as usize;
        self.index.contains(store, tag.into())
            && (are_apart(store, self.array[i], self.result)
                || self.index.is_fixed(store)
                || (self.supports.contains(&i) && !self.is_supported(store)))
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let mut hull = Bounds::EMPTY;
        self.index.retain(store, |store, i| {
            let entry = self.array[i as usize];
            if are_apart(store, entry, self.result) {
                return false;
            }
            let bounds = entry.bounds(store);
            if bounds.min < hull.min {
                (hull.min, self.supports[0]) = (bounds.min, i as usize);
            }
            if bounds.max > hull.max {
                (hull.max, self.supports[1]) = (bounds.max, i as usize);
            }
            true
        })?;
        if let Some(i) = self.index.value(store) {
            let entry = self.array[i as usize];
            equate(store, entry, self.result)?;
            // Subsumed, it no longer hears of the other entries.
            if entry.value(store).is_some_and(|value| self.result.value(store) == Some(value)) {
                return Ok(Status::Subsumed);
            }
        } else {
            self.result.set_min(store, hull.min)?;
            self.result.set_max(store, hull.max)?;
        }
        Ok(Status::Unsure)
    }

    /// Every entry is either out of the index's reach or apart from the result.
    fn explain(&self, why: &mut Explanation, _: u32) {
        let index = self.index.bounds(why);
        if let Some(i) = index.value() {
            why.push(self.index.equals(i));
            return explain_apart(why, self.array[i as usize], self.result);
        }
        let is_free = |why: &mut Explanation, i: i64| {
            why.given(|given| {
                !self.index.contains(given, i) || are_apart(given, self.array[i as usize], self.result)
            })
        };
        let all = self.index.root_bounds(why.store());
        if let Some(i) = (all.min..index.min).rev().find(|&i| !is_free(why, i)) {
            why.push(self.index.at_least(i + 1));
        }
        if let Some(i) = (index.max + 1..=all.max).find(|&i| !is_free(why, i)) {
            why.push(self.index.at_most(i - 1));
        }
        for i in index.min..=index.max {
            if is_free(why, i) {
            } else if self.index.contains(why, i) {
                explain_apart(why, self.array[i as usize], self.result);
            } else {
                why.push(self.index.differs(i));
            }
        }
    }

    fn cost(&self) -> Cost {
        if self.array.len() <= 3 { Cost::Constant } else { Cost::Linear }
    }

    /// Holds for the entry that gives the bound; a cycle through it rules that entry out.
    fn inequality(&self, store: &Store, raised: Signed) -> Option<Inequality> {
        let fixed = self.index.value(store).map(|i| i as usize);
        let lower =
            raised == self.result.signed() || fixed.is_some_and(|i| raised == -self.array[i].signed());
        let (i, sign) = if lower {
            (fixed.unwrap_or(self.supports[0]), 1)
        } else {
            (fixed.unwrap_or(self.supports[1]), -1)
        };
        let mut row = Inequality { conditions: vec![self.index.equals(i as i64)], ..Inequality::default() };
        self.array[i].linearize(store, sign, &mut row)?;
        self.result.linearize(store, -sign, &mut row)?;
        Some(row)
    }
}

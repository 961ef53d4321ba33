//! `array[index] = result` over variables: on values for the index, on bounds for the result until the
//! index is fixed.

use crate::kernel::{
    Conflict, Cost, Explanation, Inequality, Propagator, Signed, Status, Store, Subscriptions,
};
use crate::tuning::Tuning;
use crate::views::{Bounds, IntVar, View, are_apart, equate, explain_apart};

pub struct Element {
    /// Counts from 0, and lies within the array.
    index: IntVar,
    array: Box<[IntVar]>,
    result: IntVar,
    /// The entries that gave the result's bounds at the last run.
    supports: [usize; 2],
    /// For a long array: the entries that may have parted from the result, unless it has to be read whole.
    parted: Option<Vec<u32>>,
    is_long: bool,
}

/// Tags beside those of the array's entries.
const INDEX: u32 = i32::MAX as u32;
const RESULT: u32 = INDEX - 1;

impl Element {
    pub fn new(index: IntVar, array: Box<[IntVar]>, result: IntVar, tuning: &Tuning) -> Self {
        let is_long = array.len() >= tuning.least_long_array;
        Self { index, array, result, supports: [0; 2], parted: None, is_long }
    }

    /// Does the work of a run in which only some entries have left the result. Returns whether that is all.
    fn drop_parted(&mut self, store: &mut Store) -> Result<bool, Conflict> {
        let Some(parted) = &mut self.parted else { return Ok(false) };
        for i in parted.drain(..) {
            if are_apart(store, self.array[i as usize], self.result) {
                self.index.remove(store, i.into())?;
            }
        }
        Ok(!self.index.is_fixed(store) && self.is_supported(store))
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
        if self.is_long {
            on.tagged(RESULT, |on| on.domain(self.result.var()));
        } else {
            on.domain(self.result.var());
        }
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
        if tag == RESULT {
            self.parted = None;
            return true;
        }
        let i = tag as usize;
        if !self.index.contains(store, tag.into()) {
            return false;
        }
        let has_parted = are_apart(store, self.array[i], self.result);
        self.parted.iter_mut().filter(|_| has_parted).for_each(|parted| parted.push(tag));
        has_parted || self.index.is_fixed(store) || (self.supports.contains(&i) && !self.is_supported(store))
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if self.drop_parted(store)? {
            return Ok(Status::Unsure);
        }
        let mut hull = Bounds::EMPTY;
        self.index.retain(store, |store, i| {
            let entry = self.array[i as usize];
            if are_apart(store, entry, self.result) {
                return false;
            }
            let bounds = entry.bounds(store);
            // Searches tend to fix the earlier entries first, so the later ones stay supports for longer.
            if bounds.min <= hull.min {
                (hull.min, self.supports[0]) = (bounds.min, i as usize);
            }
            if bounds.max >= hull.max {
                (hull.max, self.supports[1]) = (bounds.max, i as usize);
            }
            true
        })?;
        self.parted = self.is_long.then(Vec::new);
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

    fn recheck(&mut self) -> bool {
        self.parted = None;
        true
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

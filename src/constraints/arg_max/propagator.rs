//! `index` is the first position that holds the greatest value (Gange and Stuckey 2020): on values for
//! the index, on bounds for the array.
//!
//! Entries are compared by their *standing*, the value and then the earlier position, so that none tie.

use std::cmp::Reverse;

use crate::kernel::{Cell, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status};
use crate::kernel::{Store, Subscriptions};
use crate::views::{IntVar, View};

type Standing = (i64, Reverse<usize>);

pub struct ArgMaxPropagator {
    array: Box<[IntVar]>,
    /// Counts from 0, and lies within the array.
    index: IntVar,
    /// At the last run: the best standing that some entry was sure of, as a value and a position.
    floor: Cell,
    /// At the last run: the candidate that could reach the best standing.
    favourite: Cell,
}

/// The other tags are twice a position, plus one for its maximum.
const INDEX: u32 = i32::MAX as u32;

/// The least value with which position `i` beats a standing.
fn to_beat(i: usize, (value, Reverse(holder)): Standing) -> i64 {
    value + i64::from(holder < i)
}

impl ArgMaxPropagator {
    pub fn new(store: &mut Store, array: Box<[IntVar]>, index: IntVar) -> Self {
        Self { array, index, floor: store.new_cells([i64::MIN, 0]), favourite: store.new_cell(0) }
    }

    fn worst(&self, state: &impl State, i: usize) -> Standing {
        (self.array[i].min(state), Reverse(i))
    }

    fn best(&self, state: &impl State, i: usize) -> Standing {
        (self.array[i].max(state), Reverse(i))
    }

    fn floor(&self, state: &impl State) -> Standing {
        (1..self.array.len()).fold(self.worst(state, 0), |floor, i| floor.max(self.worst(state, i)))
    }
}

impl Propagator for ArgMaxPropagator {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.tagged(INDEX, |on| on.domain(self.index.var()));
        for (i, x) in (0..).zip(&self.array) {
            on.tagged(2 * i, |on| on.min(x.signed()));
            on.tagged(2 * i + 1, |on| on.min(-x.signed()));
        }
    }

    fn notify(&mut self, store: &mut Store, tag: u32) -> bool {
        let floor = (store.cell(self.floor), Reverse(store.cell(self.floor.nth(1)) as usize));
        let (i, favourite) = (tag as usize / 2, store.cell(self.favourite));
        match tag {
            INDEX => self.index.is_fixed(store) || !self.index.contains(store, favourite),
            _ if tag.is_multiple_of(2) => self.worst(store, i) > floor,
            _ => {
                i as i64 == favourite || (self.best(store, i) < floor && self.index.contains(store, i as i64))
            }
        }
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (floor, mut ceiling) = (self.floor(store), (i64::MIN, Reverse(0)));
        self.index.retain(store, |store, i| {
            let best = self.best(store, i as usize);
            ceiling = ceiling.max(best);
            best >= floor
        })?;
        store.set_cell(self.floor, floor.0);
        store.set_cell(self.floor.nth(1), floor.1.0 as i64);
        store.set_cell(self.favourite, ceiling.1.0 as i64);
        for (i, x) in self.array.iter().enumerate() {
            x.set_max(store, ceiling.0 - i64::from(i < ceiling.1.0))?;
        }
        if let Some(winner) = self.index.value(store) {
            self.array[winner as usize].set_min(store, to_beat(winner as usize, floor))?;
        }
        Ok(Status::Unsure)
    }

    /// One entry beats every candidate.
    fn explain(&self, why: &mut Explanation, _: u32) {
        let (_, Reverse(leader)) = self.floor(why);
        let (index, all) = (self.index.bounds(why), self.index.root_bounds(why.store()));
        let candidates = (index.min..=index.max).filter(|&i| self.index.contains(why, i));
        let enough = candidates.map(|i| to_beat(leader, self.best(why, i as usize))).max();
        let enough = enough.unwrap_or(i64::MIN).max(why.given(|given| self.array[leader].min(given)));
        self.array[leader].explain_min(why, enough);
        let bar = (enough, Reverse(leader));
        let is_free = |why: &mut Explanation, i: i64| {
            why.given(|given| !self.index.contains(given, i) || self.best(given, i as usize) < bar)
        };
        if let Some(i) = index.value() {
            why.push(self.index.equals(i));
        } else {
            if let Some(i) = (all.min..index.min).rev().find(|&i| !is_free(why, i)) {
                why.push(self.index.at_least(i + 1));
            }
            if let Some(i) = (index.max + 1..=all.max).find(|&i| !is_free(why, i)) {
                why.push(self.index.at_most(i - 1));
            }
        }
        for i in index.min..=index.max {
            if self.index.contains(why, i) {
                self.array[i as usize].explain_max(why, to_beat(i as usize, bar) - 1);
            } else if !is_free(why, i) {
                why.push(self.index.differs(i));
            }
        }
    }

    fn recheck(&mut self) -> bool {
        true
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    /// The favourite beats the entry that it bounds, or that bounds it; a cycle rules the favourite out.
    fn inequality(&self, store: &Store, raised: Signed) -> Option<Inequality> {
        let winner = self.index.value(store).unwrap_or(store.cell(self.favourite)) as usize;
        let others = (0..self.array.len()).filter(|&i| i != winner);
        let loser = if raised == self.array[winner].signed() {
            others.max_by_key(|&i| self.worst(store, i))
        } else {
            others.into_iter().find(|&i| raised == -self.array[i].signed())
        }?;
        let conditions = vec![self.index.equals(winner as i64)];
        let mut row = Inequality { rhs: -i128::from(loser < winner), conditions, ..Inequality::default() };
        self.array[loser].linearize(store, 1, &mut row)?;
        self.array[winner].linearize(store, -1, &mut row)?;
        Some(row)
    }
}

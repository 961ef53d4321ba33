//! A value of rank `k + 1` occurs only after one of rank `k` has (Gange and Stuckey 2018). Ranks count
//! from 1, and a value outside the chain has rank 0.
//!
//! For each prefix, two cells hold the highest rank that it can reach and the highest that it must. A
//! change is swept forwards through the first and backwards through the second, as far as it has effect.

use crate::kernel::{
    Cell, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions, Update,
};
use crate::views::{IntVar, View};

/// Which values have which rank.
pub trait Ranks {
    /// The highest rank.
    fn top(&self) -> i64;

    fn value(&self, rank: i64) -> i64;

    /// No value of `x` has a lower rank. Exact when `x` is fixed, and never lower for a smaller domain.
    fn least(&self, state: &impl State, x: IntVar) -> i64;

    /// Adds atoms that imply that `x` has at least this rank.
    fn explain_least(&self, why: &mut Explanation, x: IntVar, rank: i64);

    /// Removes the values with a rank above `new`. Those above `old` are gone already.
    fn cap(&self, store: &mut Store, x: IntVar, old: i64, new: i64) -> Update;
}

/// The values 1, 2, … up to the given one, which no variable exceeds.
pub struct Naturals(pub i64);

impl Ranks for Naturals {
    fn top(&self) -> i64 {
        self.0
    }

    fn value(&self, rank: i64) -> i64 {
        rank
    }

    fn least(&self, state: &impl State, x: IntVar) -> i64 {
        x.min(state).max(0)
    }

    fn explain_least(&self, why: &mut Explanation, x: IntVar, rank: i64) {
        x.explain_min(why, rank);
    }

    fn cap(&self, store: &mut Store, x: IntVar, _: i64, new: i64) -> Update {
        x.set_max(store, new)
    }
}

/// Any distinct values.
pub struct Listed {
    by_rank: Box<[i64]>,
    /// Values with their ranks, sorted.
    by_value: Box<[(i64, i64)]>,
}

impl Listed {
    /// A domain that spans more values than this is not searched for its least rank.
    const SPAN: u64 = 1024;

    pub fn new(values: &[i64]) -> Self {
        let mut by_value: Box<[_]> = values.iter().copied().zip(1..).collect();
        by_value.sort_unstable();
        Self { by_rank: values.into(), by_value }
    }

    fn rank(&self, value: i64) -> i64 {
        self.by_value.binary_search_by_key(&value, |entry| entry.0).map_or(0, |at| self.by_value[at].1)
    }
}

impl Ranks for Listed {
    fn top(&self) -> i64 {
        self.by_rank.len() as i64
    }

    fn value(&self, rank: i64) -> i64 {
        self.by_rank[rank as usize - 1]
    }

    fn least(&self, state: &impl State, x: IntVar) -> i64 {
        let bounds = x.bounds(state);
        if bounds.width() > Self::SPAN {
            return 0;
        }
        let ranks = (bounds.min..=bounds.max).filter(|&value| x.contains(state, value));
        let mut ranks = ranks.map(|value| self.rank(value));
        ranks.try_fold(self.top(), |least, rank| (rank > 0).then(|| least.min(rank))).unwrap_or(0)
    }

    fn explain_least(&self, why: &mut Explanation, x: IntVar, rank: i64) {
        let bounds = x.bounds(why);
        if let Some(value) = bounds.value() {
            return why.push(x.equals(value));
        }
        x.explain_min(why, bounds.min);
        x.explain_max(why, bounds.max);
        (bounds.min..=bounds.max).filter(|&v| self.rank(v) < rank).for_each(|v| why.push(x.differs(v)));
    }

    fn cap(&self, store: &mut Store, x: IntVar, old: i64, new: i64) -> Update {
        (new + 1..=old.min(self.top())).try_for_each(|rank| x.remove(store, self.value(rank)))
    }
}

pub struct PrecedeChain<R> {
    vars: Box<[IntVar]>,
    ranks: R,
    /// Cell `i`: the highest rank that the first `i` variables can reach.
    reach: Cell,
    /// Cell `i`: the rank that the first `i` variables must reach.
    need: Cell,
    /// The first and last variable whose change has not been swept. None if the first is greater.
    changed: (usize, usize),
}

const UNCHANGED: (usize, usize) = (usize::MAX, 0);

impl<R: Ranks> PrecedeChain<R> {
    /// There is at least one variable.
    pub fn new(store: &mut Store, vars: Box<[IntVar]>, ranks: R) -> Self {
        // No cap has been applied, which the first sweep learns from a reach that is too high.
        let reach = store.new_cells([0].into_iter().chain(vars.iter().map(|_| ranks.top())));
        let need = store.new_cells((0..=vars.len()).map(|_| 0));
        Self { changed: (0, vars.len() - 1), vars, ranks, reach, need }
    }

    fn may_take(&self, state: &impl State, i: usize, rank: i64) -> bool {
        (1..=self.ranks.top()).contains(&rank) && self.vars[i].contains(state, self.ranks.value(rank))
    }

    fn reach_after(&self, state: &impl State, i: usize, before: i64) -> i64 {
        before + i64::from(self.may_take(state, i, before + 1))
    }

    /// What the variables up to and including `i` must reach, and what those before it must.
    fn needs(&self, store: &Store, i: usize) -> (i64, i64) {
        let with = store.cell(self.need.nth(i + 1)).max(self.ranks.least(store, self.vars[i]));
        (with, with - i64::from(self.may_take(store, i, with)))
    }

    /// Returns the last position whose reach it changed.
    fn sweep_forwards(&self, store: &mut Store, (first, last): (usize, usize)) -> Result<usize, Conflict> {
        if first == 0 {
            self.ranks.cap(store, self.vars[0], self.ranks.top(), 1)?;
        }
        for i in first..self.vars.len() {
            let old = store.cell(self.reach.nth(i + 1));
            let new = self.reach_after(store, i, store.cell(self.reach.nth(i)));
            if new < old {
                store.set_cell(self.reach.nth(i + 1), new);
                if let Some(&next) = self.vars.get(i + 1) {
                    self.ranks.cap(store, next, old + 1, new + 1)?;
                }
            } else if i >= last {
                return Ok(i);
            }
        }
        Ok(self.vars.len() - 1)
    }

    fn sweep_backwards(&self, store: &mut Store, (first, last): (usize, usize)) -> Update {
        for i in (0..=last).rev() {
            let ((with, before), reach) = (self.needs(store, i), store.cell(self.reach.nth(i)));
            if before > reach {
                return store.fail();
            }
            if with > store.cell(self.need.nth(i + 1)) {
                store.set_cell(self.need.nth(i + 1), with);
            }
            if with > reach {
                self.vars[i].fix(store, self.ranks.value(with))?;
            }
            if before > store.cell(self.need.nth(i)) {
                store.set_cell(self.need.nth(i), before);
            } else if i <= first {
                break;
            }
        }
        Ok(())
    }
}

impl<R: Ranks> Propagator for PrecedeChain<R> {
    fn subscribe(&self, on: &mut Subscriptions) {
        (0..).zip(&self.vars).for_each(|(i, x)| on.tagged(i, |on| on.domain(x.var())));
    }

    fn notify(&mut self, store: &mut Store, tag: u32) -> bool {
        let i = tag as usize;
        let (reach, need) = (store.cells(self.reach.nth(i), 2), store.cells(self.need.nth(i), 2));
        let matters = self.reach_after(store, i, reach[0]) < reach[1] || {
            let (with, before) = self.needs(store, i);
            with > need[1] || before > need[0]
        };
        if matters {
            self.changed = (self.changed.0.min(i), self.changed.1.max(i));
        }
        matters
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (first, last) = std::mem::replace(&mut self.changed, UNCHANGED);
        if first <= last {
            let last = self.sweep_forwards(store, (first, last))?;
            self.sweep_backwards(store, (first, last))?;
        }
        Ok(Status::Unsure)
    }

    /// Some variable has a rank whose predecessor the variables before it cannot reach.
    fn explain(&self, why: &mut Explanation, _: u32) {
        let (mut culprit, mut reach) = (0, 0);
        while self.ranks.least(why, self.vars[culprit]) <= reach + 1 {
            reach = self.reach_after(why, culprit, reach);
            culprit += 1;
        }
        self.ranks.explain_least(why, self.vars[culprit], reach + 2);
        for i in (0..culprit).rev() {
            if reach > i as i64 {
                break;
            } else if self.may_take(why, i, reach + 1) {
                reach -= 1;
            } else {
                why.push(self.vars[i].differs(self.ranks.value(reach + 1)));
            }
        }
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn cancel(&mut self) {
        self.changed = UNCHANGED;
    }
}

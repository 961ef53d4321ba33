//! The maximum of many variables, which reads them all only when the result or one of two supports has changed.

use super::Equal;
use crate::kernel::{
    Atom, Cell, Conflict, Cost, Explanation, Inequality, Propagator, Signed, Status, Store, Subscriptions,
};
use crate::views::{IntVar, MaxOf, Side, View};

pub struct LongMaximum {
    equal: Equal<MaxOf<IntVar>>,
    /// The operand with the greatest maximum, and the one with the next.
    supports: Cell,
}

impl LongMaximum {
    /// There are at least two operands.
    pub fn new(store: &mut Store, operands: Box<[IntVar]>, result: IntVar) -> Self {
        let equal = Equal { condition: Atom::TRUE, function: MaxOf(operands), result, cost: Cost::Linear };
        Self { equal, supports: store.new_cells([0, 1]) }
    }
}

impl Propagator for LongMaximum {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.equal.result.watch(on, Side::Both);
        (0..).zip(&self.equal.function.0).for_each(|(i, x)| on.tagged(i, |on| x.watch(on, Side::Both)));
    }

    fn notify(&mut self, store: &mut Store, i: u32) -> bool {
        let (x, result) = (self.equal.function.0[i as usize].bounds(store), self.equal.result.bounds(store));
        let is_support = |rank: usize| store.cell(self.supports.nth(rank)) == i64::from(i);
        x.min > result.min || (is_support(0) && x.max < result.max) || (is_support(1) && x.max < result.min)
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let mut best = [(i64::MIN, 0); 2];
        // Searches tend to fix the earlier operands first, so ties go to the later.
        for operand in self.equal.function.0.iter().map(|x| x.max(store)).zip(0..) {
            best = [best[0].max(operand), best[1].max(best[0].min(operand))];
        }
        (0..2).for_each(|rank| store.set_cell(self.supports.nth(rank), best[rank].1));
        // The supports come first, so that it hears if this run breaks one.
        self.equal.propagate(store)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        self.equal.explain(why, token);
    }

    fn recheck(&mut self) -> bool {
        true
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn inequality(&self, store: &Store, raised: Signed) -> Option<Inequality> {
        self.equal.inequality(store, raised)
    }
}

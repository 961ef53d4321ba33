//! Constraints in which each fixed variable takes a value away from thousands of others.
//!
//! Removing those values would make the trail quadratic. So a fixed variable is only recorded, and a variable's bounds move
//! past the values that it cannot have in one step, when the search is about to branch on it.

use crate::kernel::{Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions, Update};
use crate::views::{IntVar, View};

/// What such a constraint says. A variable is named by its place in `vars`.
pub trait Rule {
    /// Records the value of a variable, and fails if that violates the constraint. Its reasons are stated, or have tokens
    /// from `vars.len()` on.
    fn record(&mut self, store: &mut Store, vars: &[IntVar], i: usize, value: i64) -> Update;

    /// Whether the recorded values rule this one out for an open variable.
    fn blocks(&self, store: &Store, vars: &[IntVar], i: usize, value: i64) -> bool;

    /// Names atoms that rule out all the values of the variable `token`, or explains a token of [`Self::record`].
    fn explain(&self, why: &mut Explanation, vars: &[IntVar], token: usize);
}

pub struct Deferred<R> {
    rule: R,
    vars: Box<[IntVar]>,
    /// The variables that are fixed but not yet recorded.
    fixed: Vec<usize>,
    announced: Vec<usize>,
}

impl<R: Rule> Deferred<R> {
    pub fn new(store: &Store, vars: &[IntVar], rule: R) -> Self {
        let fixed = (0..vars.len()).filter(|&i| vars[i].is_fixed(store)).collect();
        Self { rule, vars: vars.into(), fixed, announced: Vec::new() }
    }

    /// Raises the minimum of a variable, or with the sign -1 that of its negation.
    fn skip_blocked(&self, store: &mut Store, i: usize, sign: i64) -> Update {
        let x = if sign < 0 { -self.vars[i] } else { self.vars[i] };
        let mut values = std::iter::successors(Some(x.min(store)), |&value| x.next_value(store, value + 1));
        let min = values.find(|&value| !self.rule.blocks(store, &self.vars, i, sign * value));
        store.because_of(i as u32);
        x.set_min(store, min.unwrap_or(x.max(store) + 1))
    }
}

impl<R: Rule> Propagator for Deferred<R> {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (i, x) in (0..).zip(&self.vars) {
            on.tagged(2 * i, |on| on.fixed(x.var()));
            on.tagged(2 * i + 1, |on| on.branching(x.var()));
        }
    }

    fn notify(&mut self, store: &mut Store, tag: u32) -> bool {
        let i = tag as usize / 2;
        if tag.is_multiple_of(2) {
            self.fixed.push(i);
            return true;
        }
        let bounds = self.vars[i].bounds(store);
        let is_behind = bounds.min < bounds.max
            && [bounds.min, bounds.max]
                .into_iter()
                .any(|value| self.rule.blocks(store, &self.vars, i, value));
        self.announced.extend(is_behind.then_some(i));
        is_behind
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        while let Some(i) = self.fixed.pop() {
            let value = self.vars[i].min(store);
            self.rule.record(store, &self.vars, i, value)?;
        }
        while let Some(i) = self.announced.pop() {
            for sign in [1, -1] {
                if !self.vars[i].is_fixed(store) {
                    self.skip_blocked(store, i, sign)?;
                }
            }
        }
        Ok(Status::Unsure)
    }

    fn cancel(&mut self) {
        self.fixed.clear();
        self.announced.clear();
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        self.vars.get(token as usize).inspect(|x| why.push_domain(x.var()));
        self.rule.explain(why, &self.vars, token as usize);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}

/// Runs a propagator that takes no notes at the root, and nowhere else.
pub struct AtRoot<P>(pub P);

impl<P: Propagator> Propagator for AtRoot<P> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.0.subscribe(on);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if store.level() == 0 { self.0.propagate(store) } else { Ok(Status::Subsumed) }
    }

    fn cost(&self) -> Cost {
        self.0.cost()
    }
}

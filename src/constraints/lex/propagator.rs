//! `condition → x ≤ y` or `x < y` in lexicographic order, domain consistent when no variable repeats
//! (Frisch, Hnich, Kiziltan, Miguel and Walsh 2002).
//!
//! All that matters is how the least `x` compares with the greatest `y`. A position is *tied* when
//! `min x = max y` there. Two pointers skip the ties, so a whole branch costs time linear in the length.

use std::cmp::Ordering;

use crate::constraints::refute;
use crate::kernel::{
    Atom, Cell, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions,
};
use crate::kernel::{Inequality, Signed};
use crate::views::{IntVar, View, explain_gap};

pub struct LexPropagator {
    condition: Atom,
    pairs: Box<[(IntVar, IntVar)]>,
    strict: bool,
    /// The positions before this one are tied.
    alpha: Cell,
    /// So are those strictly between `alpha` and this one.
    beta: Cell,
    /// The positions before this one have been made equal.
    equated: Cell,
}

impl LexPropagator {
    pub fn new(store: &mut Store, condition: Atom, pairs: Box<[(IntVar, IntVar)]>, strict: bool) -> Self {
        let [alpha, beta, equated] = [0; 3].map(|start| store.new_cell(start));
        Self { condition, pairs, strict, alpha, beta, equated }
    }

    /// The first position from `from` on that is not tied, and whether the order can hold from there.
    #[inline]
    fn skip_ties(&self, store: &Store, from: usize) -> (usize, bool) {
        for (i, (x, y)) in self.pairs.iter().enumerate().skip(from) {
            match x.min(store).cmp(&y.max(store)) {
                Ordering::Equal => {}
                order => return (i, order.is_lt()),
            }
        }
        (self.pairs.len(), !self.strict)
    }
}

impl Propagator for LexPropagator {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        for (i, (x, y)) in (0..).zip(&self.pairs) {
            on.tagged(i, |on| {
                on.min(x.signed());
                on.min(-y.signed());
            });
        }
    }

    fn notify(&mut self, store: &mut Store, tag: u32) -> bool {
        let (i, alpha, beta) = (i64::from(tag), store.cell(self.alpha), store.cell(self.beta));
        if i < alpha {
            store.set_cell(self.alpha, i);
        } else if alpha < i && i < beta {
            store.set_cell(self.beta, i);
        }
        i <= alpha.max(beta)
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (alpha, feasible) = self.skip_ties(store, store.cell(self.alpha) as usize);
        if !feasible || store.is_false(self.condition) {
            return refute(store, self.condition);
        }
        store.set_cell(self.alpha, alpha as i64);
        if !store.is_true(self.condition) {
            return Ok(Status::Fixpoint);
        }
        for (x, y) in &self.pairs[alpha.min(store.cell(self.equated) as usize)..alpha] {
            x.set_max(store, y.max(store))?;
            y.set_min(store, x.min(store))?;
        }
        store.set_cell(self.equated, alpha as i64);
        let Some(&(x, y)) = self.pairs.get(alpha) else { return Ok(Status::Unsure) };
        let (beta, may_tie) = self.skip_ties(store, (store.cell(self.beta) as usize).max(alpha + 1));
        store.set_cell(self.beta, beta as i64);
        x.set_max(store, y.max(store) - i64::from(!may_tie))?;
        y.set_min(store, x.min(store) + i64::from(!may_tie))?;
        Ok(Status::Unsure)
    }

    /// `x ≥ y` at every position up to one where `x > y`, or up to the end if the order is strict.
    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        for (x, y) in &self.pairs {
            let (min, max) = (x.min(why), y.max(why));
            if min > max {
                return explain_gap(why, x, y);
            }
            x.explain_min(why, max);
            y.explain_max(why, max);
        }
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    /// `x ≤ y` at the first open position, or `x < y`, given the bounds that make it so.
    fn inequality(&self, store: &Store, _: Signed) -> Option<Inequality> {
        let (alpha, _) = self.skip_ties(store, 0);
        let (x, y) = self.pairs.get(alpha)?;
        let (beta, may_tie) = self.skip_ties(store, alpha + 1);
        let last = if may_tie { alpha } else { beta };
        let others = self.pairs.iter().enumerate().take(last + 1).filter(|&(i, _)| i != alpha);
        let bounds = others.flat_map(|(_, (x, y))| [x.at_least(x.min(store)), y.at_most(y.max(store))]);
        let conditions = bounds.chain([self.condition]).collect();
        let mut row = Inequality { rhs: -i128::from(!may_tie), conditions, ..Inequality::default() };
        x.linearize(store, 1, &mut row)?;
        y.linearize(store, -1, &mut row)?;
        Some(row)
    }
}

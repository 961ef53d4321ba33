//! `condition → Σ weight · x ≤ max` for many variables. The kernel keeps the slack, and wakes the
//! propagator only when some term could exceed it.

use crate::constraints::refute;
use crate::kernel::{
    Atom, Budget, Cell, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store,
    Subscriptions,
};
use crate::views::{IntVar, Scale, explain_sum};

struct Term {
    x: Signed,
    weight: u32,
    /// The most that the term can rise.
    reach: i64,
}

pub struct LongLinear {
    condition: Atom,
    /// By falling reach.
    terms: Box<[Term]>,
    max: i64,
    budget: Budget,
    /// The terms before this one are fixed.
    first_open: Cell,
    /// Every term is 0 or 1, up to an offset.
    is_count: bool,
}

impl LongLinear {
    /// No variable occurs twice, and no sum overflows.
    pub fn new(
        store: &mut Store,
        condition: Atom,
        terms: impl Iterator<Item = (u32, Signed)>,
        max: i64,
    ) -> Self {
        let term = |(weight, x): (u32, Signed)| Term {
            x,
            weight,
            reach: i64::from(weight) * (store.max(x) - store.min(x)),
        };
        let mut terms: Box<[Term]> = terms.map(term).collect();
        terms.sort_by_key(|term| -term.reach);
        let least: i64 = terms.iter().map(|term| i64::from(term.weight) * store.min(term.x)).sum();
        let is_count = terms.iter().all(|term| term.reach == 1);
        Self {
            condition,
            terms,
            max,
            is_count,
            budget: Budget::new(store, max - least),
            first_open: store.new_cell(0),
        }
    }

    /// A full count fixes all open terms for one reason. If that is short beside their number, stating it
    /// once saves analysis a scan for each.
    fn share_reason(&self, store: &mut Store) {
        let open = self.terms[store.cell(self.first_open) as usize..]
            .iter()
            .filter(|term| !store.is_fixed(term.x))
            .count();
        if 4 * open >= self.terms.len() {
            store.because(|why| {
                why.push(self.condition);
                for &Term { x, .. } in &self.terms {
                    if why.store().min(x) > why.store().root_min(x) {
                        why.push(x.at_least(why.store().min(x)));
                    }
                }
            });
        }
    }
}

impl Propagator for LongLinear {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.atom(self.condition);
        self.terms.iter().for_each(|term| on.spend(term.x, term.weight, self.budget));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let slack = store.cell(self.budget.slack());
        if slack < 0 {
            return refute(store, self.condition);
        }
        if !store.is_true(self.condition) {
            return Ok(Status::Fixpoint);
        }
        if slack == 0 && self.is_count && store.is_explaining() {
            self.share_reason(store);
        }
        let (mut first, mut widest) = (store.cell(self.first_open) as usize, 0);
        for term in &self.terms[first..] {
            if term.reach <= slack {
                widest = widest.max(term.reach);
                break;
            }
            let (min, weight) = (store.min(term.x), i64::from(term.weight));
            if weight * (store.max(term.x) - min) > slack {
                store.set_min(-term.x, -min - if weight > slack { 0 } else { slack / weight })?;
            }
            widest = widest.max(weight * (store.max(term.x) - min));
            first += usize::from(widest == 0);
        }
        store.set_cell(self.first_open, first as i64);
        store.set_cell(self.budget.threshold(), widest);
        Ok(if widest == 0 { Status::Subsumed } else { Status::Fixpoint })
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        why.push(self.condition);
        explain_sum(
            why,
            self.terms.iter().map(|term| Scale(term.weight.into(), IntVar::from(term.x))),
            self.max + 1,
        );
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn inequality(&self, _: &Store, _: Signed) -> Option<Inequality> {
        let terms = self.terms.iter().map(|term| (term.weight.into(), term.x)).collect();
        Some(Inequality::new(self.condition, terms, self.max.into()))
    }
}

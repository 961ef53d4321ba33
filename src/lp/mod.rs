//! The linear relaxation of a model, as a propagator and as a strategy of the search.
//!
//! The simplex computes in floating point, and no inference rests on it: each follows from an exact sum of
//! the relaxation's rows, which is also its explanation.

mod branching;
mod changes;
mod cuts;
mod enclosure;
mod inexact;
mod program;
mod proof;
mod propagator;
mod rational;
mod ray;
mod simplex;
mod strategy;

pub use ray::{has_float_ray, has_integer_ray};
pub use strategy::{Timing, strategies};

use std::cell::RefCell;
use std::rc::Rc;

use crate::constraints::relaxation::{Column, Relaxation};
use crate::floats::System;
use crate::kernel::{
    Claim, Conflict, Cost, Engine, Explanation, Origin, Propagator, Status, Store, Subscriptions, Var,
};
use branching::Split;
use propagator::LpPropagator;
use simplex::Outcome;

/// What the relaxation has done so far.
pub struct Record {
    /// Its best bound at the root, on the objective's variable.
    pub root_bound: f64,
    pub is_root_solved: bool,
    pub failures: u64,
}

/// A handle on the relaxation of one kernel.
#[derive(Clone)]
pub struct Lp(Rc<RefCell<LpPropagator>>);

impl Lp {
    /// Posts the relaxation of this kernel, switched on. Only at the root.
    pub fn post(relaxation: Relaxation, engine: &mut Engine) -> Self {
        let lp = Self(Rc::new(RefCell::new(LpPropagator::new(relaxation, &mut engine.store))));
        engine.with_origin(Origin::Relaxation, |engine| engine.post_last(Box::new(lp.clone())));
        lp
    }

    /// Has it run until the store has done this much work, and spend at most `root_work` at the root. It is switched on only there.
    pub fn run_until(&self, work: u64, root_work: u64) {
        let propagator = &mut *self.0.borrow_mut();
        (propagator.runs_until, propagator.is_paused) = (work, false);
        propagator.root_limit = propagator.program.work() + root_work;
    }

    /// Tells whether it was paused before.
    fn pause(&self, is_paused: bool) -> bool {
        std::mem::replace(&mut self.0.borrow_mut().is_paused, is_paused)
    }

    /// Adds the cuts that probing finds in about this much work, and tells whether there were any. Only at a fixpoint at the root.
    pub fn probe(&self, engine: &mut Engine, work: u64) -> bool {
        let was_paused = self.pause(true);
        let has_cut = cuts::add_implied_bounds(self, engine, work);
        self.pause(was_paused);
        self.0.borrow_mut().is_cutting |= has_cut;
        has_cut
    }

    pub fn record(&self) -> Record {
        let LpPropagator { root_bound, is_root_solved, failures, .. } = *self.0.borrow();
        Record { root_bound, is_root_solved, failures }
    }

    /// Leaves the values of the continuous variables for the search to pick up. Only at a fixpoint.
    pub fn propose(&self, system: &System) {
        let LpPropagator { program, outcome, .. } = &*self.0.borrow();
        if matches!(outcome, Outcome::Optimal | Outcome::Unbounded)
            && (system.is_piecewise_linear() || system.has_tangents())
        {
            let reals = program.relaxation.reals.iter();
            system
                .proposal
                .offer(reals.map(|&(x, column)| (x, program.orient(column, program.point[column as usize]))));
        }
    }

    /// Whether the last solve found a least objective.
    pub fn is_bounded(&self) -> bool {
        matches!(self.0.borrow().outcome, Outcome::Optimal | Outcome::CutOff)
    }

    /// Whether the separator of this name has found a violated cut.
    #[cfg(test)]
    pub fn has_cut_by(&self, separator: &str) -> bool {
        self.0.borrow().cutter.tally.0.iter().any(|name| name.ends_with(separator))
    }

    /// The best split of a fractional value. Only at a fixpoint at which the relaxation has run.
    fn split(&self, store: &Store) -> Option<Split> {
        let LpPropagator { pseudo_costs, program, outcome, cutoff, .. } = &mut *self.0.borrow_mut();
        let has_objective = program.root[0].0 < program.root[0].1;
        pseudo_costs.best_split(
            program,
            store,
            (*outcome == Outcome::Optimal && has_objective).then_some(*cutoff),
        )
    }

    /// The search has found this bound with the relaxation's help.
    fn note_root_bound(&self, bound: i64) {
        let LpPropagator { program, root_bound, .. } = &mut *self.0.borrow_mut();
        *root_bound = root_bound.max(program.column_at(0).reals((bound, bound)).0);
    }

    /// Notes what the objective has risen to on one side of a split, or that this side has failed.
    fn note_outcome(&self, split: &Split, is_up: bool, has_failed: bool) {
        let LpPropagator { pseudo_costs, program, cutoff, .. } = &mut *self.0.borrow_mut();
        pseudo_costs.note(split, is_up, if has_failed { *cutoff } else { program.value_at(0) });
    }

    /// The variable's value in the last solution of the relaxation, unless one of its columns is fractional there.
    pub fn integral_value(&self, x: Var) -> Option<i64> {
        let LpPropagator { changes, program, .. } = &*self.0.borrow();
        let slots = changes.columns_of(x).iter().filter_map(|&column| program.slot(column));
        let is_integral = |value: f64| program::fraction(value) < program::INTEGRALITY;
        slots.map(|slot| program.value_at(slot)).all(is_integral).then(|| self.phase(x))?
    }

    /// The value that the last solution of the relaxation suggests.
    pub fn phase(&self, x: Var) -> Option<i64> {
        let LpPropagator { changes, program, .. } = &*self.0.borrow();
        let mut phase = None;
        for &column in changes.columns_of(x) {
            let Some(value) = program.slot(column).map(|slot| program.value_at(slot)) else { continue };
            match program.relaxation.columns[column as usize] {
                Column::Int(side) => phase = Some(side.orient(value.round() as i64)),
                Column::Atom(atom) if value > 0.5 => {
                    if let Claim::Equals(_, value) = atom.claim() {
                        return Some(value);
                    }
                }
                _ => {}
            }
        }
        phase
    }
}

impl Propagator for Lp {
    fn subscribe(&self, _: &mut Subscriptions) {}

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let mut propagator = self.0.borrow_mut();
        if store.work < propagator.runs_until && !propagator.is_paused {
            propagator.propagate(store)?;
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        self.0.borrow().proofs.explain(why, token);
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }
}

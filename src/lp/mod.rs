//! The linear relaxation of a model, as a propagator and as a strategy of the search.
//!
//! The simplex computes in floating point, and no inference rests on it: each follows from an exact sum of
//! the relaxation's rows, which is also its explanation.

mod branching;
mod changes;
mod cuts;
mod enclosure;
mod program;
mod proof;
mod propagator;
mod rational;
mod ray;
mod simplex;
mod strategy;

pub use ray::{has_float_ray, has_integer_ray};
pub use strategy::{LpStrategy, Timing};

use std::cell::RefCell;
use std::rc::Rc;

use crate::constraints::relaxation::{Column, Relaxation};
use crate::floats::System;
use crate::kernel::{
    Atom, Claim, Conflict, Cost, Engine, Explanation, Origin, Propagator, Status, Store, Subscriptions, Var,
};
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

    /// Switches it on, with this much work to spend at the root, or off. Only at the root.
    pub fn switch(&self, root_work: Option<u64>) {
        let propagator = &mut *self.0.borrow_mut();
        propagator.is_on = root_work.is_some();
        propagator.root_limit = propagator.program.work() + root_work.unwrap_or(0);
    }

    pub fn record(&self) -> Record {
        let LpPropagator { root_bound, is_root_solved, failures, .. } = *self.0.borrow();
        Record { root_bound, is_root_solved, failures }
    }

    /// Leaves the values of the continuous variables for the search to pick up. Only at a fixpoint.
    pub fn propose(&self, system: &System) {
        let LpPropagator { program, outcome, .. } = &*self.0.borrow();
        if matches!(outcome, Outcome::Optimal | Outcome::Unbounded) && system.is_piecewise_linear() {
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

    #[cfg(test)]
    pub fn cut_count(&self) -> usize {
        let propagator = self.0.borrow();
        propagator.separator.cut_count(&propagator.program)
    }

    /// A split of a fractional value. Only at a fixpoint, while the relaxation is on.
    pub fn decision(&self, store: &Store) -> Option<Atom> {
        let LpPropagator { pseudo_costs, program, .. } = &mut *self.0.borrow_mut();
        pseudo_costs.decision(program, store)
    }

    /// The variable's value in the last solution of the relaxation, unless one of its columns is fractional there.
    pub fn integral_value(&self, x: Var) -> Option<i64> {
        let LpPropagator { changes, program, .. } = &*self.0.borrow();
        let slots = changes.columns_of(x).iter().filter_map(|&column| program.slot(column));
        let is_integral = |value: f64| (value - value.round()).abs() < branching::INTEGRALITY;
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
        if propagator.is_on {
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

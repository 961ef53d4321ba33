//! A bounded dual simplex that re-solves after bounds change and rows come and go (Koberstein 2005).
//!
//! It minimises `c·x` subject to `A x + s = 0` and bounds on `x` and on the slacks `s`. The basis is always
//! dual feasible, because a nonbasic variable rests at the bound that its reduced cost favours. Where that
//! bound is infinite, a distant one stands in for it. So there is no first phase, and a solve may stop at
//! any iteration with a valid bound.
//!
//! Nothing here is exact, and callers treat every result as a hint. They also scale the matrix.

mod elimination;
mod iteration;
mod lu;
mod merits;
mod sifting;
mod sparse;
#[cfg(test)]
mod tests;
mod trial;
mod variable;

pub use sparse::Entry;

use crate::cancel::Cancel;
use elimination::Elimination;
use iteration::Scratch;
use lu::Factors;
use merits::Merits;
use sparse::{Vectors, dot};
use variable::{Place, Variable};

const DUAL_TOLERANCE: f64 = 1e-9;
/// A reduced cost that is wrong by less than this is shifted, rather than followed to a distant bound.
const LARGEST_SHIFT: f64 = 1e-7;
/// How far away the stand-in for an infinite bound is at first, and at most.
const REACH: (f64, f64) = (1e5, 1e17);
/// Arithmetic steps in a unit of the store's work.
const STEPS_PER_WORK: usize = 7;
/// In the basis: a slot that an update has retired.
const RETIRED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Optimal,
    /// No move brings this basic variable within its bounds, as its [`Simplex::multipliers`] show.
    Infeasible(usize),
    /// The first column has risen above the cutoff.
    CutOff,
    /// The objective keeps falling along [`Simplex::ray`].
    Unbounded,
    /// The work allowed is spent.
    Unfinished,
}

/// Variables are numbered with the columns first, then the rows' slacks.
pub struct Simplex {
    rows: Vectors,
    columns: Vectors,
    /// The rows without the columns that are asleep, if any are.
    awake_rows: Option<Vectors>,
    variables: Vec<Variable>,
    /// By slot.
    basis: Vec<u32>,
    merits: Merits,
    /// The changes in `-A x` that moves of nonbasic variables have made, and the basic ones not yet followed.
    shift: Vec<Entry>,
    /// The factors, values and reduced costs must be computed afresh.
    is_stale: bool,
    /// The steps that this last took.
    refresh_steps: usize,
    factors: Factors,
    elimination: Elimination,
    scratch: Scratch,
    reach: f64,
    /// How far a basic variable may be beyond a bound.
    pub tolerance: f64,
    pub iterations: u64,
    /// Ends a solve as if its work were spent.
    pub cancel: Cancel,
}

impl Default for Simplex {
    fn default() -> Self {
        Self {
            rows: Vectors::default(),
            columns: Vectors::default(),
            variables: Vec::new(),
            basis: Vec::new(),
            awake_rows: None,
            merits: Merits::default(),
            shift: Vec::new(),
            refresh_steps: 0,
            is_stale: true,
            factors: Factors::default(),
            elimination: Elimination::default(),
            scratch: Scratch::default(),
            reach: REACH.0,
            tolerance: 1e-7,
            iterations: 0,
            cancel: Cancel::default(),
        }
    }
}

/// `lower ≤ Σ terms ≤ upper`.
pub struct NewRow {
    pub terms: Vec<Entry>,
    pub lower: f64,
    pub upper: f64,
}

impl Simplex {
    /// Adds columns, fixed to 0, up to `columns`; drops the rows that `keeps` rejects, which must be
    /// [`Self::is_slack`]; and appends rows.
    pub fn reshape(&mut self, columns: usize, keeps: impl Fn(usize) -> bool, added: Vec<NewRow>) {
        let slacks = self.variables.split_off(self.columns.len());
        self.variables.resize(columns, Variable::new(0.0, 0.0, Place::Lower));
        let old = std::mem::take(&mut self.rows);
        for (i, slack) in slacks.into_iter().enumerate().filter(|&(i, _)| keeps(i)) {
            self.rows.push(old.get(i).iter().copied());
            self.variables.push(slack);
        }
        for row in added {
            self.rows.push(row.terms);
            self.variables.push(Variable::new(-row.upper, -row.lower, Place::Basic));
        }
        self.columns = self.rows.transposed(columns);
        self.collect_basis();
        self.list_awake();
        self.scratch.resize(self.rows.len(), self.variables.len());
        self.factors.x.steps += 6 * self.rows.entries.len() + 10 * self.variables.len();
    }

    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.variables[column].cost = cost;
        self.is_stale = true;
    }

    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let variable = &mut self.variables[column];
        if (variable.lower, variable.upper) == (lower, upper) {
            return;
        }
        (variable.lower, variable.upper) = (lower, upper);
        match variable.place {
            _ if self.is_stale => {}
            Place::Basic => self.rate(column),
            _ => self.settle(column),
        }
    }

    pub fn value(&self, column: usize) -> f64 {
        self.variables[column].value
    }

    pub fn is_basic(&self, variable: usize) -> bool {
        self.variables[variable].place == Place::Basic
    }

    /// Whether the row's slack is basic, now and at the anchor, so that neither solution depends on the row.
    pub fn is_slack(&self, row: usize) -> bool {
        let slack = &self.variables[self.columns.len() + row];
        (slack.place, slack.anchor) == (Place::Basic, Place::Basic)
    }

    /// Remembers the basis, which is a better start than the last one for a solve under bounds like the present ones.
    pub fn anchor(&mut self) {
        self.variables.iter_mut().for_each(|it| (it.anchor, it.anchor_weight) = (it.place, it.weight as f32));
        self.factors.x.steps += 2 * self.variables.len();
    }

    pub fn return_to_anchor(&mut self) {
        let mut has_woken = false;
        for variable in &mut self.variables {
            (variable.place, variable.weight) = (variable.anchor, variable.anchor_weight.into());
            has_woken |= variable.place == Place::Basic && std::mem::take(&mut variable.is_asleep);
        }
        if has_woken {
            self.list_awake();
        }
        self.collect_basis();
    }

    fn collect_basis(&mut self) {
        self.basis =
            (0..).zip(&self.variables).filter(|(_, v)| v.place == Place::Basic).map(|v| v.0).collect();
        debug_assert_eq!(self.basis.len(), self.rows.len());
        self.is_stale = true;
    }

    pub fn basic_columns(&self) -> impl Iterator<Item = usize> {
        self.basis.iter().map(|&variable| variable as usize).filter(|&variable| variable < self.columns.len())
    }

    /// The work done so far, in the store's units.
    pub fn work(&self) -> u64 {
        (self.factors.x.steps / STEPS_PER_WORK) as u64
    }

    /// The multiples of the rows whose sum holds this basic variable, with the coefficient 1, and no other.
    /// Only after a solve.
    pub fn multipliers(&mut self, variable: usize, multipliers: &mut Vec<Entry>) {
        debug_assert!(self.is_basic(variable) && !self.is_stale);
        self.factors.solve_leaving(self.variables[variable].slot, multipliers);
    }

    /// Whether a basic variable is below its lower bound.
    pub fn is_too_low(&self, variable: usize) -> bool {
        self.variables[variable].value < self.variables[variable].lower
    }

    /// Has the next solve start from fresh factors, which clears the errors that updates have piled up.
    pub fn invalidate(&mut self) {
        self.is_stale = true;
    }

    /// Iterates until there is an answer, the first column exceeds `cutoff`, or `work` is spent.
    pub fn solve(&mut self, work: u64, cutoff: f64) -> Outcome {
        let limit = self.work().saturating_add(work);
        // Rounding errors can make it cycle.
        let mut passes = 0..1000 + 20 * self.variables.len();
        loop {
            if self.is_stale {
                self.refresh();
            }
            self.follow_shift();
            let is_cut_off =
                self.variables.first().is_some_and(|first| first.value > cutoff) && !self.is_adrift();
            let outcome = match self.leaving() {
                _ if is_cut_off => Outcome::CutOff,
                None => Outcome::Optimal,
                Some(_) if self.work() > limit || passes.next().is_none() || self.cancel.is_cancelled() => {
                    return Outcome::Unfinished;
                }
                Some(variable) if self.iterate(variable) => continue,
                Some(variable) => Outcome::Infeasible(variable),
            };
            if self.wake_for(outcome) {
                continue;
            }
            let pushes = |v: &Variable| v.is_adrift() && v.reduced_cost.abs() > LARGEST_SHIFT;
            let depends = match outcome {
                Outcome::Optimal | Outcome::CutOff => self.is_adrift(),
                _ => self.scratch.pivot_row.iter().any(|entry| self.variables[entry.0 as usize].is_adrift()),
            };
            if !depends {
                return outcome;
            }
            let is_pushed = self.variables.iter().any(pushes);
            if outcome == Outcome::Optimal && is_pushed && self.ray().is_some() {
                return Outcome::Unbounded;
            }
            if self.reach >= REACH.1 {
                return Outcome::Unfinished;
            }
            // Fresh reduced costs also release the variables that have stopped pushing.
            self.reach *= if is_pushed { 100.0 } else { 2.0 };
            self.is_stale = true;
        }
    }

    fn is_adrift(&self) -> bool {
        self.scratch.may_drift && self.variables.iter().any(Variable::is_adrift)
    }

    /// How each variable moves as the stand-in bounds recede, if no true bound is ever in the way.
    pub fn ray(&mut self) -> Option<Vec<f64>> {
        let mut ray = vec![0.0; self.variables.len()];
        for (k, step) in ray.iter_mut().enumerate() {
            if self.variables[k].is_adrift() {
                *step = if self.variables[k].place == Place::Upper { 1.0 } else { -1.0 };
                self.note_step(k, *step);
            }
        }
        self.factors.solve(&std::mem::take(&mut self.shift), &mut self.scratch.moves);
        self.scratch.moves.iter().for_each(|&(slot, step)| ray[self.basis[slot as usize] as usize] = step);
        let is_free = |(step, v): (&f64, &Variable)| {
            step.abs() < 1e-9 || if *step > 0.0 { v.upper } else { v.lower }.is_infinite()
        };
        ray.iter().zip(&self.variables).all(is_free).then_some(ray)
    }

    fn refresh(&mut self) {
        let start = self.factors.x.steps;
        self.basis.retain(|&variable| variable != RETIRED);
        for dependent in self.elimination.factorize(&self.columns, &mut self.basis, &mut self.factors) {
            self.variables[dependent as usize].place = Place::Lower;
        }
        for (slot, &basic) in (0..).zip(&self.basis) {
            let variable = &mut self.variables[basic as usize];
            (variable.place, variable.slot, variable.reduced_cost) = (Place::Basic, slot, 0.0);
        }
        self.compute_duals();
        self.shift.clear();
        self.scratch.may_drift = false;
        for k in 0..self.variables.len() {
            self.variables[k].value = 0.0;
            if self.variables[k].place != Place::Basic {
                if !self.variables[k].is_asleep {
                    self.variables[k].reduced_cost = self.reduced_cost(k);
                }
                self.settle(k);
            }
        }
        self.factors.x.steps += self.awake_rows().entries.len() + 10 * self.variables.len();
        self.merits.reset(self.basis.len());
        self.is_stale = false;
        self.follow_shift();
        (0..self.basis.len()).for_each(|slot| self.rate(self.basis[slot] as usize));
        self.refresh_steps = self.factors.x.steps - start;
    }

    fn compute_duals(&mut self) {
        let basics = (0..).zip(&self.basis).filter(|basic| *basic.1 != RETIRED);
        let costs =
            basics.map(|(slot, &k)| (slot, self.variables[k as usize].cost)).filter(|entry| entry.1 != 0.0);
        self.factors.solve_transposed(&Vec::from_iter(costs), &mut self.scratch.moves);
        self.scratch.duals.fill(0.0);
        self.scratch.moves.iter().for_each(|&(row, dual)| self.scratch.duals[row as usize] = dual);
        self.factors.x.steps += 3 * self.basis.len();
    }

    /// By the last [`Self::compute_duals`].
    #[inline]
    fn reduced_cost(&self, k: usize) -> f64 {
        let (duals, row) = (&self.scratch.duals, k.checked_sub(self.columns.len()));
        self.variables[k].cost - row.map_or_else(|| dot(self.columns.get(k), duals), |row| duals[row])
    }

    fn settle(&mut self, k: usize) {
        let step = self.variables[k].settle(self.reach);
        self.scratch.may_drift |= self.variables[k].is_adrift();
        self.note_step(k, step);
    }

    fn note_step(&mut self, k: usize, step: f64) {
        if step != 0.0 {
            match k.checked_sub(self.columns.len()) {
                None => self.shift.extend(self.columns.get(k).iter().map(|&(row, a)| (row, -step * a))),
                Some(row) => self.shift.push((row as u32, -step)),
            }
        }
    }

    fn follow_shift(&mut self) {
        if self.shift.is_empty() {
            return;
        }
        self.factors.solve(&self.shift, &mut self.scratch.moves);
        self.shift.clear();
        for at in 0..self.scratch.moves.len() {
            let (slot, step) = self.scratch.moves[at];
            let k = self.basis[slot as usize] as usize;
            self.variables[k].value += step;
            self.rate(k);
        }
        self.factors.x.steps += 6 * self.scratch.moves.len();
    }

    /// Notes how much it is worth to make a basic variable leave: the steepest edge of Forrest and Goldfarb (1992).
    #[inline]
    fn rate(&mut self, k: usize) {
        let Variable { lower, upper, value, weight, slot, .. } = self.variables[k];
        let excess = (lower - value).max(value - upper);
        let is_out = excess > self.tolerance + 1e-12 * value.abs();
        self.merits.set(slot, if is_out { excess * excess / weight } else { 0.0 });
    }

    fn leaving(&mut self) -> Option<usize> {
        self.merits.greatest(&mut self.factors.x.steps).map(|slot| self.basis[slot] as usize)
    }
}

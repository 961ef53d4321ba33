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
#[cfg(test)]
mod tests;

pub use lu::Entry;

use crate::cancel::Cancel;
use elimination::Elimination;
use iteration::Scratch;
use lu::{Factors, Vectors, dot, nonzeros, subtract};

const DUAL_TOLERANCE: f64 = 1e-9;
/// A reduced cost that is wrong by less than this is shifted, rather than followed to a distant bound.
const LARGEST_SHIFT: f64 = 1e-7;
/// How far away the stand-in for an infinite bound is at first, and at most.
const REACH: (f64, f64) = (1e5, 1e17);
/// Arithmetic steps in a unit of the store's work.
const STEPS_PER_WORK: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Basic,
    Lower,
    Upper,
    /// Nonbasic at 0, with no bounds and no reduced cost.
    Free,
}

#[derive(Clone, Copy, Debug)]
struct Variable {
    lower: f64,
    upper: f64,
    value: f64,
    reduced_cost: f64,
    place: Place,
    /// Where it is in the basis, if it is basic.
    position: u32,
    cost: f64,
    /// The squared length of its row of the basis's inverse.
    weight: f64,
}

impl Variable {
    fn new(lower: f64, upper: f64, place: Place) -> Self {
        Self { lower, upper, value: 0.0, reduced_cost: 0.0, place, position: 0, cost: 0.0, weight: 1.0 }
    }

    /// It is held back only by the stand-in for an infinite bound.
    fn is_adrift(&self) -> bool {
        (self.place == Place::Lower && self.lower.is_infinite())
            || (self.place == Place::Upper && self.upper.is_infinite())
    }

    /// Puts a nonbasic variable where its reduced cost wants it, and returns how far it moved.
    fn settle(&mut self, reach: f64) -> f64 {
        let (has_lower, has_upper) = (self.lower.is_finite(), self.upper.is_finite());
        let tolerance = if has_lower && has_upper { 4.0 * DUAL_TOLERANCE } else { LARGEST_SHIFT };
        self.place = match self.reduced_cost {
            cost if cost > tolerance => Place::Lower,
            cost if cost < -tolerance => Place::Upper,
            _ if has_upper && (self.place == Place::Upper || !has_lower) => Place::Upper,
            _ if has_lower => Place::Lower,
            _ => Place::Free,
        };
        let value = match self.place {
            Place::Lower if has_lower => self.lower,
            Place::Upper if has_upper => self.upper,
            Place::Lower => self.upper.min(0.0) - reach,
            Place::Upper => self.lower.max(0.0) + reach,
            Place::Free | Place::Basic => 0.0,
        };
        value - std::mem::replace(&mut self.value, value)
    }
}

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
    variables: Vec<Variable>,
    /// By position, as are the next two.
    basis: Vec<u32>,
    /// How much it is worth to make the variable leave; 0 if it is within its bounds.
    merits: Vec<f64>,
    /// The change in `-A x` that moves of nonbasic variables have made, and the basic ones not yet followed.
    shift: Vec<f64>,
    is_shifted: bool,
    /// The factors, values and reduced costs must be computed afresh.
    is_stale: bool,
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
            merits: Vec::new(),
            shift: Vec::new(),
            is_shifted: false,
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
        self.basis =
            (0..).zip(&self.variables).filter(|(_, v)| v.place == Place::Basic).map(|v| v.0).collect();
        debug_assert_eq!(self.basis.len(), self.rows.len());
        self.merits.resize(self.rows.len(), 0.0);
        self.shift.resize(self.rows.len(), 0.0);
        self.scratch.resize(self.rows.len(), self.variables.len());
        self.factors.steps += 6 * self.rows.entries.len() + 10 * self.variables.len();
        self.is_stale = true;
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
            Place::Basic => self.rate(self.variables[column].position as usize),
            _ => self.settle(column),
        }
    }

    pub fn value(&self, column: usize) -> f64 {
        self.variables[column].value
    }

    pub fn is_basic(&self, variable: usize) -> bool {
        self.variables[variable].place == Place::Basic
    }

    /// Whether the row's slack is basic, so that the solution does not depend on the row.
    pub fn is_slack(&self, row: usize) -> bool {
        self.is_basic(self.columns.len() + row)
    }

    pub fn basic_columns(&self) -> impl Iterator<Item = usize> {
        self.basis.iter().map(|&variable| variable as usize).filter(|&variable| variable < self.columns.len())
    }

    /// The work done so far, in the store's units.
    pub fn work(&self) -> u64 {
        (self.factors.steps / STEPS_PER_WORK) as u64
    }

    /// The multiples of the rows whose sum holds this basic variable, with the coefficient 1, and no other.
    /// Only after a solve.
    pub fn multipliers(&mut self, variable: usize, multipliers: &mut Vec<Entry>) {
        debug_assert!(self.is_basic(variable) && !self.is_stale);
        self.factors.solve_leaving(self.variables[variable].position as usize, &mut self.scratch.row);
        nonzeros(&self.scratch.row, multipliers);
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
        loop {
            if self.is_stale {
                self.refresh();
            }
            self.follow_shift();
            if self.variables.first().is_some_and(|first| first.value > cutoff) && !self.is_adrift() {
                return Outcome::CutOff;
            }
            let outcome = match self.leaving() {
                None => Outcome::Optimal,
                Some(_) if self.work() > limit || self.cancel.is_cancelled() => return Outcome::Unfinished,
                Some(position) if self.iterate(position) => continue,
                Some(position) => Outcome::Infeasible(self.basis[position] as usize),
            };
            let pushes = |v: &Variable| v.is_adrift() && v.reduced_cost.abs() > LARGEST_SHIFT;
            let depends = match outcome {
                Outcome::Optimal => self.is_adrift(),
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
        self.factors.solve(&mut self.shift);
        self.basis.iter().zip(&mut self.shift).for_each(|(&k, step)| ray[k as usize] = std::mem::take(step));
        let is_free = |(step, v): (&f64, &Variable)| {
            step.abs() < 1e-9 || if *step > 0.0 { v.upper } else { v.lower }.is_infinite()
        };
        ray.iter().zip(&self.variables).all(is_free).then_some(ray)
    }

    fn refresh(&mut self) {
        for dependent in self.elimination.factorize(&self.columns, &mut self.basis, &mut self.factors) {
            self.variables[dependent as usize].place = Place::Lower;
        }
        let duals = &mut self.scratch.row;
        for (position, &basic) in self.basis.iter().enumerate() {
            let variable = &mut self.variables[basic as usize];
            (variable.place, variable.position) = (Place::Basic, position as u32);
            duals[position] = variable.cost;
        }
        self.factors.solve_transposed(duals);
        self.shift.fill(0.0);
        self.scratch.may_drift = false;
        for k in 0..self.variables.len() {
            let (variable, duals) = (&mut self.variables[k], &self.scratch.row);
            (variable.value, variable.reduced_cost) = (0.0, 0.0);
            if variable.place != Place::Basic {
                let price = k
                    .checked_sub(self.columns.len())
                    .map_or_else(|| dot(self.columns.get(k), duals), |i| duals[i]);
                variable.reduced_cost = variable.cost - price;
                self.settle(k);
            }
        }
        self.factors.steps += self.columns.entries.len() + 10 * self.variables.len();
        (self.is_stale, self.is_shifted) = (false, true);
        self.follow_shift();
        (0..self.basis.len()).for_each(|position| self.rate(position));
    }

    fn settle(&mut self, k: usize) {
        let step = self.variables[k].settle(self.reach);
        self.scratch.may_drift |= self.variables[k].is_adrift();
        self.note_step(k, step);
    }

    fn note_step(&mut self, k: usize, step: f64) {
        if step != 0.0 {
            match k.checked_sub(self.columns.len()) {
                None => self.factors.steps += subtract(&mut self.shift, step, self.columns.get(k)),
                Some(row) => self.shift[row] -= step,
            }
            self.is_shifted = true;
        }
    }

    fn follow_shift(&mut self) {
        if !std::mem::take(&mut self.is_shifted) {
            return;
        }
        self.factors.solve(&mut self.shift);
        for position in 0..self.basis.len() {
            let step = std::mem::take(&mut self.shift[position]);
            if step != 0.0 {
                self.variables[self.basis[position] as usize].value += step;
                self.rate(position);
            }
        }
        self.factors.steps += 2 * self.basis.len();
    }

    #[inline]
    fn rate(&mut self, position: usize) {
        let Variable { lower, upper, value, weight, .. } = self.variables[self.basis[position] as usize];
        let excess = (lower - value).max(value - upper);
        let is_out = excess > self.tolerance + 1e-12 * value.abs();
        self.merits[position] = if is_out { excess * excess / weight } else { 0.0 };
    }

    /// The steepest edge (Forrest and Goldfarb 1992).
    fn leaving(&mut self) -> Option<usize> {
        let (mut best, mut greatest) = (None, 0.0);
        for (position, &merit) in self.merits.iter().enumerate() {
            if merit > greatest {
                (best, greatest) = (Some(position), merit);
            }
        }
        self.factors.steps += self.merits.len() / 2 + 10;
        best
    }
}

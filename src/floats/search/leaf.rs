//! The continuous problem that is left once the integers are fixed, and the search for a point in it.
//!
//! A point is accepted only by [`Leaf::holds`], which asks for more than the solution checker does.

use super::equation::{Equation, Excess, in_force};
use super::exactness::{Balance, TRUSTED, error_of, fails_in_integers};
use super::{Target, newton};
use crate::floats::{FloatVar, Interval, Sense, System, bounds};
use crate::kernel::Store;
use crate::model::FEASIBILITY_TOLERANCE;
use crate::views::View;

/// What the search itself is content with: an error of a few roundings.
pub const PRECISE: Tolerance = Tolerance { share: 1e-12, least_scale: 1.0 };
/// For a proposal, and for a box that cannot be split further.
pub const LENIENT: Tolerance = Tolerance { share: FEASIBILITY_TOLERANCE / 2.0, least_scale: 1.0 };
const EXACT: Tolerance = Tolerance { share: 2.0 * f64::EPSILON, least_scale: 0.0 };
/// An objective beyond this has no ordinal of its own for long.
const LARGEST_OBJECTIVE: f64 = 1e150;
/// The work that improving one solution may take.
const POLISH: u64 = 20_000_000;

#[derive(Clone, Copy)]
pub struct Tolerance {
    share: f64,
    least_scale: f64,
}

pub struct Leaf<'s> {
    pub equations: Vec<Equation<'s>>,
    /// By variable, as are all that follow: the kernel's box, within `outer`.
    pub boxes: Vec<Interval>,
    /// What the constraints on the variable alone allow.
    outer: Vec<Interval>,
    /// Its value follows from the integers.
    known: Vec<bool>,
    values: Vec<f64>,
    /// How far off a known value may be; 0 for the others.
    errors: Vec<f64>,
    system: &'s System,
    /// The integers alone violate a row.
    is_refuted: bool,
    /// With the greatest value that the minimised objective may have.
    objective: Option<(Target, f64)>,
}

impl<'s> Leaf<'s> {
    pub fn new(system: &'s System, store: &Store, objective: Option<Target>) -> Self {
        let mut equations = in_force(system, store);
        let mut outer: Vec<Interval> = system.unknowns.iter().map(|unknown| unknown.declared).collect();
        for equation in &equations {
            if let Equation::Row(row) = equation
                && let [(a, x)] = row.terms[..]
            {
                let (within, end) = (&mut outer[x.index()], row.rhs / a);
                let end = within.clamp(end);
                within.min = if row.sense == Sense::Eq || a < 0.0 { end } else { within.min };
                within.max = if row.sense == Sense::Eq || a > 0.0 { end } else { within.max };
            }
        }
        let mut boxes = Vec::with_capacity(outer.len());
        for (unknown, outer) in system.unknowns.iter().zip(&mut outer) {
            let inner = bounds(unknown.var, store);
            match unknown.var {
                FloatVar::Constant(value) => *outer = Interval::point(value),
                FloatVar::Int(x) => *outer = Interval::point(x.min(store) as f64),
                FloatVar::Ordinal(_) if unknown.is_steered => {
                    *outer = Interval::new(outer.clamp(inner.min), outer.clamp(inner.max));
                }
                FloatVar::Ordinal(_) => {}
            }
            boxes.push(Interval::new(outer.clamp(inner.min), outer.clamp(inner.max)));
        }
        let is_refuted = (equations.iter())
            .any(|equation| matches!(equation, Equation::Row(row) if fails_in_integers(row, system, store)));
        equations.retain(|equation| !equation.is_entailed(&outer));
        let known = outer.iter().map(|within| within.width() == 0.0).collect();
        let values = outer.iter().map(|within| within.min).collect();
        let errors = outer.iter().map(|x| if x.width() == 0.0 { error_of(x.min) } else { 0.0 }).collect();
        // What passes the kernel's bound by rounding is still most of a gap better than the best.
        let eased = |target: Target, most: f64| most + 1e-3 * target.gap(most);
        let objective = objective.map(|target| (target, eased(target, target.view(system).max(store))));
        Self { equations, boxes, outer, known, values, errors, system, is_refuted, objective }
    }

    /// Evaluates the variables that follow from the integers, as MiniZinc would. False if that shows there
    /// to be no solution, by exact numbers, a tie or a pole, which a box of rounding errors cannot.
    pub fn evaluate(&mut self) -> bool {
        let count = self.equations.len();
        for is_backwards in [false, true].into_iter().cycle() {
            let mut has_changed = false;
            for at in (0..count).map(|at| if is_backwards { count - 1 - at } else { at }) {
                if let Some((x, value)) = self.equations[at].solve(&self.known, &self.values) {
                    self.learn(at, x, value);
                    has_changed = true;
                }
            }
            if !has_changed {
                break;
            }
        }
        let fails = |equation: &Equation| {
            equation.is_on_pole(|x| self.known[x] && self.errors[x] <= TRUSTED, &self.values)
                || (self.is_known(equation)
                    && Balance::of(equation, self.system, &self.values, &self.errors)
                        .refutes(equation.sense()))
        };
        let is_no_better = |(target, most): (Target, f64)| {
            self.known[target.index] && target.cost(&self.values) - self.errors[target.index] > most
        };
        !self.is_refuted && !self.equations.iter().any(fails) && !self.objective.is_some_and(is_no_better)
    }

    /// Takes the value that an equation gives its last unknown.
    fn learn(&mut self, at: usize, x: usize, value: f64) {
        let equation = &self.equations[at];
        (self.known[x], self.values[x]) = (true, value);
        let balance = Balance::of(equation, self.system, &self.values, &self.errors);
        let mut error = balance.error + balance.amount.abs();
        if let Equation::Row(row) = equation {
            error /= row.terms.iter().find(|term| term.1.index() == x).map_or(1.0, |term| term.0.abs());
        }
        self.values[x] = self.outer[x].clamp(value);
        self.errors[x] = error + if self.values[x] == value { 0.0 } else { error_of(self.values[x]) };
    }

    /// Whether it compares a float with an integer, as rounding does. That can hold exactly at any magnitude.
    fn is_step(&self, equation: &Equation) -> bool {
        matches!(equation, Equation::Row(row) if row.terms.len() == 2
            && row.terms.iter().all(|term| term.0.abs() == 1.0)
            && row.terms.iter().any(|term| matches!(self.system[term.1].var, FloatVar::Int(_))))
    }

    fn is_known(&self, equation: &Equation) -> bool {
        equation.vars().all(|x| self.known[x])
    }

    /// The boxes with the known variables in their places.
    fn pinned(&self, boxes: &[Interval]) -> Vec<Interval> {
        (0..boxes.len())
            .map(|x| if self.known[x] { Interval::point(self.values[x]) } else { boxes[x] })
            .collect()
    }

    /// Moves `point` to a solution in the box, if it can.
    pub fn settle(&self, point: &mut Vec<f64>, tolerance: Tolerance) -> bool {
        newton::repair(&self.equations, &self.pinned(&self.boxes), point);
        self.holds(point, tolerance)
    }

    /// Like `settle`, but for when evaluating went astray through cancellation.
    pub fn settle_afresh(&mut self, point: &mut Vec<f64>) -> bool {
        self.known.iter_mut().zip(&self.outer).for_each(|(known, outer)| *known = outer.width() == 0.0);
        self.settle(point, LENIENT)
    }

    /// Takes `point` if it is a solution as it is, but for the known variables.
    pub fn accept(&self, point: &mut [f64]) -> bool {
        point.iter_mut().zip(self.pinned(&self.boxes)).for_each(|(x, within)| *x = within.clamp(*x));
        self.holds(point, LENIENT)
    }

    fn holds(&self, point: &[f64], tolerance: Tolerance) -> bool {
        let (mut worst, mut least_margin) = (0.0f64, f64::INFINITY);
        for equation in &self.equations {
            let Excess { amount, scale } = equation.excess(point);
            let is_known = self.is_known(equation);
            let violation = match equation.sense() {
                _ if amount.is_nan() => return false,
                Sense::Eq => amount.abs(),
                Sense::Le => amount.max(0.0),
                Sense::Lt if !Balance::of(equation, self.system, point, &self.errors).is_negative() => {
                    return false;
                }
                Sense::Lt => 0.0,
            };
            let Tolerance { share, least_scale } = if is_known { LENIENT } else { tolerance };
            // Huge values must not drown a constant: `x + 1 ≤ x` holds for none of them.
            let is_drowned = matches!(equation, Equation::Row(row) if !is_known && violation > (row.rhs.abs() / 8.0).max(1e-4) && row.rhs != 0.0);
            let is_off_step = violation > 1e-2 && self.is_step(equation);
            if violation > share * scale.max(least_scale) || is_drowned || is_off_step {
                return false;
            }
            match equation.sense() {
                _ if is_known => {}
                Sense::Lt => {
                    least_margin = least_margin.min(amount.abs().max(f64::MIN_POSITIVE) / scale.max(1.0))
                }
                _ => worst = worst.max(violation / scale.max(1.0)),
            }
        }
        let is_better = |(target, most): (Target, f64)| {
            target.cost(point) <= most && target.cost(point).abs() < LARGEST_OBJECTIVE
        };
        // A strict inequality must not owe its margin to the errors of the others.
        least_margin > 16.0 * worst
            && point.iter().all(|x| x.is_finite())
            && self.objective.is_none_or(is_better)
    }

    /// Improves a solution towards a local optimum, by asking for ever better values of the objective.
    /// None is below `floor`. The point may leave the kernel's box.
    pub fn polish(&self, point: &mut Vec<f64>, floor: f64) {
        let Some((target, _)) = self.objective.filter(|(target, _)| !self.known[target.index]) else {
            return;
        };
        let mut boxes = self.pinned(&self.outer);
        let floor = target.sign * self.outer[target.index].clamp(target.sign * floor);
        let mut step = (target.cost(point) - floor).min(1e3 * (1.0 + target.cost(point).abs()));
        let (mut work, mut has_failed) = (0, false);
        for _ in 0..300 {
            let cost = target.cost(point);
            step = step.min(cost - floor);
            if step < 1e-4 * target.gap(cost) || work > POLISH {
                break;
            }
            let mut trial = point.clone();
            boxes[target.index] = Interval::point(target.sign * (cost - step).max(floor));
            work += newton::repair(&self.equations, &boxes, &mut trial);
            if self.holds(&trial, PRECISE) {
                (*point, step) = (trial, if has_failed { step } else { 16.0 * step });
            } else {
                (has_failed, step) = (true, step / 4.0);
            }
        }
    }

    /// Rounds a solution to few digits, if it then holds exactly and is as good.
    pub fn tidy(&self, point: &mut Vec<f64>) {
        for digits in if self.objective.is_some() { &[2, 5, 8, 11][..] } else { &[11] } {
            let short = |(x, &value): (usize, &f64)| {
                let unit = 10f64.powi(digits - value.abs().max(1.0).log10() as i32);
                if self.known[x] || unit < 1.0 {
                    value
                } else {
                    self.outer[x].clamp((value * unit).round() / unit)
                }
            };
            let tidied: Vec<f64> = point.iter().enumerate().map(short).collect();
            let is_as_good = |(target, _): (Target, f64)| {
                target.cost(&tidied) <= target.cost(point) + 1e-3 * target.gap(target.cost(point))
            };
            if self.holds(&tidied, EXACT) && self.objective.is_none_or(is_as_good) {
                return *point = tidied;
            }
        }
    }
}

//! Proving that a float objective has no bound: from a solution, the continuous variables can move along a
//! ray that improves the objective and never leaves a constraint. The simplex suggests the ray, which is
//! then made exact and checked in rational arithmetic.

use num_traits::{Signed, Zero};

use super::rational::{Rational, cancel};
use super::simplex::{Entry, NewRow, Outcome, Simplex};
use crate::floats::{Application, FloatVar, Sense, System, Target, is_exact, root_bounds};
use crate::kernel::{State, Store};
use crate::model::{FloatFunction, FloatId, Model};

const MOST_WORK: u64 = 200_000_000;

/// The directions in which a solution can move for ever. Variables are numbered as in the system.
struct Cone {
    /// The least and greatest step of each variable: -1, 0 or 1.
    steps: Vec<(f64, f64)>,
    /// Each sum is at most 0, or exactly 0 if it is an equation.
    rows: Vec<(Vec<Entry>, bool)>,
}

/// Whether a ray from the solution in the store and `point` improves the model's objective without end.
pub fn is_unbounded(model: &Model, system: &System, store: &Store, point: &[f64]) -> bool {
    Target::of(model).is_some_and(|target| {
        root_bounds(target.view(system), store).min.is_infinite()
            && is_endless(system, store, point, target.index, target.sign)
    })
}

/// `sign` times the variable `objective` is minimised.
fn is_endless(system: &System, store: &Store, point: &[f64], objective: usize, sign: f64) -> bool {
    let Some(cone) = Cone::at(system, store, point) else { return false };
    let Some(ray) = cone.steepest(objective, sign) else { return false };
    let is_tight = |(terms, is_equation): &&(Vec<Entry>, bool)| {
        let products = terms.iter().map(|&(i, a)| a * ray[i as usize]);
        *is_equation || products.clone().sum::<f64>() > -1e-9 * products.map(f64::abs).sum::<f64>()
    };
    let moving = |terms: &[Entry]| terms.iter().copied().filter(|term| ray[term.0 as usize] != 0.0).collect();
    let tight: Vec<Vec<Entry>> = cone.rows.iter().filter(is_tight).map(|row| moving(&row.0)).collect();
    cancel(&tight, &ray, &mut 0).is_some_and(|exact| {
        !exact[objective].is_zero() && exact[objective].is_negative() == (sign > 0.0) && cone.contains(&exact)
    })
}

impl Cone {
    fn at(system: &System, store: &Store, point: &[f64]) -> Option<Self> {
        let steps = system.unknowns.iter().map(|unknown| {
            let step = |end: f64| if end.is_infinite() { end.signum() } else { 0.0 };
            let is_continuous = matches!(unknown.var, FloatVar::Ordinal(_));
            if is_continuous { (step(unknown.declared.min), step(unknown.declared.max)) } else { (0.0, 0.0) }
        });
        let mut cone = Self { steps: steps.collect(), rows: Vec::new() };
        system.applications.iter().for_each(|call| cone.follow(call, system, point));
        for row in system.rows.iter().filter(|row| !store.is_false(row.condition)) {
            cone.add(&row.terms, row.sense == Sense::Eq);
        }
        for selection in &system.selections {
            let chosen = selection.array[(selection.index.value(store)? - selection.first) as usize];
            cone.add(&[(1.0, chosen), (-1.0, selection.result)], true);
        }
        Some(cone)
    }

    /// Keeps a function to the linear piece that the point is on. If it has none, its variables stand still.
    fn follow(&mut self, call: &Application, system: &System, point: &[f64]) {
        let value = |x: FloatId| point[x.index()];
        let is_factor = |x: FloatId| match system[x].var {
            FloatVar::Int(_) => is_exact(value(x)),
            var => matches!(var, FloatVar::Constant(_)),
        };
        let (slope, along) = match (call.function, &call.args[..]) {
            (FloatFunction::Abs, &[x]) => {
                self.add(&[(-value(x).signum(), x)], false);
                (value(x).signum(), x)
            }
            (FloatFunction::Max | FloatFunction::Min, &[first, ..]) => {
                let sign = if call.function == FloatFunction::Max { 1.0 } else { -1.0 };
                let further = |best, &x| if sign * value(x) > sign * value(best) { x } else { best };
                let extreme = call.args.iter().fold(first, further);
                call.args.iter().for_each(|&x| self.add(&[(sign, x), (-sign, extreme)], false));
                (1.0, extreme)
            }
            (FloatFunction::Times, &[k, x]) if is_factor(k) => (value(k), x),
            (FloatFunction::Times, &[x, k]) if is_factor(k) => (value(k), x),
            (FloatFunction::Div, &[x, k]) if is_factor(k) => {
                return self.add(&[(value(k), call.result), (-1.0, x)], true);
            }
            (_, args) => {
                return args.iter().chain([&call.result]).for_each(|x| self.steps[x.index()] = (0.0, 0.0));
            }
        };
        self.add(&[(slope, along), (-1.0, call.result)], true);
    }

    /// Only a sum of two terms may have a variable twice.
    fn add(&mut self, terms: &[(f64, FloatId)], is_equation: bool) {
        let mut terms: Vec<Entry> = match *terms {
            [(a, x), (b, y)] if x == y => vec![(x.0, a + b)],
            _ => terms.iter().map(|&(a, x)| (x.0, a)).collect(),
        };
        terms.retain(|&(x, a)| a != 0.0 && self.steps[x as usize] != (0.0, 0.0));
        if !terms.is_empty() {
            self.rows.push((terms, is_equation));
        }
    }

    /// A direction that improves the objective, up to rounding.
    fn steepest(&self, objective: usize, sign: f64) -> Option<Vec<f64>> {
        let scaled = |(terms, is_equation): &(Vec<Entry>, bool)| {
            let largest = terms.iter().fold(0.0, |most, term| term.1.abs().max(most));
            let terms = terms.iter().map(|&(x, a)| (x, a / largest)).collect();
            NewRow { terms, lower: if *is_equation { 0.0 } else { f64::NEG_INFINITY }, upper: 0.0 }
        };
        let mut simplex = Simplex::default();
        simplex.tolerance = 1e-12;
        simplex.reshape(self.steps.len(), |_| true, self.rows.iter().map(scaled).collect());
        self.steps.iter().enumerate().for_each(|(x, &(least, most))| simplex.set_bounds(x, least, most));
        simplex.set_cost(objective, sign);
        let is_solved = simplex.solve(MOST_WORK, f64::INFINITY) == Outcome::Optimal;
        let step = |x| Some(simplex.value(x)).filter(|step| step.abs() > 1e-11).unwrap_or(0.0);
        (is_solved && sign * step(objective) < 0.0).then(|| (0..self.steps.len()).map(step).collect())
    }

    fn contains(&self, ray: &[Rational]) -> bool {
        let keeps_row = |(terms, is_equation): &(Vec<Entry>, bool)| {
            let change: Option<Rational> =
                terms.iter().map(|&(i, a)| Some(Rational::from_float(a)? * &ray[i as usize])).sum();
            change.is_some_and(|change| change.is_zero() || (change.is_negative() && !is_equation))
        };
        let keeps_domain = |(step, &(least, most)): (&Rational, &(f64, f64))| {
            step.is_zero() || if step.is_positive() { most > 0.0 } else { least < 0.0 }
        };
        self.rows.iter().all(keeps_row) && ray.iter().zip(&self.steps).all(keeps_domain)
    }
}

//! Proving that an objective has no bound: from a solution, some variables can move along a ray that improves the
//! objective and never leaves a constraint. The simplex suggests the ray, which is then made exact and checked in
//! rational arithmetic.

mod floats;
mod integers;

pub use floats::has_float_ray;
pub use integers::has_integer_ray;

use num_traits::{Signed, Zero};

use super::rational::{Rational, cancel};
use super::simplex::{Entry, NewRow, Outcome, Simplex};

const MOST_WORK: u64 = 200_000_000;

/// The directions in which a solution can move for ever.
struct Cone {
    /// The least and greatest step of each variable: -1, 0 or 1.
    steps: Vec<(f64, f64)>,
    /// Each sum is at most 0, or exactly 0 if it is an equation.
    rows: Vec<(Vec<Entry>, bool)>,
}

impl Cone {
    /// No variable occurs twice.
    fn add_row(&mut self, mut terms: Vec<Entry>, is_equation: bool) {
        terms.retain(|&(x, a)| a != 0.0 && !self.stands_still(x as usize));
        if !terms.is_empty() {
            self.rows.push((terms, is_equation));
        }
    }

    fn stands_still(&self, x: usize) -> bool {
        self.steps[x] == (0.0, 0.0)
    }

    /// Whether some direction lowers `sign` times the variable `objective`.
    fn improves(&self, objective: usize, sign: f64) -> bool {
        let Some(ray) = self.steepest(objective, sign) else { return false };
        let is_tight = |(terms, is_equation): &&(Vec<Entry>, bool)| {
            let products = terms.iter().map(|&(i, a)| a * ray[i as usize]);
            *is_equation || products.clone().sum::<f64>() > -1e-9 * products.map(f64::abs).sum::<f64>()
        };
        let moving =
            |terms: &[Entry]| terms.iter().copied().filter(|term| ray[term.0 as usize] != 0.0).collect();
        let tight: Vec<Vec<Entry>> = self.rows.iter().filter(is_tight).map(|row| moving(&row.0)).collect();
        cancel(&tight, &ray, &mut 0).is_some_and(|exact| {
            !exact[objective].is_zero()
                && exact[objective].is_negative() == (sign > 0.0)
                && self.contains(&exact)
        })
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

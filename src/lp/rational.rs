//! Exact cancellation. A rounding error times an infinite bound is infinite, so a proof about unbounded
//! columns needs coefficients that are exactly 0. Every double is a rational number, and these are found
//! by Gaussian elimination on the rationals.

use std::collections::BTreeMap;

pub use num_rational::BigRational as Rational;
use num_traits::Zero;

use super::simplex::Entry;

/// The most work for one system.
const MOST_WORK: u64 = 200_000_000;

/// Moves as few of `values` as it takes to make every equation's sum exactly 0. None if that is too much work,
/// or some number is not finite.
pub fn cancel(equations: &[Vec<Entry>], values: &[f64], work: &mut u64) -> Option<Vec<Rational>> {
    let limit = *work + MOST_WORK;
    let exact =
        |terms: &Vec<Entry>| terms.iter().map(|&(i, a)| Some((i, Rational::from_float(a)?))).collect();
    let mut open: Vec<BTreeMap<u32, Rational>> = equations.iter().map(exact).collect::<Option<_>>()?;
    let mut solved = Vec::new();
    while let Some(shortest) = (0..open.len()).min_by_key(|&k| open[k].len()) {
        let mut equation = open.swap_remove(shortest);
        *work += 3 * open.len() as u64;
        let Some((unknown, pivot)) = equation.pop_first() else { continue };
        equation.values_mut().for_each(|a| *a /= -&pivot);
        for other in &mut open {
            let Some(factor) = other.remove(&unknown) else { continue };
            for (&i, a) in &equation {
                let sum = other.remove(&i).unwrap_or_else(Rational::zero) + &factor * a;
                let bits = sum.numer().bits() + sum.denom().bits();
                *work += 100 + 10 * bits + bits * bits / 100;
                other.extend((!sum.is_zero()).then_some((i, sum)));
            }
            if *work > limit {
                return None;
            }
        }
        solved.push((unknown, equation));
    }
    let mut values: Vec<Rational> =
        values.iter().map(|&value| Rational::from_float(value)).collect::<Option<_>>()?;
    for (unknown, equation) in solved.into_iter().rev() {
        *work += 1000 * equation.len() as u64;
        values[unknown as usize] = equation.iter().map(|(&i, a)| a * &values[i as usize]).sum();
    }
    Some(values)
}

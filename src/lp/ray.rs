//! Proving that a float objective has no bound: from a solution, the continuous variables can move along a
//! ray that improves the objective and never leaves a constraint. The simplex suggests the ray, which is
//! then made exact and checked against the float constraints themselves.

use num_traits::{Signed, Zero};

use super::rational::{Rational, cancel};
use super::simplex::Entry;
use crate::kernel::{State, Store};
use crate::model::FloatId;
use crate::propagators::floats::{Sense, System};

/// The store holds a solution. `ray` is by variable of the system, and 0 for all but the continuous ones.
/// `objective` must move in the direction that it has there.
pub fn is_endless(system: &System, store: &Store, ray: &[f64], objective: usize) -> bool {
    let moving = |terms: &[(f64, FloatId)]| -> Vec<Entry> {
        terms.iter().filter(|term| ray[term.1.index()] != 0.0).map(|&(a, x)| (x.0, a)).collect()
    };
    let in_force = system.rows.iter().filter(|row| !store.is_false(row.condition));
    let mut rows: Vec<(Vec<Entry>, bool)> =
        in_force.map(|row| (moving(&row.terms), row.sense == Sense::Eq)).collect();
    for selection in &system.selections {
        let chosen =
            selection.index.value(store).map(|index| selection.array[(index - selection.first) as usize]);
        let Some(chosen) = chosen else { return false };
        rows.extend(
            (chosen != selection.result).then(|| (moving(&[(1.0, chosen), (-1.0, selection.result)]), true)),
        );
    }
    let is_tight = |(terms, is_equation): &&(Vec<Entry>, bool)| {
        let products = terms.iter().map(|&(i, a)| a * ray[i as usize]);
        *is_equation || products.clone().sum::<f64>() > -1e-9 * products.map(f64::abs).sum::<f64>()
    };
    let tight: Vec<Vec<Entry>> = rows.iter().filter(is_tight).map(|row| row.0.clone()).collect();
    let Some(exact) = cancel(&tight, ray, &mut 0) else { return false };
    let keeps_row = |(terms, is_equation): &(Vec<Entry>, bool)| {
        let change: Option<Rational> =
            terms.iter().map(|&(i, a)| Some(Rational::from_float(a)? * &exact[i as usize])).sum();
        change.is_some_and(|change| change.is_zero() || (change.is_negative() && !is_equation))
    };
    let keeps_domain = |(step, unknown): (&Rational, &crate::propagators::floats::Unknown)| {
        step.is_zero()
            || if step.is_positive() { unknown.declared.max } else { unknown.declared.min }.is_infinite()
    };
    let mut applied =
        system.applications.iter().flat_map(|function| function.args.iter().chain([&function.result]));
    !exact[objective].is_zero()
        && exact[objective].is_positive() == (ray[objective] > 0.0)
        && rows.iter().all(keeps_row)
        && exact.iter().zip(&system.unknowns).all(keeps_domain)
        && applied.all(|x| exact[x.index()].is_zero())
}

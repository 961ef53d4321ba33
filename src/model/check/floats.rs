//! Float constraints, within the tolerance.
//!
//! `=` and `≤` may be off by the tolerance; `<` and `≠` hold as they stand. So close to a tie both a
//! relation and its negation pass, and a Boolean that controls it may be either.

use crate::model::FloatComparison::{Eq, Le, Lt, Ne};
use crate::model::{FEASIBILITY_TOLERANCE, FloatFunction, FloatRelation, FloatSet, Rounding, Solution};

/// Whether the relation may be said to have the given truth.
pub fn agrees(relation: &FloatRelation, truth: bool, solution: &Solution) -> bool {
    let holds = match *relation {
        FloatRelation::Linear { ref terms, comparison, rhs } => {
            let terms = || terms.iter().map(|&(a, x)| a * solution[x]);
            let excess = sum(terms().chain([-rhs]));
            let allowed = allowance(terms().map(f64::abs).sum::<f64>() + rhs.abs());
            return allowed.is_finite()
                && match (comparison, truth) {
                    (Eq, true) | (Ne, false) => excess.abs() <= allowed,
                    (Eq, false) | (Ne, true) => excess != 0.0,
                    (Le, true) => excess <= allowed,
                    (Le, false) => excess > 0.0,
                    (Lt, true) => excess < 0.0,
                    (Lt, false) => excess >= -allowed,
                };
        }
        FloatRelation::Member(x, ref set) if !truth => {
            return !set.ranges().iter().any(|&(min, max)| (min..=max).contains(&solution[x]));
        }
        FloatRelation::Member(x, ref set) => is_member(solution[x], set),
        FloatRelation::OfInt(int, x) => is_near(solution[x], solution[int] as f64),
        FloatRelation::Rounded(rounding, x, int) => {
            let (x, int) = (solution[x], solution[int] as f64);
            let allowed = allowance(x.abs() + int.abs()).min(0.1);
            let (low, has_low, has_high) = match rounding {
                Rounding::Floor => (0.0, true, false),
                Rounding::Ceil => (-1.0, false, true),
                Rounding::Nearest => (-0.5, int > 0.0, int < 0.0),
            };
            let is_within = |terms: [f64; 3], is_closed| sum(terms) < if is_closed { allowed } else { 0.0 };
            is_within([int, low, -x], has_low) && is_within([x, -int, -low - 1.0], has_high)
        }
        FloatRelation::Equals { function, ref args, result } => {
            let args: Vec<f64> = args.iter().map(|&x| solution[x]).collect();
            is_near(solution[result], evaluate(function, &args))
        }
        FloatRelation::Element { index, first, ref array, result } => {
            let at = solution[index].checked_sub(first).and_then(|at| usize::try_from(at).ok());
            at.and_then(|at| array.get(at)).is_some_and(|&item| is_near(solution[result], solution[item]))
        }
        FloatRelation::Ordinal(x, int) => solution[int] == crate::ordinal::of(solution[x]),
    };
    holds == truth
}

pub fn is_member(value: f64, set: &FloatSet) -> bool {
    value.is_finite() && set.ranges().iter().any(|&(min, max)| is_near(value, value.clamp(min, max)))
}

/// Compensated (Neumaier 1974), so that the order of the terms does not decide a comparison.
fn sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (total, lost) = terms.into_iter().fold((0.0f64, 0.0), |(total, lost), term| {
        let (large, small) = if total.abs() >= term.abs() { (total, term) } else { (term, total) };
        (total + term, lost + (large - (total + term) + small))
    });
    total + lost
}

fn allowance(magnitude: f64) -> f64 {
    FEASIBILITY_TOLERANCE * magnitude.max(1.0)
}

fn is_near(value: f64, exact: f64) -> bool {
    exact.is_finite() && (value - exact).abs() <= allowance(value.abs() + exact.abs())
}

/// Not finite where the function is undefined. The search computes with the platform's functions, and this with those
/// of `libm`, so that neither vouches for itself.
fn evaluate(function: FloatFunction, args: &[f64]) -> f64 {
    use FloatFunction::*;
    let unary: fn(f64) -> f64 = match function {
        Times => return args.iter().product(),
        Div => return args[0] / args[1],
        Pow => return libm::pow(args[0], args[1]),
        Min => return args.iter().copied().reduce(libm::fmin).unwrap_or(f64::NAN),
        Max => return args.iter().copied().reduce(libm::fmax).unwrap_or(f64::NAN),
        Abs => libm::fabs,
        Sqrt => libm::sqrt,
        Exp => libm::exp,
        Ln => libm::log,
        Log2 => libm::log2,
        Log10 => libm::log10,
        Sin => libm::sin,
        Cos => libm::cos,
        Tan => libm::tan,
        Asin => libm::asin,
        Acos => libm::acos,
        Atan => libm::atan,
        Sinh => libm::sinh,
        Cosh => libm::cosh,
        Tanh => libm::tanh,
        Asinh => libm::asinh,
        Acosh => libm::acosh,
        Atanh => libm::atanh,
    };
    unary(args[0])
}

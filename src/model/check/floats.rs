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
            let excess = terms().sum::<f64>() - rhs;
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
            let (rest, allowed) = (x - int, allowance(x.abs() + int.abs()));
            let (least, most) = match rounding {
                Rounding::Floor => (-allowed, 1f64.next_down()),
                Rounding::Ceil => (-1f64.next_down(), allowed),
                Rounding::Nearest => (
                    if int > 0.0 { -0.5 - allowed } else { -0.5f64.next_down() },
                    if int < 0.0 { 0.5 + allowed } else { 0.5f64.next_down() },
                ),
            };
            (least..=most).contains(&rest)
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

fn allowance(magnitude: f64) -> f64 {
    FEASIBILITY_TOLERANCE * magnitude.max(1.0)
}

fn is_near(value: f64, exact: f64) -> bool {
    exact.is_finite() && (value - exact).abs() <= allowance(value.abs() + exact.abs())
}

/// Not finite where the function is undefined.
fn evaluate(function: FloatFunction, args: &[f64]) -> f64 {
    use FloatFunction::*;
    let x = args[0];
    match function {
        Times => x * args[1],
        Div => x / args[1],
        Pow => x.powf(args[1]),
        Min => args.iter().copied().fold(x, f64::min),
        Max => args.iter().copied().fold(x, f64::max),
        Abs => x.abs(),
        Sqrt => x.sqrt(),
        Exp => x.exp(),
        Ln => x.ln(),
        Log2 => x.log2(),
        Log10 => x.log10(),
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.tan(),
        Asin => x.asin(),
        Acos => x.acos(),
        Atan => x.atan(),
        Sinh => x.sinh(),
        Cosh => x.cosh(),
        Tanh => x.tanh(),
        Asinh => x.asinh(),
        Acosh => x.acosh(),
        Atanh => x.atanh(),
    }
}

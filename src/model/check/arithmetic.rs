//! Exact sums and function values.

use std::cmp::Ordering;

use crate::model::{Function, Solution, VarId};

/// Compares `Σ coefficient · variable` with `rhs`.
pub fn compare_sum(terms: &[(i64, VarId)], rhs: i64, solution: &Solution) -> Ordering {
    // The difference is `laps · 2^128 + low`.
    let (mut laps, mut low) = (0i64, -i128::from(rhs));
    for &(coefficient, x) in terms {
        let term = i128::from(coefficient) * i128::from(solution[x]);
        let (sum, lapped) = low.overflowing_add(term);
        if lapped {
            laps += if term > 0 { 1 } else { -1 };
        }
        low = sum;
    }
    (laps, low).cmp(&(0, 0))
}

/// `None` if the function is undefined, or its value is too large for any variable to take.
pub fn evaluate(function: &Function, solution: &Solution) -> Option<i64> {
    let offset = |index: VarId, first: i64| usize::try_from(solution[index].checked_sub(first)?).ok();
    match *function {
        Function::Abs(x) => solution[x].checked_abs(),
        Function::Times(x, y) => solution[x].checked_mul(solution[y]),
        Function::Div(x, y) => solution[x].checked_div(solution[y]),
        Function::Mod(_, y) if solution[y] == -1 => Some(0),
        Function::Mod(x, y) => solution[x].checked_rem(solution[y]),
        Function::Pow(x, y) => power(solution[x], solution[y]),
        Function::Min(ref vars) => vars.iter().map(|&x| solution[x]).min(),
        Function::Max(ref vars) => vars.iter().map(|&x| solution[x]).max(),
        Function::Element { index, first, ref array } => Some(solution[*array.get(offset(index, first)?)?]),
        Function::Element2d { row, column, first, width, ref array } => {
            let column = offset(column, first.1).filter(|&column| column < width as usize)?;
            let at = offset(row, first.0)?.checked_mul(width as usize)?.checked_add(column)?;
            Some(solution[*array.get(at)?])
        }
    }
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    match (base, exponent) {
        (_, 0) | (1, _) => Some(1),
        (0, _) => (exponent > 0).then_some(0),
        (-1, _) => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        (_, ..0) => Some(0),
        _ => base.checked_pow(u32::try_from(exponent).ok()?),
    }
}

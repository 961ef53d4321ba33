//! Mixed-integer rounding (Marchand and Wolsey 2001) in integer arithmetic. On a row of the tableau it gives
//! Gomory's mixed-integer cut.

use super::{Knapsack, Source};

/// The rounded inequality is scaled by this and rounded again, which keeps its coefficients small.
const RESOLUTION: i128 = 120;
/// How many coefficients are tried as the divisor.
const DIVISORS: usize = 5;

/// The deepest rounding. The divisor is the coefficient of the `basic` column if there is one.
pub(super) fn separate(knapsack: Knapsack, basic: Option<u32>) -> Option<Knapsack> {
    let inner = knapsack.items.iter().filter(|(_, distance)| match distance.source {
        Source::Column(column) => basic.map_or(distance.value > 1e-3, |basic| basic == column),
        Source::Row(_) => false,
    });
    let mut divisors: Vec<i128> = inner.map(|item| item.0.abs()).collect();
    divisors.sort_unstable_by(|a, b| b.cmp(a));
    divisors.dedup();
    divisors.truncate(DIVISORS);
    let depth = |cut: &Knapsack| {
        let activity: f64 = cut.items.iter().map(|(a, distance)| *a as f64 * distance.value).sum();
        let length: f64 = cut.items.iter().map(|item| (item.0 as f64).powi(2)).sum();
        (activity - cut.max as f64) / (1.0 + length).sqrt()
    };
    let cuts = divisors.into_iter().filter_map(|divisor| rounded(knapsack.clone(), divisor));
    cuts.map(|cut| (depth(&cut), cut))
        .filter(|cut| cut.0 > 0.0)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|cut| cut.1)
}

fn rounded(mut knapsack: Knapsack, divisor: i128) -> Option<Knapsack> {
    // A coefficient just below a multiple is rounding noise, and raising it costs next to nothing.
    for (a, distance) in &mut knapsack.items {
        let lack = (-*a).rem_euclid(divisor);
        if let Some(cost) = lack.checked_mul(distance.span.into()).filter(|&cost| cost <= divisor >> 20) {
            *a += lack;
            knapsack.max += cost;
        }
    }
    let remainder = knapsack.max.rem_euclid(divisor);
    if remainder.min(divisor - remainder) < divisor / 50 {
        return None;
    }
    for (a, _) in &mut knapsack.items {
        let beyond = (a.rem_euclid(divisor) - remainder).max(0);
        *a = RESOLUTION * a.div_euclid(divisor) + RESOLUTION * beyond / (divisor - remainder);
    }
    knapsack.max = knapsack.max.div_euclid(divisor).checked_mul(RESOLUTION)?;
    Some(knapsack)
}

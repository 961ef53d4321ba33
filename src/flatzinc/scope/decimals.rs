//! Recovering the decimal that a constant was meant to be.
//!
//! MiniZinc moves constants to one side in floating point, so `100.2 + x ≤ 100.5` arrives as
//! `x ≤ 0.2999999999999972`. That is too far from 0.3 for a tie, and would lose the solution `x = 0.3`.

use crate::model::FEASIBILITY_TOLERANCE;

/// Numbers of digits, each with the share by which a constant may miss such a decimal. About one constant in
/// 50,000 comes that near by chance.
const REACHES: [(usize, f64); 2] = [(6, 1e-11), (8, 1e-13)];
/// A constant that misses by no more than this share ties with the decimal anyway.
const TIED: f64 = 8.0 * f64::EPSILON;
/// MiniZinc prints this many digits, less any zeros at the end.
const PRINTED: usize = 16;

/// The short decimal that `constant` was computed to be, or else itself.
pub fn mended(constant: f64) -> f64 {
    if constant.fract() == 0.0 || rounded(constant, PRINTED - 2) == constant {
        return constant;
    }
    let near = |&(digits, reach): &(usize, f64)| {
        let (decimal, size) = (rounded(constant, digits), constant.abs());
        let miss = (decimal - constant).abs();
        let is_near = TIED * size < miss && miss <= (reach * size).min(FEASIBILITY_TOLERANCE / 10.0);
        (is_near && seems_computed(constant, miss)).then_some(decimal)
    };
    REACHES.iter().find_map(near).unwrap_or(constant)
}

/// A range only grows: MiniZinc derives bounds too, and one that is near a decimal by chance may be attained.
pub fn mended_range(&(min, max): &(f64, f64)) -> (f64, f64) {
    (min.min(mended(min)), max.max(mended(max)))
}

/// It has all its digits, or is a multiple of a power of two near its error, as a difference of doubles is.
fn seems_computed(constant: f64, error: f64) -> bool {
    let grain = (error / 2.0).log2().ceil().exp2();
    rounded(constant, PRINTED - 1) != constant
        || rounded((constant / grain).round() * grain, PRINTED) == constant
}

fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_subtraction_left_is_mended() {
        for (computed, meant) in [(100.5 - 100.2, 0.3), (329.72 - 330.73, -1.01), (9e5 - 887654.33, 12345.67)]
        {
            assert_ne!(computed, meant);
            assert_eq!(mended(computed), meant);
        }
    }

    #[test]
    fn differences_of_prices_come_to_a_tie_at_worst() {
        for cents in 5..2000 {
            let meant = f64::from(cents) / 100.0;
            let printed = rounded(f64::from(32972 + cents) / 100.0 - 329.72, PRINTED);
            let is_kept = rounded(printed, PRINTED - 2) == printed;
            assert!(is_kept || (mended(printed) - meant).abs() <= TIED * printed, "{printed}");
        }
    }

    #[test]
    fn a_range_is_mended_outwards_only() {
        let (below, above) = (0.2999999999999972, 0.3000000000000114);
        assert_eq!(mended_range(&(below, below)), (below, 0.3));
        assert_eq!(mended_range(&(above, above)), (0.3, above));
    }

    #[test]
    fn other_constants_stay() {
        for constant in [
            1.0 + 1e-12,
            0.99999999999999,
            2.99999999999998,
            1e12 + 0.95,
            1.0 / 3.0,
            5f64.next_down(),
            f64::INFINITY,
        ] {
            assert_eq!(mended(constant), constant);
        }
    }
}

//! Real numbers in order, as integers: how a float variable is kept in an integer one.
//!
//! The ordinals `±2^62` cut the real line into cells. Zero and each double of a magnitude between 2^-511
//! and 2^513 have a cell of their own. The cells `±1` also hold all that is nearer to zero, and the two
//! outermost all that is beyond them.

const LAST: i64 = 1 << 62;
/// The bits of 2^-511.
const FIRST_BITS: i64 = 512 << 52;

/// The cell of a number that is not NaN. It never falls as the number rises.
#[inline]
pub fn of(value: f64) -> i64 {
    if value == 0.0 {
        return 0;
    }
    let magnitude = (value.abs().to_bits() as i64 - FIRST_BITS + 1).clamp(1, LAST);
    if value < 0.0 { -magnitude } else { magnitude }
}

/// The double that a cell is named after.
#[inline]
pub fn value(cell: i64) -> f64 {
    if cell == 0 {
        return 0.0;
    }
    f64::from_bits((cell.saturating_abs().min(LAST) - 1 + FIRST_BITS) as u64).copysign(cell as f64)
}

/// No number in the cell is below this.
#[inline]
pub fn low(cell: i64) -> f64 {
    match cell {
        1 => 0.0,
        _ if cell <= -LAST => f64::NEG_INFINITY,
        _ => value(cell),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_in_order_and_hold_their_numbers() {
        let positive = [5e-324, 1e-200, 1.5e-154, 1e-9, 1.0, 1.0f64.next_up(), 1e154, 1e200, f64::INFINITY];
        let numbers: Vec<f64> = positive.iter().rev().map(|x| -x).chain([0.0]).chain(positive).collect();
        assert!(numbers.is_sorted_by_key(|&x| of(x)));
        for x in numbers {
            assert!(low(of(x)) <= x && x <= -low(-of(x)), "{x}");
            assert!(value(of(x)) == x || !(1.5e-154..=1e154).contains(&x.abs()), "{x}");
        }
        assert_eq!(of(1.0f64.next_up()), of(1.0) + 1);
        assert_eq!((of(f64::NEG_INFINITY), of(-0.0)), (-crate::kernel::LIMIT, 0));
    }
}

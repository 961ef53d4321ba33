//! Which numbers are what they seem, and arithmetic that rounds only when it has to, and then downwards.

use super::interval::SLOP;

/// Two sides are equal if they differ by less than this share of those of their terms that were rounded.
pub const TIE: f64 = 8.0 * f64::EPSILON;
/// A term of this magnitude widens no tie: its rounding is too coarse to tell one.
pub const UNTIED: f64 = 1e8;

/// Whether it is a whole number below 2^53, or a decimal of at most 15 digits that a double holds exactly.
#[inline]
pub fn is_exact(value: f64) -> bool {
    /// By the number of binary places, each of which takes a decimal place.
    const BELOW: [f64; 11] = [(1u64 << 53) as f64, 1e14, 1e13, 1e12, 1e11, 1e10, 1e9, 1e8, 1e7, 1e6, 1e5];
    let scaled = value * 1024.0;
    let whole = scaled as i64;
    whole as f64 == scaled && value.abs() < BELOW[10 - whole.trailing_zeros().min(10) as usize]
}

/// By what share a constant may be off. One with many digits was probably computed, and not written.
pub fn uncertainty(constant: f64) -> f64 {
    match constant {
        _ if is_exact(constant) || constant.is_infinite() => 0.0,
        _ if format!("{constant:.11e}").parse() == Ok(constant) => f64::EPSILON,
        _ => SLOP,
    }
}

/// The rounded sum, and what it lacks (Knuth's two-sum).
#[inline]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let of_b = sum - a;
    (sum, (a - (sum - of_b)) + (b - of_b))
}

#[inline]
fn down((rounded, lack): (f64, f64)) -> f64 {
    if lack < 0.0 { rounded.next_down() } else { rounded }
}

/// Of exact numbers.
#[inline]
pub fn product_down(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() < 1e9 { product } else { down((product, a.mul_add(b, -product))) }
}

/// By a positive divisor.
#[inline]
pub fn quotient_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if b == 1.0 { a } else { -down((-quotient, quotient.mul_add(b, -a))) }
}

/// A sum of finite numbers in twice the precision, never above the true one.
#[derive(Clone, Copy, Default)]
pub struct LongSum {
    high: f64,
    low: f64,
}

impl LongSum {
    #[inline]
    pub fn plus(self, term: f64) -> Self {
        let (high, lack) = two_sum(self.high, term);
        Self { high, low: down(two_sum(self.low, lack)) }
    }

    /// Rounded downwards.
    #[inline]
    pub fn value(self) -> f64 {
        down(two_sum(self.high, self.low))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_was_read_without_rounding_is_exact() {
        for exact in [0.0, -3.0, 0.125, 1e15 + 1.0, 1e12 + 0.5, -9007199254740991.0] {
            assert!(is_exact(exact), "{exact}");
        }
        for rounded in [0.1, 1e15 + 0.1, 1e12 + 0.95, 1e-300, 1e16, -1e23, f64::NEG_INFINITY] {
            assert!(!is_exact(rounded), "{rounded}");
        }
    }

    #[test]
    fn results_are_exact_or_on_the_safe_side() {
        let sum = |terms: &[f64]| terms.iter().fold(LongSum::default(), |sum, &term| sum.plus(term)).value();
        assert_eq!((sum(&[1e20, 1.0, -1e20]), sum(&[1.0, -1e-20])), (1.0, 1f64.next_down()));
        assert_eq!((quotient_up(1.0, 3.0), quotient_up(-6.0, 3.0)), ((1f64 / 3.0).next_up(), -2.0));
        for (a, b) in [(3, (1i64 << 52) + 1), (-3, (1 << 52) + 1), (7, 1 << 52)] {
            let product = product_down(a as f64, b as f64);
            assert!(product as i64 <= a * b && a * b < product.next_up() as i64);
        }
    }
}

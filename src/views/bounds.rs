//! The interval that a view's value lies in.

use crate::kernel::LIMIT;

/// Stands for every magnitude past [`LIMIT`], which no variable can equal.
const BEYOND: i64 = LIMIT + 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub min: i64,
    pub max: i64,
}

impl Bounds {
    /// The bounds of a function that is undefined on all of its operands' values.
    pub const EMPTY: Self = Self { min: BEYOND, max: -BEYOND };

    #[inline]
    pub fn new(min: i64, max: i64) -> Self {
        Self { min, max }
    }

    #[inline]
    pub fn point(value: i64) -> Self {
        Self::new(value, value)
    }

    #[inline]
    pub fn value(self) -> Option<i64> {
        (self.min == self.max).then_some(self.min)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.min > self.max
    }

    #[inline]
    pub fn contains(self, value: i64) -> bool {
        self.min <= value && value <= self.max
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.min <= other.max && other.min <= self.max
    }

    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self::new(self.min.max(-self.max).max(0), self.max.max(-self.min))
    }

    /// The greatest distance from zero.
    pub fn magnitude(self) -> u64 {
        self.min.unsigned_abs().max(self.max.unsigned_abs())
    }

    /// The distance between the ends.
    pub fn width(self) -> u64 {
        self.max.abs_diff(self.min)
    }
}

impl std::ops::Neg for Bounds {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.max, -self.min)
    }
}

impl std::ops::Add for Bounds {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.min + other.min, self.max + other.max)
    }
}

/// A product, or `±BEYOND` if it is past the limit.
#[inline]
pub fn product(a: i64, b: i64) -> i64 {
    match a.checked_mul(b) {
        Some(exact) if exact.unsigned_abs() <= LIMIT as u64 => exact,
        _ => beyond((a < 0) != (b < 0)),
    }
}

#[cold]
fn beyond(negative: bool) -> i64 {
    if negative { -BEYOND } else { BEYOND }
}

/// `a / b` rounded down, for a positive `b`.
#[inline]
pub fn floor_div(a: i64, b: i64) -> i64 {
    if b == 1 { a } else { a.div_euclid(b) }
}

/// `a / b` rounded up, for a positive `b`.
#[inline]
pub fn ceil_div(a: i64, b: i64) -> i64 {
    -floor_div(-a, b)
}

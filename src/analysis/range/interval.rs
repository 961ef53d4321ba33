//! Intervals over all the integers.
//!
//! Every operation rounds outwards, so its result holds every true value. An outer end is a number of
//! magnitude below [`VAST`], or `±VAST` for "finite, but too large to hold", or `±INFINITE`. Those two
//! bound nothing, and no arithmetic makes a number of them again. An inner end is cut off at `±VAST`.

use std::ops::{Add, Mul, Neg};

pub const VAST: i128 = 1 << 125;
pub const INFINITE: i128 = VAST + 1;

/// Empty if `min > max`. Arithmetic is for intervals that are not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub min: i128,
    pub max: i128,
}

impl Interval {
    pub const ALL: Self = Self::new(-INFINITE, INFINITE);
    pub const EMPTY: Self = Self::new(INFINITE, -INFINITE);

    pub const fn new(min: i128, max: i128) -> Self {
        Self { min, max }
    }

    pub fn point(value: impl Into<i128>) -> Self {
        let value = value.into();
        Self::new(value, value)
    }

    pub fn at_least(min: i128) -> Self {
        Self::new(min, INFINITE)
    }

    pub fn at_most(max: i128) -> Self {
        Self::new(-INFINITE, max)
    }

    pub fn is_empty(self) -> bool {
        self.min > self.max
    }

    pub fn is_infinite(self) -> bool {
        self.min == -INFINITE || self.max == INFINITE
    }

    /// The member, if there is exactly one.
    pub fn value(self) -> Option<i128> {
        (self.min == self.max && self.min.abs() < VAST).then_some(self.min)
    }

    pub fn contains(self, value: i128) -> bool {
        (self.min..=self.max).contains(&value)
    }

    pub fn meet(self, other: Self) -> Self {
        let common = Self::new(self.min.max(other.min), self.max.min(other.max));
        if common.is_empty() { Self::EMPTY } else { common }
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    /// The absolute values of the members.
    pub fn magnitude(self) -> Self {
        Self::new(self.min.max(-self.max).max(0), self.max.max(-self.min))
    }

    /// The members whose absolute value lies in `magnitude`.
    pub fn with_magnitude(self, magnitude: Self) -> Self {
        self.meet(magnitude).hull(self.meet(-magnitude))
    }

    /// The integers that some member of `factor` multiplies into this interval.
    pub fn cofactor(self, factor: Self) -> Self {
        if self.contains(0) && factor.contains(0) {
            return Self::ALL;
        }
        let by_positive = |product: Self, factor: Self| {
            let factor = factor.meet(Self::at_least(1));
            let greatest = |end: i128| match end {
                VAST.. => end,
                0.. => end / factor.min,
                _ if factor.max >= VAST => -1,
                _ => end.div_euclid(factor.max),
            };
            if factor.is_empty() { factor } else { Self::new(-greatest(-product.min), greatest(product.max)) }
        };
        by_positive(self, factor).meet(Self::ALL).hull(by_positive(-self, -factor).meet(Self::ALL))
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.max, -self.min)
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let greatest =
            |a: i128, b: i128| if a.max(b) >= VAST { a.max(b) } else { (a + b).clamp(-VAST, VAST) };
        Self::new(-greatest(-self.min, -other.min), greatest(self.max, other.max))
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let corners =
            [(self.min, other.min), (self.min, other.max), (self.max, other.min), (self.max, other.max)];
        corners.into_iter().map(|(a, b)| Self::point(product(a, b))).fold(Self::EMPTY, Self::hull)
    }
}

fn product(a: i128, b: i128) -> i128 {
    let cap = if a.abs().max(b.abs()) == INFINITE { INFINITE } else { VAST };
    a.saturating_mul(b).clamp(-cap, cap)
}

/// For ends that are not negative.
pub fn power(base: i128, exponent: i128) -> i128 {
    match (base, exponent) {
        (_, 0) => 1,
        (0 | 1, _) => base,
        (INFINITE, _) | (_, INFINITE) => INFINITE,
        _ => base.saturating_pow(exponent.min(128) as u32).min(VAST),
    }
}

/// The greatest `x` with `x^exponent ≤ end`, for a positive exponent and an upper end that is not negative.
pub fn root(end: i128, exponent: i128) -> i128 {
    if end >= VAST {
        return end;
    }
    let with_bit = |x: i128, bit: u32| if power(x | 1 << bit, exponent) <= end { x | 1 << bit } else { x };
    (0..=end.max(1).ilog2()).rev().fold(0, with_bit)
}

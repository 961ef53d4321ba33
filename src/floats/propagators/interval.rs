//! Closed intervals of reals. An infinite end stands for having no bound, and no end is ever NaN.
//!
//! The operations round to nearest. [`Interval::widened`] makes up for a few of them in a row.

/// A relative error that covers a few operations, a call of the maths library, and constants that were
/// decimal before they were read.
pub const SLOP: f64 = 16.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub min: f64,
    pub max: f64,
}

impl Interval {
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);
    pub const NON_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);

    pub const fn new(min: f64, max: f64) -> Self {
        Self { min, max }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub fn is_empty(self) -> bool {
        self.min > self.max
    }

    pub fn contains(self, value: f64) -> bool {
        self.min <= value && value <= self.max
    }

    pub fn width(self) -> f64 {
        self.max - self.min
    }

    /// The nearest member.
    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.min).min(self.max)
    }

    pub fn meet(self, other: Self) -> Self {
        let both = Self::new(self.min.max(other.min), self.max.min(other.max));
        if both.is_empty() { Self::EMPTY } else { both }
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    /// Rounds outwards, which also takes back an overflow. Zero stays where it is.
    pub fn widened(self) -> Self {
        let down = |end: f64| end.min(f64::MAX) - end.min(f64::MAX).abs() * SLOP;
        if self.is_empty() { Self::EMPTY } else { Self::new(down(self.min), -down(-self.max)) }
    }

    pub fn abs(self) -> Self {
        self.meet(Self::NON_NEGATIVE).hull((-self).meet(Self::NON_NEGATIVE))
    }

    /// The members whose magnitude is in `magnitude`.
    pub fn of_magnitude(self, magnitude: Self) -> Self {
        self.meet(magnitude).hull(self.meet(-magnitude))
    }

    /// The hull of `f` at the corners, where it is extreme if it is monotone in each argument.
    pub fn corners(self, other: Self, f: impl Fn(f64, f64) -> Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let along = |x| f(x, other.min).hull(f(x, other.max));
        along(self.min).hull(along(self.max)).widened()
    }

    /// A result that is not zero, though it may have underflowed.
    pub fn of_nonzero(value: f64) -> Self {
        if value.abs() >= f64::MIN_POSITIVE {
            return Self::point(value);
        }
        Self::point(0.0).hull(Self::point(f64::MIN_POSITIVE.copysign(value)))
    }

    pub fn times(self, other: Self) -> Self {
        self.corners(
            other,
            |x, y| if x == 0.0 || y == 0.0 { Self::point(0.0) } else { Self::of_nonzero(x * y) },
        )
    }

    /// The members that are a quotient of the two, by a divisor other than zero.
    pub fn of_quotient(self, dividend: Self, divisor: Self) -> Self {
        let by_positive = |dividend: Self, divisor: Self| {
            if divisor.max <= 0.0 {
                return Self::EMPTY;
            }
            let greatest = if divisor.min > 0.0 { divisor.min.recip() } else { f64::INFINITY };
            self.meet(dividend.times(Self::new(divisor.max.recip(), greatest).widened()))
        };
        by_positive(dividend, divisor).hull(by_positive(-dividend, -divisor))
    }

    /// The members that give `product` when multiplied by some `other`.
    pub fn of_factor(self, product: Self, other: Self) -> Self {
        if product.contains(0.0) && other.contains(0.0) { self } else { self.of_quotient(product, other) }
    }
}

impl std::ops::Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.max, -self.min)
    }
}

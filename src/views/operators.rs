//! Product, quotient, remainder and power over boxes.

use super::binary::Operator;
use super::bounds::{ceil_div, floor_div, product};
use super::{Bounds, IntVar, View};
use crate::kernel::{Inequality, Store};

#[derive(Clone, Copy, Debug)]
pub struct Times;

impl Times {
    /// The hull of the values of `x` with `x · y ≥ min` for some `y`. There is one.
    #[inline]
    fn reaching(x: Bounds, y: Bounds, min: i64) -> Bounds {
        // The best `y` is one of its ends, and each end admits a half-line of `x`.
        let first = |x: i64, y: Bounds| {
            if product(x, if x < 0 { y.min } else { y.max }) >= min {
                return x;
            }
            [y.min, y.max].into_iter().filter(|&y| y > 0).map(|y| ceil_div(min, y)).min().unwrap_or(x)
        };
        Bounds::new(first(x.min, y), -first(-x.max, -y))
    }
}

impl Operator for Times {
    #[inline]
    fn image(x: Bounds, y: Bounds) -> Bounds {
        if x.min >= 0 && y.min >= 0 {
            return Bounds::new(product(x.min, y.min), product(x.max, y.max));
        }
        let [a, b, c, d] =
            [product(x.min, y.min), product(x.min, y.max), product(x.max, y.min), product(x.max, y.max)];
        Bounds::new(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }

    #[inline]
    fn left_support(x: Bounds, y: Bounds, range: Bounds) -> Bounds {
        if range.max == i64::MAX {
            Self::reaching(x, y, range.min)
        } else {
            Self::reaching(x, -y, -range.max)
        }
    }

    #[inline]
    fn right_support(x: Bounds, y: Bounds, range: Bounds) -> Bounds {
        Self::left_support(y, x, range)
    }

    /// With the wider factor on one side of zero, the other can be replaced by one of its bounds.
    fn linearize([x, y]: [IntVar; 2], store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        let (mut wide, mut narrow) =
            if x.bounds(store).width() >= y.bounds(store).width() { (x, y) } else { (y, x) };
        if wide.bounds(store).max < -wide.bounds(store).min {
            (wide, narrow) = (-wide, -narrow);
        }
        let narrow = if factor > 0 { narrow } else { -narrow };
        let bounds = narrow.bounds(store);
        into.conditions.push(narrow.at_least(bounds.min));
        into.conditions.push(if bounds.value().is_some() {
            narrow.at_most(bounds.max)
        } else {
            wide.at_least(0)
        });
        wide.linearize(store, factor.abs().checked_mul(bounds.min.into())?, into)
    }
}

/// Rounds towards zero.
#[derive(Clone, Copy, Debug)]
pub struct Div;

impl Operator for Div {
    fn image(x: Bounds, y: Bounds) -> Bounds {
        let by_positive = |y: Bounds| {
            let (least, most) = (y.min.max(1), y.max);
            if least > most {
                return Bounds::EMPTY;
            }
            Bounds::new(
                x.min / if x.min < 0 { least } else { most },
                x.max / if x.max < 0 { most } else { least },
            )
        };
        by_positive(y).hull(-by_positive(-y))
    }

    fn linearize([x, y]: [IntVar; 2], store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        let Some(unit @ (-1 | 1)) = y.value(store) else { return within_dividend(x, store, factor, into) };
        into.conditions.extend([y.at_least(unit), y.at_most(unit)]);
        x.linearize(store, factor * i128::from(unit), into)
    }
}

/// Has the sign of the dividend.
#[derive(Clone, Copy, Debug)]
pub struct Mod;

impl Operator for Mod {
    fn image(x: Bounds, y: Bounds) -> Bounds {
        let (least, most) = (y.abs().min.max(1), y.abs().max);
        let of_natural = |x: Bounds| {
            let x = Bounds::new(x.min.max(0), x.max);
            if x.is_empty() || most == 0 {
                return Bounds::EMPTY;
            }
            let quotient = floor_div(x.min, most);
            if quotient == floor_div(x.max, least) {
                Bounds::new(x.min - quotient * most, x.max - quotient * least)
            } else {
                Bounds::new(0, x.max.min(most - 1))
            }
        };
        of_natural(x).hull(-of_natural(-x))
    }

    /// A remainder is nearer to zero than the divisor, and is the dividend if that is too.
    fn linearize([x, y]: [IntVar; 2], store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
        let y = if y.max(store) >= -y.min(store) { y } else { -y };
        let (dividend, divisor) = (x.bounds(store).abs().max, y.bounds(store));
        if dividend < divisor.min {
            into.conditions.extend([x.at_least(-dividend), x.at_most(dividend), y.at_least(dividend + 1)]);
            x.linearize(store, factor, into)
        } else if dividend < divisor.max {
            within_dividend(x, store, factor, into)
        } else {
            into.conditions.push(y.at_least(0));
            into.rhs = into.rhs.checked_sub(factor.abs())?;
            y.linearize(store, -factor.abs(), into)
        }
    }
}

/// Linearises a quotient or remainder, which is no further from zero than its dividend.
fn within_dividend(x: IntVar, store: &Store, factor: i128, into: &mut Inequality) -> Option<()> {
    into.conditions.push(if factor < 0 { x.at_least(0) } else { x.at_most(0) });
    x.linearize(store, factor, into)
}

/// A negative exponent gives `1 div x^|y|`.
#[derive(Clone, Copy, Debug)]
pub struct Pow;

impl Pow {
    fn of_point(x: i64, y: i64) -> Bounds {
        match x {
            0 if y < 0 => Bounds::EMPTY,
            -1 | 1 => Bounds::point(if y % 2 == 0 { 1 } else { x }),
            _ if y < 0 => Bounds::point(0),
            // From 63 on, only the exponent's parity still matters.
            _ => Bounds::point((0..y.min(64 + y % 2)).fold(1, |power, _| product(power, x))),
        }
    }
}

impl Operator for Pow {
    /// Every extreme is at an end, next to one for the other parity, or near zero.
    fn image(x: Bounds, y: Bounds) -> Bounds {
        let bases = [x.min, x.max, -1, 0, 1].into_iter().filter(|&base| x.contains(base));
        let exponents = [y.min, y.min + 1, y.max - 1, y.max, -1, 0, 1]
            .into_iter()
            .filter(|&exponent| y.contains(exponent));
        bases
            .flat_map(|base| exponents.clone().map(move |exponent| Self::of_point(base, exponent)))
            .fold(Bounds::EMPTY, Bounds::hull)
    }
}

//! Narrows the boxes of a function's arguments and result to what can take part in a solution.
//!
//! Boxes are widened on the way in and on the way out, so an error of the maths library is covered whether
//! it is small in the argument or in the result.

use std::f64::consts::{FRAC_PI_2, PI};

use smallvec::SmallVec;

use super::interval::{Interval, SLOP};
use crate::model::FloatFunction::{self, *};

const UNIT: Interval = Interval::new(-1.0, 1.0);
const FROM_ONE: Interval = Interval::new(1.0, f64::INFINITY);
const RIGHT_ANGLES: Interval = Interval::new(-FRAC_PI_2, FRAC_PI_2);
/// The inverse hyperbolic functions square their argument, which must not overflow.
const SQUARABLE: f64 = 1e150;
/// Beyond this, the phase of a periodic function is not worked out.
const PHASED: f64 = 1e12;

/// The closure of the set on which the first argument lies.
pub fn domain_of(function: FloatFunction) -> Interval {
    match function {
        Sqrt | Ln | Log2 | Log10 => Interval::NON_NEGATIVE,
        Asin | Acos | Atanh => UNIT,
        Acosh => FROM_ONE,
        _ => Interval::ALL,
    }
}

/// Encloses the function's values on the boxes.
pub fn image_of(function: FloatFunction, args: impl Iterator<Item = Interval>) -> Interval {
    let mut image = Interval::ALL;
    narrow(function, &mut args.collect::<SmallVec<[_; 4]>>(), &mut image);
    image
}

/// Some box comes out empty if there is no solution.
pub fn narrow(function: FloatFunction, args: &mut [Interval], z: &mut Interval) {
    args.iter_mut().for_each(|x| *x = x.widened());
    *z = z.widened();
    let x = args[0].meet(domain_of(function));
    let rising = |f, inverse, range| Rising { f, inverse, range }.narrow(x, *z);
    let logarithm =
        |f, inverse| if x.max > 0.0 { rising(f, inverse, Interval::ALL) } else { (x, Interval::EMPTY) };
    (args[0], *z) = match function {
        Times => {
            let product = z.meet(x.times(args[1]));
            args[1] = args[1].of_factor(product, x);
            (x.of_factor(product, args[1]), product)
        }
        Div => {
            let quotient = z.of_quotient(x, args[1]);
            args[1] = args[1].of_factor(x, quotient);
            (x.meet(quotient.times(args[1])), quotient)
        }
        Pow => power(x, &mut args[1], *z),
        Max => return maximum(args, z),
        Min => {
            let mirror =
                |args: &mut [Interval], z: &mut Interval| args.iter_mut().chain([z]).for_each(|x| *x = -*x);
            mirror(args, z);
            maximum(args, z);
            return mirror(args, z);
        }
        Abs => (x.of_magnitude(z.meet(x.abs())), z.meet(x.abs())),
        Cosh => {
            let (magnitude, z) =
                Rising { f: f64::cosh, inverse: f64::acosh, range: FROM_ONE }.narrow(x.abs(), *z);
            (x.of_magnitude(magnitude), z)
        }
        Sqrt => rising(f64::sqrt, |z| z * z, Interval::NON_NEGATIVE),
        Exp if z.max <= 0.0 => (x, Interval::EMPTY),
        Exp => rising(f64::exp, f64::ln, Interval::NON_NEGATIVE),
        Ln => logarithm(f64::ln, f64::exp),
        Log2 => logarithm(f64::log2, f64::exp2),
        Log10 => logarithm(f64::log10, |z| 10f64.powf(z)),
        Asin => rising(f64::asin, f64::sin, RIGHT_ANGLES),
        Acos => {
            let mirrored =
                Rising { f: |x| (-x).acos(), inverse: |z| -z.cos(), range: Interval::new(0.0, PI) };
            let (x, z) = mirrored.narrow(-x, *z);
            (-x, z)
        }
        Atan => rising(f64::atan, f64::tan, RIGHT_ANGLES),
        Sinh => rising(f64::sinh, f64::asinh, Interval::ALL),
        Tanh => rising(f64::tanh, f64::atanh, UNIT),
        Asinh => rising(f64::asinh, f64::sinh, Interval::ALL),
        Acosh => rising(f64::acosh, f64::cosh, Interval::NON_NEGATIVE),
        Atanh => rising(f64::atanh, f64::tanh, Interval::ALL),
        Sin | Cos | Tan => {
            let z = z.meet(periodic_image(function, x));
            (periodic_preimage(function, x, z), z)
        }
    };
}

/// A strictly increasing function.
struct Rising {
    f: fn(f64) -> f64,
    inverse: fn(f64) -> f64,
    range: Interval,
}

impl Rising {
    fn narrow(&self, x: Interval, z: Interval) -> (Interval, Interval) {
        let image = |f: fn(f64) -> f64, of: Interval| {
            let (min, max) = (f(of.min.min(SQUARABLE)), f(of.max.max(-SQUARABLE)));
            // Only at 0 and at 1 are these functions zero; elsewhere they have underflowed.
            let is_exact = max != 0.0 || of.max == 0.0 || of.max == 1.0;
            Interval::new(min.min(max), if is_exact { max.max(min) } else { f64::MIN_POSITIVE }).widened()
        };
        let z = if x.is_empty() { x } else { z.meet(image(self.f, x)) };
        if z.is_empty() {
            return (x, z);
        }
        let inside = Interval::new(self.range.clamp(z.min), self.range.clamp(z.max));
        let mut preimage = image(self.inverse, inside);
        // An end of the range may be a limit, which the inverse of a double falls short of.
        if z.min <= self.range.min {
            preimage.min = f64::NEG_INFINITY;
        }
        if z.max >= self.range.max {
            preimage.max = f64::INFINITY;
        }
        (x.meet(preimage), z)
    }
}

fn maximum(args: &mut [Interval], z: &mut Interval) {
    let greatest = |end: fn(&Interval) -> f64| args.iter().map(end).fold(f64::NEG_INFINITY, f64::max);
    *z = z.meet(Interval::new(greatest(|x| x.min), greatest(|x| x.max)));
    args.iter_mut().for_each(|x| x.max = x.max.min(z.max));
    let mut supports = args.iter_mut().filter(|x| x.max >= z.min);
    if let (Some(only), None) = (supports.next(), supports.next()) {
        *only = only.meet(*z);
    }
}

/// A negative base takes whole exponents only.
fn power(x: Interval, y: &mut Interval, z: Interval) -> (Interval, Interval) {
    let raised = |base: Interval, exponent: Interval| {
        base.corners(exponent, |x, y| match x.abs().powf(y) {
            value if x == 0.0 => Interval::point(value),
            value => Interval::of_nonzero(value),
        })
    };
    // The magnitudes of the base and of the result, narrowed by each other.
    let magnitudes = |base: Interval, exponent: Interval, result: Interval| {
        let (base, result) = (
            base.meet(Interval::NON_NEGATIVE),
            result.meet(raised(base.meet(Interval::NON_NEGATIVE), exponent)),
        );
        if result.is_empty() || (base.max == 0.0 && exponent.max < 0.0) {
            return (Interval::EMPTY, Interval::EMPTY);
        }
        if exponent.contains(0.0) {
            return (base, result);
        }
        (base.meet(raised(result, Interval::ALL.of_quotient(Interval::point(1.0), exponent))), result)
    };
    let (mut base, mut result) = magnitudes(x, *y, z);
    let whole = Interval::new(y.min.ceil(), y.max.floor());
    if base.is_empty() {
        *y = whole;
    }
    if x.min < 0.0 && !whole.is_empty() {
        for (parity, sign) in [(0.0, 1.0), (1.0, -1.0)] {
            if whole.min < whole.max || whole.min.abs() % 2.0 == parity {
                let signed = |z: Interval| if sign > 0.0 { z } else { -z };
                let (magnitude, of_result) = magnitudes(-x, whole, signed(z));
                (base, result) = (base.hull(-magnitude), result.hull(signed(of_result)));
            }
        }
    }
    if base.min > 0.0 && result.min > 0.0 && !base.is_empty() && !result.is_empty() {
        let ln = |x: Interval| Interval::new(x.min.ln(), x.max.ln()).widened();
        *y = y.of_factor(ln(result), ln(base));
    }
    (base, result)
}

/// Whether the box may hold `offset + k · period` for a whole `k`.
fn meets_multiple(x: Interval, offset: f64, period: f64) -> bool {
    let doubt = SLOP * (1.0 + x.abs().max);
    ((x.min - offset) / period - doubt).ceil() <= (x.max - offset) / period + doubt
}

fn periodic_image(function: FloatFunction, x: Interval) -> Interval {
    let is_phased = x.abs().max < PHASED;
    let (f, peak): (fn(f64) -> f64, f64) = match function {
        Tan if !is_phased || meets_multiple(x, FRAC_PI_2, PI) => return Interval::ALL,
        Tan => return Interval::new(x.min.tan(), x.max.tan()).widened(),
        _ if !is_phased => return UNIT,
        Sin => (f64::sin, FRAC_PI_2),
        _ => (f64::cos, 0.0),
    };
    let ends = Interval::point(f(x.min)).hull(Interval::point(f(x.max))).widened();
    Interval::new(
        if meets_multiple(x, peak + PI, 2.0 * PI) { -1.0 } else { ends.min },
        if meets_multiple(x, peak, 2.0 * PI) { 1.0 } else { ends.max },
    )
    .meet(UNIT)
}

/// Moves each end of `x` to the nearest stretch on which the function is within `z`.
fn periodic_preimage(function: FloatFunction, x: Interval, z: Interval) -> Interval {
    if z.is_empty() {
        return z;
    }
    // The function is monotone on one stretch of length π for each whole `k`.
    let stretch = |k: f64| {
        let is_even = k % 2.0 == 0.0;
        let (centre, angles) = match function {
            Tan => (k * PI, Interval::new(z.min.atan(), z.max.atan())),
            Sin => (k * PI, Interval::new(z.min.asin(), z.max.asin())),
            _ => (k * PI - FRAC_PI_2, Interval::new(z.min.asin(), z.max.asin())),
        };
        let angles = if is_even || function == Tan { angles } else { -angles };
        let doubt = SLOP * (centre.abs() + angles.abs().max);
        x.meet(Interval::new(centre + angles.min - doubt, centre + angles.max + doubt))
    };
    let near = |end: f64| {
        let around = (-2..=3).map(|step| stretch((end / PI).floor() + f64::from(step)));
        if end.abs() < PHASED { around.fold(Interval::EMPTY, Interval::hull) } else { x }
    };
    x.meet(Interval::new(near(x.min).min, near(x.max).max))
}

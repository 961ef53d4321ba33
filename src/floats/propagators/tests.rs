//! Enclosures at the edges of the doubles, where the grids of the harness do not reach.

use fastrand::Rng;

use super::Interval;
use super::enclosure::narrow;
use crate::harness::trials;
use crate::model::FloatFunction::{self, *};

type Binary = fn(f64, f64) -> f64;

const FUNCTIONS: &[(FloatFunction, Binary)] = &[
    (Times, |x, y| x * y),
    (Div, |x, y| x / y),
    (Pow, f64::powf),
    (Min, f64::min),
    (Max, f64::max),
    (Abs, |x, _| x.abs()),
    (Sqrt, |x, _| x.sqrt()),
    (Exp, |x, _| x.exp()),
    (Ln, |x, _| x.ln()),
    (Log2, |x, _| x.log2()),
    (Log10, |x, _| x.log10()),
    (Sin, |x, _| x.sin()),
    (Cos, |x, _| x.cos()),
    (Tan, |x, _| x.tan()),
    (Asin, |x, _| x.asin()),
    (Acos, |x, _| x.acos()),
    (Atan, |x, _| x.atan()),
    (Sinh, |x, _| x.sinh()),
    (Cosh, |x, _| x.cosh()),
    (Tanh, |x, _| x.tanh()),
    (Asinh, |x, _| x.asinh()),
    (Acosh, |x, _| x.acosh()),
    (Atanh, |x, _| x.atanh()),
];

fn number(rng: &mut Rng) -> f64 {
    let magnitude = match rng.u8(..6) {
        0 => f64::from(rng.u8(..4)),
        1 => f64::from(rng.u8(..9)) * std::f64::consts::FRAC_PI_2,
        2 => 1.0 + (rng.f64() - 0.5) * 10f64.powi(rng.i32(-16..0)),
        3 => rng.f64() * 10f64.powi(rng.i32(-140..140)),
        _ => 30.0 * rng.f64(),
    };
    if rng.bool() { magnitude } else { -magnitude }
}

fn around(value: f64, rng: &mut Rng) -> Interval {
    let mut reach = || match rng.u8(..4) {
        0 => 0.0,
        1 => f64::INFINITY,
        2 => value.abs(),
        _ => number(rng).abs(),
    };
    Interval::new(value - reach(), value + reach())
}

#[test]
fn a_solution_stays_in_its_boxes() {
    trials::run("enclosures", 3000, |trial| {
        for &(function, evaluate) in FUNCTIONS {
            let (x, y) = (number(&mut trial.rng), number(&mut trial.rng));
            let z = evaluate(x, y);
            let has_underflowed = !z.is_normal() && (function == Exp || (function == Pow && x != 0.0));
            if z.is_finite() && !has_underflowed {
                let before = [x, y, z].map(|value| around(value, &mut trial.rng));
                let (mut args, mut result) = ([before[0], before[1]], before[2]);
                narrow(function, &mut args, &mut result);
                let is_kept = args[0].contains(x) && args[1].contains(y) && result.contains(z);
                assert!(
                    is_kept,
                    "{function:?}({x:e}, {y:e}) = {z:e}: {before:?} became {args:?}, {result:?}"
                );
            }
        }
    });
}

#[test]
fn a_point_has_a_thin_image_and_a_thin_preimage() {
    for &(function, evaluate) in FUNCTIONS {
        let (x, y) = (if function == Acosh { 1.7 } else { 0.7 }, if function == Max { 0.1 } else { 2.5 });
        let (mut args, mut result) = ([Interval::point(x), Interval::point(y)], Interval::ALL);
        narrow(function, &mut args, &mut result);
        assert!((0.0..1e-13).contains(&result.width()), "{function:?}: {result:?}");

        (args[0], result) = (Interval::new(0.2, 2.0), Interval::point(evaluate(x, y)));
        narrow(function, &mut args, &mut result);
        assert!((0.0..1e-12).contains(&args[0].width()), "{function:?}: {args:?}");
    }
}

#[test]
fn an_underflow_is_not_zero() {
    let (mut args, mut result) = ([Interval::new(-900.0, -800.0)], Interval::new(0.0, 1.0));
    narrow(Exp, &mut args, &mut result);
    assert!(result.max > 0.0 && args[0].contains(-900.0) && args[0].contains(-800.0));
}

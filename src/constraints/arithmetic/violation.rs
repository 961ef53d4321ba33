//! The value of a function for local search. Where it is undefined it has some value, and a row is violated.

use crate::constraints::element;
use crate::invariants::{Builder, Scope, Value};
use crate::model::Function;

/// A power of this magnitude or more counts as undefined.
const GREATEST_POWER: i64 = 1 << 56;

pub fn evaluate(function: &Function, scope: &mut dyn Scope) -> Value {
    let mut on = |x, y, function: fn(&mut Builder, Value, Value) -> Value| {
        let (x, y) = (scope.value(x), scope.value(y));
        function(scope.builder(), x, y)
    };
    match *function {
        Function::Abs(x) => on(x, x, |builder, x, _| builder.abs(x)),
        Function::Times(x, y) => on(x, y, Builder::times),
        Function::Div(x, y) => on(x, y, quotient),
        Function::Mod(x, y) => on(x, y, remainder),
        Function::Pow(x, y) => on(x, y, power),
        Function::Min(ref vars) | Function::Max(ref vars) => {
            let (mut values, builder) = (scope.values(vars), scope.builder());
            if values.is_empty() {
                builder.require_zero(1);
                values.push(Value::constant(0));
            }
            if matches!(function, Function::Min(_)) { builder.min(values) } else { builder.max(values) }
        }
        Function::Element { index, first, ref array } => {
            element::evaluate(&[(index, first, array.len())], array, scope)
        }
        Function::Element2d { row, column, first, width, ref array } => {
            let height = array.len().checked_div(width as usize).unwrap_or(0);
            element::evaluate(&[(row, first.0, height), (column, first.1, width as usize)], array, scope)
        }
    }
}

fn magnitude((min, max): (i64, i64)) -> i64 {
    max.max(-min)
}

fn quotient(builder: &mut Builder, x: Value, y: Value) -> Value {
    builder.require_non_zero(y);
    let range = match (builder.range(x), builder.range(y)) {
        ((min, max), (low @ 1.., high)) => ((min / low).min(min / high), (max / low).max(max / high)),
        (range, _) => (-magnitude(range), magnitude(range)),
    };
    builder.binary(|x, y| x.checked_div(y).unwrap_or(0), [x, y], range)
}

fn remainder(builder: &mut Builder, x: Value, y: Value) -> Value {
    builder.require_non_zero(y);
    let ((min, max), most) = (builder.range(x), (magnitude(builder.range(y)) - 1).max(0));
    builder.binary(|x, y| x.checked_rem(y).unwrap_or(0), [x, y], (min.clamp(-most, 0), max.clamp(0, most)))
}

fn power(builder: &mut Builder, x: Value, y: Value) -> Value {
    fn capped(base: i64, exponent: i64) -> i64 {
        let exponent = match (base, exponent) {
            (-1 | 1, _) => exponent & 1,
            (_, ..0) => return 0,
            _ => exponent.min(64),
        };
        base.saturating_pow(exponent as u32).clamp(-GREATEST_POWER, GREATEST_POWER)
    }
    let (is_zero, is_inverse) = (builder.is_zero(x), builder.is_positive(-y));
    builder.require_at_most(is_zero + is_inverse, 1);
    let most = capped(magnitude(builder.range(x)), builder.range(y).1).max(1);
    let value = builder.binary(capped, [x, y], (if builder.range(x).0 < 0 { -most } else { 0 }, most));
    builder.require_between(1 - GREATEST_POWER, value, GREATEST_POWER - 1);
    value
}

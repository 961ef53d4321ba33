//! Arithmetic functions, on bounds and tabulated, on small values and on large ones.

use crate::harness::numbers::{equated, large, reachable};
use crate::harness::{Case, Consistency, Generator, Mode};
use crate::model::{Function, IntSet, Relation, Strength, VarId};

fn case(name: &str) -> Case<'_> {
    Case::new(name).reified().strengths(&[Strength::Default, Strength::Bounds, Strength::Domain])
}

fn binary(name: &str, function: fn(VarId, VarId) -> Function) {
    case(name).instances(600).check(|g| {
        let x = g.int_in(-7..=8);
        let y = match g.value(0..8) {
            0 => x,
            1 => g.bool(),
            _ => g.int(),
        };
        equated(g, function(x, y))
    });
}

fn large_binary(name: &str, function: fn(VarId, VarId) -> Function) {
    case(name).check(|g| {
        let x = if g.one_in(4) { g.int() } else { large(g) };
        let y = match g.value(0..8) {
            0 => x,
            1 => g.int_in(58..=66),
            2 | 3 => g.int(),
            _ => large(g),
        };
        reachable(g, function(x, y))
    });
}

#[test]
fn abs() {
    case("abs").consistent(Strength::Domain, Consistency::Domain).check(|g| {
        let x = g.int();
        equated(g, Function::Abs(x))
    });
}

#[test]
fn large_abs() {
    case("large abs").check(|g| {
        let x = large(g);
        reachable(g, Function::Abs(x))
    });
}

#[test]
fn times() {
    binary("times", Function::Times);
}

#[test]
fn large_times() {
    large_binary("large times", Function::Times);
}

#[test]
fn boolean_times() {
    case("boolean times").check(|g| Relation::Equals(Function::Times(g.bool(), g.bool()), g.int_in(-1..=2)));
}

#[test]
fn div() {
    binary("div", Function::Div);
}

#[test]
fn large_div() {
    large_binary("large div", Function::Div);
}

#[test]
fn modulo() {
    binary("mod", Function::Mod);
}

#[test]
fn large_modulo() {
    large_binary("large mod", Function::Mod);
}

/// A natural dividend makes these linear; the remainder only if it has too many values for a table.
#[test]
fn division_by_a_constant() {
    case("division by a constant").modes(&[Mode::Always]).instances(60).check(|g| {
        g.space = u64::MAX;
        let (first, count) = (g.pick(&[0, 3, 1 << 40, (1 << 62) - 520]), g.pick(&[9, 520]));
        let (x, divisor) =
            (g.int_over(IntSet::range(first, first + count)), g.pick(&[1, 2, 7, 100, 1 << 61]));
        let function = g.pick(&[Function::Div, Function::Mod])(x, g.constant(divisor));
        reachable(g, function)
    });
}

#[test]
fn pow() {
    binary("pow", Function::Pow);
}

#[test]
fn large_pow() {
    large_binary("large pow", Function::Pow);
}

fn extremum(name: &str, function: fn(Box<[VarId]>) -> Function) {
    let case = Case::new(name).reified().consistent(Strength::Default, Consistency::Bounds);
    case.check(|g| Relation::Equals(function(g.ints(0..=5)), g.int()));
}

#[test]
fn min() {
    extremum("min", Function::Min);
}

#[test]
fn max() {
    extremum("max", Function::Max);
}

/// An operand with two distant values falls far when the result caps it, and may leave the result without a support.
#[test]
fn long_maximum_with_holes() {
    Case::new("long maximum with holes").instances(1000).check(|g| {
        let operand = |g: &mut Generator| {
            let values = [g.value(0..=2), g.value(0..=10)];
            g.int_over(values.into_iter().collect())
        };
        let (operands, results) = (g.several(4..=5, operand), g.domain(0..=10));
        Relation::Equals(Function::Max(operands), g.int_over(results))
    });
}

#[test]
fn large_extremum() {
    Case::new("large extremum").reified().check(|g: &mut Generator| {
        let function = g.pick(&[Function::Min, Function::Max])(g.several(1..=4, large));
        reachable(g, function)
    });
}

#[test]
fn a_function_reaches_domain_consistency_on_request() {
    let case = Case::new("domain function").strengths(&[Strength::Domain]);
    case.consistent(Strength::Domain, Consistency::Domain).check(|g| {
        let (x, y) = (g.int(), g.int());
        let function = g.pick(&[Function::Times(x, y), Function::Max([x, y].into())]);
        equated(g, function)
    });
}

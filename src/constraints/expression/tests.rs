//! Typed expressions against brute force.

use super::{Expression, leaf};
use crate::harness::{Case, Generator, check, oracle};
use crate::kernel::Var;
use crate::model::{IntSet, Model, Relation, Variable};
use crate::views::{Abs, Add, Affine, Binary, Either, IntVar, Max, Neg, NonPositive, SumOf, Times};

fn constant(value: i64) -> IntVar {
    IntVar::from(Var::ZERO).plus(value).unwrap()
}

fn operand(g: &mut Generator) -> IntVar {
    if g.one_in(5) { constant(g.value(-3..=3)) } else { leaf(g.int()) }
}

/// As the library writes a Boolean.
fn boolean(x: IntVar) -> IntVar {
    (-x).plus(1).unwrap()
}

#[test]
fn conditions() {
    Case::new("a typed condition").reified().check(|g| {
        let product = Binary::<Times, _, _>::new(operand(g), Abs(operand(g)));
        Expression::at_most_zero(Max(Add(product, Neg(operand(g))), boolean(leaf(g.bool()))))
    });
    Case::new("a typed count").reified().check(|g| {
        let truths = SumOf(g.several(0..=2, |g| NonPositive(Add(operand(g), Neg(operand(g))))));
        let scaled = Affine { scale: g.pick(&[-2, 3]), x: NonPositive(boolean(leaf(g.bool()))), offset: 1 };
        Expression::at_most_zero(Add(truths, Either::<IntVar, _>::Right(scaled)))
    });
}

#[test]
fn definitions() {
    check("a typed definition", |g| Expression::equal(Abs(Add(operand(g), Neg(operand(g)))), g.int()));
}

#[test]
fn different_values() {
    check("typed all_different", |g| {
        Expression::all_different(g.several(2..=3, |g| Add(operand(g), Neg(operand(g)))))
    });
}

#[test]
fn plain_parts_follow_from_the_expression_and_are_complete_only_if_they_say_all() {
    let mut model = Model::default();
    let [x, y, z, a, b] = [(-2, 2), (-2, 2), (3, 3), (0, 1), (0, 1)].map(|(min, max)| {
        let domain = IntSet::range(min, max);
        leaf(model.add_variable(Variable { name: "v".into(), domain, unbounded: false, introduced: false }))
    });
    let (a, b, difference) = (boolean(a), boolean(b), Add(x, Neg(y)));
    let product = Binary::<Times, _, _>::new(x, y);
    let cases = [
        (Expression::at_most_zero(Add(Affine { scale: 2, x, offset: 1 }, Add(z, NonPositive(a)))), 1, true),
        (Expression::at_most_zero(Abs(difference)), 1, true),
        (Expression::at_most_zero(Add(constant(1), Neg(Abs(difference)))), 1, true),
        (Expression::at_most_zero(Add(constant(2), Neg(Abs(difference)))), 0, false),
        (Expression::at_most_zero(Add(Abs(difference), Neg(y))), 2, true),
        (Expression::at_most_zero(Add(Max(x, Abs(y)), constant(-1))), 3, true),
        (Expression::at_most_zero(Max(product, difference)), 1, false),
        (Expression::at_most_zero(Neg(Max(Neg(a), Neg(Add(constant(1), Neg(b)))))), 1, true),
        (Expression::at_most_zero(Neg(Max(Neg(a), Neg(x)))), 0, false),
        (Expression::at_most_zero(Add(Abs(x), Neg(Abs(y)))), 0, false),
    ];
    let solutions = |relations: Vec<Relation>| {
        let mut model = model.clone();
        model.constraints.extend(relations.into_iter().map(Into::into));
        oracle::all_solutions(&model)
    };
    for (expression, count, is_complete) in cases {
        let plain = expression.plain(&model);
        assert_eq!((plain.relations.len(), plain.is_complete), (count, is_complete), "{expression:?}");
        let (exact, relaxed) = (solutions(vec![expression.clone().into()]), solutions(plain.relations));
        assert!(
            !exact.is_empty() && exact.iter().all(|solution| relaxed.contains(solution)),
            "{expression:?}"
        );
        assert_eq!(exact == relaxed, is_complete, "{expression:?}");
    }
}

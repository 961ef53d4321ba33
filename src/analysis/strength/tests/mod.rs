//! The analysis against Table 7.2 of the thesis, and against the definitions.

mod naive;

use super::rules::{self, Entry, Function, Place};
use super::{Consistency, Root, Shape, Strength, analyse, guaranteed};
use Consistency::{BoundsD, BoundsZ, Domain, Range, Sound};
use naive::{Expr, Instance, Op};

fn var(identity: usize) -> Expr {
    Expr::Variable(identity)
}

fn scale(factor: i64, x: Expr) -> Expr {
    Expr::Apply(Op::Scale(factor), vec![x])
}

fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::Apply(Op::Sum, terms.into_iter().collect())
}

fn times(x: Expr, y: Expr) -> Expr {
    Expr::Apply(Op::Product, vec![x, y])
}

fn abs(x: Expr) -> Expr {
    Expr::Apply(Op::Abs, vec![x])
}

fn set(consistencies: &[Consistency]) -> Strength {
    consistencies.iter().copied().collect()
}

/// The thesis' assumptions: no rule knows that `≤` is one-sided, and a product finds the exact hull of an
/// interval's preimage, which takes factoring.
fn thesis(_: Place, function: Function) -> Option<Entry> {
    match function {
        Function::Product => Some((&[], Place::Within)),
        _ => rules::database(Place::Within, function),
    }
}

struct Row {
    name: &'static str,
    constraint: (Root, Expr, Expr),
    printed: Strength,
    oriel: Strength,
}

fn table() -> Vec<Row> {
    let (x, y, z, c) = (|| var(0), || var(1), || var(3), || Expr::Constant(5));
    let eq = |left, right| (Root::Eq, left, right);
    let ge = |left, right| (Root::Le, right, left);
    let (long, weighted) = (|| sum((0..3).map(var)), || sum([scale(2, x()), scale(-3, y())]));
    let product = || times(times(x(), y()), var(2));
    let row =
        |name, constraint, printed, oriel| Row { name, constraint, printed: set(printed), oriel: set(oriel) };
    vec![
        row("ax = c", eq(scale(5, x()), c()), &[Domain], &[Domain]),
        row("ax ≥ y", ge(scale(2, x()), y()), &[Domain], &[Domain]),
        row("x + y ≥ z", ge(sum([x(), y()]), z()), &[Range, BoundsD], &[Domain]),
        row("x + y = c", eq(sum([x(), y()]), c()), &[Range, BoundsD], &[Range, BoundsD]),
        row("Σx ≥ z", ge(long(), z()), &[Range], &[Domain]),
        row("Σx = c", eq(long(), c()), &[Range], &[Range]),
        row("ax = y", eq(scale(2, x()), y()), &[BoundsD], &[BoundsD]),
        row("ax + by = c", eq(weighted(), c()), &[BoundsD], &[BoundsD]),
        row("ax + by ≥ z", ge(weighted(), z()), &[BoundsD], &[Domain]),
        row("Σx = z", eq(long(), z()), &[BoundsZ], &[Range]),
        row("xy = c", eq(times(x(), y()), c()), &[BoundsZ], &[Sound]),
        row("xy ≥ z", ge(times(x(), y()), z()), &[BoundsZ], &[BoundsD]),
        row("Πx = z", eq(product(), z()), &[Sound], &[Sound]),
        row("Πx ≥ z", ge(product(), z()), &[Sound], &[Sound]),
    ]
}

#[test]
fn the_assumptions_of_the_thesis_give_its_table() {
    for Row { name, constraint: (root, left, right), printed, .. } in table() {
        // Σx = z is Σx − z = 0, which the table itself gives as range consistent.
        let expected = if name == "Σx = z" { set(&[Range]) } else { printed };
        let found = analyse(thesis, root, &left.shape(), &right.shape()).unwrap_or(Strength::SOUND);
        assert_eq!(found, expected, "{name}");
    }
}

#[test]
fn on_the_table_exactly_what_holds_is_guaranteed() {
    let mut random = fastrand::Rng::with_seed(72);
    for Row { name, constraint: (root, left, right), oriel, .. } in table() {
        assert_eq!(guaranteed(root, &left.shape(), &right.shape()), oriel, "{name}");
        let mut unrefuted = Consistency::ALL.to_vec();
        for _ in 0..3000 {
            let domains = (0..4).map(|_| naive::random_domain(&mut random)).collect();
            if let Some(fixpoint) = (Instance { root, left: &left, right: &right, domains }).propagate() {
                unrefuted.retain(|&consistency| fixpoint.is(consistency));
            }
        }
        assert_eq!(unrefuted, oriel.reached().collect::<Vec<_>>(), "{name}");
    }
}

#[test]
fn every_claim_holds_on_random_trees() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut claims = std::collections::HashSet::new();
    for _ in 0..30_000 {
        let mut variables = 0;
        let root = if random.bool() { Root::Eq } else { Root::Le };
        let [left, right] = [3, 2].map(|depth| naive::random_expr(&mut random, depth, &mut variables));
        let (left, right) = if random.bool() { (left, right) } else { (right, left) };
        let claim = guaranteed(root, &left.shape(), &right.shape());
        if variables > 5 || claim == Strength::SOUND {
            continue;
        }
        for _ in 0..12 {
            let domains = (0..variables).map(|_| naive::random_domain(&mut random)).collect();
            if let Some(fixpoint) = (Instance { root, left: &left, right: &right, domains }).propagate() {
                assert!(claim.reached().all(|one| fixpoint.is(one)), "not {claim}: {fixpoint:?}");
                claims.insert(claim);
            }
        }
    }
    assert_eq!(claims.len(), 5, "every possible claim is tried");
}

#[test]
fn common_constraints_have_their_strength() {
    let distance = |i| abs(sum([var(i), scale(-1, var(i + 1))]));
    let offset = || sum([scale(-1, var(0)), Expr::Constant(1)]);
    let cases = [
        (Root::Le, sum([distance(0), distance(2)]), var(4), "range consistent"),
        (Root::Le, var(4), sum([distance(0), distance(2)]), "bounds(D) consistent"),
        (Root::Eq, distance(0), sum([var(2), var(3)]), "bounds(Z) consistent"),
        (Root::Le, sum([times(var(0), var(1)), times(var(2), var(3))]), var(4), "bounds(D) consistent"),
        (Root::Eq, Expr::Apply(Op::Max, vec![var(0), var(1)]), var(2), "range consistent"),
        (Root::Eq, offset(), var(1), "range consistent and bounds(D) consistent"),
        (Root::Le, offset(), var(1), "domain consistent"),
        (Root::Le, offset(), var(0), "no guaranteed consistency"),
        (Root::Eq, scale(2, sum([var(0), var(1)])), var(2), "no guaranteed consistency"),
    ];
    for (root, left, right, expected) in cases {
        assert_eq!(
            guaranteed(root, &left.shape(), &right.shape()).to_string(),
            expected,
            "{left:?} {right:?}"
        );
    }
    let unknown = Shape::Other(vec![Shape::Variable(0)]);
    assert_eq!(guaranteed(Root::Le, &unknown, &Shape::Constant), Strength::SOUND);
}

#[test]
fn wide_and_deep_trees_are_analysed() {
    let wide = sum((0..100_000).map(|i| scale(3, var(i)))).shape();
    assert!(guaranteed(Root::Le, &wide, &Shape::Constant).reaches(Domain));
    let deep = (1..200).fold(var(0), |tree, i| sum([scale(-1, tree), var(i)])).shape();
    assert_eq!(guaranteed(Root::Eq, &deep, &Shape::Constant), set(&[Range]));
}

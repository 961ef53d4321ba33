//! Linear constraints, in each form that has a propagator or clauses of its own.

use crate::harness::numbers::{large, large_value, near, sample};
use crate::harness::{Case, Consistency, Generator};
use crate::model::{Comparison, Constraint, Control, IntSet, LIMIT, Relation, Strength, VarId};

const COMPARISONS: [Comparison; 3] = [Comparison::Eq, Comparison::Ne, Comparison::Le];

/// Compares the sum with about what some assignment gives it.
fn compared(g: &mut Generator, terms: Box<[(i64, VarId)]>, comparisons: &[Comparison]) -> Relation {
    let values = sample(g);
    let sum = terms.iter().map(|&(a, x)| i128::from(a) * i128::from(values[x])).fold(0, i128::saturating_add);
    let rhs = sum.saturating_add(g.pick(&[0, 0, 1, -1])).clamp((-LIMIT).into(), LIMIT.into()) as i64;
    Relation::Linear { terms, comparison: g.pick(comparisons), rhs }
}

fn short(g: &mut Generator, comparison: Comparison) -> Relation {
    let reach = g.pick(&[1, 2, 4]);
    let terms = g.several(0..=4, |g| (g.value(-reach..=reach), g.int()));
    compared(g, terms, &[comparison])
}

fn pair(g: &mut Generator, mut operand: impl FnMut(&mut Generator) -> VarId) -> Box<[(i64, VarId)]> {
    g.several(2..=2, |g| (g.pick(&[1, -1]), operand(g)))
}

#[test]
fn at_most() {
    let case = Case::new("at most").reified().consistent(Strength::Default, Consistency::Domain);
    case.check(|g| short(g, Comparison::Le));
}

#[test]
fn equal() {
    Case::new("equal").reified().check(|g| short(g, Comparison::Eq));
}

#[test]
fn not_equal() {
    let case = Case::new("not equal").reified().consistent(Strength::Default, Consistency::Domain);
    case.check(|g| short(g, Comparison::Ne));
}

#[test]
fn plain_sum() {
    Case::new("plain sum").consistent(Strength::Default, Consistency::Bounds).check(|g| {
        let terms = g.several(3..=5, |g| (g.pick(&[1, -1]), g.int()));
        compared(g, terms, &[Comparison::Eq])
    });
}

#[test]
fn two_variables() {
    Case::new("two variables").reified().consistent(Strength::Default, Consistency::Domain).check(|g| {
        let terms = pair(g, Generator::int);
        compared(g, terms, &COMPARISONS)
    });
}

#[test]
fn two_sparse_variables() {
    Case::new("two sparse variables").reified().check(|g| {
        let reach = g.pick(&[100, 500, 3000, 10_000, 1 << 33, LIMIT]);
        let values: Vec<i64> = g.several(2..=5, |g| g.value(-reach..=reach));
        let [x, y] = [(); 2].map(|()| near(g, values.iter().copied()));
        Relation::Linear { terms: [(1, x), (-1, y)].into(), comparison: g.pick(&COMPARISONS), rhs: 0 }
    });
}

#[test]
fn booleans() {
    Case::new("booleans").reified().check(|g| {
        let terms = g.several(1..=3, |g| (g.value(-3..=3), g.bool()));
        compared(g, terms, &COMPARISONS)
    });
}

#[test]
fn long() {
    Case::new("long").reified().instances(100).check(|g| {
        g.space = 1 << 12;
        let reach = g.pick(&[1, 5, 1 << 31, 1 << 40]);
        let terms = g.several(7..=10, |g| {
            let x = if g.one_in(4) { g.int_in(-1..=2) } else { g.fresh(IntSet::range(0, 1)) };
            (g.value(1..=reach) * g.pick(&[1, -1]), x)
        });
        compared(g, terms, &COMPARISONS)
    });
}

#[test]
fn long_with_large_values() {
    Case::new("long with large values").reified().instances(150).check(|g| {
        g.space = 1 << 12;
        let mut terms: Vec<_> = g.several(1..=2, |g| (g.value(-3..=3), large(g)));
        terms.extend(g.several::<_, Vec<_>>(6..=7, |g| (g.value(-9..=9), g.fresh(IntSet::range(0, 1)))));
        compared(g, terms.into(), &COMPARISONS)
    });
}

#[test]
fn large_coefficients() {
    Case::new("large coefficients").reified().check(|g| {
        let terms = g.several(1..=4, |g| (large_value(g), g.int()));
        compared(g, terms, &COMPARISONS)
    });
}

#[test]
fn large_values() {
    Case::new("large values").reified().check(|g| {
        let terms =
            if g.one_in(2) { pair(g, large) } else { g.several(1..=4, |g| (g.value(-3..=3), large(g))) };
        compared(g, terms, &COMPARISONS)
    });
}

#[test]
fn large_products() {
    Case::new("large products").reified().check(|g| {
        let terms = g.several(1..=3, |g| (large_value(g), large(g)));
        compared(g, terms, &COMPARISONS)
    });
}

/// Domains just wide enough for the kernel to add up the cycle, so that its reasons are audited too.
#[test]
fn creeping_cycle() {
    Case::new("creeping cycle").instances(12).check(|g| {
        g.space = u64::MAX;
        let (gap, shift) = (g.fresh(IntSet::range(-1, 1)), g.fresh(IntSet::range(0, 2)));
        let [x, y] = [(); 2].map(|()| g.fresh(IntSet::range(0, 330)));
        let terms = [(1, x), (-1, y), (1, gap)].into();
        g.post(Relation::Linear { terms, comparison: Comparison::Eq, rhs: 0 });
        let (a, b) = g.pick(&[(1, 1), (2, 2), (300, 299), (299, 300)]);
        let terms = [(a, y), (-b, x), (a, shift)].into();
        let back = Relation::Linear { terms, comparison: Comparison::Le, rhs: a * g.value(-1..=1) };
        Constraint { control: Control::Iff(g.fresh(IntSet::range(0, 1))), ..back.into() }
    });
}

#[test]
fn an_equation_reaches_domain_consistency_on_request() {
    let case = Case::new("domain equation").strengths(&[Strength::Domain]);
    case.consistent(Strength::Domain, Consistency::Domain).check(|g| short(g, Comparison::Eq));
}

//! Constraints on how often values are taken.

use crate::harness::{Case, Consistency, Generator, check};
use crate::model::{Counting, IntSet, LIMIT, Relation, Strength, VarId};

const STRENGTHS: [Strength; 3] = [Strength::Default, Strength::Value, Strength::Domain];
const SPARSE: [i64; 6] = [-LIMIT, -5000, 1, 2, 1 << 40, LIMIT];

fn sparse(g: &mut Generator) -> VarId {
    let domain = g.several(1..=4, |g| g.pick(&SPARSE));
    g.int_over(domain)
}

#[test]
fn count() {
    Case::new("count of a constant").consistent(Strength::Default, Consistency::Domain).check(|g| {
        let (vars, value) = (g.ints_in(0..=5, -1..=2), g.value(-1..=3));
        Relation::Counting(Counting::Count { vars, value: g.constant(value), count: g.int_in(-1..=4) })
    });
    check("count", |g| {
        let (vars, value) = (g.ints_in(0..=4, -1..=3), g.int_in(-1..=3));
        Relation::Counting(Counting::Count { vars, value, count: g.int_in(-1..=4) })
    });
}

#[test]
fn among() {
    Case::new("among").consistent(Strength::Default, Consistency::Domain).check(|g| {
        let values = g.several(0..=4, |g| g.value(-2..=4));
        Relation::Counting(Counting::Among {
            vars: g.ints_in(0..=5, -1..=4),
            values,
            count: g.int_in(-1..=4),
        })
    });
}

#[test]
fn cardinalities() {
    Case::new("cardinalities").strengths(&STRENGTHS).instances(800).check(|g| {
        g.space *= 16;
        let vars = g.ints_in(0..=6, 0..=3);
        let counts = g.several(0..=4, |g| (g.value(0..=4), g.int_in(0..=3)));
        Relation::Counting(Counting::Cardinalities { vars, counts })
    });
}

/// Limits that lie at most `width` apart.
fn limits(g: &mut Generator, width: i64) -> Relation {
    g.space *= 4;
    let (vars, most) = (g.ints_in(0..=7, 0..=3), g.value(1..=3));
    let mut limits = Vec::new();
    for value in 0..=3 {
        if !g.one_in(5) {
            let max = g.value(most - 1..=most).max(g.value(0..=1));
            limits.push((value, (max - g.value(0..=width).max(g.value(0..=1)), max)));
        }
    }
    Relation::Counting(Counting::CardinalityLimits { vars, limits: limits.into() })
}

#[test]
fn cardinality_limits() {
    Case::new("cardinality limits").strengths(&STRENGTHS).instances(600).check(|g| limits(g, 3));
    // The audit also decides on the hidden counts, and the flow does not see holes in those.
    let case = Case::new("narrow limits").strengths(&[]).instances(800);
    case.consistent(Strength::Domain, Consistency::Domain).check(|g| limits(g, 1));
}

#[test]
fn distinct_values() {
    Case::new("distinct values").instances(800).check(|g| {
        g.space *= 4;
        Relation::Counting(Counting::DistinctValues { vars: g.ints_in(0..=6, 0..=6), count: g.int_in(0..=5) })
    });
}

fn items(g: &mut Generator, first: i64, heaviest: i64) -> Box<[(VarId, i64)]> {
    g.several(0..=7, |g| (g.int_in(first..=first + 2), g.value(0..=heaviest)))
}

#[test]
fn loads() {
    Case::new("loads").strengths(&STRENGTHS).instances(500).check(|g| {
        g.space = 1 << 15;
        let first = g.value(-2..=2);
        let items = items(g, first, 7);
        let mean = items.iter().map(|item| item.1).sum::<i64>() / 3;
        let loads = g.several(2..=3, |g| {
            let min = mean - g.value(0..=3);
            if g.one_in(4) { g.int_in(-1..=9) } else { g.int_over(IntSet::range(min, min + 5)) }
        });
        Relation::Counting(Counting::Loads { items, loads, first })
    });
}

#[test]
fn packing() {
    Case::new("packing").strengths(&STRENGTHS).instances(1500).check(|g| {
        g.space *= 4;
        let items = items(g, -1, 12);
        let capacity = items.iter().map(|item| item.1).sum::<i64>() / 3 + g.value(0..=5);
        Relation::Counting(Counting::Packing { items, capacity })
    });
}

/// Each large item needs a bin of its own, which only the bound on the number of bins sees.
#[test]
fn packing_large_items() {
    Case::new("packing large items").strengths(&[Strength::Domain]).instances(100).check(|g| {
        g.space = 1 << 10;
        let mut weights: Vec<i64> = g.several(3..=3, |g| g.value(11..=12));
        weights.extend(g.several::<_, Vec<_>>(2..=3, |g| g.value(4..=7)));
        let items = weights.into_iter().map(|weight| (g.int_over(IntSet::range(0, 2)), weight)).collect();
        Relation::Counting(Counting::Packing { items, capacity: 20 })
    });
}

#[test]
fn wide_sparse_domains_and_great_weights() {
    Case::new("counting over wide domains").strengths(&STRENGTHS).instances(600).check(|g| {
        let vars: Box<[VarId]> = g.several(0..=4, sparse);
        let count = if g.one_in(6) { sparse(g) } else { g.int_in(0..=3) };
        Relation::Counting(match g.size(..6) {
            0 => Counting::Count { vars, value: sparse(g), count },
            1 => Counting::Among { vars, values: g.several(0..=3, |g| g.pick(&SPARSE)), count },
            2 => Counting::Cardinalities { vars, counts: [(g.pick(&SPARSE), count), (1, g.int())].into() },
            3 => Counting::DistinctValues { vars, count },
            4 => {
                let limits =
                    g.several(0..=3, |g| (g.pick(&SPARSE), (g.pick(&[-LIMIT, 1]), g.pick(&[1, LIMIT]))));
                Counting::CardinalityLimits { vars, limits }
            }
            _ => {
                let weights = [1, 1 << 58, LIMIT / 2, LIMIT];
                let items = vars.iter().map(|&x| (x, g.pick(&weights))).collect();
                Counting::Packing { items, capacity: g.pick(&weights) }
            }
        })
    });
}

//! Bin packing against brute force.

use super::{BinPacking, BinPackingLoad};
use crate::harness::numbers::sparse;
use crate::harness::{Case, Generator};
use crate::model::{IntSet, LIMIT, Strength, VarId};
use crate::tuning::Tuning;

const STRENGTHS: [Strength; 3] = [Strength::Default, Strength::Value, Strength::Domain];

fn items(g: &mut Generator, first: i64, heaviest: i64) -> Box<[(VarId, i64)]> {
    g.several(0..=7, |g| (g.int_in(first..=first + 2), g.value(0..=heaviest)))
}

fn loads_of(g: &mut Generator) -> BinPackingLoad {
    g.space = 1 << 15;
    let first = g.value(-2..=2);
    let items = items(g, first, 7);
    let mean = items.iter().map(|item| item.1).sum::<i64>() / 3;
    let loads = g.several(2..=3, |g| {
        let min = mean - g.value(0..=3);
        if g.one_in(4) { g.int_in(-1..=9) } else { g.int_over(IntSet::range(min, min + 5)) }
    });
    BinPackingLoad { items, loads, first }
}

#[test]
fn loads() {
    Case::new("loads").strengths(&STRENGTHS).instances(500).check(loads_of);
}

#[test]
fn loads_with_deferred_removals() {
    Case::new("deferring loads").tuned(Tuning::deferring()).instances(500).check(loads_of);
}

#[test]
fn packing() {
    Case::new("packing").strengths(&STRENGTHS).instances(1500).check(|g| {
        g.space *= 4;
        let items = items(g, -1, 12);
        let capacity = items.iter().map(|item| item.1).sum::<i64>() / 3 + g.value(0..=5);
        BinPacking { items, capacity }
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
        BinPacking { items, capacity: 20 }
    });
}

#[test]
fn wide_sparse_domains_and_great_weights() {
    Case::new("packing over wide domains").strengths(&STRENGTHS).instances(150).check(|g| {
        let weights = [1, 1 << 58, LIMIT / 2, LIMIT];
        BinPacking { items: g.several(0..=4, |g| (sparse(g), g.pick(&weights))), capacity: g.pick(&weights) }
    });
}

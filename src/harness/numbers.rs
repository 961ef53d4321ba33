//! Arguments whose values are large or far apart, and results that a function can reach.

use crate::harness::Generator;
use crate::model::check::evaluate;
use crate::model::{Function, IntSet, LIMIT, Relation, Solution, VarId};

/// Where some representation ends: a word of holes, a bitset, a packed literal, a square, a narrow sum.
const EDGES: [i64; 10] = [0, 0, 64, 5000, 1 << 31, 1 << 32, 1 << 58, 1 << 60, 1 << 61, LIMIT];

/// A value of either sign near an edge.
pub fn large_value(g: &mut Generator) -> i64 {
    (g.pick(&EDGES) * g.pick(&[1, -1]) + g.value(-2..=2)).clamp(-LIMIT, LIMIT)
}

/// An integer with a few values around each of a few edges.
pub fn large(g: &mut Generator) -> VarId {
    if g.one_in(6) {
        return g.int();
    }
    let centres: Vec<i64> = g.several(1..=3, large_value);
    near(g, centres)
}

/// An integer with these values, and some of their neighbours.
pub fn near(g: &mut Generator, values: impl IntoIterator<Item = i64>) -> VarId {
    let around = |value: i64| {
        let value = value.clamp(-LIMIT, LIMIT);
        ((value - g.value(0..=1)).max(-LIMIT), (value + g.value(0..=1)).min(LIMIT))
    };
    let domain = IntSet::from_ranges(values.into_iter().map(around));
    g.int_over(domain)
}

/// A value from the domain of each variable so far.
pub fn sample(g: &mut Generator) -> Solution {
    let mut solution = Solution::default();
    for x in g.model.var_ids() {
        let ranges = g.model[x].domain.ranges().to_vec();
        let (min, max) = g.pick(&ranges);
        solution.ints.push(g.value(min..=max));
    }
    solution
}

/// The function equals a variable that has some of its values.
pub fn reachable(g: &mut Generator, function: Function) -> Relation {
    let values: Vec<i64> = g.several(1..=4, |g| evaluate(&function, &sample(g)).unwrap_or(0));
    Relation::Equals(function, near(g, values))
}

/// The function equals a small integer of any shape, or one that it can reach.
pub fn equated(g: &mut Generator, function: Function) -> Relation {
    if g.one_in(3) { reachable(g, function) } else { Relation::Equals(function, g.int_in(-6..=9)) }
}

/// Values so far apart that no domain of two of them is a bitset.
pub const SPARSE: [i64; 7] = [-LIMIT, -5000, 1, 2, 1 << 40, LIMIT - 1, LIMIT];

/// An integer with a few of the [`SPARSE`] values.
pub fn sparse(g: &mut Generator) -> VarId {
    let domain = g.several(1..=4, |g| g.pick(&SPARSE));
    g.int_over(domain)
}

/// An integer that is usually a small count.
pub fn count(g: &mut Generator) -> VarId {
    if g.one_in(6) { sparse(g) } else { g.int_in(0..=3) }
}

/// An index of `n` items from `first` on, often with `likely` among its values.
pub fn index(g: &mut Generator, first: i64, n: usize, likely: usize) -> VarId {
    let last = first + n as i64 - 1;
    if g.one_in(8) {
        let (below, above) = (g.value(0..=1), g.value(0..=1));
        return g.int_in(first - below..=(last + above).max(first));
    }
    let others: Vec<i64> = g.several(0..=3, |g| g.value(first..=last.max(first)));
    g.int_over(others.into_iter().chain([first + likely as i64]).collect())
}

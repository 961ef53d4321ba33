//! `arg_max` and `arg_min` against brute force.

use super::ArgMax;
use crate::harness::numbers::sparse;
use crate::harness::{Case, Consistency};
use crate::model::Strength;

fn domain_consistent(name: &str) -> Case<'_> {
    Case::new(name).consistent(Strength::Default, Consistency::Domain)
}

#[test]
fn extreme() {
    domain_consistent("extreme").instances(800).check(|g| {
        let array = if g.one_in(4) { g.bools(0..=5) } else { g.ints_in(0..=5, -1..=2) };
        let first = g.value(-2..=2);
        let index = g.int_in(first - 1..=first + 5);
        ArgMax { array, first, index, greatest: g.one_in(2) }
    });
}

#[test]
fn wide_sparse_domains() {
    Case::new("arg max over wide domains").instances(150).check(|g| ArgMax {
        array: g.several(1..=4, sparse),
        first: 0,
        index: g.int(),
        greatest: g.one_in(2),
    });
}

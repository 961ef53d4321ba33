//! `count` and `among` against brute force.

use super::{Among, Count};
use crate::harness::numbers;
use crate::harness::numbers::{SPARSE, sparse};
use crate::harness::{Case, Consistency, check};
use crate::model::Strength;

#[test]
fn count() {
    Case::new("count of a constant").consistent(Strength::Default, Consistency::Domain).check(|g| {
        let (vars, value) = (g.ints_in(0..=5, -1..=2), g.value(-1..=3));
        Count { vars, value: g.constant(value), count: g.int_in(-1..=4) }
    });
    check("count", |g| {
        let (vars, value) = (g.ints_in(0..=4, -1..=3), g.int_in(-1..=3));
        Count { vars, value, count: g.int_in(-1..=4) }
    });
}

#[test]
fn among() {
    Case::new("among").consistent(Strength::Default, Consistency::Domain).check(|g| {
        let values = g.several(0..=4, |g| g.value(-2..=4));
        Among { vars: g.ints_in(0..=5, -1..=4), values, count: g.int_in(-1..=4) }
    });
}

#[test]
fn count_over_wide_domains() {
    Case::new("count over wide domains").instances(150).check(|g| Count {
        vars: g.several(0..=4, sparse),
        value: sparse(g),
        count: numbers::count(g),
    });
}

#[test]
fn among_over_wide_domains() {
    Case::new("among over wide domains").instances(150).check(|g| {
        let values = g.several(0..=3, |g| g.pick(&SPARSE));
        Among { vars: g.several(0..=4, sparse), values, count: numbers::count(g) }
    });
}

//! `nvalue` against brute force.

use super::NValue;
use crate::harness::Case;
use crate::harness::numbers;
use crate::harness::numbers::sparse;
use crate::model::Strength;

const STRENGTHS: [Strength; 3] = [Strength::Default, Strength::Value, Strength::Domain];

#[test]
fn distinct_values() {
    Case::new("distinct values").instances(800).check(|g| {
        g.space *= 4;
        NValue { vars: g.ints_in(0..=6, 0..=6), count: g.int_in(0..=5) }
    });
}

#[test]
fn wide_sparse_domains() {
    Case::new("nvalue over wide domains")
        .strengths(&STRENGTHS)
        .instances(150)
        .check(|g| NValue { vars: g.several(0..=4, sparse), count: numbers::count(g) });
}

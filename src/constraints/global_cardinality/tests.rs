//! `global_cardinality` against brute force.

use super::{GlobalCardinality, GlobalCardinalityLowUp};
use crate::harness::numbers;
use crate::harness::numbers::{SPARSE, sparse};
use crate::harness::{Case, Consistency, Generator};
use crate::model::{LIMIT, Strength};

const STRENGTHS: [Strength; 3] = [Strength::Default, Strength::Value, Strength::Domain];

#[test]
fn cardinalities() {
    Case::new("cardinalities").strengths(&STRENGTHS).instances(800).check(|g| {
        g.space *= 16;
        let vars = g.ints_in(0..=6, 0..=3);
        let counts = g.several(0..=4, |g| (g.value(0..=4), g.int_in(0..=3)));
        GlobalCardinality { vars, counts }
    });
}

/// Limits that lie at most `width` apart.
fn limits(g: &mut Generator, width: i64) -> GlobalCardinalityLowUp {
    g.space *= 4;
    let (vars, most) = (g.ints_in(0..=7, 0..=3), g.value(1..=3));
    let mut limits = Vec::new();
    for value in 0..=3 {
        if !g.one_in(5) {
            let max = g.value(most - 1..=most).max(g.value(0..=1));
            limits.push((value, (max - g.value(0..=width).max(g.value(0..=1)), max)));
        }
    }
    GlobalCardinalityLowUp { vars, limits: limits.into() }
}

#[test]
fn cardinality_limits() {
    Case::new("cardinality limits").strengths(&STRENGTHS).instances(600).check(|g| limits(g, 3));
    // The audit also decides on the hidden counts, and the flow does not see holes in those.
    let case = Case::new("narrow limits").strengths(&[]).instances(800);
    case.consistent(Strength::Domain, Consistency::Domain).check(|g| limits(g, 1));
}

#[test]
fn cardinalities_over_wide_domains() {
    Case::new("cardinalities over wide domains").strengths(&STRENGTHS).instances(150).check(|g| {
        let counts = [(g.pick(&SPARSE), numbers::count(g)), (1, g.int())].into();
        GlobalCardinality { vars: g.several(0..=4, sparse), counts }
    });
}

#[test]
fn limits_over_wide_domains() {
    Case::new("limits over wide domains").strengths(&STRENGTHS).instances(150).check(|g| {
        let limits = g.several(0..=3, |g| (g.pick(&SPARSE), (g.pick(&[-LIMIT, 1]), g.pick(&[1, LIMIT]))));
        GlobalCardinalityLowUp { vars: g.several(0..=4, sparse), limits }
    });
}

//! `increasing` against brute force.

use super::Increasing;
use crate::harness::numbers::sparse;
use crate::harness::{Case, Consistency};
use crate::model::Strength;

fn domain_consistent(name: &str) -> Case<'_> {
    Case::new(name).consistent(Strength::Default, Consistency::Domain)
}

#[test]
fn increasing() {
    domain_consistent("increasing")
        .check(|g| Increasing { vars: if g.one_in(3) { g.bools(0..=6) } else { g.ints(0..=5) } });
}

#[test]
fn wide_sparse_domains() {
    Case::new("increasing over wide domains")
        .instances(150)
        .check(|g| Increasing { vars: g.several(0..=4, sparse) });
}

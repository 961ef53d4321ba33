//! `alternative` against brute force.

use super::Alternative;
use crate::constraints::span::tests::{Family, extreme_family, small_family};
use crate::harness::Case;

fn alternative(([start, duration, present], options): Family) -> Alternative {
    Alternative { start, duration, present, options }
}

#[test]
fn small_values() {
    Case::new("alternative").instances(800).check(|g| alternative(small_family(g)));
}

#[test]
fn extreme_values() {
    Case::new("alternative of extreme values").check(|g| alternative(extreme_family(g)));
}

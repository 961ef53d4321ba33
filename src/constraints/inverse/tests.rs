//! `inverse` against brute force.

use super::Inverse;
use crate::harness::numbers::index;
use crate::harness::{Case, Consistency, Generator};
use crate::model::{Strength, VarId};
use crate::tuning::Tuning;

const STRENGTHS: [Strength; 4] = [Strength::Default, Strength::Value, Strength::Bounds, Strength::Domain];

fn inverse_of(g: &mut Generator) -> Inverse {
    g.space = 1 << 14;
    let (n, first) = (g.size(0..=4), (g.value(-2..=2), g.value(-2..=2)));
    let mut image: Vec<usize> = (0..n).collect();
    g.rng.shuffle(&mut image);
    let f: Box<[VarId]> = image.iter().map(|&j| index(g, first.1, n, j)).collect();
    let back = |j| image.iter().position(|&other| other == j).unwrap_or(0);
    let m = n + usize::from(g.one_in(20));
    let g = if g.one_in(8) { f.clone() } else { (0..m).map(|j| index(g, first.0, n, back(j))).collect() };
    Inverse { f, f_first: first.0, g, g_first: first.1 }
}

#[test]
fn inverse() {
    let case = Case::new("inverse").strengths(&STRENGTHS).consistent(Strength::Domain, Consistency::Domain);
    case.instances(600).check(inverse_of);
}

#[test]
fn inverse_with_deferred_removals() {
    Case::new("deferring inverse").tuned(Tuning::deferring()).instances(600).check(inverse_of);
}

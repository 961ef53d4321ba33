//! `circuit` and `subcircuit` against brute force.

use super::Circuit;
use crate::harness::numbers::index;
use crate::harness::{Case, Generator};
use crate::model::Strength;
use crate::tuning::Tuning;

const STRENGTHS: [Strength; 4] = [Strength::Default, Strength::Value, Strength::Bounds, Strength::Domain];

fn circuit_of(g: &mut Generator, optional: bool) -> Circuit {
    g.space = 1 << 13;
    let (n, first) = (g.size(0..=8), g.value(-2..=2));
    let mut tour: Vec<usize> = (0..n).collect();
    g.rng.shuffle(&mut tour);
    let mut likely: Vec<usize> = (0..n).collect();
    let visited = if optional { g.size(0..=n) } else { n };
    (0..visited).for_each(|at| likely[tour[at]] = tour[(at + 1) % visited]);
    let next = likely.into_iter().map(|likely| index(g, first, n, likely)).collect();
    Circuit { next, first, optional }
}

#[test]
fn circuit() {
    Case::new("circuit").strengths(&STRENGTHS).instances(800).check(|g| circuit_of(g, false));
}

/// Most arcs lead to lower nodes, so a decision or two leaves layers that an arc can skip.
#[test]
fn circuit_in_layers() {
    Case::new("circuit in layers").instances(300).check(|g| {
        g.space = 1 << 14;
        let n = g.value(6..=7);
        let successors = |node: i64| {
            let mut has_arc = |to: i64| {
                let is_down = node == 0 || (to + 1) / 2 <= (node + 1) / 2;
                to != node && (to == (node + n - 1) % n || if is_down { !g.one_in(3) } else { g.one_in(4) })
            };
            let domain = (0..n).filter(|&to| has_arc(to)).collect();
            g.fresh(domain)
        };
        let next = (0..n).map(successors).collect();
        Circuit { next, first: 0, optional: false }
    });
}

#[test]
fn subcircuit() {
    Case::new("subcircuit").strengths(&STRENGTHS).instances(800).check(|g| circuit_of(g, true));
}

#[test]
fn circuits_with_deferred_removals() {
    Case::new("deferring circuits").tuned(Tuning::deferring()).instances(400).check(|g| {
        let optional = g.one_in(2);
        circuit_of(g, optional)
    });
}

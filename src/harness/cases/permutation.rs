//! Constraints under which variables take different values.

use crate::harness::{Case, Consistency, Generator};
use crate::model::{Comparison, IntSet, LIMIT, Order, Permutation, Relation, Strength, VarId};

const STRENGTHS: [Strength; 4] = [Strength::Default, Strength::Value, Strength::Bounds, Strength::Domain];

fn different(vars: Box<[VarId]>) -> Relation {
    Relation::Permutation(Permutation::AllDifferent { vars, except: IntSet::default() })
}

fn by_annotation(name: &str) -> Case<'_> {
    Case::new(name).strengths(&STRENGTHS).consistent(Strength::Domain, Consistency::Domain)
}

#[test]
fn all_different() {
    by_annotation("all different").consistent(Strength::Bounds, Consistency::Bounds).instances(1000).check(
        |g| {
            g.space *= 4;
            let n = g.size(0..=6);
            let max = n as i64 + g.value(0..=2) - 2;
            different(g.ints_in(n..=n, -1..=max.max(0)))
        },
    );
}

/// Clusters of variables, so far apart that they need two words, many, or no bits at all.
#[test]
fn all_different_in_clusters() {
    by_annotation("clusters").consistent(Strength::Bounds, Consistency::Bounds).instances(800).check(|g| {
        g.space *= 8;
        let (near, far) = g.pick(&[(0, 61), (0, 124), (-70, 70), (0, 5000), (-LIMIT, LIMIT - 4)]);
        let mut vars: Vec<VarId> = g.ints_in(1..=5, near..=near + 4);
        vars.extend(g.ints_in::<Vec<_>>(1..=3, far..=far + 4));
        different(vars.into())
    });
}

#[test]
fn all_different_over_wide_sparse_domains() {
    const VALUES: [i64; 6] = [-LIMIT, -5000, 1, 2, 1 << 40, LIMIT];
    by_annotation("sparse").check(|g| {
        different(g.several(0..=5, |g| {
            let domain = g.several(1..=4, |g| g.pick(&VALUES));
            g.int_over(domain)
        }))
    });
}

#[test]
fn all_different_except() {
    by_annotation("all different except").instances(600).check(|g| {
        let except = g.several(1..=2, |g| g.value(-1..=3));
        Relation::Permutation(Permutation::AllDifferent { vars: g.ints_in(0..=6, 0..=4), except })
    });
}

#[test]
fn all_different_in_order() {
    Case::new("all different in order").instances(200).check(|g| {
        let (vars, other): (Box<[VarId]>, _) = (g.ints_in(2..=4, 0..=5), g.int());
        let [x, y] = [(); 2].map(|()| if g.one_in(6) { other } else { g.pick(&vars) });
        let rhs = g.value(0..=2) / 2;
        g.post(Relation::Linear { terms: [(1, x), (-1, y)].into(), comparison: Comparison::Le, rhs });
        if g.one_in(3) {
            g.post(Relation::Order(Order::Increasing(vars.clone())));
        }
        let except = g.several(0..=1, |g| g.value(0..=5));
        Relation::Permutation(Permutation::AllDifferent { vars, except })
    });
}

/// An index of `n` items from `first` on, often with `likely` among its values.
fn index(g: &mut Generator, first: i64, n: usize, likely: usize) -> VarId {
    let last = first + n as i64 - 1;
    if g.one_in(8) {
        let (below, above) = (g.value(0..=1), g.value(0..=1));
        return g.int_in(first - below..=(last + above).max(first));
    }
    let others: Vec<i64> = g.several(0..=3, |g| g.value(first..=last.max(first)));
    g.int_over(others.into_iter().chain([first + likely as i64]).collect())
}

#[test]
fn inverse() {
    by_annotation("inverse").instances(600).check(|g| {
        g.space = 1 << 14;
        let (n, first) = (g.size(0..=4), (g.value(-2..=2), g.value(-2..=2)));
        let mut image: Vec<usize> = (0..n).collect();
        g.rng.shuffle(&mut image);
        let f: Box<[VarId]> = image.iter().map(|&j| index(g, first.1, n, j)).collect();
        let back = |j| image.iter().position(|&other| other == j).unwrap_or(0);
        let m = n + usize::from(g.one_in(20));
        let g = if g.one_in(8) { f.clone() } else { (0..m).map(|j| index(g, first.0, n, back(j))).collect() };
        Relation::Permutation(Permutation::Inverse { f, g, first })
    });
}

fn circuit_of(g: &mut Generator, optional: bool) -> Relation {
    g.space = 1 << 13;
    let (n, first) = (g.size(0..=8), g.value(-2..=2));
    let mut tour: Vec<usize> = (0..n).collect();
    g.rng.shuffle(&mut tour);
    let mut likely: Vec<usize> = (0..n).collect();
    let visited = if optional { g.size(0..=n) } else { n };
    (0..visited).for_each(|at| likely[tour[at]] = tour[(at + 1) % visited]);
    let next = likely.into_iter().map(|likely| index(g, first, n, likely)).collect();
    Relation::Permutation(Permutation::Circuit { next, first, optional })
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
        Relation::Permutation(Permutation::Circuit { next, first: 0, optional: false })
    });
}

#[test]
fn subcircuit() {
    Case::new("subcircuit").strengths(&STRENGTHS).instances(800).check(|g| circuit_of(g, true));
}

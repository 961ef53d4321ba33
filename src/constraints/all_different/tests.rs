//! `all_different` against brute force.

use super::AllDifferent;
use crate::constraints::increasing::Increasing;
use crate::harness::numbers::sparse;
use crate::harness::{Case, Consistency};
use crate::model::{Comparison, IntSet, LIMIT, Relation, Strength, VarId};
use crate::tuning::Tuning;

const STRENGTHS: [Strength; 4] = [Strength::Default, Strength::Value, Strength::Bounds, Strength::Domain];

fn different(vars: Box<[VarId]>) -> AllDifferent {
    AllDifferent { vars, except: IntSet::default() }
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
    by_annotation("sparse").check(|g| different(g.several(0..=5, sparse)));
}

#[test]
fn all_different_except() {
    by_annotation("all different except").instances(600).check(|g| {
        let except = g.several(1..=2, |g| g.value(-1..=3));
        AllDifferent { vars: g.ints_in(0..=6, 0..=4), except }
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
            g.post(Increasing { vars: vars.clone() });
        }
        let except = g.several(0..=1, |g| g.value(0..=5));
        AllDifferent { vars, except }
    });
}

#[test]
fn all_different_with_deferred_removals() {
    Case::new("deferring all different").tuned(Tuning::deferring()).instances(600).check(|g| {
        let except = g.several(0..=1, |g| g.value(-1..=3));
        let vars = if g.one_in(5) { g.several(0..=5, sparse) } else { g.ints_in(0..=6, 0..=5) };
        AllDifferent { vars, except }
    });
}

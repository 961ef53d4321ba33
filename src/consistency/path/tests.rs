//! The algorithms on binary relations, against their definitions.

use std::collections::BTreeSet;

use crate::consistency::testing::{
    Constraint, Domains, Instance, Rig, Shape, assert_reaches, at_root, dive, is_within,
};
use crate::consistency::{Blueprint, Enforcer, Settings};
use crate::harness::trials;
use crate::kernel::Engine;
use crate::views::IntVar;

const PATH: [&str; 9] = [
    "pc8+",
    "pc8+(flag=off)",
    "pc8+(ordering=off)",
    "pc8+(flag=off, ordering=off)",
    "pc2001+",
    "pc2001+(flag=off)",
    "pc2001+(ordering=off)",
    "pc2001+(flag=off, ordering=off)",
    "sdc2",
];
const PARTIAL: [&str; 6] = [
    "ppc-ap",
    "delta-ppc",
    "sigma-ppc",
    "delta-ppc(supports=shared)",
    "sigma-ppc(supports=last)",
    "sigma-ppc(supports=shared)",
];

type Edges = BTreeSet<(usize, usize)>;

/// Domains and relations as sets.
#[derive(Clone, PartialEq)]
struct Naive {
    domains: Domains,
    /// Both ways round, as are the pairs.
    edges: Edges,
    forbidden: BTreeSet<(usize, i64, usize, i64)>,
}

impl Naive {
    fn new(instance: &Instance) -> Self {
        let mut naive =
            Self { domains: instance.domains.clone(), edges: Edges::new(), forbidden: BTreeSet::new() };
        for Constraint { scope, tuples } in &instance.constraints {
            let (x, y) = (scope[0], scope[1]);
            naive.edges.extend([(x, y), (y, x)]);
            for (a, b) in naive.pairs(x, y).into_iter().filter(|&(a, b)| !tuples.iter().any(|t| *t == [a, b]))
            {
                naive.forbidden.extend([(x, a, y, b), (y, b, x, a)]);
            }
        }
        naive
    }

    fn allows(&self, x: usize, a: i64, y: usize, b: i64) -> bool {
        !self.forbidden.contains(&(x, a, y, b))
    }

    fn pairs(&self, x: usize, y: usize) -> Vec<(i64, i64)> {
        let all = self.domains[x].iter().flat_map(|&a| self.domains[y].iter().map(move |&b| (a, b)));
        all.filter(|&(a, b)| self.allows(x, a, y, b)).collect()
    }

    /// The greatest arc consistent network within this one in which `keeps` accepts every pair of every edge.
    fn closure(mut self, keeps: &dyn Fn(&Self, usize, i64, usize, i64) -> bool) -> Option<Self> {
        loop {
            let before = self.clone();
            for &(x, y) in &before.edges {
                let (kept, lost): (Vec<_>, Vec<_>) =
                    self.pairs(x, y).into_iter().partition(|&(a, b)| keeps(&before, x, a, y, b));
                self.forbidden.extend(lost.into_iter().flat_map(|(a, b)| [(x, a, y, b), (y, b, x, a)]));
                self.domains[x].retain(|&a| kept.iter().any(|pair| pair.0 == a));
            }
            if self.domains.iter().any(Vec::is_empty) {
                return None;
            } else if self == before {
                return Some(self);
            }
        }
    }

    /// Each pair of `x` and `y` has a witness in each common neighbour `z` for which `counts(x, y, z)`.
    fn triangles(self, counts: &dyn Fn(usize, usize, usize) -> bool) -> Option<Domains> {
        let keeps = |now: &Self, x, a, y, b| {
            let is_corner =
                |&z: &usize| now.edges.contains(&(x, z)) && now.edges.contains(&(y, z)) && counts(x, y, z);
            let has_witness =
                |z: usize| now.domains[z].iter().any(|&c| now.allows(x, a, z, c) && now.allows(y, b, z, c));
            (0..now.domains.len()).filter(is_corner).all(has_witness)
        };
        self.closure(&keeps).map(|closed| closed.domains)
    }

    /// Adds the edges of a min-fill elimination, ties going to the first variable, and returns its order.
    fn triangulate(&mut self) -> Vec<usize> {
        let mut order = Vec::new();
        while order.len() < self.domains.len() {
            let left = || (0..self.domains.len()).filter(|x| !order.contains(x));
            let fill = |x: usize| -> Edges {
                let around = || left().filter(|&y| self.edges.contains(&(x, y)));
                let pairs = around().flat_map(|y| around().map(move |z| (y, z)));
                pairs.filter(|pair| pair.0 != pair.1 && !self.edges.contains(pair)).collect()
            };
            let x = left().min_by_key(|&x| fill(x).len()).unwrap();
            let added = fill(x);
            self.edges.extend(added);
            order.push(x);
        }
        order
    }
}

fn path(instance: &Instance) -> Option<Domains> {
    let (mut naive, n) = (Naive::new(instance), instance.domains.len());
    naive.edges.extend((0..n).flat_map(|x| (0..x).flat_map(move |y| [(x, y), (y, x)])));
    naive.triangles(&|_, _, _| true)
}

fn partial(instance: &Instance) -> Option<Domains> {
    let mut naive = Naive::new(instance);
    naive.triangulate();
    naive.triangles(&|_, _, _| true)
}

fn directional(instance: &Instance) -> Option<Domains> {
    let mut naive = Naive::new(instance);
    let order = naive.triangulate();
    naive.triangles(&|x, y, z| order.iter().find(|v| [x, y, z].contains(v)) == Some(&z))
}

fn conservative_dual(instance: &Instance) -> Option<Domains> {
    let mut naive = Naive::new(instance).closure(&|_, _, _, _, _| true)?;
    loop {
        let before = naive.clone();
        for (x, a) in (0..before.domains.len()).flat_map(|x| before.domains[x].iter().map(move |&a| (x, a))) {
            let mut test = before.clone();
            test.domains[x] = vec![a];
            let outcome = test.closure(&|_, _, _, _, _| true);
            for &(_, y) in before.edges.iter().filter(|edge| edge.0 == x) {
                let is_lost = |b: &&i64| outcome.as_ref().is_none_or(|left| !left.domains[y].contains(b));
                let lost = before.domains[y].iter().filter(is_lost);
                naive.forbidden.extend(lost.flat_map(|&b| [(x, a, y, b), (y, b, x, a)]));
            }
        }
        naive = naive.closure(&|_, _, _, _, _| true)?;
        if naive == before {
            return Some(naive.domains);
        }
    }
}

/// Sparse enough to have cycles without chords, and large enough for the consistencies to differ.
const SPARSE: Shape =
    Shape { variables: 7..=9, values: 3..=4, constraints: 12..=17, arity: 2..=2, looseness: 62..=75 };

#[test]
fn path_consistency_is_reached() {
    PATH.iter().for_each(|spec| assert_reaches(spec, &SPARSE, 14, path));
}

#[test]
fn partial_path_consistency_is_reached() {
    PARTIAL.iter().for_each(|spec| assert_reaches(spec, &SPARSE, 20, partial));
}

#[test]
fn directional_path_consistency_is_reached() {
    assert_reaches("dpc", &SPARSE, 60, directional);
}

#[test]
fn conservative_dual_consistency_is_reached() {
    assert_reaches("scdc1", &SPARSE, 25, conservative_dual);
}

/// The domains at the root, and after each single assignment.
fn outcomes(instance: &Instance, spec: &str) -> Vec<Option<Domains>> {
    let mut rig = Rig::new(instance, spec, false);
    let mut outcomes = vec![rig.propagate()];
    for (x, domain) in outcomes[0].clone().into_iter().flatten().enumerate() {
        for &a in domain.iter().filter(|_| domain.len() > 1) {
            rig.engine.decide(rig.vars[x].equals(a));
            outcomes.push(rig.propagate());
            rig.engine.backtrack(0);
        }
    }
    outcomes
}

/// Networks too large for the naive code. Under `root`, an assignment shows a row of each tightened relation.
#[test]
fn the_variants_remove_the_same_pairs() {
    let large =
        Shape { variables: 12..=14, values: 8..=9, constraints: 30..=34, arity: 2..=2, looseness: 58..=66 };
    let mut compared = 0;
    trials::run("pairs", 10, |trial| {
        let instance = Instance::random(&mut trial.rng, &large);
        for specs in [&PATH[..], &PARTIAL] {
            let expected = outcomes(&instance, &format!("root({})", specs[0]));
            compared += expected.len() as u64 - 1;
            for spec in &specs[1..] {
                assert!(outcomes(&instance, &format!("root({spec})")) == expected, "{spec} differs");
            }
        }
    });
    trials::assert_met(compared, "consistent network");
}

#[test]
fn wide_domains_reach_the_same_fixpoints() {
    let mut compared = 0;
    trials::run("wide", 3, |trial| {
        let (narrow, wide) = Instance::random(&mut trial.rng, &SPARSE).spread();
        for spec in ["pc8+", "pc2001+", "sdc2", "scdc1", "dpc", "sigma-ppc(supports=shared)", "root(pc8+)"] {
            let expected = outcomes(&narrow, spec);
            compared += expected.len() as u64 - 1;
            assert_eq!(outcomes(&wide, spec), expected, "{spec}");
        }
    });
    trials::assert_met(compared, "consistent network");
}

/// Arc consistency on what the root left is what a search that goes on with it must reach.
#[test]
fn search_uses_the_relations_that_the_root_tightened() {
    let mut root: Option<(Vec<Constraint>, Option<Naive>)> = None;
    let stronger = dive("root(pc8+)", &SPARSE, 30, |now, found| {
        if root.as_ref().is_none_or(|root| root.0 != now.constraints) {
            let (mut naive, n) = (Naive::new(now), now.domains.len());
            naive.edges.extend((0..n).flat_map(|x| (0..x).flat_map(move |y| [(x, y), (y, x)])));
            let keeps = |now: &Naive, x, a, y, b| {
                let has_witness = |z: usize| {
                    now.domains[z].iter().any(|&c| now.allows(x, a, z, c) && now.allows(y, b, z, c))
                };
                (0..n).filter(|&z| z != x && z != y).all(has_witness)
            };
            root = Some((now.constraints.clone(), naive.closure(&keeps)));
        }
        let expected = root.as_ref().unwrap().1.clone().and_then(|mut naive| {
            naive
                .domains
                .iter_mut()
                .zip(&now.domains)
                .for_each(|(left, now)| left.retain(|a| now.contains(a)));
            naive.closure(&|_, _, _, _, _| true)
        });
        assert_eq!(*found, expected.map(|naive| naive.domains));
    });
    trials::assert_met(stronger, "node where more than GAC was done");
}

/// Runs are cut short or skipped, and other algorithms remove tuples in between.
#[test]
fn drivers_lose_no_solution() {
    for spec in ["budget(pc8+, work=150)", "budget(sigma-ppc, work=100)", "budget(sdc2, work=200)"] {
        dive(spec, &SPARSE, 15, |now, found| assert!(is_within(&path(now), found)));
    }
    assert_reaches("repeat(scdc1, pc8+)", &SPARSE, 10, path);
    assert_reaches("repeat(sigma-ppc, sdc2)", &SPARSE, 10, path);
}

type Pairs<'a> = &'a [[i64; 2]];

/// Variables count from 1, and have the values from 1 to their size.
fn instance(sizes: &[i64], relations: &[(&[[usize; 2]], Pairs)]) -> Instance {
    let mut constraints = Vec::new();
    for (scopes, pairs) in relations {
        let tuples: Vec<Vec<i64>> = pairs.iter().map(|pair| pair.to_vec()).collect();
        constraints.extend(
            scopes.iter().map(|[x, y]| Constraint { scope: vec![x - 1, y - 1], tuples: tuples.clone() }),
        );
    }
    Instance { domains: sizes.iter().map(|&size| (1..=size).collect()).collect(), constraints }
}

/// Reeson's Figures 3.6 and 3.7.
#[test]
fn path_consistency_refutes_a_chordal_network_that_is_partially_path_consistent() {
    let instance = instance(
        &[2, 2, 2, 2, 3, 2, 2, 3, 2, 2, 3, 2, 2, 3],
        &[
            (&[[1, 2], [2, 4], [2, 7], [2, 10], [2, 13]], &[[1, 1], [1, 2], [2, 1], [2, 2]]),
            (&[[1, 3], [1, 4], [1, 6], [1, 7], [2, 3], [2, 12]], &[[1, 1], [2, 1], [2, 2]]),
            (&[[2, 5], [2, 14]], &[[1, 3], [2, 1], [2, 2]]),
            (&[[3, 4], [6, 7], [9, 10], [12, 13], [1, 9], [1, 10]], &[[1, 1], [1, 2], [2, 1]]),
            (&[[1, 12], [1, 13], [2, 6], [2, 9]], &[[1, 1], [1, 2], [2, 1]]),
            (&[[3, 5], [6, 8], [9, 11], [12, 14]], &[[1, 2], [1, 3], [2, 1]]),
            (&[[4, 5], [7, 8], [10, 11], [13, 14]], &[[1, 1], [1, 3], [2, 2], [2, 3]]),
            (&[[2, 8], [2, 11]], &[[1, 1], [1, 2], [2, 2], [2, 3]]),
        ],
    );
    for spec in PARTIAL.iter().chain(&["dpc"]) {
        let mut rig = Rig::new(&instance, spec, false);
        assert_eq!(rig.propagate().as_ref(), Some(&instance.domains), "{spec}");
        assert_eq!(rig.profile.figures()[0].counts.tuples, 0, "{spec}");
    }
    PATH.iter().for_each(|spec| assert_eq!(at_root(&instance, spec), None, "{spec}"));
}

/// Reeson's §3.3: two triangles meet in one variable, and each rules out another of its two values.
#[test]
fn propagation_crosses_an_articulation_point() {
    let instance = instance(
        &[2; 5],
        &[
            (&[[2, 3], [4, 5]], &[[1, 2], [2, 1]]),
            (&[[1, 2], [1, 3]], &[[1, 1], [2, 1], [2, 2]]),
            (&[[1, 4], [1, 5]], &[[1, 1], [1, 2], [2, 1]]),
        ],
    );
    assert_eq!(instance.gac().as_ref(), Some(&instance.domains));
    PARTIAL.iter().for_each(|spec| assert_eq!(at_root(&instance, spec), None, "{spec}"));
}

/// A ring has few edges and triangles, but its complete graph is large.
#[test]
fn what_would_not_fit_in_memory_is_not_built() {
    let mut engine = Engine::new(false, &crate::tuning::Tuning::small());
    let ring: Vec<IntVar> = (0..300).map(|_| engine.new_var(&[(0, 1)]).into()).collect();
    let mut blueprint = Blueprint::default();
    for (&x, &y) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        blueprint.add(&engine.store, &[x, y], [0, 1, 1, 0].into());
    }
    let settings = Settings { memory: 4 << 20, ..Settings::default() };
    for spec in PATH.iter().chain(&PARTIAL).chain(&["dpc", "scdc1"]) {
        let built = Enforcer::new(&mut engine.store, &blueprint, &spec.parse().unwrap(), &settings);
        assert_eq!(built.unwrap().is_none(), PATH.contains(spec), "{spec}");
    }
}

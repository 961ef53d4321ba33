//! The kit for testing an algorithm against its definition: random networks, naive fixpoints, and dives
//! that compare the two at the root, below it and after backtracking.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::setup::Allowance;
use super::{Blueprint, ConsistencyProfile, Enforcer, Settings, Setup, Spec};
use crate::constraints::table::{CompactTable, Supports, ValidTuples};
use crate::harness::trials;
use crate::kernel::{Atom, Engine, State};
use crate::views::IntVar;

/// By variable, ascending.
pub type Domains = Vec<Vec<i64>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub scope: Vec<usize>,
    pub tuples: Vec<Vec<i64>>,
}

impl Constraint {
    /// Whether one of its tuples and one of `other`'s give the same values to the variables they share.
    pub fn agrees(&self, tuple: &[i64], other: &Self, others: &[i64]) -> bool {
        let differs = |(x, a)| other.scope.iter().zip(others).any(|(y, b)| x == y && a != b);
        !self.scope.iter().zip(tuple).any(differs)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub domains: Domains,
    pub constraints: Vec<Constraint>,
}

/// The ranges from which a random instance is drawn.
#[derive(Clone)]
pub struct Shape {
    pub variables: RangeInclusive<usize>,
    pub values: RangeInclusive<usize>,
    pub constraints: RangeInclusive<usize>,
    pub arity: RangeInclusive<usize>,
    /// The percentage of tuples that are allowed.
    pub looseness: RangeInclusive<u32>,
}

impl Shape {
    pub const OVERLAPPING: Self =
        Self { variables: 5..=8, values: 2..=4, constraints: 3..=7, arity: 2..=4, looseness: 40..=80 };
    pub const BINARY: Self =
        Self { variables: 4..=7, values: 2..=5, constraints: 5..=14, arity: 2..=2, looseness: 55..=85 };
}

/// Every way to take one value from each domain.
pub fn product<'a>(domains: impl IntoIterator<Item = &'a Vec<i64>>) -> Vec<Vec<i64>> {
    domains.into_iter().fold(vec![Vec::new()], |rows, domain| {
        rows.iter().flat_map(|row| domain.iter().map(move |&value| [&row[..], &[value]].concat())).collect()
    })
}

impl Instance {
    /// Domains may have holes, scopes come in any order and may repeat, and no table is empty.
    pub fn random(rng: &mut Rng, shape: &Shape) -> Self {
        let count = rng.usize(shape.variables.clone());
        let domain = |_| {
            let (first, step) = (rng.i64(-2..=2), if rng.u8(..4) == 0 { 3 } else { 1 });
            (0..rng.usize(shape.values.clone()) as i64).map(|i| first + step * i).collect()
        };
        let domains: Domains = (0..count).map(domain).collect();
        let (constraints, looseness) =
            (rng.usize(shape.constraints.clone()), rng.u32(shape.looseness.clone()));
        let constraint = |_| {
            let mut scope: Vec<usize> = (0..count).collect();
            rng.shuffle(&mut scope);
            scope.truncate(rng.usize(shape.arity.clone()));
            let mut tuples = product(scope.iter().map(|&x| &domains[x]));
            let spared = tuples[rng.usize(..tuples.len())].clone();
            tuples.retain(|tuple| rng.u32(..100) < looseness || *tuple == spared);
            Constraint { scope, tuples }
        };
        Self { constraints: (0..constraints).map(constraint).collect(), domains }
    }

    /// The instance with its values moved apart, and the same with the gaps filled by values that are in no
    /// tuple, so that a domain takes several words.
    pub fn spread(mut self) -> (Self, Self) {
        let tuples = self.constraints.iter_mut().flat_map(|constraint| &mut constraint.tuples);
        tuples.chain(&mut self.domains).flatten().for_each(|a| *a *= 23);
        let mut wide = self.clone();
        for &x in self.constraints.iter().flat_map(|constraint| &constraint.scope) {
            wide.domains[x] =
                (self.domains[x][0] - 20..=self.domains[x][self.domains[x].len() - 1]).collect();
        }
        (self, wide)
    }

    /// The greatest GAC instance within this one in which `keeps` accepts every tuple, given the index
    /// of its constraint. None if that is empty.
    pub fn closure(&self, keeps: impl Fn(&Self, usize, &[i64]) -> bool) -> Option<Self> {
        let mut now = self.clone();
        loop {
            let before = now.clone();
            for (c, Constraint { scope, tuples }) in now.constraints.iter_mut().enumerate() {
                let is_valid =
                    |tuple: &[i64]| scope.iter().zip(tuple).all(|(&x, a)| now.domains[x].contains(a));
                tuples.retain(|tuple| is_valid(tuple) && keeps(&before, c, tuple));
                for (column, &x) in scope.iter().enumerate() {
                    now.domains[x].retain(|&a| tuples.iter().any(|tuple| tuple[column] == a));
                }
            }
            if now.domains.iter().any(Vec::is_empty) {
                return None;
            } else if now == before {
                return Some(now);
            }
        }
    }

    pub fn gac(&self) -> Option<Domains> {
        self.closure(|_, _, _| true).map(|closed| closed.domains)
    }

    /// Full pairwise consistency.
    pub fn fpwc(&self) -> Option<Domains> {
        let keeps = |now: &Self, c: usize, tuple: &[i64]| {
            let extends =
                |other: &Constraint| other.tuples.iter().any(|t| now.constraints[c].agrees(tuple, other, t));
            now.constraints.iter().all(extends)
        };
        self.closure(keeps).map(|closed| closed.domains)
    }

    pub fn solutions(&self) -> Vec<Vec<i64>> {
        let mut rows = vec![Vec::new()];
        for (x, domain) in self.domains.iter().enumerate() {
            rows =
                rows.iter().flat_map(|row| domain.iter().map(move |&a| [&row[..], &[a]].concat())).collect();
            for Constraint { scope, tuples } in
                self.constraints.iter().filter(|c| c.scope.iter().max() == Some(&x))
            {
                rows.retain(|row| {
                    tuples.iter().any(|tuple| scope.iter().zip(tuple).all(|(&y, &a)| row[y] == a))
                });
            }
        }
        rows
    }

    /// The values that are in a solution: what no algorithm may remove.
    pub fn minimal(&self) -> Option<Domains> {
        let (solutions, mut domains) = (self.solutions(), self.domains.clone());
        for (x, domain) in domains.iter_mut().enumerate() {
            domain.retain(|&a| solutions.iter().any(|row| row[x] == a));
        }
        (!solutions.is_empty()).then_some(domains)
    }
}

/// Whether `inner` has no value that `outer` lacks. None is a failure, which has no value at all.
pub fn is_within(inner: &Option<Domains>, outer: &Option<Domains>) -> bool {
    match (inner, outer) {
        (Some(inner), Some(outer)) => inner.iter().zip(outer).all(|(a, b)| a.iter().all(|v| b.contains(v))),
        _ => inner.is_none(),
    }
}

/// An instance in an engine, under a spec. The network's variables are numbered as the instance's are,
/// leaving out those in no scope.
pub struct Rig {
    pub engine: Engine,
    pub vars: Vec<IntVar>,
    pub profile: ConsistencyProfile,
    pub postponed: super::Postponed,
    is_refuted: bool,
}

impl Rig {
    /// Tables have propagators of their own only if the spec does not promise GAC.
    pub fn new(instance: &Instance, spec: &str, learning: bool) -> Self {
        let (spec, profile): (Spec, _) = (spec.parse().unwrap(), ConsistencyProfile::default());
        let mut engine = Engine::new(learning, &crate::tuning::Tuning::small());
        let new_var = |domain: &Vec<i64>| {
            let set: crate::model::IntSet = domain.iter().copied().collect();
            IntVar::from(engine.new_var(set.ranges()))
        };
        let vars: Vec<IntVar> = instance.domains.iter().map(new_var).collect();
        let (mut blueprint, mut state) = (Blueprint::default(), Ok(()));
        for x in (0..vars.len()).filter(|x| instance.constraints.iter().any(|c| c.scope.contains(x))) {
            blueprint.variable(&engine.store, vars[x].var());
        }
        for Constraint { scope, tuples } in &instance.constraints {
            let scope: Vec<IntVar> = scope.iter().map(|&x| vars[x]).collect();
            blueprint.add(&engine.store, &scope, tuples.concat().into());
        }
        blueprint.mark_private(|_| true);
        for Constraint { scope, tuples } in instance.constraints.iter().filter(|_| !spec.is_gac()) {
            for (c, &x) in scope.iter().enumerate() {
                for &a in instance.domains[x].iter().filter(|&&a| tuples.iter().all(|tuple| tuple[c] != a)) {
                    state = state.and_then(|()| engine.impose(vars[x].differs(a)));
                }
            }
            let scope: Vec<IntVar> = scope.iter().map(|&x| vars[x]).collect();
            let supports = Supports::new(&tuples.concat(), scope.len()).into();
            state = state.and_then(|()| {
                engine.post(|store| {
                    let valid = ValidTuples::new(store, &scope, supports);
                    CompactTable::new(store, Atom::TRUE, valid)
                })
            });
        }
        let settings = Settings { profile: Some(profile.clone()), ..Settings::default() };
        let enforcer = Enforcer::new(&mut engine.store, &blueprint, &spec, &settings);
        let postponed = enforcer.iter().flatten().map(Enforcer::postponed).next().unwrap_or_default();
        let is_refuted = state.and(enforcer).and_then(|enforcer| engine.post(|_| enforcer.unwrap())).is_err();
        Self { engine, vars, profile, postponed, is_refuted }
    }

    /// The domains at the fixpoint, or none after a failure.
    pub fn propagate(&mut self) -> Option<Domains> {
        (!self.is_refuted && self.engine.propagate().is_ok())
            .then(|| self.vars.iter().map(|x| x.values(&self.engine.store).collect()).collect())
    }
}

/// What a spec leaves of an instance at the root.
pub fn at_root(instance: &Instance, spec: &str) -> Option<Domains> {
    Rig::new(instance, spec, false).propagate()
}

/// Dives at random into `count` instances, with learning on in half of them. At each node, `check` gets
/// the instance under the decisions in force and what the spec left of it. Every reason is checked
/// against the solutions. Returns the number of nodes at which the spec did more than GAC.
pub fn dive(
    spec: &str,
    shape: &Shape,
    count: u64,
    mut check: impl FnMut(&Instance, &Option<Domains>),
) -> u64 {
    let mut stronger = 0;
    trials::run(spec, count, |trial| {
        let (instance, rng) = (Instance::random(&mut trial.rng, shape), &mut trial.rng);
        trial.instance = format!("{instance:?}");
        let mut rig = Rig::new(&instance, spec, rng.bool());
        let solutions = if rig.engine.store.is_learning() { instance.solutions() } else { Vec::new() };
        let mut path = vec![instance];
        for _ in 0..12 {
            let (found, mut now) = (rig.propagate(), path[path.len() - 1].clone());
            check(&now, &found);
            let gac = now.gac();
            assert!(is_within(&found, &gac), "weaker than GAC: {found:?} of {:?}", now.domains);
            stronger += u64::from(found != gac);
            check_reasons(&rig, &solutions, found.is_none());
            let is_open = |rig: &Rig, x: &usize| !rig.vars[*x].is_fixed(&rig.engine.store);
            if found.is_none() || !(0..rig.vars.len()).any(|x| is_open(&rig, &x)) || rng.u8(..5) == 0 {
                if path.len() == 1 {
                    return;
                }
                path.truncate(rng.usize(1..path.len()));
                rig.engine.backtrack(path.len() as u32 - 1);
                now = path[path.len() - 1].clone();
            }
            let open: Vec<usize> = (0..rig.vars.len()).filter(|x| is_open(&rig, x)).collect();
            let x = open[rng.usize(..open.len())];
            let values: Vec<i64> = rig.vars[x].values(&rig.engine.store).collect();
            let decision = rig.vars[x].equals(values[rng.usize(..values.len())]).is(rng.bool());
            rig.engine.decide(decision);
            now.domains[x].retain(|&a| decision.holds_for(a));
            path.push(now);
        }
    });
    stronger
}

fn check_reasons(rig: &Rig, solutions: &[Vec<i64>], has_failed: bool) {
    let store = &rig.engine.store;
    if !store.is_explaining() {
        return;
    }
    let mut nogoods: Vec<Vec<Atom>> = Vec::new();
    for (reason, conclusion) in rig.engine.inferences_above(0) {
        nogoods.push([reason, vec![!conclusion]].concat());
    }
    if has_failed {
        let mut conflict = Vec::new();
        rig.engine.explain_conflict(&mut conflict);
        assert!(conflict.iter().all(|&atom| store.is_true(atom)), "{conflict:?} is not true");
        nogoods.push(conflict);
    }
    for nogood in nogoods {
        let value = |row: &[i64], atom: &Atom| atom.var().index().checked_sub(1).map_or(0, |x| row[x]);
        let counterexample =
            solutions.iter().find(|row| nogood.iter().all(|atom| atom.holds_for(value(row, atom))));
        assert_eq!(counterexample, None, "invalid reason {nogood:?}");
    }
}

/// The spec reaches exactly the fixpoint of `definition`, which is at times more than GAC.
pub fn assert_reaches(
    spec: &str,
    shape: &Shape,
    count: u64,
    definition: impl Fn(&Instance) -> Option<Domains>,
) {
    let stronger =
        dive(spec, shape, count, |now, found| assert_eq!(*found, definition(now), "from {:?}", now.domains));
    trials::assert_met(stronger, "node where more than GAC was done");
}

/// The spec removes at least what GAC does, at times more, and at most what `strongest` does.
pub fn assert_at_most(
    spec: &str,
    shape: &Shape,
    count: u64,
    strongest: impl Fn(&Instance) -> Option<Domains>,
) {
    let stronger = dive(spec, shape, count, |now, found| {
        assert!(is_within(&strongest(now), found), "too strong: {found:?} of {:?}", now.domains);
    });
    trials::assert_met(stronger, "node where more than GAC was done");
}

/// The variables and relations are numbered as the instance's are.
pub fn blueprint(instance: &Instance) -> (Engine, Blueprint) {
    let (mut engine, mut blueprint) =
        (Engine::new(false, &crate::tuning::Tuning::small()), Blueprint::default());
    let mut vars: Vec<IntVar> = Vec::new();
    for domain in &instance.domains {
        let x = engine.new_var(domain.iter().copied().collect::<crate::model::IntSet>().ranges());
        blueprint.variable(&engine.store, x);
        vars.push(x.into());
    }
    for Constraint { scope, tuples } in &instance.constraints {
        blueprint.add(
            &engine.store,
            &scope.iter().map(|&x| vars[x]).collect::<Vec<_>>(),
            tuples.concat().into(),
        );
    }
    (engine, blueprint)
}

pub(super) fn with_setup(instance: &Instance, test: impl FnOnce(&mut Setup)) {
    let (mut engine, blueprint) = blueprint(instance);
    let network = blueprint.build(&mut engine.store).unwrap();
    let (part, mut allowance) =
        (Vec::from_iter(0..network.relations.len()), Allowance { bytes: 1 << 30, refused: Vec::new() });
    test(&mut Setup {
        store: &mut engine.store,
        network: &network,
        part: &part,
        allowance: &mut allowance,
        profile: None,
    });
}

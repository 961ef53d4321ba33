//! Schneider's algorithms, the drivers and the spec language, each against its definition.

use super::testing::{Constraint, Domains, Instance, Rig, Shape};
use super::testing::{assert_at_most, assert_reaches, at_root, blueprint, dive, is_within, with_setup};
use super::{Enforcer, Settings, Spec, catalogue, help};
use crate::harness::trials;
use crate::kernel::State;

/// Tables of several words, so that PW-CT works from its deltas.
const WIDE: Shape =
    Shape { variables: 5..=6, values: 4..=5, constraints: 3..=4, arity: 3..=4, looseness: 15..=30 };
const SPARSE: Shape =
    Shape { variables: 8..=10, values: 2..=3, constraints: 3..=6, arity: 2..=4, looseness: 35..=70 };

#[test]
fn pairwise_algorithms_reach_full_pairwise_consistency() {
    for spec in ["pw-ct", "pw-ct(graph=full)", "pw-ac2", "pw-ac2(graph=full)"] {
        assert_reaches(spec, &Shape::OVERLAPPING, 40, Instance::fpwc);
        assert_reaches(spec, &WIDE, 8, Instance::fpwc);
    }
    for spec in ["per-fb(m=2)", "allsol(m=2, graph=minimal)"] {
        assert_reaches(spec, &Shape::OVERLAPPING, 30, Instance::fpwc);
    }
}

/// Whether the chosen tuples, each with its constraint, extend to the constraints `rest`.
fn extends<'a>(chosen: &mut Vec<(&'a Constraint, &'a [i64])>, rest: &[&'a Constraint]) -> bool {
    let Some((&next, rest)) = rest.split_first() else { return true };
    next.tuples.iter().any(|tuple| {
        chosen.iter().all(|(constraint, own)| constraint.agrees(own, next, tuple)) && {
            chosen.push((next, tuple));
            (extends(chosen, rest), chosen.pop()).0
        }
    })
}

/// R(*,m)C with GAC, from all sets of at most `m` constraints, connected or not.
fn m_wise(instance: &Instance, m: u32) -> Option<Domains> {
    let count = instance.constraints.len();
    let keeps = |now: &Instance, c: usize, tuple: &[i64]| {
        let sets =
            (0..1u32 << count).filter(|set| set >> c & 1 == 1 && set.count_ones() == m.min(count as u32));
        sets.into_iter().all(|set| {
            let rest: Vec<_> =
                (0..count).filter(|&d| d != c && set >> d & 1 == 1).map(|d| &now.constraints[d]).collect();
            extends(&mut vec![(&now.constraints[c], tuple)], &rest)
        })
    };
    instance.closure(keeps).map(|closed| closed.domains)
}

#[test]
fn m_wise_algorithms_reach_m_wise_consistency() {
    let shape =
        Shape { values: 2..=3, constraints: 4..=6, arity: 2..=3, looseness: 55..=80, ..Shape::OVERLAPPING };
    for name in
        ["per-tuple(", "per-fb(", "allsol(", "allsol-fb(", "per-tuple(supports=on,", "per-fb(supports=on,"]
    {
        assert_reaches(&format!("{name}m=3)"), &shape, 40, |now| m_wise(now, 3));
        assert_reaches(&format!("{name}m=4)"), &shape, 25, |now| m_wise(now, 4));
        assert_reaches(&format!("{name}m=all)"), &Shape::OVERLAPPING, 20, Instance::minimal);
    }
    assert_reaches("allsol-fb(m=all)", &WIDE, 8, Instance::minimal);
    dive("per-fb(graph=minimal)", &shape, 30, |now, found| {
        assert!(is_within(&m_wise(now, 3), found) && is_within(found, &now.fpwc()));
    });
}

#[test]
fn the_block_cache_saves_work() {
    let mut totals = [0; 4];
    trials::run("block cache", 10, |trial| {
        let instance =
            Instance::random(&mut trial.rng, &Shape { variables: 8..=8, looseness: 50..=60, ..WIDE });
        for (total, spec) in totals.iter_mut().zip(["per-tuple", "per-fb", "allsol", "allsol-fb"]) {
            let mut rig = Rig::new(&instance, spec, false);
            rig.propagate();
            *total += rig.profile.figures()[0].counts.work;
        }
    });
    assert!(totals[1] < totals[0] && totals[3] < totals[2], "{totals:?}");
}

fn instance(domains: &[&[i64]], tables: &[(&[usize], &[&[i64]])]) -> Instance {
    let constraint = |&(scope, tuples): &(&[usize], &[&[i64]])| Constraint {
        scope: scope.to_vec(),
        tuples: tuples.iter().map(|tuple| tuple.to_vec()).collect(),
    };
    Instance {
        domains: domains.iter().map(|domain| domain.to_vec()).collect(),
        constraints: tables.iter().map(constraint).collect(),
    }
}

/// Schneider's Figure 5.1, on A, B, C, D, G and E: each relation has a block that the other lacks.
#[test]
fn a_block_without_a_counterpart_goes() {
    let first: &[&[i64]] = &[
        &[0, 0, 0, 0, 0],
        &[0, 0, 0, 1, 0],
        &[0, 0, 1, 0, 0],
        &[0, 0, 1, 1, 1],
        &[0, 1, 1, 0, 1],
        &[0, 1, 1, 1, 1],
        &[1, 1, 1, 1, 1],
    ];
    let second: &[&[i64]] = &[&[0, 0, 0], &[0, 0, 1], &[0, 1, 0], &[0, 1, 1], &[1, 0, 0], &[1, 0, 1]];
    let example = instance(&[&[0i64, 1][..]; 6], &[(&[0, 1, 2, 3, 4], first), (&[0, 1, 5], second)]);
    assert_eq!(at_root(&example, "str2"), Some(example.domains.clone()));
    for spec in ["pw-ct", "pw-ac2", "per-fb", "allsol-fb"] {
        let mut rig = Rig::new(&example, spec, false);
        assert_eq!(rig.propagate().unwrap()[0], [0], "{spec}");
        assert_eq!(rig.profile.figures()[0].counts.values, 1, "{spec}");
    }
}

/// The GYO reduction as it is defined: the open variables that are left in the core.
fn core(instance: &Instance, domains: &Domains) -> Vec<usize> {
    let open = |c: &Constraint| c.scope.iter().copied().filter(|&x| domains[x].len() > 1).collect();
    let mut edges: Vec<Vec<usize>> = instance.constraints.iter().map(open).collect();
    loop {
        let before = edges.clone();
        edges
            .iter_mut()
            .for_each(|edge| edge.retain(|x| before.iter().filter(|e| e.contains(x)).count() > 1));
        let is_covered =
            |&e: &usize| (0..edges.len()).any(|f| e != f && edges[e].iter().all(|x| edges[f].contains(x)));
        if let Some(e) = (0..edges.len()).find(is_covered) {
            edges.remove(e);
        } else if edges == before {
            return edges.concat();
        }
    }
}

#[test]
fn dangles_solve_what_is_acyclic() {
    let (mut acyclic, mut cyclic) = (0, 0);
    for shape in [SPARSE, Shape::OVERLAPPING] {
        let stronger = dive("dangles", &shape, 60, |now, found| {
            assert!(is_within(&now.fpwc(), found));
            match found {
                Some(domains) if !core(now, domains).is_empty() => cyclic += 1,
                _ => {
                    assert_eq!(*found, now.minimal());
                    acyclic += 1;
                }
            }
        });
        trials::assert_met(stronger, "node where more than GAC was done");
    }
    trials::assert_met(acyclic.min(cyclic), "node of one kind");
}

#[test]
fn dangles_are_postponed_and_the_core_is_not() {
    let mut mixed = 0;
    trials::run("postponed", 150, |trial| {
        let instance =
            Instance::random(&mut trial.rng, &Shape { constraints: 5..=7, looseness: 70..=90, ..SPARSE });
        let mut rig = Rig::new(&instance, "dangles", false);
        while let Some(domains) = rig.propagate() {
            let (core, store) = (core(&instance, &domains), &rig.engine.store);
            let is_open =
                |x: &usize| domains[*x].len() > 1 && instance.constraints.iter().any(|c| c.scope.contains(x));
            for x in (0..domains.len()).filter(is_open) {
                assert_eq!(
                    rig.postponed.contains(store, rig.vars[x].var()),
                    !core.contains(&x),
                    "{x} in {instance:?}"
                );
                mixed += u64::from(!core.is_empty() && !core.contains(&x));
            }
            let Some(&x) = core.first() else { break };
            rig.engine.decide(rig.vars[x].equals(domains[x][0]));
        }
    });
    trials::assert_met(mixed, "dangle on a core");
}

#[test]
fn drivers_that_skip_nothing_keep_the_fixpoint() {
    for spec in [
        "repeat(str2, pw-ac2, dangles)",
        "seq(gac, pw-ct)",
        "budget(pw-ct, work=all)",
        "root(pw-ac2, depth=all)",
        "density(pw-ct, max=100)",
        "bandit(pw-ct, pw-ac2)",
    ] {
        assert_reaches(spec, &Shape::OVERLAPPING, 25, Instance::fpwc);
    }
}

#[test]
fn drivers_that_skip_lie_between_gac_and_their_algorithm() {
    for spec in [
        "root(pw-ct)",
        "budget(pw-ct, work=300)",
        "budget(pw-ac2, work=300)",
        "budget(cluster(per-fb(m=2)), work=1500)",
        "trigger(pw-ac2, backtracks=1)",
        "bandit(gac, budget(pw-ct, work=500))",
        "adaptive(pw-ct)",
        "auto",
    ] {
        assert_at_most(spec, &Shape::OVERLAPPING, 40, Instance::fpwc);
    }
    assert_at_most("cluster(allsol-fb(m=all))", &Shape::OVERLAPPING, 30, Instance::minimal);
    for spec in ["budget(pw-ct, work=0)", "density(pw-ct, max=0)", "trigger(pw-ct, backtracks=all)"] {
        let stronger = dive(spec, &Shape::OVERLAPPING, 15, |_, _| ());
        assert_eq!(stronger, 0, "{spec}");
    }
}

#[test]
fn an_interrupted_run_goes_on_where_it_stopped() {
    for (spec, work) in [("pw-ct", 150), ("pw-ac2", 150), ("per-fb(m=2)", 6000)] {
        let limited: Spec = format!("budget({spec}, work={work})").parse().unwrap();
        let mut stopped_early = 0;
        trials::run(spec, 30, |trial| {
            let instance = Instance::random(&mut trial.rng, &Shape::OVERLAPPING);
            with_setup(&instance, |setup| {
                let mut algorithm = setup.build(&limited, setup.part);
                let (store, network) = (&mut *setup.store, setup.network);
                let mut shared = super::context::Shared::new(store, network);
                let cx = &mut super::Context { store, network, shared: &mut shared };
                let domains = |cx: &super::Context| -> Domains {
                    network.variables.iter().map(|x| x.int.values(cx.store).collect()).collect()
                };
                let first = algorithm.enforce(cx).ok().map(|()| domains(cx));
                let last = first.as_ref().and_then(|_| (0..300).try_for_each(|_| algorithm.enforce(cx)).ok());
                let last = last.map(|()| domains(cx));
                assert_eq!(last, instance.fpwc());
                stopped_early += u64::from(first != last);
            });
        });
        trials::assert_met(stopped_early, "interruption");
    }
}

#[test]
fn auto_retires_where_it_is_woken_for_nothing() {
    let parity: &[&[i64]] = &[&[0, 0, 0], &[0, 1, 1], &[1, 0, 1], &[1, 1, 0]];
    let example = instance(&[&[0i64, 1][..]; 4], &[(&[0, 1, 2], parity), (&[0, 1, 3], parity)]);
    let mut rig = Rig::new(&example, "auto", false);
    rig.propagate();
    let mut runs_at_a_node = || {
        let before = rig.engine.propagations;
        rig.engine.decide(rig.vars[0].equals(0));
        assert_eq!(rig.propagate(), Some(vec![vec![0], vec![0, 1], vec![0, 1], vec![0, 1]]));
        rig.engine.backtrack(0);
        rig.engine.propagations - before
    };
    let runs: Vec<u64> = (0..6000).map(|_| runs_at_a_node()).collect();
    assert_eq!((runs[0], runs[5999]), (3, 2));
}

#[test]
fn what_the_root_derived_holds_below_it() {
    let mut stronger = 0;
    trials::run("root", 60, |trial| {
        let instance = Instance::random(&mut trial.rng, &Shape::OVERLAPPING);
        let keeps = |now: &Instance, c: usize, tuple: &[i64]| {
            now.constraints.iter().all(|other| extends(&mut vec![(&now.constraints[c], tuple)], &[other]))
        };
        let mut rig = Rig::new(&instance, "root(pw-ct)", false);
        let Some(mut tightened) = instance.closure(keeps) else { return assert_eq!(rig.propagate(), None) };
        assert_eq!(rig.propagate().as_ref(), Some(&tightened.domains));
        let Some(x) = tightened.domains.iter().position(|domain| domain.len() > 1) else { return };
        tightened.domains[x].truncate(1);
        rig.engine.decide(rig.vars[x].equals(tightened.domains[x][0]));
        assert_eq!(rig.propagate(), tightened.gac());
        stronger +=
            u64::from(tightened.gac() != Instance { domains: tightened.domains.clone(), ..instance }.gac());
    });
    trials::assert_met(stronger, "use of a tightened relation");
}

#[test]
fn what_does_not_fit_in_memory_is_left_out() {
    let shape = Shape { variables: 8..=8, constraints: 30..=30, looseness: 95..=95, ..Shape::OVERLAPPING };
    let (mut engine, blueprint) = blueprint(&Instance::random(&mut fastrand::Rng::with_seed(1), &shape));
    let mut fits = |spec: &str, memory: u64| {
        let settings = Settings { memory, ..Settings::default() };
        Enforcer::new(&mut engine.store, &blueprint, &spec.parse().unwrap(), &settings).unwrap().is_some()
    };
    assert!(!fits("pw-ct", 1000));
    assert!(fits("pw-ct", 1 << 20));
    assert!(!fits("per-fb(m=8)", 1 << 20));
    assert!(fits("seq(per-fb(m=8), pw-ct)", 1 << 20));
    assert!(engine.store.vars().all(|x| !engine.store.is_fixed(x.signed())));
}

#[test]
fn specs_are_read_or_refused_with_a_reason() {
    let read = |text: &str| text.parse::<Spec>().map(|spec| format!("{spec:?}"));
    assert_eq!(read(" trigger ( per-fb(m = 3) ) ").unwrap(), "trigger(per-fb)");
    assert_eq!(
        read("seq(pw-ct(),cluster(allsol(m=all),width=9))").unwrap(),
        "seq(pw-ct, cluster(allsol(m=all), width=9))"
    );
    for (text, cause) in [
        ("", "expected a name or a value at the end"),
        ("pwct", "unknown consistency `pwct`"),
        ("pw-ct pw-ct", "expected the end at `pw-ct`"),
        ("root(pw-ct", "expected `,` or `)` at the end"),
        ("root", "exactly one"),
        ("root(gac, gac)", "exactly one"),
        ("seq()", "one or more"),
        ("root(auto)", "inside a driver"),
        ("pw-ct(gac)", "no driver"),
        ("pw-ct(m=3)", "no parameter `m`"),
        ("per-fb(m=1)", "`m` takes a number from 2, or all, not `1`"),
        ("per-fb(m=3, m=4)", "twice"),
        ("density(gac, max=all)", "0 to 100"),
        ("density(gac, max=20, min=21)", "its `min`, 21, exceeds its `max`, 20"),
        ("root(density(gac, min=60))", "its `min`, 60, exceeds its `max`, 50"),
        (&"root(".repeat(100_000), "nest"),
    ] {
        assert!(read(text).is_err_and(|error| error.contains(cause)), "{:?}", read(text));
    }
}

#[test]
fn the_help_and_the_docs_have_every_name() {
    let (help, page) = (help(), include_str!("../../docs/consistency.md"));
    for row in catalogue::ROWS {
        assert!(help.contains(&format!("\n  {}", row.name)), "{}", row.name);
        assert!(
            [format!("`{}`", row.name), format!("`{}(", row.name)].iter().any(|name| page.contains(name)),
            "{}",
            row.name
        );
    }
}

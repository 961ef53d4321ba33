//! The algorithms on overlapping tables, against their definitions.

use crate::consistency::testing::{
    Constraint, Domains, Instance, Rig, Shape, assert_at_most, assert_reaches, at_root, is_within, product,
};
use crate::harness::trials;

const RESTRICTED: [&str; 5] =
    ["maxrpwc+", "maxrpwc+r", "hostr", "hostr(lookup=linear)", "hostr(lookup=binary)"];
const FULL: [&str; 3] = ["fhostr", "fhostr(lookup=linear)", "fhostr(lookup=binary)"];

/// Each domain is the values that its variable has in some table.
fn instance(tables: &[(&[usize], &[&[i64]])]) -> Instance {
    let mut domains: Domains = vec![Vec::new(); tables.iter().flat_map(|table| table.0).max().unwrap() + 1];
    for (scope, tuples) in tables {
        tuples.iter().flat_map(|tuple| scope.iter().zip(*tuple)).for_each(|(&x, &a)| domains[x].push(a));
    }
    for domain in &mut domains {
        domain.sort_unstable();
        domain.dedup();
    }
    let constraint = |(scope, tuples): &(&[usize], &[&[i64]])| Constraint {
        scope: scope.to_vec(),
        tuples: tuples.iter().map(|tuple| tuple.to_vec()).collect(),
    };
    Instance { domains, constraints: tables.iter().map(constraint).collect() }
}

#[test]
fn the_restricted_algorithms_lie_between_gac_and_fpwc() {
    for spec in RESTRICTED {
        assert_at_most(spec, &Shape::OVERLAPPING, 60, Instance::fpwc);
    }
}

#[test]
fn fhostr_reaches_fpwc() {
    for spec in FULL {
        assert_reaches(spec, &Shape::OVERLAPPING, 60, Instance::fpwc);
    }
}

#[test]
fn wide_domains_are_within_the_same_bounds() {
    trials::run("wide", 20, |trial| {
        let (narrow, wide) = Instance::random(&mut trial.rng, &Shape::OVERLAPPING).spread();
        let (weakest, strongest) = (narrow.gac(), narrow.fpwc());
        for spec in RESTRICTED {
            let found = at_root(&wide, spec);
            assert!(is_within(&strongest, &found) && is_within(&found, &weakest), "{spec}");
        }
        FULL.iter().for_each(|spec| assert_eq!(at_root(&wide, spec), strongest, "{spec}"));
    });
}

/// §3: three different variables, two of which are equal.
#[test]
fn all_refute_what_gac_accepts() {
    let domains = vec![vec![0, 1, 2]; 3];
    let different = product(&domains).into_iter().filter(|t| t[0] != t[1] && t[0] != t[2] && t[1] != t[2]);
    let constraints = vec![
        Constraint { scope: vec![0, 1, 2], tuples: different.collect() },
        Constraint { scope: vec![0, 1], tuples: (0..3).map(|a| vec![a, a]).collect() },
    ];
    let instance = Instance { domains, constraints };
    assert_eq!(instance.gac().as_ref(), Some(&instance.domains));
    for spec in RESTRICTED.iter().chain(&FULL) {
        assert_eq!(at_root(&instance, spec), None, "{spec}");
    }
}

/// Example 1, completed with a third table that rules out (2, 1, 2, 2). Its x1 is the variable 4.
#[test]
fn trailed_supports_prune_more_than_residues() {
    let instance = instance(&[
        (&[0, 1, 2, 3], &[&[1, 1, 2, 3], &[2, 1, 2, 2], &[2, 2, 0, 1], &[2, 2, 0, 2]]),
        (&[2, 3], &[&[0, 1], &[0, 2], &[2, 3]]),
        (&[4, 5, 0, 1], &[&[0, 2, 2, 1], &[1, 2, 1, 1], &[1, 2, 2, 2]]),
    ]);
    assert_eq!(at_root(&instance, "maxrpwc+").unwrap()[4], [1]);
    assert_eq!(at_root(&instance, "maxrpwc+r").unwrap()[4], [0, 1]);
}

/// Propositions 2 and 5.
#[test]
fn only_fhostr_sees_that_a_support_no_longer_extends() {
    let instance = instance(&[
        (&[0, 1, 2], &[&[0, 0, 0], &[1, 0, 1], &[1, 1, 0]]),
        (&[1, 2, 3], &[&[0, 0, 0], &[0, 1, 1], &[1, 0, 1]]),
    ]);
    for spec in RESTRICTED.iter().chain(&FULL) {
        let mut rig = Rig::new(&instance, spec, false);
        assert_eq!(rig.propagate().as_ref(), Some(&instance.domains));
        rig.engine.decide(rig.vars[3].differs(0));
        assert_eq!(rig.propagate().unwrap()[0].contains(&0), RESTRICTED.contains(spec), "{spec}");
    }
}

/// Propositions 4 and 6: (0, 0, 0, 0) does not extend to the last table, and was the only extension of
/// (0, 0, 0). Relations are revised in the order of their first variables.
#[test]
fn hostr_depends_on_the_order_of_revision() {
    let keeps_zero = |spec: &str, [x1, x2, x3, x4, x5, x6]: [usize; 6]| {
        let instance = instance(&[
            (&[x1, x2, x3], &[&[0, 0, 0], &[1, 0, 1], &[1, 1, 0]]),
            (&[x2, x3, x4, x5], &[&[0, 0, 0, 0], &[0, 1, 0, 1], &[1, 0, 1, 0]]),
            (&[x4, x5, x6], &[&[0, 1, 0], &[1, 0, 0]]),
        ]);
        at_root(&instance, spec).unwrap()[x1].contains(&0)
    };
    let (forwards, backwards) = ([0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0]);
    for (spec, kept) in [("maxrpwc+r", [true, true]), ("hostr", [true, false]), ("fhostr", [false, false])] {
        assert_eq!([keeps_zero(spec, forwards), keeps_zero(spec, backwards)], kept, "{spec}");
    }
}

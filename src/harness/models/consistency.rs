//! Every consistency spec in whole models, where tables overlap with constraints of all other kinds.

use std::fmt::Write;

use fastrand::Rng;

use super::writer::Writer;
use super::{cost, final_cost, list, read};
use crate::consistency::testing::{Instance, Shape};
use crate::consistency::{ConsistencyProfile, Settings, every_algorithm};
use crate::harness::audit::Tally;
use crate::harness::case::{audit_with, keeping_variables};
use crate::harness::compare::{every_option, search};
use crate::harness::oracle::{all_solutions, assert_same};
use crate::harness::trials::{self, Trial};
use crate::model::{Goal, Model, Solution};
use crate::portfolio::Options;

/// It keeps the tables that are made from other constraints small.
const MEMORY: u64 = 1 << 17;

const MOST_SOLUTIONS: usize = 150;

const DRIVEN: [&str; 9] = [
    "auto",
    "root(pw-ct)",
    "seq(root(sdc2), dangles)",
    "repeat(pw-ac2, sigma-ppc)",
    "budget(per-fb(m=4), work=2000)",
    "cluster(allsol-fb(m=all))",
    "trigger(per-fb(m=3, supports=on), backtracks=1)",
    "bandit(gac, pw-ct, maxrpwc+)",
    "density(adaptive(allsol), max=100)",
];

fn specs() -> Vec<String> {
    every_algorithm().chain(DRIVEN).map(String::from).collect()
}

/// Random tables, and constraints in intension on the same variables.
fn tables(rng: &mut Rng) -> String {
    let shape = if rng.bool() { Shape::OVERLAPPING } else { Shape::BINARY };
    let instance =
        Instance::random(rng, &Shape { variables: 5..=6, values: 2..=3, looseness: 65..=85, ..shape });
    let (mut text, count) = (String::new(), instance.domains.len());
    for (x, domain) in instance.domains.iter().enumerate() {
        writeln!(text, "var {}: x{x} :: output_var;", list(domain).replace('[', "{").replace(']', "}"))
            .unwrap();
    }
    for constraint in &instance.constraints {
        let vars = list(constraint.scope.iter().map(|x| format!("x{x}")));
        writeln!(text, "constraint oriel_int_table({vars}, {});", list(constraint.tuples.concat())).unwrap();
    }
    for _ in 0..rng.usize(..3) {
        let [x, y, z] = [(); 3].map(|()| rng.usize(..count));
        let name = if rng.bool() { "int_lin_ne" } else { "int_lin_le" };
        writeln!(text, "constraint {name}([1, -1, 1], [x{x}, x{y}, x{z}], {});", rng.i64(0..5)).unwrap();
    }
    text + "solve satisfy;"
}

fn mixed(rng: &mut Rng) -> String {
    let mut writer = Writer::new(rng.fork(), rng.usize(2..=3), 1, 4);
    (0..rng.usize(2..=6)).for_each(|_| writer.constraint());
    writer.solve("satisfy")
}

fn check(model: &mut Model, expected: &[Solution], settings: &Settings, rng: &mut Rng, tally: &mut Tally) {
    for learning in [true, false] {
        audit_with(model, expected, keeping_variables(learning), settings, None, rng, tally);
    }
    for options in every_option(rng) {
        let options = Options { consistency: settings.clone(), ..options };
        model.goal = Goal::Satisfy;
        assert_same(
            search(model, &Options { enumerate: true, ..options.clone() }).solutions,
            expected,
            &options,
        );
        let x = rng.choice(model.output_vars().collect::<Vec<_>>()).unwrap();
        model.goal = if rng.bool() { Goal::Minimize(x) } else { Goal::Maximize(x) };
        let least = expected.iter().map(|solution| cost(model, solution)).min();
        assert_eq!(final_cost(model, &search(model, &options).solutions), least, "{options:?}");
    }
}

#[test]
fn every_spec_keeps_solutions_and_optima_and_explains_itself() {
    for spec in specs() {
        let (profile, mut tally) = (ConsistencyProfile::default(), Tally::default());
        let settings = Settings {
            spec: spec.parse().unwrap(),
            profile: Some(profile.clone()),
            memory: MEMORY,
            ..Settings::default()
        };
        trials::run(&spec, 10, |Trial { rng, instance, .. }| {
            let draw = if rng.u8(..3) > 0 { tables } else { mixed };
            let expected = loop {
                *instance = draw(rng);
                let solutions = all_solutions(&read(instance));
                if solutions.len() <= MOST_SOLUTIONS {
                    break solutions;
                }
            };
            check(&mut read(instance), &expected, &settings, rng, &mut tally);
        });
        trials::assert_met(tally.inferences, "inference");
        trials::assert_met(
            profile.figures().iter().map(|figures| figures.calls).sum(),
            &format!("run of {spec}"),
        );
    }
}

/// With few variables printed, expressions are recovered, and tabled in terms of their leaves.
#[test]
fn tabling_sees_through_views() {
    let profile = ConsistencyProfile::default();
    let consistency = Settings {
        spec: "per-fb(m=all)".parse().unwrap(),
        profile: Some(profile.clone()),
        memory: MEMORY,
        ..Settings::default()
    };
    trials::run("tabled views", 80, |Trial { rng, instance, .. }| {
        let mut writer = Writer::new(rng.fork(), 3, 2, 0);
        (0..rng.usize(2..=7)).for_each(|_| writer.constraint());
        let goal = format!("minimize {}", writer.int());
        *instance = writer.solve(&goal);
        let model = read(instance);
        let least = all_solutions(&model).iter().map(|solution| cost(&model, solution)).min();
        for options in every_option(rng) {
            let options = Options { consistency: consistency.clone(), ..options };
            assert_eq!(final_cost(&model, &search(&model, &options).solutions), least, "{options:?}");
        }
    });
    trials::assert_met(profile.figures()[0].counts.tuples, "removed tuple");
}

#[test]
fn tables_with_values_far_apart_are_solved_under_every_algorithm() {
    let model = read(
        &"var int: a :: output_var; var int: b :: output_var; var int: c :: output_var; var 0..W: d :: output_var;
        constraint oriel_int_table([a, b, c], [0, 0, 0, W, 5, 7, 5, W, -W, 9, 9, 9]);
        constraint oriel_int_table([a, b, d], [0, 5, 0, W, 5, 7, 5, W, W, 9, 0, 9]);
        solve satisfy;"
            .replace('W', "1000000000000"),
    );
    for spec in ["auto", "pw-ct", "pc8+", "dangles", "hostr", "per-fb"] {
        let consistency = Settings { spec: spec.parse().unwrap(), ..Settings::default() };
        let options = Options { consistency, enumerate: true, ..Options::small() };
        assert_eq!(search(&model, &options).solutions.len(), 2, "{spec}");
    }
}

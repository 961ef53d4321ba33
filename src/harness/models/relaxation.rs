//! Models on which the linear relaxation and each kind of cut have work to do, against brute force.

use std::fmt::Write;

use fastrand::Rng;

use super::{cost, final_cost, list, read};
use crate::analysis::Analysis;
use crate::harness::audit::{Audit, Tally};
use crate::harness::case;
use crate::harness::compare::{every_option, search};
use crate::harness::oracle::all_solutions;
use crate::harness::trials::{self, Trial};
use crate::lower::lower;
use crate::portfolio::{Options, Switch};

/// `draw` gives the declarations and constraints, and the variables to put random costs on.
fn check(name: &str, draw: fn(&mut Rng, &mut String) -> Vec<String>) {
    let (mut tally, mut cuts) = (Tally::default(), 0);
    trials::run(name, 40, |Trial { rng, instance, .. }| {
        *instance = "var -300..300: cost :: output_var;\n".into();
        let priced = draw(rng, instance);
        let prices = list(priced.iter().map(|_| rng.i8(-9..=2)).chain([-1]));
        let terms = list(priced.iter().map(String::as_str).chain(["cost"]));
        write!(instance, "constraint int_lin_eq({prices}, {terms}, 0);\nsolve minimize cost;").unwrap();
        let model = read(instance);
        let mut unpriced = model.clone();
        unpriced.constraints.pop();
        unpriced.variables[0].domain = crate::model::IntSet::range(0, 0);
        let mut expected = all_solutions(&unpriced);
        for solution in &mut expected {
            let Some(crate::model::Relation::Linear { terms, .. }) =
                model.constraints.last().map(|c| &c.relation)
            else {
                unreachable!("the cost's sum is the last constraint")
            };
            solution.ints[0] = terms.iter().map(|&(a, x)| a * solution[x]).sum();
        }
        expected.sort();
        let least = expected.iter().map(|solution| cost(&model, solution)).min();
        for options in every_option(rng) {
            let options = Options { lp: Switch::On, ..options };
            assert_eq!(final_cost(&model, &search(&model, &options).solutions), least, "{options:?}");
        }
        let analysis = Analysis::of(&model);
        let Some(mut lowered) =
            lower(&analysis, case::keeping_variables(true), &Default::default(), false, &Default::default())
                .unwrap()
        else {
            return;
        };
        let lp = case::relax(&model, &mut lowered, rng);
        if let Some(solutions) = case::enumerate(&mut lowered, &expected) {
            Audit { engine: &mut lowered.engine, solutions, promise: None, rng, tally: &mut tally }.run();
        }
        cuts += lp.cut_count() as u64;
    });
    trials::assert_met(cuts, "cut");
    trials::assert_met(tally.inferences, "inference");
}

fn declare(text: &mut String, prefix: &str, domains: impl Iterator<Item = (i64, i64)>) -> Vec<String> {
    let declare = |(i, (min, max))| {
        writeln!(text, "var {min}..{max}: {prefix}{i} :: output_var;").unwrap();
        format!("{prefix}{i}")
    };
    domains.enumerate().map(declare).collect()
}

#[test]
fn knapsacks() {
    check("knapsacks", |rng, text| {
        let items = declare(text, "x", (0..9).map(|_| (0, 1)));
        for _ in 0..rng.usize(1..=3) {
            let weights = list(items.iter().map(|_| rng.i8(-3..=15)));
            writeln!(text, "constraint int_lin_le({weights}, {}, {});", list(&items), rng.u8(12..35))
                .unwrap();
        }
        items
    });
}

#[test]
fn general_integers() {
    check("general integers", |rng, text| {
        let vars = declare(text, "x", (0..5).map(|_| (rng.i64(-2..=0), rng.i64(1..=3))));
        for _ in 0..rng.usize(2..=5) {
            let (a, relation) =
                (list(vars.iter().map(|_| rng.i8(-5..=9))), if rng.u8(..5) == 0 { "eq" } else { "le" });
            writeln!(text, "constraint int_lin_{relation}({a}, {}, {});", list(&vars), rng.i8(-3..9))
                .unwrap();
        }
        vars
    });
}

#[test]
fn independent_sets() {
    check("independent sets", |rng, text| {
        let nodes = declare(text, "x", (0..10).map(|_| (0, 1)));
        for (i, x) in nodes.iter().enumerate() {
            for y in nodes[..i].iter().filter(|_| rng.bool()) {
                writeln!(text, "constraint int_lin_le([1, 1], [{x}, {y}], 1);").unwrap();
            }
        }
        nodes
    });
}

#[test]
fn tours() {
    check("tours", |rng, text| {
        let next = declare(text, "x", (0..5).map(|_| (1, 5)));
        let gains = declare(text, "g", (0..5).map(|_| (0, 2)));
        for (x, gain) in next.iter().zip(&gains) {
            let table = list((0..5).map(|_| rng.u8(..3)));
            writeln!(text, "constraint array_int_element({x}, {table}, {gain});").unwrap();
        }
        let predicate = if rng.bool() { "oriel_circuit" } else { "oriel_subcircuit" };
        writeln!(text, "constraint {predicate}({}, 1);", list(&next)).unwrap();
        gains
    });
}

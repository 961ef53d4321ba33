//! Models on which the linear relaxation and each kind of cut have work to do, against brute force.

use std::fmt::Write;
use std::ops::ControlFlow;

use fastrand::Rng;

use super::{cost, final_cost, list, read};
use crate::analysis::{Analysis, Policy};
use crate::harness::audit::{Audit, Tally};
use crate::harness::case;
use crate::harness::compare::{every_option, search};
use crate::harness::oracle::all_solutions;
use crate::harness::trials::{self, Trial};
use crate::lower::lower;
use crate::model::Solution;
use crate::portfolio::{Learning, Observer, Options, Statistics, Switch, solve};
use crate::tuning::Tuning;

/// Among the names of separators: implied bounds.
const PROBING: &str = "probing";

/// `draw` gives the declarations and constraints, and the variables to put random costs on. Each of the `separators` must find a cut.
fn check(name: &str, separators: &[&str], draw: fn(&mut Rng, &mut String) -> Vec<String>) {
    let (mut tally, mut cuts, mut implied) = (Tally::default(), vec![0; separators.len()], 0);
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
        if lowered.engine.propagate().is_err() {
            return assert_eq!(least, None);
        }
        implied += u64::from(lp.probe(&mut lowered.engine, 100_000));
        if let Some(solutions) = case::enumerate(&mut lowered, &expected) {
            Audit { engine: &mut lowered.engine, solutions, promise: None, rng, tally: &mut tally }.run();
        }
        cuts.iter_mut().zip(separators).for_each(|(count, name)| *count += u64::from(lp.has_cut_by(name)));
    });
    for (count, name) in cuts.into_iter().zip(separators) {
        trials::assert_met(if *name == PROBING { implied } else { count }, &format!("cut by {name}"));
    }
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
    check("knapsacks", &["Covers", "Paths"], |rng, text| {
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
    check("general integers", &["Gomory"], |rng, text| {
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
    check("independent sets", &["Cliques"], |rng, text| {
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
    check("tours", &["Subtours"], |rng, text| {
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

#[test]
fn odd_cycles() {
    check("odd cycles", &["ZeroHalf"], |rng, text| {
        let vars = declare(text, "x", (0..9).map(|_| (0, 1)));
        let length = rng.choice([5, 7, 9]).unwrap();
        for (at, x) in vars[..length].iter().enumerate() {
            writeln!(text, "constraint int_lin_le([1, 1], [{x}, {}], 1);", vars[(at + 1) % length]).unwrap();
        }
        [&vars[..], &vars, &vars].concat()
    });
}

/// A lexicographic order has no rows, so only probing finds what it implies.
#[test]
fn implied_bounds() {
    check("implied bounds", &[PROBING], |rng, text| {
        let vars = declare(text, "x", (0..13).map(|_| (0, 1)));
        for _ in 0..3 {
            let weights = list(vars.iter().map(|_| rng.u8(5..=40)));
            writeln!(text, "constraint int_lin_le({weights}, {}, 140);", list(&vars)).unwrap();
        }
        for at in [0, 3, 6, 9] {
            writeln!(
                text,
                "constraint oriel_int_lex_lesseq({}, {});",
                list(&vars[at..at + 2]),
                list(&vars[at + 2..at + 4])
            )
            .unwrap();
        }
        vars
    });
}

#[test]
fn fixed_charges() {
    check("fixed charges", &["Paths"], |rng, text| {
        let (flows, closed) =
            (declare(text, "x", (0..3).map(|_| (0, 13))), declare(text, "c", (0..3).map(|_| (0, 1))));
        for (flow, is_closed) in flows.iter().zip(&closed) {
            let capacity = rng.u8(11..=20);
            writeln!(text, "constraint int_lin_le([1, {capacity}], [{flow}, {is_closed}], {capacity});")
                .unwrap();
        }
        writeln!(
            text,
            "constraint int_lin_eq([1, 1, {}], {}, {});",
            rng.i8(-1..=2),
            list(&flows),
            rng.u8(3..20)
        )
        .unwrap();
        [&flows[..1], &closed, &closed, &closed].concat()
    });
}

#[test]
fn squares() {
    check("squares", &["Tangents"], |rng, text| {
        let vars = declare(text, "x", [(-30, 30), (-60, 0)].into_iter());
        writeln!(
            text,
            "var 0..{}: square :: output_var; constraint int_times(x0, x0, square);",
            rng.u16(700..900)
        )
        .unwrap();
        writeln!(text, "constraint int_lin_le([1, 14], [square, x1], 5); constraint int_lin_le([-1, -14], [square, x1], 8);").unwrap();
        writeln!(text, "constraint int_le(x0, 25);").unwrap();
        vars[..1].to_vec()
    });
}

#[test]
fn completion_times() {
    check("completion times", &["CompletionTimes"], |rng, text| {
        let starts = declare(text, "s", (0..4).map(|_| (rng.i64(-7..=-6), 0)));
        let [durations, demands] = [3, 2].map(|most| list((0..4).map(|_| rng.u8(1..=most))));
        writeln!(
            text,
            "constraint oriel_cumulative({}, {durations}, {demands}, {});",
            list(&starts),
            rng.u8(2..=3)
        )
        .unwrap();
        let leads = declare(text, "lead", (0..1).map(|_| (0, 28)));
        writeln!(text, "constraint int_lin_eq([1, 1, 1, 1, 1], [s0, s1, s2, s3, lead0], 0);").unwrap();
        leads
    });
}

/// Cuts with continuous columns keep the optimum, which trying each way to set the switches gives.
#[test]
fn lot_sizing() {
    let mut cuts = 0;
    trials::run("lot sizing", 40, |Trial { rng, instance, .. }| {
        let weeks = 8;
        let [demands, set_ups, holdings] = [90, 300, 3]
            .map(|most| Vec::from_iter((0..weeks).map(|_| f64::from(rng.u32(1..10 * most)) / 10.0)));
        let domain = rng.choice(["0.0..900.0", "float"]).unwrap();
        *instance = "var float: cost :: output_var; var 0.0..0.0: stock0;\n".into();
        for week in 1..=weeks {
            writeln!(instance, "var {domain}: made{week}; var {domain}: stock{week}; var 0..1: on{week}; var 0.0..1.0: f{week};").unwrap();
        }
        let (mut prices, mut terms) = (vec![-1.0], vec!["cost".to_string()]);
        for (before, week) in (0..weeks).zip(1..) {
            let balance =
                format!("[1.0, 1.0, -1.0], [stock{before}, made{week}, stock{week}], {:?}", demands[before]);
            writeln!(
                instance,
                "constraint float_lin_eq({balance}); constraint int2float(on{week}, f{week});"
            )
            .unwrap();
            writeln!(
                instance,
                "constraint float_le(0.0, made{week}); constraint float_le(0.0, stock{week});"
            )
            .unwrap();
            writeln!(instance, "constraint float_lin_le([1.0, -800.0], [made{week}, f{week}], 0.0);")
                .unwrap();
            prices.extend([set_ups[before], holdings[before]]);
            terms.extend([format!("f{week}"), format!("stock{week}")]);
        }
        writeln!(instance, "constraint float_lin_eq({prices:?}, {}, 0.0); solve minimize cost;", list(terms))
            .unwrap();
        let cost_of = |on: usize| {
            let week = |(total, held): (f64, f64), week: usize| {
                let (set_up, held) = if on >> week & 1 == 1 { (set_ups[week], 0.0) } else { (0.0, held) };
                (total + set_up + held * demands[week], held + holdings[week])
            };
            (0..weeks).fold((0.0, 0.0), week).0
        };
        let least = (1..1 << weeks).step_by(2).map(cost_of).fold(f64::INFINITY, f64::min);
        for free in [false, true] {
            let found = search(&read(instance), &Options { free, seed: rng.u64(..), ..Options::small() });
            let cost = found.solutions.last().unwrap()[crate::model::FloatId(0)];
            assert!((cost - least).abs() <= 2e-6 * least, "{cost} is not {least}");
        }
        let model = read(instance);
        let analysis = Analysis::of(&model);
        let lowered = lower(&analysis, Policy::small(), &Default::default(), false, &Default::default());
        let mut lowered = lowered.unwrap().unwrap();
        lowered.engine.propagate().unwrap();
        let lp = case::relax(&model, &mut lowered, rng);
        lowered.engine.propagate().unwrap();
        assert!(lp.record().root_bound <= least * (1.0 + 1e-6), "{} is no bound", lp.record().root_bound);
        cuts += u64::from(lp.has_cut_by("Paths") && lp.has_cut_by("Gomory"));
    });
    trials::assert_met(cuts, "cut of each kind");
}

/// Each of four customers has a successor, or ends its route. The loads rise along the routes.
#[test]
fn routes() {
    check("routes", &["Chains"], |rng, text| {
        let (demands, capacity) = (Vec::from_iter((0..4).map(|_| rng.i64(1..=2))), rng.i64(3..=4));
        declare(text, "load", demands.iter().map(|&demand| (demand, capacity)));
        let pairs = Vec::from_iter(
            (0..4).flat_map(|i| (0..4).map(move |j| [i, j])).filter(|pair| pair[0] != pair[1]),
        );
        let arcs = declare(text, "x", pairs.iter().map(|_| (0, 1)));
        for (end, node) in (0..rng.usize(1..=2)).flat_map(|end| (0..4).map(move |node| (end, node))) {
            let own = pairs.iter().zip(&arcs).filter(|arc| arc.0[end] == node).map(|arc| arc.1);
            writeln!(text, "constraint int_lin_le([1, 1, 1], {}, 1);", list(own)).unwrap();
        }
        for ([i, j], arc) in pairs.into_iter().zip(&arcs) {
            let rhs = capacity - demands[j];
            writeln!(text, "constraint int_lin_le([1, -1, {capacity}], [load{i}, load{j}, {arc}], {rhs});")
                .unwrap();
        }
        arcs
    });
}

#[test]
fn bursts_prune_and_keep_the_order_of_the_solutions() {
    let mut failures = 0;
    trials::run("bursts", 10, |Trial { rng, instance, .. }| {
        *instance = "var 0..9999: profit :: output_var;\n".into();
        let items = declare(instance, "x", (0..18).map(|_| (0, 1)));
        let weights = Vec::from_iter(items.iter().map(|_| rng.i32(20..60)));
        let profits = list(weights.iter().map(|weight| weight + rng.i32(0..20)).chain([-1]));
        let (terms, items) = (list(items.iter().map(String::as_str).chain(["profit"])), list(&items));
        writeln!(
            instance,
            "constraint int_lin_le({weights:?}, {items}, 350); constraint int_lin_eq({profits}, {terms}, 0);"
        )
        .unwrap();
        writeln!(
            instance,
            "solve :: int_search({items}, input_order, indomain_max, complete) maximize profit;"
        )
        .unwrap();
        let (model, small) = (read(instance), Options::small());
        for learning in [Learning::On, Learning::Off] {
            let tuning = Tuning { least_lp_round_work: 3000, ..small.tuning };
            let [off, auto] = [Switch::Off, Switch::Auto]
                .map(|lp| search(&model, &Options { lp, learning, tuning, ..small.clone() }));
            assert_eq!(auto.solutions, off.solutions);
            failures += auto.statistics.lp_failures;
        }
    });
    trials::assert_met(failures, "failure of the LP");
}

#[test]
fn a_dive_that_only_moves_the_fraction_on_is_given_up() {
    let mut text = "var 0.0..10.0: rest :: output_var;".to_string();
    for name in ["x", "y", "z"] {
        write!(text, "var 0..1000000000: {name}; var float: f{name}; constraint int2float({name}, f{name});")
            .unwrap();
    }
    text += "constraint float_lin_eq([2.0, -2.0, 2.0, 1.0], [fx, fy, fz, rest], 1.0); solve minimize rest;";
    let mut first = FirstSolution(false);
    solve(&read(&text), &Options::default(), &mut first).unwrap();
    assert!(first.0);
}

/// Stops at the first solution, and notes that there was one.
struct FirstSolution(bool);

impl Observer for FirstSolution {
    fn solution(&mut self, _: &Solution, _: &'static str) -> ControlFlow<()> {
        self.0 = true;
        ControlFlow::Break(())
    }

    fn progress(&mut self, statistics: &Statistics) {
        assert!(statistics.search.peak_depth < 100_000, "the search dives without end");
    }
}

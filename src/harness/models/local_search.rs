//! Local search on whole models, where the roles of variables, structures and routes meet.

use fastrand::Rng;

use super::random::small_models;
use super::structured::{Pattern, Structured};
use super::writer::Writer;
use super::{cost, final_cost, list, read};
use crate::harness::compare::Record;
use crate::harness::trials::{self, Trial};
use crate::model::Model;
use crate::portfolio::{Heuristic, Limits, Options, Outcome, solve};
use crate::workers::local_search::audit;

pub fn any_goal(w: &mut Writer) -> String {
    match w.rng.u8(..4) {
        0 => "satisfy".into(),
        1 => format!("maximize {}", w.int()),
        _ => format!("minimize {}", w.int()),
    }
}

#[test]
fn rows_agree_with_the_checker_on_random_models() {
    let mut judged = 0;
    small_models("local search rows", &[0, 2, 4], any_goal, |model, expected, rng| {
        judged += audit(model, expected, rng)
    });
    trials::run("local search rows, larger", 300, |Trial { rng, instance, .. }| {
        let mut writer = Writer::new(rng.fork(), 6, 3, 1);
        (0..rng.usize(4..=12)).for_each(|_| writer.constraint());
        let goal = format!("minimize {}", writer.total());
        *instance = writer.solve(&goal);
        judged += audit(&read(instance), &[], rng);
    });
    trials::assert_met(judged, "assignment");
}

#[test]
fn rows_agree_with_the_checker_on_structured_models() {
    let patterns: [Pattern; 4] =
        [Structured::disequalities, Structured::exclusions, Structured::machine, Structured::formula];
    let mut judged = 0;
    trials::run("local search patterns", 200, |Trial { rng, instance, .. }| {
        *instance = Structured::write(rng.fork(), &patterns);
        judged += audit(&read(instance), &[], rng);
    });
    trials::assert_met(judged, "assignment");
}

/// The cost of the last solution that local search finds alone in some moves.
fn alone(model: &Model, moves: u64, seed: u64) -> Option<i64> {
    let limits = Limits { failures: Some(moves), ..Limits::default() };
    let options = Options { heuristic: Heuristic::Local, limits, seed, ..Options::small() };
    let mut record = Record::default();
    assert_eq!(solve(model, &options, &mut record).unwrap(), Outcome::Stopped, "local search claims nothing");
    final_cost(model, &record.solutions)
}

#[test]
fn alone_it_finds_nearly_every_small_optimum() {
    let (mut feasible, mut optimal) = (0, 0);
    small_models("local search optimum", &[2, 4], any_goal, |model, expected, rng| {
        let least = expected.iter().map(|solution| cost(model, solution)).min();
        feasible += u64::from(least.is_some());
        optimal += u64::from(least.is_some() && alone(model, 3_000, rng.u64(..)) == least);
    });
    assert!(100 * optimal >= 97 * feasible, "it found {optimal} of {feasible} optima");
}

/// Some stops on a tour, with a quantity that passes from each to the next in one of the ways that FlatZinc has.
pub fn route(rng: &mut Rng) -> String {
    let (n, top) = (rng.usize(5..=7), rng.i64(6..=20));
    let (mut vars, mut constraints) = (String::new(), Vec::new());
    let mut var = |name: String, min: i64, max: i64| {
        vars += &format!("var {min}..{max}: {name};\n");
        name
    };
    let next: Vec<String> = (0..n).map(|s| var(format!("next{s}"), 1, n as i64)).collect();
    let load = |s: usize| match rng.u8(..12) {
        _ if s == 0 => "0".into(),
        0 => rng.i64(0..=3).to_string(),
        1 | 2 => var(format!("load{s}"), rng.i64(1..=3), top),
        _ => var(format!("load{s}"), 0, top),
    };
    let loads: Vec<String> = (0..n).map(load).collect();
    let (nexts, array, style) = (list(&next), list(&loads), rng.u8(..7));
    constraints.push(match rng.u8(..5) {
        0 => format!("oriel_all_different({nexts})"),
        1 => format!("oriel_subcircuit({nexts}, 1)"),
        _ => format!("oriel_circuit({nexts}, 1)"),
    });
    let mut legs = Vec::new();
    for (s, (next, load)) in next.iter().zip(&loads).enumerate() {
        legs.push(var(format!("leg{s}"), 0, 9));
        constraints
            .push(format!("array_int_element({next}, {}, leg{s})", list((0..n).map(|_| rng.i64(0..=9)))));
        let (demand, relation) = (rng.i64(0..=3), if style % 2 == 0 { "le" } else { "eq" });
        let style = if rng.u8(..10) == 0 { rng.u8(..8) } else { style };
        if style >= 4 {
            for (t, other) in loads.iter().enumerate().skip(1).filter(|&(t, _)| t != s && style < 7) {
                let [arc, holds] = ["arc", "holds"].map(|name| format!("{name}{s}_{t}"));
                constraints.push(format!("int_eq_reif({next}, {}, {arc})", t + 1));
                constraints.push(format!(
                    "int_lin_{relation}_imp([1, -1], [{load}, {other}], {}, {holds})",
                    -demand
                ));
                constraints.push(format!("bool_clause([{holds}], [{arc}])"));
            }
        } else if s != 0 || (style < 2 && rng.bool()) {
            let reached = var(format!("reached{s}"), 0, top);
            let (less, more) = if style < 2 { (load, &reached) } else { (&reached, load) };
            constraints.push(format!("array_var_int_element({next}, {array}, {reached})"));
            constraints.push(format!("int_lin_{relation}([1, -1], [{less}, {more}], {})", -demand));
        }
    }
    legs.push(var("total".into(), 0, 99));
    constraints.push(format!(
        "int_lin_eq({}, {}, 0)",
        list((0..=n).map(|s| if s < n { 1 } else { -1 })),
        list(&legs)
    ));
    for (s, t) in (0..n).flat_map(|s| (0..n).map(move |t| (s, t))) {
        if constraints.iter().any(|constraint| constraint.contains(&format!("arc{s}_{t}"))) {
            vars += &format!(
                "var bool: arc{s}_{t} :: var_is_introduced;\nvar bool: holds{s}_{t} :: var_is_introduced;\n"
            );
        }
    }
    vars + &constraints.iter().map(|it| format!("constraint {it};\n")).collect::<String>()
        + "solve minimize total;\n"
}

#[test]
fn quantities_along_routes_agree_with_the_checker_and_the_tree_search() {
    let (mut feasible, mut optimal) = (0, 0);
    trials::run("local search routes", 300, |Trial { rng, instance, .. }| {
        *instance = route(rng);
        let model = read(instance);
        let proved = crate::harness::compare::search(
            &model,
            &Options { heuristic: Heuristic::Activity, ..Options::small() },
        );
        audit(&model, &proved.solutions, rng);
        let least = final_cost(&model, &proved.solutions);
        feasible += u64::from(least.is_some());
        optimal += u64::from(least.is_some() && alone(&model, 10_000, rng.u64(..)) == least);
    });
    trials::assert_met(feasible, "feasible route");
    assert!(100 * optimal >= 80 * feasible, "it found {optimal} of {feasible} optima");
}

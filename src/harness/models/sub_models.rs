//! Neighbourhoods as sub-models: what each kind contains, and what the worker does with them.

use fastrand::Rng;

use super::local_search::{any_goal, route};
use super::random::small_models;
use super::strategies::covering;
use super::workers::{Log, as_stated, assignment, run, scripted};
use super::{cost, final_cost, list, read};
use crate::harness::compare::search;
use crate::harness::oracle::all_solutions;
use crate::harness::trials::{self, Trial};
use crate::model::check::check;
use crate::model::{Goal, Model, Solution};
use crate::portfolio::{Heuristic, Options, Outcome};
use crate::shared::SharedState;
use crate::tuning::Tuning;
use crate::workers::lns::{self, Met, audit};
use crate::workers::{Build, KINDS, Setup, Turn, Worker};

/// The solutions on the way to the least or the greatest value of each of a few variables.
fn extremes(model: &Model, rng: &mut Rng) -> Vec<Solution> {
    let open: Vec<_> = model.var_ids().filter(|&x| model[x].domain.value().is_none()).collect();
    let (mut model, mut found) = (model.clone(), Vec::new());
    for x in rng.choose_multiple(open, 2) {
        model.goal = if rng.bool() { Goal::Minimize(x) } else { Goal::Maximize(x) };
        let options = Options { heuristic: Heuristic::Activity, seed: rng.u64(..), ..as_stated() };
        found.extend(search(&model, &options).solutions);
    }
    found
}

fn assert_all_met(met: &Met, kinds: &[&str]) {
    kinds.iter().for_each(|kind| trials::assert_met(met.get(kind).copied().unwrap_or(0), kind));
}

/// Audits the models that `write` makes, and requires these kinds to have moved.
fn audit_all(name: &str, count: u64, write: fn(&mut Rng) -> String, kinds: &[&str]) {
    let mut met = Met::new();
    trials::run(name, count, |Trial { rng, instance, .. }| {
        *instance = write(rng);
        let model = read(instance);
        audit(&model, &extremes(&model, rng), extremes, rng, &mut met);
    });
    assert_all_met(&met, kinds);
}

#[test]
fn neighbourhoods_of_random_models_have_their_centres_and_only_solutions() {
    let mut met = Met::new();
    small_models("sub-models", &[0, 2, 4], any_goal, |model, solutions, rng| {
        audit(
            model,
            solutions,
            if model.sets.is_empty() { |it, _| all_solutions(it) } else { extremes },
            rng,
            &mut met,
        );
    });
    let kinds =
        ["random", "constraint graph", "costly terms", "segments", "values", "range", "unused", "crossover"];
    assert_all_met(&met, &kinds);
}

/// Some tasks under two or three resources, each stated in one of the ways that FlatZinc has.
fn schedule(rng: &mut Rng) -> String {
    let n = rng.usize(4..=7);
    let (mut vars, mut constraints) = (String::from("var 0..30: end;\n"), Vec::new());
    let mut durations = Vec::new();
    for i in 0..n {
        vars += &format!("var 0..{}: s{i}; var 0..3: y{i}; var bool: p{i};\n", rng.i64(8..=16));
        durations.push(format!("d{i}"));
        let least = rng.i64(0..=3) - i64::from(rng.u8(..20) == 0);
        vars += &format!("var {least}..{}: d{i};\n", least.max(0) + i64::from(rng.u8(..3) == 0));
        constraints.push(format!("int_lin_le([1, 1, -1], [s{i}, d{i}, end], 0)"));
        if i > 0 && rng.u8(..3) == 0 {
            constraints.push(format!("int_lin_le([1, 1, -1], [s{0}, d{0}, s{i}], 0)", rng.usize(..i)));
        }
    }
    for resource in 0..rng.usize(2..=3) {
        let count = rng.usize(3..=n);
        let tasks = rng.choose_multiple(0..n, count);
        let [s, d, y, p] = ["s", "d", "y", "p"].map(|name| list(tasks.iter().map(|i| format!("{name}{i}"))));
        let heights = list(tasks.iter().map(|_| rng.i64(0..=2)));
        let strict = if rng.bool() { "_strict" } else { "" };
        match rng.u8(..9) {
            0..=2 => constraints.push(format!("oriel_disjunctive{strict}({s}, {d})")),
            3 | 4 => constraints.push(format!("oriel_disjunctive{strict}_opt({s}, {d}, {p})")),
            5 => constraints.push(format!("oriel_cumulative({s}, {d}, {heights}, 3)")),
            6 => constraints.push(format!("oriel_diffn({s}, {y}, {d}, {heights})")),
            7 => constraints.push(format!("oriel_all_different({s})")),
            _ => {
                for (&i, &j) in tasks.iter().zip(&tasks[1..]) {
                    let [a, b] = [(i, j), (j, i)].map(|(i, j)| {
                        let name = format!("before{resource}_{i}_{j}");
                        vars += &format!("var bool: {name} :: var_is_introduced;\n");
                        let form = if rng.bool() { "reif" } else { "imp" };
                        constraints
                            .push(format!("int_lin_le_{form}([1, 1, -1], [s{i}, d{i}, s{j}], 0, {name})"));
                        name
                    });
                    constraints.push(format!("bool_clause([{a}, {b}], [])"));
                }
            }
        }
    }
    constraints.push(format!(
        "bool_lin_le({}, {}, -2)",
        list(vec![-1; n]),
        list((0..n).map(|i| format!("p{i}")))
    ));
    vars + &constraints.iter().map(|it| format!("constraint {it};\n")).collect::<String>()
        + "solve minimize end;\n"
}

#[test]
fn neighbourhoods_that_keep_an_order_have_their_centres_and_only_solutions() {
    audit_all("sub-models of schedules", 120, schedule, &["window", "resources", "jobs"]);
}

#[test]
fn neighbourhoods_of_routes_have_their_centres_and_only_solutions() {
    audit_all("sub-models of routes", 40, route, &["strings"]);
}

/// A matrix with a demand on each row and a limit on each column. It may be printed.
fn roster(rng: &mut Rng) -> String {
    let (height, width) = (rng.usize(4..=5), rng.usize(4..=5));
    let printed =
        if rng.bool() { format!(":: output_array([1..{height}, 1..{width}])") } else { String::new() };
    let mut text = format!("array[1..{}] of var 0..1: x {printed}; var 0..999: total;\n", height * width);
    let cell = |row: usize, column: usize| format!("x[{}]", row * width + column + 1);
    for row in 0..height {
        let cells = list((0..width).map(|column| cell(row, column)));
        text +=
            &format!("constraint int_lin_le({}, {cells}, -2);\n", list((0..width).map(|_| -rng.i64(1..=2))));
    }
    for column in 0..width {
        let cells = list((0..height).map(|row| cell(row, column)));
        text += &format!("constraint int_lin_le({}, {cells}, 3);\n", list(vec![1; height]));
    }
    let weights = list((0..height * width).map(|_| rng.i64(1..=9)).chain([-1]));
    let cells = list((0..height * width).map(|at| cell(0, at)).chain(["total".into()]));
    text + &format!("constraint int_lin_eq({weights}, {cells}, 0); solve minimize total;\n")
}

#[test]
fn neighbourhoods_of_matrices_have_their_centres_and_only_solutions() {
    audit_all("sub-models of matrices", 20, roster, &["lines", "block", "RINS", "RENS"]);
}

/// Sub-models get nearly all the work as soon as there is a solution.
fn eager(seed: u64) -> Options {
    let tuning = Tuning { sub_model_ratios: (20.0, 20.0), ..Tuning::small() };
    Options { free: true, seed, tuning, ..Options::small() }
}

#[test]
fn the_optimum_stays_with_sub_models_at_work() {
    let mut found = 0;
    trials::run("sub-model optimum", 60, |Trial { rng, instance, .. }| {
        *instance = covering(7, if rng.bool() { "minimize total" } else { "maximize total" }, rng);
        let model = read(instance);
        let least = all_solutions(&model).iter().map(|solution| cost(&model, solution)).min();
        let options = Options { threads: [1, 1, 3][rng.usize(..3)], ..eager(rng.u64(..)) };
        let (ending, log) = run(KINDS, &model, &options);
        assert_eq!((ending.unwrap(), final_cost(&model, &log.solutions)), (Outcome::Exhausted, least));
        found += log.finders.iter().filter(|&&finder| finder == "lns").count() as u64;
    });
    trials::assert_met(found, "solution of a sub-model");
}

/// The worker alone for some turns, after `begin` has given it something to start from.
fn alone<'a>(setup: Setup<'a>, begin: fn(&Model, &SharedState)) -> Option<Box<dyn Worker + 'a>> {
    let (mut worker, mut turns) = (lns::build(setup)?, 0..300);
    scripted(1.0, move |shared| match turns.next() {
        Some(0) => {
            begin(setup.model(), shared);
            Turn::Worked(0)
        }
        Some(_) => worker.run(1, shared),
        None => Turn::Retired,
    })
}

/// Six jobs on two machines, each of which starts in `start` with all of the job before it done.
fn flow_shop() -> Model {
    let lengths = [[5, 1], [4, 2], [6, 3], [1, 5], [2, 6], [3, 4]];
    let mut text = String::from("var 0..200: end;\n");
    (0..6).for_each(|job| text += &format!("var 0..200: a{job}; var 0..200: b{job};\n"));
    for (job, [first, second]) in lengths.iter().enumerate() {
        text += &format!("constraint int_lin_le([1, -1], [a{job}, b{job}], -{first});\n");
        text += &format!("constraint int_lin_le([1, -1], [b{job}, end], -{second});\n");
    }
    for (machine, name) in ["a", "b"].into_iter().enumerate() {
        let (starts, lengths) =
            (list((0..6).map(|job| format!("{name}{job}"))), list(lengths.map(|it| it[machine])));
        text += &format!("constraint oriel_disjunctive_strict({starts}, {lengths});\n");
    }
    read(&(text + "solve minimize end;\n"))
}

fn improve_alone(seed: u64) -> (Model, Log) {
    let improver: Build = |setup| {
        alone(setup, |model, shared| {
            let start = |name: &str| {
                name[1..].parse().map_or(200, |job: i64| 20 * job + 10 * i64::from(name.starts_with('b')))
            };
            assert!(shared.submit("giver", &assignment(model, start), false));
        })
    };
    let model = flow_shop();
    let (ending, log) = run(&[improver], &model, &Options { seed, ..as_stated() });
    assert_eq!(ending.unwrap(), Outcome::Stopped, "sub-models claim nothing");
    (model, log)
}

#[test]
fn alone_it_reaches_the_optimum_of_a_schedule_and_a_seed_fixes_the_run() {
    let runs = [1, 1, 2].map(improve_alone);
    for (model, log) in &runs {
        // The first machine is busy for 21, and the shortest task on the second takes 1.
        assert_eq!(final_cost(model, &log.solutions), Some(22));
        assert!(log.statistics.search.neighbourhoods > 0);
    }
    assert_eq!(runs[0].1.solutions, runs[1].1.solutions);
    assert_ne!(runs[0].1.solutions, runs[2].1.solutions);
}

/// Each variable is 0 or the nearest value to that, whatever the constraints say.
const REPAIRER: Build = |setup| {
    alone(setup, |model, shared| {
        let ints =
            model.variables.iter().map(|x| x.domain.iter().min_by_key(|value| value.abs()).unwrap_or(0));
        let sets = model.sets.iter().map(|set| set.required.clone()).collect();
        *shared.near_miss() = Some(Solution { ints: ints.collect(), sets, floats: Vec::new() });
    })
};

#[test]
fn a_violated_assignment_is_repaired() {
    let n = 60;
    let mut text: String = (0..n).map(|i| format!("var 1..4: x{i} :: output_var;\n")).collect();
    for (i, step) in (0..n).flat_map(|i| [(i, 1), (i, 2)]) {
        text += &format!("constraint int_ne(x{i}, x{});\n", (i + step) % n);
    }
    let model = read(&(text + "solve satisfy;"));
    let (_, log) = run(&[REPAIRER], &model, &as_stated());
    assert_eq!((&log.finders[..], check(&model, &log.solutions[0])), (&["lns"][..], Ok(())));
}

#[test]
fn repair_gives_only_solutions_of_random_models() {
    let mut repaired = 0;
    trials::run("sub-model repair", 30, |Trial { rng, instance, .. }| {
        *instance = if rng.bool() { schedule(rng) } else { roster(rng) };
        let model = read(instance);
        let (ending, log) = run(&[REPAIRER], &model, &Options { seed: rng.u64(..), ..as_stated() });
        assert_eq!(ending.unwrap(), Outcome::Stopped);
        repaired += u64::from(final_cost(&model, &log.solutions).is_some());
    });
    trials::assert_met(repaired, "repaired assignment");
}

#[test]
fn a_solution_takes_the_place_of_those_in_the_pool_that_it_is_like() {
    let model = read("var 0..99: total; array[1..199] of var 0..1: x; solve minimize total;");
    let giver: Build = |setup| {
        scripted(1.0, move |shared| {
            // The cost, and how many of the others are 1. Two are alike if fewer than four values differ.
            let pool_after = |total: i64, ones: usize| {
                let ints = [total].into_iter().chain((0..199).map(|at| i64::from(at < ones))).collect();
                shared.submit("giver", &Solution { ints, ..Solution::default() }, false);
                let summary = |ints: &[i64]| (ints[0], ints[1..].iter().sum::<i64>());
                Vec::from_iter(shared.good_solutions().iter().map(|found| summary(&found.solution.ints)))
            };
            assert_eq!(setup.model().variables.len(), 200);
            assert_eq!(pool_after(9, 0), [(9, 0)]);
            assert_eq!(pool_after(8, 1), [(8, 1)]);
            assert_eq!(pool_after(8, 2), [(8, 2)]);
            assert_eq!(pool_after(9, 3), [(8, 2)]);
            assert_eq!(pool_after(9, 50), [(8, 2), (9, 50)]);
            assert_eq!(pool_after(8, 99), [(8, 2), (8, 99), (9, 50)]);
            Turn::Retired
        })
    };
    assert_eq!(run(&[giver], &model, &as_stated()).1.solutions.len(), 2);
}

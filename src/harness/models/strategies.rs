//! Each strategy forced on, alone and on many threads, against brute force.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use super::{cost, final_cost, list, read};
use crate::harness::compare::search;
use crate::harness::oracle::{all_solutions, assert_same};
use crate::harness::trials::{self, Trial};
use crate::model::{Goal, Solution};
use crate::portfolio::{Heuristic, Learning, Observer, Options, Statistics, solve};

/// Items in `0..=2` that must cover some needs and avoid some pairs, at a weighted cost, which has many cores.
pub fn covering(items: usize, goal: &str, rng: &mut Rng) -> String {
    let name = |i: usize| format!("x{i}");
    let mut text: String = (0..items).map(|i| format!("var 0..2: {} :: output_var;\n", name(i))).collect();
    text += &format!("var -{0}..{0}: total :: output_var;\n", 18 * items + 5);
    for _ in 0..items + items / 2 {
        let scope = list(rng.choose_multiple(0..items, 3).into_iter().map(name));
        let predicate = if rng.u8(..3) == 0 { "int_lin_ne" } else { "int_lin_le" };
        let weights = list((0..3).map(|_| -rng.i64(1..=2)));
        text += &format!("constraint {predicate}({weights}, {scope}, {});\n", -rng.i64(1..=3));
    }
    let sign = if goal == "maximize total" { -1 } else { 1 };
    let weights = list((0..items).map(|_| sign * rng.i64(-1..=9)).chain([-1]));
    let vars = list((0..items).map(name).chain(["total".into()]));
    text += &format!("constraint int_lin_eq({weights}, {vars}, {});\n", rng.i64(-5..=5));
    let order = list((0..items).map(name));
    text + &format!("solve :: int_search({order}, first_fail, indomain_max, complete) {goal};\n")
}

pub fn every_strategy(rng: &mut Rng) -> Vec<Options> {
    let mut all = Vec::new();
    for (heuristic, free) in crate::harness::compare::complete_heuristics()
        .map(|heuristic| (heuristic, true))
        .chain([(Heuristic::Auto, false)])
    {
        for learning in [Learning::Auto, Learning::Off] {
            let threads = [1, 1, 1, 2, 8, 16][rng.usize(..6)];
            all.push(Options { heuristic, free, learning, threads, seed: rng.u64(..), ..Options::small() });
        }
    }
    all
}

#[test]
fn every_strategy_proves_the_optimum_and_reports_only_true_bounds() {
    let (mut neighbourhoods, mut cores) = (0, 0);
    trials::run("strategies", 12, |Trial { rng, instance, .. }| {
        *instance = covering(6, if rng.bool() { "minimize total" } else { "maximize total" }, rng);
        let model = read(instance);
        let least = all_solutions(&model).iter().map(|solution| cost(&model, solution)).min();
        let sign = if matches!(model.goal, Goal::Maximize(_)) { -1 } else { 1 };
        for options in every_strategy(rng) {
            let record = search(&model, &options);
            assert_eq!(final_cost(&model, &record.solutions), least, "{options:?}");
            let is_true = |bound: &i64| least.is_none_or(|least| sign * bound <= least);
            assert!(record.bounds.iter().all(is_true), "{:?} {options:?}", record.bounds);
            neighbourhoods += record.statistics.neighbourhoods;
            cores += record.statistics.cores;
        }
    });
    trials::assert_met(neighbourhoods, "neighbourhood");
    trials::assert_met(cores, "core");
}

#[test]
fn every_strategy_lists_each_solution_once() {
    trials::run("listing strategies", 4, |Trial { rng, instance, .. }| {
        *instance = covering(6, "satisfy", rng);
        let model = read(instance);
        let expected = all_solutions(&model);
        for options in every_strategy(rng) {
            let options = Options { enumerate: true, ..options };
            assert_same(search(&model, &options).solutions, &expected, &options);
        }
    });
}

#[test]
fn strategies_agree_where_threads_have_time_to_meet() {
    trials::run("larger strategies", 2, |Trial { rng, instance, .. }| {
        *instance = covering(18, "minimize total", rng);
        let (model, mut optimum) = (read(instance), None);
        for options in every_strategy(rng) {
            let found = final_cost(&model, &search(&model, &options).solutions);
            assert_eq!(found, *optimum.get_or_insert(found), "{options:?}");
        }
    });
}

#[test]
fn a_seed_fixes_a_run_on_one_thread() {
    let model = read(&covering(24, "maximize total", &mut Rng::with_seed(2)));
    let options = Options { heuristic: Heuristic::Lns, seed: 7, ..Options::small() };
    let [first, second] = [(); 2].map(|()| search(&model, &options));
    assert!(first.statistics.neighbourhoods > 0);
    assert_eq!((first.solutions, first.statistics.nodes), (second.solutions, second.statistics.nodes));
}

/// `free` makes the first solutions easy. The last need learning to get past four pigeons, which plain search meets
/// once for each value of the thirty variables before them.
#[test]
fn listing_learns_again_where_it_stalls() {
    let mut text = String::from("var bool: hard :: output_var;\nvar 1..300: free :: output_var;\n");
    text.extend(
        (0..30).map(|i| format!("var 0..1: y{i};\n")).chain((0..4).map(|i| format!("var 1..3: p{i};\n"))),
    );
    let ys = list((0..30).map(|i| format!("y{i}")));
    text += &format!("constraint int_lin_le({}, {ys}, 29);\n", list([1; 30]));
    let pairs = (0..4).flat_map(|j| (0..j).map(move |i| (i, j)));
    text.extend(pairs.map(|(i, j)| format!("constraint int_ne_imp(p{i}, p{j}, hard);\n")));
    text += "solve :: seq_search([bool_search([hard], input_order, indomain_min, complete),
        int_search([free], input_order, indomain_min, complete)]) satisfy;";
    let model = read(&text);
    for one_tree in [false, true] {
        let options = Options { enumerate: true, one_tree, ..Options::small() };
        assert_eq!(search(&model, &options).solutions.len(), 300);
    }
}

/// Brings down the first thread but the main one that reports.
struct Saboteur {
    has_struck: bool,
    saw_the_end: bool,
}

impl Observer for Saboteur {
    fn solution(&mut self, _: &Solution, _: &'static str) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn progress(&mut self, statistics: &Statistics) {
        let is_helper = std::thread::current().name().is_some_and(|name| name.starts_with("solver"));
        if is_helper && statistics.search.nodes > 100 && !std::mem::replace(&mut self.has_struck, true) {
            panic!("a thread fails");
        }
        // Only an exhausted search, with no solution, has no bound.
        self.saw_the_end |= statistics.search.objective_bound.is_none() && statistics.search.nodes > 0;
    }
}

#[test]
fn a_thread_that_fails_ends_the_run_with_no_conclusion() {
    let mut text: String = (0..30).map(|i| format!("var 1..29: x{i};\n")).collect();
    let pairs = (0..30).flat_map(|j| (0..j).map(move |i| (i, j)));
    text.extend(pairs.map(|(i, j)| format!("constraint int_ne(x{i}, x{j});\n")));
    let order = list((0..30).map(|i| format!("x{i}")));
    let model =
        read(&format!("{text}solve :: int_search({order}, first_fail, indomain_min, complete) minimize x0;"));
    let mut observer = Saboteur { has_struck: false, saw_the_end: false };
    let options = Options { threads: 4, ..Options::small() };
    assert!(catch_unwind(AssertUnwindSafe(|| solve(&model, &options, &mut observer))).is_err());
    assert!(observer.has_struck && !observer.saw_the_end);
}

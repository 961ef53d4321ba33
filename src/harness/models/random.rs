//! Random models of mixed constraints: small ones against brute force, larger ones against each other.

use fastrand::Rng;

use super::writer::Writer;
use super::{cost, final_cost, read};
use crate::harness::audit::Tally;
use crate::harness::case;
use crate::harness::compare::{every_option, search};
use crate::harness::oracle::{all_solutions, assert_same};
use crate::harness::trials::{self, Trial};
use crate::model::check::check;
use crate::model::{IntSet, Model, Solution, ValueChoice, VarChoice};
use crate::portfolio::Options;

/// Runs `test` on small models, each with its solutions. `printed` in 4 variables are printed.
pub fn small_models(
    name: &str,
    printed: &[u8],
    goal: fn(&mut Writer) -> String,
    mut test: impl FnMut(&Model, &[Solution], &mut Rng),
) {
    let (mut feasible, mut infeasible) = (0, 0);
    trials::run(name, 400, |Trial { rng, instance, .. }| {
        let printed = printed[rng.usize(..printed.len())];
        let mut writer = Writer::new(rng.fork(), rng.usize(2..=3), rng.usize(1..=2), printed);
        (0..rng.usize(1..=7)).for_each(|_| writer.constraint());
        let goal = goal(&mut writer);
        *instance = writer.solve(&goal);
        let model = read(instance);
        let expected = all_solutions(&model);
        *if expected.is_empty() { &mut infeasible } else { &mut feasible } += 1;
        test(&model, &expected, rng);
    });
    trials::assert_met(feasible, "feasible model");
    trials::assert_met(infeasible, "infeasible model");
}

fn satisfy(_: &mut Writer) -> String {
    "satisfy".into()
}

fn assert_optimal(model: &Model, expected: &[Solution], rng: &mut Rng) {
    let least = expected.iter().map(|solution| cost(model, solution)).min();
    for options in every_option(rng) {
        assert_eq!(final_cost(model, &search(model, &options).solutions), least, "{options:?}");
    }
}

#[test]
fn one_solution() {
    small_models("one solution", &[0, 2, 4], satisfy, assert_optimal);
}

#[test]
fn optimum() {
    let goal = |w: &mut Writer| format!("{} {}", if w.rng.bool() { "minimize" } else { "maximize" }, w.int());
    small_models("optimum", &[0, 2, 4], goal, assert_optimal);
}

#[test]
fn each_printed_assignment_once() {
    small_models("all solutions", &[0, 1, 2, 3, 4], satisfy, |model, expected, rng| {
        let printed = |solution: &Solution| -> (Vec<i64>, Vec<IntSet>) {
            let sets = model.output_sets().map(|set| solution[set].clone());
            (model.output_vars().map(|x| solution[x]).collect(), sets.collect())
        };
        let mut expected: Vec<_> = expected.iter().map(printed).collect();
        expected.sort();
        expected.dedup();
        for options in every_option(rng) {
            let found = search(model, &Options { enumerate: true, ..options.clone() }).solutions;
            found.iter().for_each(|solution| assert_eq!(check(model, solution), Ok(()), "{options:?}"));
            assert_same(found.iter().map(printed).collect(), &expected, &options);
        }
    });
}

#[test]
fn explanations_across_constraints() {
    let mut tally = Tally::default();
    small_models("explanations", &[4], satisfy, |model, expected, rng| {
        case::audit(model, expected, case::keeping_variables(true), None, rng, &mut tally);
    });
    trials::assert_met(tally.inferences, "inference");
}

/// A fixed order of variables and values fixes the first solution, whatever is learnt on the way.
#[test]
fn a_static_order_gives_the_least_solution_first() {
    use ValueChoice::{Interval, Max, Min, OutMax, OutMin, ReverseSplit, Split};
    let orders =
        [(Min, 1), (Split, 1), (Interval, 1), (OutMax, 1), (Max, -1), (ReverseSplit, -1), (OutMin, -1)];
    small_models("static order", &[0, 2, 4], satisfy, |model, expected, rng| {
        let (mut model, mut keys) = (model.clone(), Vec::new());
        model.annotations.warm_start.clear();
        model.annotations.warm_sets.clear();
        model.annotations.branchings.retain(|branching| branching.sets.is_empty());
        for branching in &mut model.annotations.branchings {
            let (value_choice, sign) = orders[rng.usize(..orders.len())];
            (branching.var_choice, branching.value_choice) = (VarChoice::InputOrder, value_choice);
            keys.extend(branching.vars.iter().map(|&x| (sign, x)));
        }
        let rank = |solution: &Solution| keys.iter().map(|&(sign, x)| sign * solution[x]).collect::<Vec<_>>();
        for options in every_option(rng).iter().filter(|options| !options.free) {
            let first =
                search(&model, &Options { threads: 1, ..options.clone() }).solutions.first().map(rank);
            assert_eq!(first, expected.iter().map(rank).min(), "{options:?}, {:?}", model.annotations);
        }
    });
}

#[test]
fn all_searches_agree_on_a_larger_optimum() {
    let mut nogoods = 0;
    trials::run("larger optimum", 150, |Trial { rng, instance, .. }| {
        let mut writer = Writer::new(rng.fork(), 6, 3, 1);
        (0..rng.usize(6..=16)).for_each(|_| writer.constraint());
        let goal = format!("minimize {}", writer.total());
        *instance = writer.solve(&goal);
        let (model, mut optimum) = (read(instance), None);
        for options in every_option(rng) {
            let record = search(&model, &options);
            let found = final_cost(&model, &record.solutions);
            assert_eq!(found, *optimum.get_or_insert(found), "{options:?}");
            nogoods += record.statistics.nogoods;
        }
    });
    trials::assert_met(nogoods, "nogood");
}

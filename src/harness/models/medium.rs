//! Models that take thousands of conflicts, so that restarts and reductions of the clause database occur.
//!
//! Each is also stretched to values past 32 bits, whose literals have a form of their own.

use fastrand::Rng;

use super::{final_cost, list, read};
use crate::harness::compare::{every_option, search};
use crate::harness::trials::{self, Trial};
use crate::model::Model;
use crate::model::check::check;
use crate::portfolio::{Learning, Options};

const PAST_32_BITS: i64 = 5_000_000_011;

fn variables(count: usize, domain: &str) -> String {
    (0..count).map(|i| format!("var {domain}: x{i} :: output_var;\n")).collect()
}

fn solve(count: usize, choices: &str, goal: &str) -> String {
    format!(
        "solve :: int_search({}, {choices}, complete) {goal};\n",
        list((0..count).map(|i| format!("x{i}")))
    )
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|j| (0..j).map(move |i| (i, j)))
}

/// `count` values, `step` apart.
fn spaced(count: usize, step: i64) -> String {
    format!("{{{}}}", list((1..=count as i64).map(|i| i * step)).trim_matches(['[', ']']))
}

/// The optimum that all searches agree on.
fn agreed(model: &Model, rng: &mut Rng) -> Option<i64> {
    let mut optimum = None;
    for options in every_option(rng) {
        // A relaxation or a stronger consistency at each of so many nodes would take minutes.
        let options = Options { lp: Default::default(), consistency: Default::default(), ..options };
        let record = search(model, &options);
        let found = final_cost(model, &record.solutions);
        assert_eq!(found, *optimum.get_or_insert(found), "{options:?}");
    }
    optimum.flatten()
}

#[test]
fn pigeons_do_not_fit() {
    for step in [1, PAST_32_BITS] {
        let mut text = variables(9, &spaced(8, step));
        text.extend(pairs(9).map(|(i, j)| format!("constraint int_ne(x{i}, x{j});\n")));
        let model = read(&(text + &solve(9, "first_fail, indomain_median", "satisfy")));
        assert_eq!(agreed(&model, &mut Rng::with_seed(0)), None);
    }
}

#[test]
fn queens_are_counted() {
    for step in [1, PAST_32_BITS] {
        let mut text = variables(10, &spaced(10, step));
        for (i, j) in pairs(10) {
            for gap in [-1, 0, 1].map(|slope| slope * (j - i) as i64 * step) {
                text += &format!("constraint int_lin_ne([1, -1], [x{i}, x{j}], {gap});\n");
            }
        }
        let model = read(&(text + &solve(10, "first_fail, indomain_split", "satisfy")));
        let mut all = every_option(&mut Rng::with_seed(0));
        all.extend([Learning::On, Learning::Auto].map(|learning| Options { learning, ..Options::small() }));
        let mut reductions = 0;
        for options in all {
            let mut record = search(
                &model,
                &Options { enumerate: true, consistency: Default::default(), ..options.clone() },
            );
            record.solutions.sort();
            assert!(record.solutions.is_sorted_by(|a, b| a < b), "{options:?}");
            assert!(record.solutions.iter().all(|solution| check(&model, solution).is_ok()));
            assert_eq!(record.solutions.len(), 724, "{options:?}");
            reductions += record.statistics.reductions;
        }
        assert!(reductions > 0);
    }
}

#[test]
fn searches_agree_on_random_clauses() {
    const VARS: usize = 100;
    let mut answers = [0, 0];
    trials::run("random clauses", 8, |Trial { rng, instance, .. }| {
        *instance = variables(VARS, "bool");
        for _ in 0..VARS * 426 / 100 {
            let positive = (0..3).filter(|_| rng.bool()).count();
            let [yes, no] =
                [positive, 3 - positive].map(|n| list((0..n).map(|_| format!("x{}", rng.usize(..VARS)))));
            *instance += &format!("constraint bool_clause({yes}, {no});\n");
        }
        *instance += &solve(VARS, "dom_w_deg, indomain_min", ":: restart_luby(20) satisfy");
        answers[usize::from(agreed(&read(instance), rng).is_some())] += 1;
    });
    trials::assert_met(answers[0], "unsatisfiable formula");
    trials::assert_met(answers[1], "satisfiable formula");
}

/// Jobs of one task a machine, as `(machine, duration)`. Time is in units of `step`.
fn job_shop(jobs: &[Vec<(usize, i64)>], step: i64) -> String {
    let (tasks, len) = (jobs.concat(), jobs[0].len());
    let horizon = tasks.iter().map(|task| task.1 * step).sum::<i64>();
    let (mut text, mut constraints) = (variables(tasks.len() + 1, &format!("0..{horizon}")), String::new());
    let before = |i: usize, j: usize| format!("[1, -1], [x{i}, x{j}], {}", -tasks[i].1 * step);
    for i in 0..tasks.len() {
        let next = if (i + 1).is_multiple_of(len) { tasks.len() } else { i + 1 };
        constraints += &format!("constraint int_lin_le({});\n", before(i, next));
    }
    let mut orders = Vec::new();
    for (i, j) in pairs(tasks.len()).filter(|&(i, j)| tasks[i].0 == tasks[j].0) {
        let (p, q) = (format!("b{i}_{j}"), format!("b{j}_{i}"));
        text += &format!("var bool: {p};\nvar bool: {q};\n");
        constraints += &format!("constraint int_lin_le_reif({}, {p});\n", before(i, j));
        constraints += &format!("constraint int_lin_le_imp({}, {q});\n", before(j, i));
        constraints += &format!("constraint bool_clause([{p}, {q}], []);\n");
        orders.push(p);
    }
    let search = format!("bool_search({}, dom_w_deg, indomain_max, complete)", list(orders));
    format!("{text}{constraints}solve :: {search} minimize x{};\n", tasks.len())
}

#[test]
fn searches_agree_on_job_shops_at_any_scale() {
    trials::run("job shops", 4, |Trial { rng, instance, .. }| {
        let mut job = || {
            let mut tasks: Vec<_> = (0..4).map(|machine| (machine, rng.i64(1..20))).collect();
            rng.shuffle(&mut tasks);
            tasks
        };
        let jobs = [(); 5].map(|()| job());
        let [plain, stretched] = [1, PAST_32_BITS].map(|step| {
            *instance = job_shop(&jobs, step);
            agreed(&read(instance), rng).expect("a job shop has a schedule")
        });
        assert_eq!(stretched, plain * PAST_32_BITS);
    });
}

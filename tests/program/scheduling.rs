//! The scheduling worker through MiniZinc: what it recognises in each way of writing a problem, and what it prints.

use crate::support::{checkout, minizinc};

/// Without a tree search, the worker must recognise what the words say and reach the optimum that one proves.
#[track_caller]
fn assert_schedules(model: &str, words: &[&str]) {
    let proof = minizinc("-s --search activity", model);
    assert!(proof.is_complete(), "{}{}", proof.stdout, proof.stderr);
    let alone = minizinc("-s --search local --explain-model --fail-limit 5000", model);
    assert!(
        words.iter().all(|word| alone.stdout.contains(word)),
        "{model}\n{}{}",
        alone.stdout,
        alone.stderr
    );
    assert_eq!(alone.statistic("objective"), proof.statistic("objective"), "{model}");
    assert_eq!(alone.statistic_text("foundBy"), Some("\"scheduling\""), "{model}");
}

fn formulation(name: &str, data: &str) -> String {
    format!("include {:?};\n{data}", checkout(&format!("bench/formulations/{name}.mzn")))
}

const JOBS: &str = "jobs = 4; machines = 3; machine = [| 1, 2, 3 | 2, 1, 3 | 3, 2, 1 | 1, 3, 2 |];
    duration = [| 5, 9, 2 | 7, 1, 8 | 3, 6, 6 | 9, 4, 1 |];";
const OPERATIONS: &str = "operations = 7; machines = 3; job = [1, 1, 1, 2, 2, 3, 3];
    time = [| 3, 4, 0 | 0, 6, 2 | 5, 5, 5 | 2, 0, 8 | 4, 3, 0 | 0, 0, 7 | 6, 2, 3 |];";

#[test]
fn job_shops() {
    for way in ["pairs", "orders", "ends"] {
        let words = ["12 tasks, 0 of", "3 machines, 0 of", "objective: a makespan"];
        assert_schedules(&formulation(&format!("job-shop-{way}"), JOBS), &words);
    }
}

#[test]
fn flexible_shops() {
    for way in ["options", "machines", "pairs", "matrix"] {
        let words = ["7 tasks, 6 of", "3 machines, 0 of", "objective: a makespan"];
        assert_schedules(&formulation(&format!("flexible-shop-{way}"), OPERATIONS), &words);
    }
}

#[test]
fn projects() {
    let data = "tasks = 7; resources = 2; capacity = [4, 5]; duration = [3, 5, 2, 4, 1, 6, 2];
        need = [| 2, 1 | 1, 3 | 3, 2 | 2, 3 | 1, 1 | 1, 2 | 4, 1 |]; successors = [{3}, {4, 5}, {7}, {}, {7}, {}, {}];";
    for way in ["ends", "pairs"] {
        assert_schedules(
            &formulation(&format!("project-{way}"), data),
            &["7 tasks", "0 machines", "2 cumulative"],
        );
    }
}

#[test]
fn an_open_shop() {
    let model = "include \"disjunctive.mzn\";
        array[1..3, 1..3] of int: d = [| 5, 9, 2 | 7, 1, 8 | 3, 6, 6 |]; array[1..3, 1..3] of var 0..50: s;
        constraint forall(i in 1..3)(disjunctive(row(s, i), row(d, i)));
        constraint forall(m, a, b in 1..3 where a < b)(s[a, m] + d[a, m] <= s[b, m] \\/ s[b, m] + d[b, m] <= s[a, m]);
        solve minimize max(i, m in 1..3)(s[i, m] + d[i, m]);";
    assert_schedules(model, &["9 tasks", "6 machines"]);
}

#[test]
fn optional_tasks_with_set_up_times_under_a_span_that_may_be_tardy() {
    let model = "include \"globals.mzn\";
        array[1..4, 1..2] of int: time = [| 3, 4 | 6, 2 | 5, 5 | 2, 8 |];
        array[1..4] of var 0..60: start; array[1..4] of var 0..9: takes; array[1..4, 1..2] of var opt 0..60: on;
        array[1..2] of var 0..60: begins; array[1..2] of var 0..60: lasts;
        constraint forall(t in 1..4)(alternative(start[t], takes[t], row(on, t), row(time, t)));
        constraint forall(j in 1..2)(span(begins[j], lasts[j], [start[2 * j - 1], start[2 * j]], [takes[2 * j - 1], takes[2 * j]]));
        constraint forall(m in 1..2)(disjunctive(col(on, m), col(time, m)));
        constraint forall(m in 1..2, a, b in 1..4 where a < b)(occurs(on[a, m]) /\\ occurs(on[b, m]) ->
            deopt(on[a, m]) + time[a, m] + a * b mod 5 <= deopt(on[b, m]) \\/ deopt(on[b, m]) + time[b, m] + a <= deopt(on[a, m]));
        solve minimize sum(j in 1..2)((j + 1) * max(0, begins[j] + lasts[j] - 4));";
    assert_schedules(model, &["4 tasks, 4 of", "2 machines, 2 of", "a sum over 2 times"]);
}

#[test]
fn a_machine_that_minizinc_turns_into_all_different_and_one_with_a_fixed_break() {
    let model = "include \"cumulative.mzn\";
        array[1..3] of var 0..30: cut; array[1..3] of var 0..30: pack; array[1..3] of int: d = [4, 2, 3];
        constraint cumulative(cut ++ [3], d ++ [2], [1, 1, 1, 1], 1) /\\ cumulative(pack, [1, 1, 1], [1, 1, 1], 1);
        constraint forall(j in 1..3)(cut[j] + d[j] <= pack[j] /\\ pack[j] >= 8);
        solve minimize sum(pack);";
    assert_schedules(model, &["7 tasks", "2 machines", "a sum over 3 times"]);
}

#[test]
fn it_is_named_and_leaves_an_annotation_alone() {
    let model = formulation("job-shop-ends", JOBS);
    let run = minizinc("-v --search local --fail-limit 100", &model);
    assert!(run.stderr.contains("the scheduling worker found a solution"), "{}", run.stderr);
    let annotated =
        "include \"disjunctive.mzn\"; array[1..3] of var 0..9: s; constraint disjunctive(s, [2, 3, 2]);
        solve :: int_search(s, input_order, indomain_max) minimize max(s);";
    assert!(minizinc("--explain-model -f", annotated).stdout.contains("scheduling: 3 tasks"));
    assert!(!minizinc("--explain-model", annotated).clean().stdout.contains("scheduling:"));
}

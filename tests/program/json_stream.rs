//! What a script sees through `minizinc --json-stream`.

use serde_json::{Value, json};

use crate::support::minizinc;

/// The messages of a run that ends without an error. Each line must be one.
fn messages(flags: &str, model: &str) -> Vec<Value> {
    let run = minizinc(&format!("--json-stream --output-mode json {flags}"), model).clean();
    run.stdout.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}

/// What `pointer` leads to in the messages of one type.
fn found(messages: &[Value], kind: &str, pointer: &str) -> Vec<Value> {
    let of_kind = messages.iter().filter(|message| message["type"] == kind);
    of_kind.filter_map(|message| message.pointer(pointer)).cloned().collect()
}

fn statistic(messages: &[Value], name: &str) -> i64 {
    let values = found(messages, "statistics", &format!("/statistics/{name}"));
    values.last().and_then(Value::as_i64).unwrap_or_else(|| panic!("no number {name} in {messages:?}"))
}

#[test]
fn intermediate_solutions_come_with_a_status_and_statistics() {
    let run =
        messages("-i -s", "var 1..4: x; solve :: int_search([x], input_order, indomain_min) maximize x;");
    assert_eq!(found(&run, "solution", "/output/json/x"), [1, 2, 3, 4]);
    assert_eq!(found(&run, "status", "/status"), ["OPTIMAL_SOLUTION"]);
    assert_eq!(["objective", "objectiveBound"].map(|name| statistic(&run, name)), [4, 4]);
    assert!(found(&run, "statistics", "/statistics/solveTime")[0].is_number());
}

#[test]
fn a_complete_search_has_its_status() {
    let run =
        messages("-a", "var bool: b; var set of 1..2: s; constraint b = (1 in s) /\\ b /\\ card(s) = 1;");
    assert_eq!(found(&run, "solution", "/output/json"), [json!({"b": true, "s": {"set": [1]}})]);
    assert_eq!(found(&run, "status", "/status"), ["ALL_SOLUTIONS"]);

    let run =
        messages("", "array[1..3] of var 1..2: x; constraint forall (i in 1..3) (x[i] != x[i mod 3 + 1]);");
    assert_eq!(found(&run, "status", "/status"), ["UNSATISFIABLE"]);
}

#[test]
fn a_time_limit_keeps_the_best_solution_and_the_bound() {
    // A Golomb ruler far too long to prove optimal.
    let ruler = r#"include "all_different.mzn";
        array[1..20] of var 0..2000: mark;
        constraint forall (i in 1..19) (mark[i] < mark[i + 1]);
        constraint all_different([mark[j] - mark[i] | i, j in 1..20 where i < j]);
        solve :: int_search(mark, input_order, indomain_min) minimize mark[20];"#;
    let lengths = |run: &[Value]| found(run, "solution", "/output/json/mark/19");
    // On a busy machine, a short limit may come before the first solution.
    let mut runs = (9..15).map(|power| messages(&format!("-s --time-limit {}", 1 << power), ruler));
    let run = runs.find(|run| !lengths(run).is_empty()).unwrap();
    assert_eq!(lengths(&run), [statistic(&run, "objective")]);
    assert!(statistic(&run, "objectiveBound") < statistic(&run, "objective"));
    assert!(found(&run, "status", "/status").is_empty(), "{run:?}");
}

#[test]
fn an_error_of_the_solver_is_a_status() {
    let run =
        minizinc("--json-stream", "predicate elsewhere(var int: x); var 1..3: x; constraint elsewhere(x);");
    run.fails_with(&["unknown constraint `elsewhere`"]);
    assert_eq!(serde_json::from_str::<Value>(&run.stdout).unwrap()["status"], "ERROR");
}

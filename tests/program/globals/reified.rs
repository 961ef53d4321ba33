//! The globals whose reified forms only Oriel's library has, against their plain forms.

use crate::support::{minizinc, sorted};

/// `call` is on the variables of `declarations`, which have this many assignments.
#[track_caller]
fn assert_reifies(declarations: &str, call: &str, assignments: usize) {
    let solutions = |constraint: String| {
        let run =
            minizinc("-a --non-unique", &format!("include \"globals.mzn\"; {declarations} {constraint}"));
        assert!(run.code == Some(0) && run.status().is_some(), "{constraint}: {run:#?}");
        sorted(run.solutions())
    };
    // The solver fixes `b`, so that MiniZinc has to reify.
    let with_truth = |truth: bool| {
        solutions(format!(
            "var bool: b :: no_output; var 0..1: p :: no_output; var 0..1: q :: no_output;
            constraint p * q + p = 2; constraint b <-> {call}; constraint (b = {truth}) \\/ q = 0;"
        ))
    };
    let (holding, failing) = (with_truth(true), with_truth(false));
    assert_eq!(holding, solutions(format!("constraint {call};")), "{call}");
    let mut all = sorted([holding, failing].concat());
    assert_eq!(all.len(), assignments, "{call}");
    all.dedup();
    assert_eq!(all.len(), assignments, "{call}");
}

#[test]
fn circuits() {
    for name in ["circuit", "subcircuit"] {
        assert_reifies("array[2..5] of var 1..5: x;", &format!("{name}(x)"), 625);
        assert_reifies("array[1..2] of var 0..3: x;", &format!("{name}(x)"), 16);
        assert_reifies("array[1..1] of var 1..2: x;", &format!("{name}(x)"), 2);
    }
}

#[test]
fn an_automaton_with_costs() {
    let call = "cost_regular(x, 2, 2, [| 1, 2 | 0, 1 |], 1, {1}, [| 1, 0 | 5, 2 |], total)";
    assert_reifies("array[0..2] of var 0..3: x; var 2..4: total;", call, 192);
}

#[test]
fn precedences_of_values() {
    for call in ["value_precede(2, 0, x)", "value_precede_chain([3, 1, 2], x)", "seq_precede_chain(x)"] {
        assert_reifies("array[0..3] of var 0..3: x;", call, 256);
    }
}

//! `table`, `regular`, `cost_regular` and `mdd`.

use super::assert_like_std;
use crate::support::{minizinc, oriel};

/// No two 2s in a row, and the last symbol is no 3.
const AUTOMATON: &str = "array[int, int] of int: d = [|1, 2, 3|1, 0, 3|1, 2, 3|];";
const DIAGRAM: &str = "3, [1, 2, 2], 4, [1, 1, 2, 3], [{0, 2}, 3..900, {1}, 0..1], [2, 3, 0, 0]";

fn count(model: &str) -> usize {
    minizinc("-a", &format!("include \"globals.mzn\"; {model}")).clean().solutions().len()
}

#[test]
fn table() {
    let model = "array[0..2] of var -1..3: x; var {-1000000, 2, 1000000}: y; array[1..2] of var bool: p;
        constraint table(x, array2d(1..5, 0..2, [0,1,2, 1,1,3, -1,2,9, 1,1,3, 3,0,0]));
        constraint table([x[0], y, x[0], 2], [|0,2,0,2|1,2,3,2|1,1000000,1,2|3,2,3,1|3,-1000000,3,2|]);
        constraint table([y], [|2|1000000|]) /\\ table(p, [|true, false|false, false|]);";
    assert_eq!(assert_like_std(model, &["oriel_int_table", "oriel_bool_table"]), 4);
}

#[test]
fn reified_and_negative_table() {
    let model = "array[1..3] of var 0..2: x; var bool: b; var bool: c;
        constraint b <-> table(x, [|0, 1, 2|1, 1, 1|2, 0, 7|]);
        constraint c -> table([x[1], x[2]], [|0, 0|2, 1|]);
        constraint not table([x[3], x[2]], [|0, 0|0, 1|0, 2|1, 1|]);";
    assert_eq!(assert_like_std(model, &["oriel_int_table_reif"]), 15 + 3);
}

/// The standard library cannot reify these, in one version of MiniZinc at least.
#[test]
fn reified_beyond_the_standard_library() {
    let rows = "array[1..2] of var bool: p; var bool: b; constraint b <-> table(p, [|true, false|]);";
    assert_eq!(count(&format!("{rows} constraint b;")), 1);
    assert_eq!(count(&format!("{rows} constraint b = p[2];")), 1);
    let word = format!("{AUTOMATON} array[1..2] of var 0..3: x;");
    assert_eq!(count(&format!("{word} constraint not regular(x, 3, 3, d, 1, 1..2);")), 16 - 5);
    assert_eq!(count(&format!("{word} constraint x[1] = 0 \\/ regular(x, 3, 1..3, d, 1, 1..2);")), 4 + 5);
}

#[test]
fn empty_tables_and_words() {
    let x = "array[1..2] of var 0..1: x; array[int] of var int: none = [x[i] | i in 1..0];";
    assert_eq!(count(&format!("{x} constraint not table(x, array2d(1..0, 1..2, [i | i in 1..0]));")), 4);
    assert_eq!(count(&format!("{x} {AUTOMATON} constraint regular(none, 3, 3, d, 1, 1..2);")), 4);
    assert_eq!(
        count(&format!("{x} {AUTOMATON} constraint cost_regular(none, 3, 3, d, 1, 1..2, d, x[1]);")),
        2
    );
}

#[test]
fn regular() {
    let model = format!(
        "{AUTOMATON} array[3..6] of var 0..4: x;
        constraint regular(x, 3, 3, d, 1, 1..2) /\\ regular([x[3], 2, x[5], x[5]], 3, 3, d, 1, {{1, 3}});
        constraint regular([x[4] - 2], 3, -1..1, array2d(1..3, -1..1, d), 2, 1..3);"
    );
    assert!(assert_like_std(&model, &["oriel_regular"]) > 0);
}

#[test]
fn cost_regular() {
    let model = format!(
        "{AUTOMATON} array[0..3] of var 0..3: x; var {{-2, 1, 2, 5}}: total;
        constraint cost_regular(x, 3, 3, d, 1, 1..2, [|1, -2, 3|0, 9, 1|2, 2, -1|], total);"
    );
    assert!(assert_like_std(&model, &["oriel_cost_regular"]) > 0);
}

#[test]
fn mdd() {
    let model = format!(
        "array[1..2] of var 0..4: x; var 0..3: y; var bool: b;
        constraint mdd(x, {DIAGRAM}); constraint b <-> mdd([y, x[2]], {DIAGRAM});"
    );
    assert_eq!(assert_like_std(&model, &["oriel_mdd", "oriel_mdd_reif"]), 6 * 4);
    let wide = format!("var -1000000000..1000000000: x; constraint mdd([x, 0], {DIAGRAM});");
    assert_eq!(count(&wide), 898);
}

#[test]
fn malformed_arguments_are_errors() {
    for (call, cause) in [
        ("oriel_int_table([], [])", "at least one variable"),
        ("oriel_int_table([x, x], [1, 2, 3])", "3 values do not make tuples of 2"),
        ("oriel_regular([x], 1, 0, [], 1, {})", "cannot be 0 symbols"),
        ("oriel_regular([x], 1, 2, [1, 1, 1], 1, {1})", "do not make rows of 2"),
        ("oriel_regular([x], 1, 2, [1, 2], 1, {1})", "the state 2 is outside 0..1"),
        ("oriel_regular([x], 1, 2, [1, 1], 0, {1})", "the state 0 is outside 1..1"),
        ("oriel_regular([x], 1, 2, [1, 1], 1, 1..3)", "the state 3 is outside 1..1"),
        ("oriel_cost_regular([x], 1, 2, [1, 1], 1, {1}, [5], x)", "unequal lengths"),
        ("oriel_cost_regular_reif([x], 1, 1, [1], 1, {1}, [5], x, true)", "no reified"),
        ("oriel_mdd([x], 1, [1], [{1}], [2])", "the node 2 is outside 0..1"),
        ("oriel_mdd([x], 1, [1], [1], [0])", "expected a set"),
        ("oriel_mdd([x], 1, [1, 1], [1..2, 2..3], [0, 0])", "two edges leave node 1 with the value 2"),
    ] {
        let run = oriel("", &format!("var 1..2: x; constraint {call}; solve satisfy;"));
        assert!(run.code == Some(1) && run.stderr.contains(cause), "{call}: {run:#?}");
    }
}

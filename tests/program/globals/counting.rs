//! `count`, `among`, `global_cardinality`, `nvalue` and bin packing.

use super::assert_like_std;
use crate::support::{minizinc, oriel, sorted};

#[test]
fn count() {
    let model =
        "array[0..2] of var 0..2: x; var {-1000000, 1, 2}: y; var -1..3: n; array[1..6] of var bool: b;
        constraint count_eq(x ++ [x[0], 1], y, n) /\\ count_eq([x[i] | i in 1..0], y, 0);
        constraint b = [count_leq(x, 1, n), count_geq(x, y, 1), count_lt(x, y, n), count_gt(x, 2, 2),
                        count_neq(x, 0, n), count_eq(x, 0, 1)];";
    assert!(assert_like_std(model, &["oriel_count"]) > 0);
    let comparisons = "array[1..4] of var 0..3: x; var 0..2: n;
        constraint count_leq(x, 1, n) /\\ count_geq(x, 2, 1) /\\ count_lt(x, x[1], n) /\\ count_gt(x, 3, 2);
        constraint count_neq(x, 0, n);";
    assert!(assert_like_std(comparisons, &["oriel_count"]) > 0);
}

#[test]
fn among_and_nvalue() {
    let model = "array[2..4] of var -1..3: x; var -1..5: n; var 0..5: m; var bool: b;
        constraint among(n, x ++ [x[2], 0], {0, 2, 3}) /\\ among(0, x, {}) /\\ nvalue(m, x ++ [x[3], 1]);
        constraint nvalue(1, [n]) /\\ (b <-> nvalue(2, x) \\/ among(1, x, 1..2));";
    assert_eq!(assert_like_std(model, &["oriel_among", "oriel_nvalue"]), 125);
}

#[test]
fn global_cardinality() {
    let model = "array[0..3] of var 0..3: x; array[1..3] of var -1..4: n; var bool: b;
        constraint global_cardinality(x ++ [x[0], 2], [2, 0, 2], n) :: domain;
        constraint global_cardinality_closed([x[1], x[2]], [3, 1], [n[2], 2 - n[2]]);
        constraint b <-> global_cardinality(x, [1], [2]);";
    assert!(assert_like_std(model, &["oriel_global_cardinality"]) > 0);
    let limits = "array[0..4] of var 0..3: x; var bool: b;
        constraint global_cardinality(x, [1, 7, 2], [1, 0, -1], [2, 3, 9]) :: domain;
        constraint global_cardinality_closed([x[0], x[1], x[2]], [0, 1, 3], [0, 0, 0], [1, 1, 1]);
        constraint b <-> global_cardinality(x, [3], [1], [1]);";
    assert!(assert_like_std(limits, &["oriel_global_cardinality_low_up"]) > 0);
}

#[test]
fn bin_packing() {
    let model = "array[0..3] of var -2..2: x; array[-1..1] of var 0..8: load; var bool: b;
        array[0..3] of int: w = array1d(0..3, [3, 0, 2, 4]);
        constraint bin_packing_load(load, x, w) /\\ bin_packing(7, [x[0], x[0], x[2], 1], [2, 2, 3, 1]);
        constraint bin_packing_capa(array1d(-1..1, [4, 9, 5]), x, w) :: domain;
        constraint b <-> bin_packing(4, x, w);";
    assert!(assert_like_std(model, &["oriel_bin_packing_load", "oriel_bin_packing"]) > 0);
}

/// With too many values for an atom each. Other constraints, which come later, leave only 1..3.
#[test]
fn wide_domains() {
    let solutions = |domain: &str, mode: &str| {
        let declarations =
            ["x", "y", "z", "w"].map(|name| format!("var {domain}: {name} :: output_var;")).concat();
        let narrowing = ["x", "y", "z", "w"].map(|name| format!("constraint int_le({name}, 3);")).concat();
        let flatzinc = format!(
            "{declarations} var 0..9: n :: output_var; constraint oriel_nvalue([x, y, z, w, x], n);
            constraint oriel_bin_packing([x, y, z, w], [3, 2, 2, 1], 4);
            constraint oriel_global_cardinality_low_up([x, y, z], [1], [0], [1]) :: domain;
            {narrowing} solve satisfy;"
        );
        sorted(oriel(&format!("-a {mode}"), &flatzinc).clean().solutions())
    };
    let expected = solutions("1..3", "");
    assert!(expected.len() > 10);
    for mode in ["--learning on", "--learning off"] {
        assert_eq!(solutions("1..1000000000000", mode), expected, "{mode}");
    }
}

#[test]
fn large_items_are_counted_without_search() {
    let model = "include \"globals.mzn\"; array[1..21] of var 1..10: bin;
        constraint bin_packing(100, bin, [if i <= 11 then 51 else 1 endif | i in 1..21]) :: domain;";
    let run = minizinc("-s", model).clean();
    assert_eq!(run.status(), Some("=====UNSATISFIABLE====="));
    assert!(run.statistic("failures") <= 1);
}

#[test]
fn bad_arguments_are_refused() {
    for (call, cause) in [
        ("oriel_global_cardinality([x], [1, 2], [x])", "unequal lengths"),
        ("oriel_global_cardinality_low_up([x], [1], [0], [])", "unequal lengths"),
        ("oriel_bin_packing([x, x], [1], 3)", "unequal lengths"),
        ("oriel_bin_packing([x], [1], -3)", "capacity -3 is negative"),
        ("oriel_bin_packing_load([x], [-1], [x], 1)", "weight -1 is negative"),
        ("oriel_count_imp([x], 1, x, true)", "no reified"),
    ] {
        oriel("", &format!("var 1..2: x; constraint {call}; solve satisfy;")).fails_with(&[cause]);
    }
}

//! `all_different`, `inverse`, `circuit` and `subcircuit`.

use super::assert_like_std;
use crate::support::{MODES, minizinc, oriel};

#[test]
fn all_different() {
    let model = "array[0..2] of var -1..3: x; var {-1000000, 2, 1000000}: y; var bool: b;
        constraint all_different(x ++ [y, 1]) :: domain;
        constraint all_different([x[0] + 1, -x[1], x[2]]) :: bounds;
        constraint all_different([y]) /\\ all_different([x[i] | i in 1..0]);
        constraint b <-> all_different([x[0] + x[1], x[2], y]);";
    assert!(assert_like_std(model, &["oriel_all_different"]) > 0);
    assert_eq!(assert_like_std("var 1..3: x; var 1..3: y; constraint all_different([x, y, x]);", &[]), 0);
}

#[test]
fn all_different_except() {
    let model = "array[2..5] of var 0..3: x; var bool: b;
        constraint alldifferent_except_0(x ++ [0, x[2]]);
        constraint alldifferent_except([x[3] + 1, x[4], x[5], 3], {1, 3}) :: domain;
        constraint b <-> alldifferent_except_0([x[3], x[4] - 1]);";
    assert!(assert_like_std(model, &["oriel_all_different_except"]) > 0);
}

#[test]
fn inverse() {
    let model = "array[-1..1] of var 0..9: f; array[4..6] of var -3..3: g; array[0..3] of var 0..3: own;
        var bool: b;
        constraint inverse(f, g) /\\ inverse(own, own) /\\ inverse([f[i] | i in 1..0], [g[i] | i in 1..0]);
        constraint b <-> inverse([own[0], own[1]], [2, 1]);";
    assert_eq!(assert_like_std(model, &["oriel_inverse"]), 6 * 10);
    let unequal = "array[1..2] of var 1..3: f; array[1..3] of var 1..2: g; constraint inverse(f, g);";
    assert_eq!(assert_like_std(unequal, &[]), 0);
}

#[test]
fn circuit() {
    let model = "array[-2..2] of var -3..3: x; constraint x[0] = 2; constraint circuit(x);";
    assert_eq!(assert_like_std(model, &["oriel_circuit"]), 6);
    assert_eq!(assert_like_std("array[3..3] of var 2..4: x; constraint circuit(x);", &[]), 0);
}

#[test]
fn subcircuit() {
    let model = "array[0..3] of var 0..3: x; array[5..5] of var 5..5: one;
        constraint subcircuit(x) /\\ subcircuit(one);";
    assert_eq!(assert_like_std(model, &["oriel_subcircuit"]), 1 + 6 + 4 * 2 + 6);
}

/// Too many nodes for the harness, and for one word of bits.
#[test]
fn long_arrays() {
    for n in [70, 130, 520] {
        let model = format!(
            "include \"globals.mzn\"; int: n = {n}; array[1..n] of var 1..n: x; array[1..n] of var 1..n: y;
            constraint forall (i in 1..n) (x[i] in {{i mod n + 1, (i + n - 2) mod n + 1}});
            constraint circuit(x) :: domain; constraint inverse(x, y);"
        );
        for mode in ["--learning on", "--learning off"] {
            let run = minizinc(&format!("-a {mode}"), &model).clean();
            assert_eq!((run.solutions().len(), run.is_complete()), (2, true), "{n} {mode}");
        }
    }
}

#[test]
fn ordered_different_variables_spread_out() {
    let model =
        "include \"globals.mzn\"; array[1..40] of var 0..1000000: x; var int: last :: add_to_output = x[40];
        constraint all_different(x) /\\ forall (i in 2..40) (x[i - 1] <= x[i]) /\\ sum(x) <= 785;
        solve maximize last;";
    for mode in MODES {
        let run = minizinc(mode, model).clean();
        assert_eq!((run.values("last"), run.is_complete()), (vec![44], true), "{mode}");
    }
}

#[test]
fn reified_natives_are_refused() {
    oriel("", "var 1..2: x; var bool: b; constraint oriel_circuit_reif([x, 1], 1, b); solve satisfy;")
        .fails_with(&["oriel_circuit", "no reified"]);
}

//! Float variables, against answers worked out by hand.

use std::f64::consts::{FRAC_PI_6, SQRT_2};

use crate::support::{MODES, Run, minizinc, oriel};

#[track_caller]
fn floats(run: &Run, name: &str) -> Vec<f64> {
    let prefix = format!("{name} = ");
    let value = |solution: &String| {
        let text = solution.split(';').find_map(|item| item.trim().strip_prefix(&prefix));
        text.and_then(|text| text.parse().ok()).unwrap_or_else(|| panic!("no {name} in `{solution}`"))
    };
    run.solutions().iter().map(value).collect()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs().max(1.0);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_near),
        "{found:?}, not {expected:?}"
    );
}

#[test]
fn optima_are_proved_within_the_gap() {
    let cases = [
        (
            "var 0.0..9.0: a; var 0.0..9.0: b; constraint a + 3*b <= 9 /\\ 2*a + b <= 8; var float: z = a + b;",
            5.0,
        ),
        ("var 0.0..3.0: a; var float: z = sin(a) - a / 2;", 0.75f64.sqrt() - FRAC_PI_6),
        (
            "var 1..9: n; var 1..9: m; constraint n + m <= 7; var float: z = ln(n) + sqrt(m);",
            4f64.ln() + 3f64.sqrt(),
        ),
        ("var float: a; constraint abs(a - 1) <= 2 \\/ a = -7; var float: z = min(a * a, 40 - a);", 47.0),
        (
            "array[0..2] of var 0.0..1.0: a; array[0..1, 2..3] of var 0.0..0.5: m; var 0..1: i; var 2..3: j;
             constraint max(a) <= 0.25; var float: z = a[i] + m[i, j] - min(a);",
            0.75,
        ),
    ];
    for (model, optimum) in cases {
        let model = format!("{model} solve maximize z; output [\"z = \\(z);\"];");
        let flatzinc = minizinc("--compile --output-fzn-to-stdout --no-output-ozn", &model).clean().stdout;
        for mode in MODES {
            let run = oriel(&format!("-s {mode}"), &flatzinc).clean();
            assert!(run.is_complete(), "{mode}: {model}");
            assert_near(&[run.statistic_text("objective").unwrap().parse().unwrap()], &[optimum], 1e-6);
        }
    }
}

#[test]
fn isolated_solutions_are_listed_once_each() {
    let roots = "var float: x :: output_var; constraint float_times(x, x, 2.0); solve satisfy;";
    for mode in MODES {
        let run = oriel(&format!("-a {mode}"), roots).clean();
        let mut found = floats(&run, "x");
        found.sort_by(f64::total_cmp);
        assert_near(&found, &[-SQRT_2, SQRT_2], 1e-12);
        assert!(run.is_complete());
    }
}

#[test]
fn rounding_neither_loses_an_equality_nor_breaks_a_tie() {
    let tenths = |predicate| {
        let model = format!(
            "var 2..4: i :: output_var; var float: x; constraint int2float(i, x);
             constraint {predicate}([0.1], [x], 0.3); solve satisfy;"
        );
        crate::support::sorted(oriel("-a", &model).clean().values("i"))
    };
    assert_eq!(tenths("float_lin_eq"), [3]);
    assert_eq!(tenths("float_lin_le"), [2, 3]);
    assert_eq!(tenths("float_lin_lt"), [2]);
    assert_eq!(tenths("float_lin_ne"), [2, 4]);
}

#[test]
fn contradictions_are_proved() {
    for constraints in [
        "float_lt(x, y); constraint float_le(y, x)",
        "float_times(x, x, -1e-6)",
        "float_exp(x, 0.0)",
        "float_sin(x, y); constraint float_lt(1.0, y)",
    ] {
        let run = oriel("", &format!("var float: x; var float: y; constraint {constraints}; solve satisfy;"));
        assert_eq!(run.clean().status(), Some("=====UNSATISFIABLE====="), "{constraints}");
    }
}

#[test]
fn what_doubles_cannot_decide_is_unknown() {
    // The solutions are beyond 10^400 and below 10^-1000.
    for constraints in ["float_ln(x, 1000.0)", "float_ln(x, -2303.0)"] {
        let run = oriel("", &format!("var float: x; constraint {constraints}; solve satisfy;"));
        assert_eq!((run.code, run.status()), (Some(0), Some("=====UNKNOWN=====")), "{constraints}");
        assert!(run.stderr.contains("could not be decided"), "{run:?}");
    }
    let endless = oriel("", "var float: x; var float: y; constraint float_sqrt(x, y); solve maximize y;");
    assert!(!endless.solutions().is_empty() && !endless.is_complete(), "{endless:?}");
}

#[test]
fn an_integer_that_a_float_drives_out_of_range_is_an_error() {
    let model = "var int: i; var 1e30..1e31: x; constraint int2float(i, x); solve satisfy;";
    oriel("", model).fails_with(&["`i`", "2^62"]);
    let model = "var int: i; var float: x; constraint int2float(i, x); solve maximize x;";
    assert!(!oriel("", model).is_complete());
}

#[test]
fn float_search_follows_its_order_and_precision() {
    let first = |choice, precision| {
        let model = format!(
            "var 0.0..8.0: x :: output_var;
             solve :: float_search([x], {precision:?}, input_order, {choice}, complete) satisfy;"
        );
        floats(&oriel("", &model).clean(), "x")
    };
    assert_near(&first("indomain_split", 1.0), &[0.5], 1e-9);
    assert_near(&first("indomain_reverse_split", 0.25), &[7.875], 1e-9);
    let warm = "var 0.0..8.0: x :: output_var; solve :: warm_start([x], [2.75]) satisfy;";
    assert_eq!(floats(&oriel("", warm).clean(), "x"), [2.75]);
}

#[test]
fn values_round_trip_in_both_formats() {
    let values = [0.1, -1.0, 1e-300, 1.2345678901234567e25, 1.0 / 3.0];
    for value in values {
        let text = format!("var {value:?}..{value:?}: x :: output_var; solve satisfy;");
        let json = format!(
            r#"{{"variables": {{"x": {{"type": "float", "domain": [[{value:?}, {value:?}]]}}}},
                "arrays": {{"a": {{"a": ["x", 2]}}}}, "constraints": [], "output": ["x", "a"],
                "solve": {{"method": "satisfy"}}}}"#
        );
        assert_eq!(floats(&oriel("", &text).clean(), "x"), [value]);
        let run = oriel("", &json).clean();
        assert_eq!(floats(&run, "x"), [value]);
        assert!(run.stdout.contains(", 2.0]"), "{run:?}");
    }
    let run = minizinc("", "var 1e-7..1e-7: x; var float: y; constraint x * y = 1e20;").clean();
    assert_near(&floats(&run, "y"), &[1e27], 1e-12);
}

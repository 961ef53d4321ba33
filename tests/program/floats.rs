//! Float variables, against answers worked out by hand.

use std::f64::consts::{FRAC_PI_6, SQRT_2};

use crate::support::{MODES, Run, checkout, minizinc, oriel, sorted};

#[track_caller]
pub fn floats(run: &Run, name: &str) -> Vec<f64> {
    let prefix = format!("{name} = ");
    let value = |solution: &String| {
        let text = solution.split(';').find_map(|item| item.trim().strip_prefix(&prefix));
        text.and_then(|text| text.parse().ok()).unwrap_or_else(|| panic!("no {name} in `{solution}`"))
    };
    run.solutions().iter().map(value).collect()
}

#[track_caller]
pub fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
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
        for mode in WAYS {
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
        sorted(oriel("-a", &model).clean().values("i"))
    };
    assert_eq!(tenths("float_lin_eq"), [3]);
    assert_eq!(tenths("float_lin_le"), [2, 3]);
    assert_eq!(tenths("float_lin_lt"), [2]);
    assert_eq!(tenths("float_lin_ne"), [2, 4]);
    // The right side is the sum of the left, rounded.
    let absorbed = "var 0..1: i :: output_var; var float: x; var 1e-9..2e-9: y; constraint int2float(i, x);
        constraint float_lin_eq([1e12, 0.1], [x, y], 1e12); solve satisfy;";
    assert_eq!(oriel("", absorbed).clean().values("i"), [1]);
}

/// Every way to search that treats floats differently.
const WAYS: [&str; 6] = ["", "-f", "-p 2", "--learning=off", "--lp=on", "--lp=off"];

#[test]
fn large_whole_numbers_are_compared_exactly() {
    type Comparison = fn(&i64, &i64) -> bool;
    let comparisons: [(_, Comparison); 4] =
        [("lt", i64::lt), ("le", i64::le), ("eq", i64::eq), ("ne", i64::ne)];
    for base in [10i64.pow(13), (1 << 53) - 4] {
        for ((name, holds), way) in comparisons.into_iter().flat_map(|c| ["", "--lp=on"].map(|way| (c, way)))
        {
            // `z` is a copy of `y` that has a box of its own.
            let model = format!(
                "var {base}..{max}: i :: output_var; var {base}..{max}: j :: output_var; var bool: b;
                 var 0..1: k :: output_var; var float: x; var float: y; var float: z;
                 constraint int2float(i, x); constraint int2float(j, y); constraint float_abs(y, z);
                 constraint float_{name}_reif(x, y, b); constraint float_{name}_reif(x, z, b);
                 constraint bool2int(b, k); solve satisfy;",
                max = base + 2
            );
            let pairs = (base..base + 3).flat_map(|i| (base..base + 3).map(move |j| (i, j)));
            let expected: Vec<_> = pairs.map(|(i, j)| [i, j, holds(&i, &j).into()]).collect();
            let run = oriel(&format!("-a {way}"), &model).clean();
            assert_eq!(sorted(run.tuples(["i", "j", "k"])), expected, "{name} {way}");
            assert!(run.is_complete());
        }
    }
}

#[test]
fn integers_that_share_a_double_are_not_equal() {
    let status = |constraint| {
        let model = format!(
            "var {0}..{0}: i; var {1}..{1}: j; var float: x; var float: y; constraint int2float(i, x);
             constraint int2float(j, y); constraint {constraint}; solve satisfy;",
            1i64 << 60,
            (1i64 << 60) + 1
        );
        oriel("", &model).status().map(String::from)
    };
    assert_eq!(status("float_le(x, y)"), None);
    assert_eq!(status("float_eq(x, y)").unwrap(), "=====UNSATISFIABLE=====");
    assert_eq!(status("float_le(y, x)").unwrap(), "=====UNSATISFIABLE=====");
    // They differ, but no printed doubles would show it.
    assert_eq!(status("float_lt(x, y)").unwrap(), "=====UNKNOWN=====");
}

#[test]
fn a_value_near_a_step_is_rounded_to_its_own_side() {
    let values = [
        1e12 + 0.95,
        1e12 + 0.05,
        1e12 + 0.49,
        1e12 + 0.5,
        -1e14 - 0.5,
        1e15 + 1.0,
        0.99999999999999,
        -1e-17,
    ];
    for value in values {
        let model = format!(
            "var {value:?}..{value:?}: c; var float: x; constraint float_eq(x, c);
             var int: i :: output_var; var int: j :: output_var; var int: k :: output_var;
             constraint float_floor(x, i); constraint float_ceil(x, j); constraint float_round(c, k); solve satisfy;"
        );
        let expected = [f64::floor, f64::ceil, f64::round].map(|round| round(value) as i64);
        assert_eq!(oriel("-a", &model).tuples(["i", "j", "k"]), [expected], "{value}");
    }
    let range = "var 1000000000000.9..1000000000000.95: x; var int: i :: output_var;
        constraint float_floor(x, i); solve satisfy;";
    assert_eq!(oriel("-a", range).clean().values("i"), [10i64.pow(12)]);
}

#[test]
fn rounding_has_one_value_after_cancellation_and_beside_a_step() {
    for (function, slope, offset, expected) in [
        ("ceil", 0.1, 0.3, 0),
        ("floor", 0.7, 2.1, 0),
        ("floor", 0.0, -2.99999999999998, 2),
        ("ceil", 0.0, -100000000.0000001, 100000001),
        ("floor", 0.0, 1e-20, -1),
        ("ceil", 0.0, -1e-15, 1),
    ] {
        let argument = if slope == 0.0 { format!("{:?}", -offset) } else { "z".into() };
        let model = format!(
            "var 3..3: i; var float: x; var float: z; var int: k :: output_var; constraint int2float(i, x);
            constraint float_lin_eq([{slope:?}, -1.0], [x, z], {offset:?});
            constraint float_{function}({argument}, k); solve satisfy;"
        );
        for mode in MODES {
            let run = oriel(&format!("-a {mode}"), &model).clean();
            assert!(run.is_complete(), "{mode}: {model}");
            assert_eq!(floats(&run, "k"), [f64::from(expected)], "{mode}: {model}");
        }
    }
}

#[test]
fn what_cancellation_leaves_of_a_tie_is_not_positive() {
    let model = "var 1..9: i :: output_var; var float: x; var float: y; var float: z;
        constraint int2float(i, x); constraint float_times(x, 0.1, y);
        constraint float_lin_eq([1.0, -1.0], [y, z], 0.3); constraint float_lt(0.0, z); solve minimize i;";
    for mode in MODES {
        assert_eq!(floats(&oriel(mode, model).clean(), "i"), [4.0], "{mode}");
    }
}

#[test]
fn a_tie_that_coarse_rounding_made_refutes_nothing() {
    let model = "var 1..1: i; var float: x; var float: y; var float: z; constraint int2float(i, x);
        constraint float_plus(x, 1e17, y); constraint float_plus(z, 1e17, y); constraint float_lt(0.5, z);
        constraint float_lt(1e17, y); solve satisfy;";
    assert_eq!(oriel("", model).status(), Some("=====UNKNOWN====="));
}

/// In the reals `u` is 1, but in doubles it is 0.
const CANCELLED: &str = "var 1..1: i; var 0..1: p :: output_var; var -5..5: k;
    var float: x; var float: y; var float: z; var float: u; var float: v; var float: w;
    constraint int2float(i, x); constraint float_lin_eq([1e-9, -1.0], [x, y], -1e8);
    constraint float_lin_eq([1.0, -1.0], [y, z], 1e8); constraint float_times(z, 1e9, u);";

#[test]
fn an_error_is_carried_through_a_turn_a_kink_and_a_pole() {
    for constraints in [
        "float_max(u, 0.25, w); constraint float_floor(w, 1)",
        "float_min(0.75, u, v); constraint float_max(v, 0.25, w); constraint float_lt(0.5, w)",
        "float_times(u, u, w); constraint float_floor(w, 1)",
        "float_cos(u, w); constraint float_floor(w, 0)",
        "float_div(1.0, u, w)",
        "float_ln(u, w)",
    ] {
        for mode in MODES {
            let run = oriel(mode, &format!("{CANCELLED} constraint {constraints}; solve satisfy;"));
            assert_eq!(run.code, Some(0), "{run:?}");
            assert_ne!(run.status(), Some("=====UNSATISFIABLE====="), "{constraints} with {mode}");
        }
    }
}

#[test]
fn an_objective_that_cancellation_spoilt_is_not_given_up() {
    // The objective is 0.5 if `p` is 0, and `u` otherwise.
    let model = format!(
        "{CANCELLED} constraint int_lin_eq([1, -1], [k, p], 1);
        constraint array_var_float_element(k, [0.5, u], w);
        solve :: int_search([p], input_order, indomain_min, complete) maximize w;"
    );
    let run = oriel("", &model);
    assert!(!run.is_complete() || run.values("p").last() == Some(&1), "{run:?}");
}

#[test]
fn a_tie_belongs_to_the_side_that_is_not_strict() {
    // Either way `x` is a few roundings short of `y`, which the relaxation must not hold against it.
    let model = "var 1.0..2.9999999999999996: x; var 3.0..4.0: y; var bool: b; var 0..1: k :: output_var;
        constraint float_lt_reif(x, y, b); constraint bool2int(b, k); solve minimize k;";
    for way in WAYS {
        assert_eq!(oriel(way, model).clean().values("k").last(), Some(&0), "{way}");
    }
    let chain = "var float: x; var 0.0..0.4: y; constraint float_lt(0.3, x);
        constraint float_plus(x, 0.1, y); solve satisfy;";
    assert_eq!(oriel("", chain).clean().status(), Some("=====UNSATISFIABLE====="));
}

#[test]
fn a_whole_objective_is_optimised_to_the_unit() {
    let model = "var 0..9: i :: output_var; var float: x; var float: z; constraint int2float(i, x);
        constraint float_lin_eq([1.0, -3.0], [z, x], 1e12);
        solve :: int_search([i], input_order, indomain_min, complete) maximize z;";
    for way in WAYS {
        let run = oriel(way, model).clean();
        assert_eq!((run.values("i").last(), run.is_complete()), (Some(&9), true), "{way}");
    }
}

#[test]
fn the_documented_example_is_solved_in_every_way() {
    let page = std::fs::read_to_string(checkout("docs/floats.md")).unwrap();
    let model = page.split("```").nth(1).and_then(|block| block.strip_prefix("minizinc")).unwrap();
    let flatzinc = minizinc("--compile --output-fzn-to-stdout --no-output-ozn", model).clean().stdout;
    for way in WAYS {
        let run = oriel(&format!("-s {way}"), &flatzinc).clean();
        assert!(run.is_complete(), "{way}");
        // One shelf is best: 3 wide and 2.5 high.
        assert_near(&[run.statistic_text("objective").unwrap().parse().unwrap()], &[7.5], 1e-6);
    }
}

#[test]
fn an_undefined_root_or_quotient_is_false_only_where_it_stands() {
    for (constraint, expected) in [
        ("not (sqrt(x) > 0.5)", &[-2, -1, 0][..]),
        ("x = 0.0 \\/ 1.0 / x > 0.7", &[0, 1]),
        ("not ([x, 1.5][i] > 1.2)", &[-2, -1, 0, 1]),
        // The guard that the documentation gives for a function that MiniZinc takes to be total.
        ("x <= 0.0 \\/ ln(if x > 0.0 then x else 1.0 endif) > 0.5", &[-2, -1, 0, 2]),
    ] {
        let run =
            minizinc("-a", &format!("var -2..2: i; var float: x = i; constraint {constraint};")).clean();
        assert_eq!(sorted(run.values("i")), expected, "{constraint}");
    }
}

#[test]
fn constants_that_minizinc_folded_behave_as_written() {
    for (constraint, most) in [
        ("329.72 + 1.01 * i <= 330.73", 1),
        ("0.1 * i + 100.2 = 100.5", 3),
        ("0.1 * i + 100.2 < 100.4", 1),
        ("x + y = 0.1 * i /\\ x + 1000.1 <= 1000.4 /\\ y + 1000.3 <= 1000.7", 7),
    ] {
        let model = format!(
            "var 0..9: i; var 0.0..1.0: x; var 0.0..1.0: y; constraint {constraint}; solve maximize i;"
        );
        assert_eq!(minizinc("", &model).clean().values("i"), [most], "{constraint}");
    }
}

#[test]
fn a_float_differs_from_a_constant_within_its_domain() {
    for (constraint, expected) in [
        ("int2float(i) != 0.0", &[-1, 1][..]),
        ("[2.5, 4.1, 81.0][i + 2] != 4.1", &[-1, 1]),
        ("let { var {-1.5, 0.0, 1.5, 4.0}: x } in x = 1.5 * i", &[-1, 0, 1]),
        ("let { var 0.0..10.0: x } in x != 5.0 /\\ 2.0 * x = 10.0 + i", &[-1, 1]),
    ] {
        let run = minizinc("-a", &format!("var -1..1: i; constraint {constraint};")).clean();
        assert_eq!(sorted(run.values("i")), expected, "{constraint}");
    }
}

#[test]
fn the_values_of_a_float_over_hidden_integers_are_listed() {
    let model = "var 0..2: i; var 0..2: j; var 0..2: k; var float: x; var float: y; var float: z;
        var float: c :: output_var;
        constraint int2float(i, x); constraint int2float(j, y); constraint int2float(k, z);
        constraint float_lin_eq([1.3, 0.7, 2.9, -1.0], [x, y, z, c], 0.0); solve satisfy;";
    for mode in MODES {
        let run = oriel(&format!("-a {mode}"), model).clean();
        assert!(run.is_complete() && floats(&run, "c").len() == 27, "{mode}: {run:?}");
    }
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

#[test]
fn float_search_solves_linear_equations_over_unbounded_variables() {
    let model = r"var float: p; var float: q; var float: r;
        constraint p + 2*q - r = 4.5 /\ 3*p - q + r = 1.0 /\ p + q + 2*r = 0.5;
        solve :: float_search([p, q, r], 0.001, input_order, indomain_split) satisfy;";
    for mode in MODES {
        let run = minizinc(mode, model).clean();
        let point = ["p", "q", "r"].map(|name| floats(&run, name)[0]);
        assert_near(&point, &[18.0 / 17.0, 43.0 / 34.0, -31.0 / 34.0], 1e-6);
    }
}

#[test]
fn float_search_does_not_creep_towards_an_optimum() {
    let model =
        "array[1..6] of var 0.0..50000.0: x; constraint sum(x) = 40000.0; var float: z :: add_to_output;
        constraint z = sum(i in 1..6)((1 + i) * x[i]);
        solve :: float_search(x, 0.01, input_order, indomain_split) minimize z;";
    let run = minizinc("-i", model).clean();
    assert!(run.is_complete() && run.solutions().len() < 100, "{run:#?}");
    assert_near(&floats(&run, "z")[run.solutions().len() - 1..], &[80_000.0], 1e-6);
}

#[test]
fn the_bound_of_a_float_objective_does_not_pass_the_optimum() {
    for (goal, sign) in [("minimize z", 1.0), ("maximize -z", -1.0)] {
        let model = format!("var 0.0..9.0: x; var float: z = (x - 3) * x + 1000; solve {goal};");
        let run = minizinc("-s", &model).clean();
        let bound: f64 = run.statistic_text("objectiveBound").unwrap().parse().unwrap();
        assert!(run.is_complete() && (997.74..=997.75).contains(&(sign * bound)), "{run:#?}");
    }
}

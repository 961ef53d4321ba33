//! Wide and unbounded numbers, through MiniZinc. Creeping shows in the counts of work done.

use crate::support::{MODES, Run, minizinc, oriel, sorted};

fn in_every_mode(flags: &str, model: &str, assert: impl Fn(&Run)) {
    for mode in MODES {
        println!("minizinc -s {flags} {mode}\n{model}");
        assert(&minizinc(&format!("-s {flags} {mode}"), model).clean());
    }
}

#[test]
fn values_reach_two_to_the_62() {
    // One end at a time: MiniZinc cannot count the values between both.
    for (goal, end) in [("minimize", -(1_i64 << 62)), ("maximize", 1 << 62)] {
        let model = format!("var {}..{}: x; solve {goal} x;", end.min(0), end.max(0));
        in_every_mode("", &model, |run| assert!(run.values("x") == [end] && run.is_complete(), "{run:#?}"));
    }
}

#[test]
fn a_sparse_wide_domain_is_enumerated() {
    let model = "var {-4000000000000000000, -1, 5000000000, 4000000000000000000}: x;";
    let values = [-4_000_000_000_000_000_000, -1, 5_000_000_000, 4_000_000_000_000_000_000];
    in_every_mode("-a", model, |run| assert_eq!(sorted(run.values("x")), values));
}

#[test]
fn wide_products_and_quotients_are_exact() {
    let model = "var 0..2000000000: x; var 0..4000000000000000000: y;
        constraint x * x = 3999999996000000001 /\\ y div x = 1000000007 /\\ y mod x = 12;";
    let x = 1_999_999_999;
    in_every_mode("", model, |run| assert_eq!(run.tuples(["x", "y"]), [[x, x * 1_000_000_007 + 12]]));
}

#[test]
fn a_sum_beyond_64_bits_does_not_wrap() {
    // MiniZinc's own arithmetic would overflow, so this is FlatZinc. Modulo 2^64, x = 2^62 would do too.
    let model = "var 0..4611686018427387904: x :: output_var; var 0..1: y;
        constraint int_lin_le([4, 1], [x, y], 41); solve maximize x;";
    for mode in MODES {
        assert_eq!(oriel(mode, model).clean().values("x"), [10], "{mode}");
    }
}

#[test]
fn unbounded_variables_are_solved() {
    let model = "var int: x; var int: y; constraint x + y = 7000000000 /\\ x - y = -9000000000;";
    in_every_mode("", model, |run| assert_eq!(run.tuples(["x", "y"]), [[-1_000_000_000, 8_000_000_000]]));
    let model = "var int: x; var int: y; constraint y >= 3 * x + 5 /\\ y >= 25 - x; solve minimize y;";
    in_every_mode("", model, |run| assert!(run.values("y") == [20] && run.is_complete(), "{run:#?}"));
}

#[test]
fn a_number_beyond_the_range_is_an_error_that_names_the_variable() {
    minizinc("", "var 0..9000000000000000000: huge; constraint huge > 5000000000000000000;")
        .fails_with(&["huge"]);
}

#[test]
fn a_cycle_of_inequalities_does_not_creep() {
    for domain in ["0..1000000000000000", "int"] {
        let variables = format!("var {domain}: x; var {domain}: y; var {domain}: z;");
        let cycle = r"x < y /\ y + 2 <= z /\ z <= x + 2";
        in_every_mode("", &format!("{variables} constraint {cycle};"), |run| {
            assert_eq!(run.status(), Some("=====UNSATISFIABLE====="));
            assert!(run.statistic("propagations") < 1_000_000);
        });
        let escapable = format!(
            "{variables} var 0..1: loop; constraint loop = 1 -> ({cycle});
            solve :: int_search([loop], input_order, indomain_max) satisfy;"
        );
        in_every_mode("", &escapable, |run| {
            assert_eq!(run.values("loop"), [0]);
            assert!(run.statistic("propagations") < 1_000_000);
        });
    }
}

#[test]
fn an_objective_does_not_creep() {
    for (goal, best) in [("maximize x + y", 1_500_000_000_000), ("minimize x - 2 * y", -2_000_000_000_000)] {
        let model = format!(
            "var 0..1000000000000: x; var 0..1000000000000: y; constraint 2 * x + y <= 2000000000000;
            solve {goal};"
        );
        in_every_mode("", &model, |run| {
            assert!(run.is_complete(), "{run:#?}");
            assert_eq!(run.statistic("objective"), best);
            assert!(run.statistic("nSolutions") < 1000);
        });
    }
}

#[test]
fn a_cycle_that_only_cases_refute_does_not_creep() {
    for domain in ["0..1000000000000", "int"] {
        for cycle in [
            r"forall(v in x)(v < max(x))",
            r"abs(x[1] - x[2]) > x[1] - x[2] /\ abs(x[1] - x[2]) > x[2] - x[1]",
            r"x[i] < x[j] /\ x[j] < x[i]",
        ] {
            let model =
                format!("array[1..12] of var {domain}: x; var 1..3: i; var 1..3: j; constraint {cycle};");
            in_every_mode("", &model, |run| assert_eq!(run.status(), Some("=====UNSATISFIABLE=====")));
        }
    }
}

#[test]
fn remainders_are_combined() {
    let model = "var int: x; constraint x > 0 /\\ forall(p in [1009, 1013, 1019, 1021, 1031])(x mod p = 123456789012345 mod p);
        solve minimize x;";
    in_every_mode("", model, |run| {
        assert!(run.values("x") == [123_456_789_012_345] && run.is_complete(), "{run:#?}")
    });
}

#[test]
fn remainders_that_only_a_number_beyond_the_range_has_are_no_contradiction() {
    let remainders = r"constraint x mod 1000000007 = 5 /\ x mod 998244353 = 6 /\ x mod 1000000009 = 7;";
    minizinc("", &format!("var int: x; {remainders}")).fails_with(&["variable `x` may need a value beyond"]);
    let bounded = minizinc("", &format!("var 0..1000000000000: x; {remainders}")).clean();
    assert_eq!(bounded.status(), Some("=====UNSATISFIABLE====="));
}

#[test]
fn a_polynomial_in_an_unbounded_variable_gets_its_answer() {
    for (condition, roots) in [
        ("x * x - x = 12", &[-3, 4][..]),
        ("x * x * x - 2 * x * x - 5 * x + 6 = 0", &[-2, 1, 3]),
        ("(x - 7) * (x + 2) = x + 2", &[-2, 8]),
        (r"pow(x, 4) + x = 14 \/ x = 1000", &[-2, 1000]),
        ("x * x + 3 * x = 5", &[]),
    ] {
        in_every_mode("-a", &format!("var int: x; constraint {condition};"), |run| {
            assert!(sorted(run.values("x")) == roots && run.status().is_some(), "{run:#?}");
        });
    }
}

#[test]
fn the_range_error_names_a_variable_of_the_model() {
    minizinc("", "var int: side; constraint side > 3000000000 /\\ side * side + side > 5;")
        .fails_with(&["an expression in the variable `side` may need a value beyond"]);
    minizinc("", "array[3..4] of var int: a; constraint a[3] = 7 /\\ a[4] div 4000000000 > 4000000000;")
        .fails_with(&["variable `a[4]`"]);
}

#[test]
fn an_integer_objective_with_a_ray_is_unbounded() {
    for (constraint, goal) in [
        ("x <= y", "maximize x"),
        ("3 * x = 7 * y + 1", "minimize x + y"),
        (r"x mod 5 = 2 /\ y = x div 3 /\ x != y", "maximize y"),
        (r"max(x, y) <= 9 /\ (x < y \/ x = 4)", "minimize 2 * x - y"),
    ] {
        let model = format!("var int: x; var int: y; constraint {constraint}; solve {goal};");
        in_every_mode("", &model, |run| assert_eq!(run.status(), Some("=====UNBOUNDED====="), "{run:#?}"));
    }
    let bounded = r"var int: x; var int: y; constraint 2 * x <= y + 9 /\ 2 * y <= x; solve maximize x;";
    in_every_mode("", bounded, |run| assert!(run.values("x") == [6] && run.is_complete(), "{run:#?}"));
}

#[test]
fn an_annotation_on_unbounded_variables_prefers_small_magnitudes() {
    for choice in ["min", "max", "split", "reverse_split", "median", "random"] {
        for (constraint, most) in [(r"x < y /\ x + 2 * y >= 9", 100), ("x + 50000 < -y * y", 1_000_000)] {
            let model = format!(
                "var int: x; var int: y; constraint {constraint};
                solve :: int_search([x, y], input_order, indomain_{choice}) satisfy;"
            );
            in_every_mode("", &model, |run| {
                assert!(run.tuples(["x", "y"])[0].iter().all(|value| value.abs() < most), "{run:#?}");
            });
        }
    }
}

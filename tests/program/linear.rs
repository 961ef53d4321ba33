//! Linear and mixed-integer programs, against answers worked out by hand.

use crate::support::{MODES, Run, minizinc, oriel};

fn runs(model: &str) -> impl Iterator<Item = Run> {
    let flatzinc = minizinc("--compile --output-fzn-to-stdout --no-output-ozn", model).clean().stdout;
    MODES.into_iter().map(move |mode| oriel(&format!("-s -t 60000 {mode}"), &flatzinc).clean())
}

#[track_caller]
fn assert_optimum(model: &str, optimum: f64) {
    for run in runs(model) {
        let found: f64 = run.statistic_text("objective").unwrap().parse().unwrap();
        assert!(run.is_complete() && (found - optimum).abs() <= 1e-6 * optimum.abs(), "{found} for {model}");
    }
}

#[test]
fn an_assignment_of_many_continuous_variables_is_proved_optimal() {
    // The products are least when the largest row meets the smallest column.
    let model = "array[1..12, 1..12] of var 0.0..1.0: x;
        constraint forall(i in 1..12)(sum(x[i, ..]) = 1.0 /\\ sum(x[.., i]) = 1.0);
        solve minimize sum(i, j in 1..12)(0.1 * i * j * x[i, j]);";
    assert_optimum(model, (1..=12).map(|i| 0.1 * f64::from(i * (13 - i))).sum());
}

#[test]
fn variables_need_no_bounds() {
    let model = "var float: x; var float: y; var float: z;
        constraint 0.3 * x + 0.1 * y - z <= 1.0 /\\ 0.1 * x + 0.7 * y + z <= 2.0 /\\ 0.2 * x - 0.1 * y <= 0.25;
        solve maximize 0.6 * x + 0.7 * y;";
    assert_optimum(model, 3.25);
}

#[test]
fn a_fixed_charge_is_weighed_against_a_rate() {
    let model = "array[1..3] of var bool: open; array[1..3] of var float: made;
        constraint forall(i in 1..3)(made[i] >= 0.0 /\\ (open[i] \\/ made[i] <= 0.0));
        constraint sum(made) >= 10.5 /\\ made[1] - made[2] <= 4.0;
        solve minimize sum(i in 1..3)([5.0, 3.0, 1.0][i] * open[i] + [1.0, 2.0, 2.5][i] * made[i]);";
    assert_optimum(model, 8.0 + 7.25 + 2.0 * 3.25);
}

#[test]
fn a_ray_proves_an_objective_unbounded() {
    let model = "var 1..3: k; var float: x; var float: y;
        constraint 0.1 * x - 0.3 * y = k /\\ x + y >= 2.0; solve maximize x - y;";
    runs(model).for_each(|run| assert_eq!(run.status(), Some("=====UNBOUNDED=====")));
}

#[test]
fn a_ray_needs_no_rows_and_may_pass_through_linear_pieces() {
    for constraint in [
        "",
        "constraint float_abs(x, z);",
        "constraint float_abs(x, z); constraint float_le(x, -1.0);",
        "constraint float_max(x, y, z); constraint float_le(x, 5.0);",
        "constraint float_min(x, y, z); constraint float_lin_eq([0.1, -0.3], [x, y], 1.0);",
        "var 2..3: k; constraint int2float(k, y); constraint float_times(x, y, z);",
        "var -3..3: k; constraint int2float(k, y); constraint float_div(x, y, z);",
    ] {
        let model = format!("var float: x; var float: y; var float: z; {constraint} solve maximize z;");
        for mode in ["", "-p 2", "--lp=off"] {
            assert_eq!(oriel(mode, &model).clean().status(), Some("=====UNBOUNDED====="), "{mode} {model}");
        }
    }
}

#[test]
fn a_ray_of_the_relaxation_alone_proves_nothing() {
    let model = "var float: x; var float: y; var float: w;
        constraint x + y <= 3.0 /\\ x - y <= 1.0 /\\ w - x <= 4.0 /\\ -w - x <= 2.0; solve maximize abs(x);";
    assert_optimum(model, 3.0);
}

#[test]
fn an_objective_that_integers_make_endless_is_never_optimal() {
    for constraint in [
        "float_eq(x, z)",
        "float_times(x, 1e-9, z)",
        "float_ln(x, z)",
        "float_lin_eq([1e-12, -1.0], [x, z], 0.0)",
    ] {
        let model = format!(
            "var int: i; var float: x; var float: z; constraint int2float(i, x); constraint {constraint};
             solve maximize z;"
        );
        assert!(!oriel("--fail-limit 2000", &model).is_complete(), "{constraint}");
    }
}

#[test]
fn a_ray_without_a_solution_proves_nothing() {
    let model = "var float: x; var float: y; var float: z; var float: w;
        constraint x - y >= 0.5 /\\ y - z >= 0.5 /\\ x - z <= 0.9 /\\ w >= x; solve maximize w + x;";
    runs(model).for_each(|run| assert_eq!(run.status(), Some("=====UNSATISFIABLE=====")));
}

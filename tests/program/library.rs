//! The solver configuration and `mznlib`, through MiniZinc, against answers worked out here.

use std::fs;

use crate::support::{MODES, checkout, configuration, minizinc, oriel, sorted};

/// Asserts that the solutions of `model` over `x`, `y` and `z` in `-4..4` are those that `holds` accepts,
/// and that its FlatZinc calls each of `predicates`.
#[track_caller]
fn assert_means(model: &str, predicates: &[&str], holds: impl Fn(i64, i64, i64) -> bool) {
    let model =
        format!("{} {model}", ["x", "y", "z"].map(|v| format!("var -4..4: {v} :: add_to_output;")).concat());
    let triples = (-4..=4).flat_map(|x| (-4..=4).flat_map(move |y| (-4..=4).map(move |z| [x, y, z])));
    let expected: Vec<_> = triples.filter(|&[x, y, z]| holds(x, y, z)).collect();
    for mode in ["--learning on", "--learning off"] {
        let run = minizinc(&format!("-a --non-unique {mode}"), &model).clean();
        assert_eq!(sorted(run.tuples(["x", "y", "z"])), expected, "{mode}: {model}");
        assert!(run.is_complete());
    }
    let flatzinc = minizinc("--compile --output-fzn-to-stdout --no-output-ozn", &model).clean().stdout;
    for predicate in predicates {
        assert!(flatzinc.contains(&format!("constraint {predicate}(")), "no {predicate} in {flatzinc}");
    }
}

#[test]
fn the_configuration_points_at_the_release_build() {
    let (solver, home) = configuration();
    let (up, executable) = solver["executable"].as_str().unwrap().split_once("target/").unwrap();
    assert_eq!(home.join(up).canonicalize().unwrap(), checkout("").canonicalize().unwrap());
    assert_eq!(executable, "release/fzn-oriel");
    assert_eq!(solver["id"], "org.oriel.oriel");
}

#[test]
fn the_example_is_solved_in_every_mode() {
    let model = fs::read_to_string(checkout("examples/workshop.mzn")).unwrap();
    for mode in MODES {
        let run = minizinc(&format!("-s -p 2 -r 5 {mode}"), &model).clean();
        assert_eq!((run.values("finish"), run.statistic("objective")), (vec![13], 13), "{mode}");
        assert!(run.is_complete());
    }
}

#[test]
fn flags_reach_the_solver() {
    let pigeons =
        "array[1..6] of var 1..5: hole; constraint forall (i, j in 1..6 where i < j) (hole[i] != hole[j]);";
    let [on, off] =
        ["on", "off"].map(|mode| minizinc(&format!("-s --presolve off --learning {mode}"), pigeons).clean());
    assert_eq!([on.status(), off.status()], [Some("=====UNSATISFIABLE====="); 2]);
    assert!(on.statistic("nogoods") > 0);
    assert_eq!(off.statistic("nogoods"), 0);

    let climb = "var 1..4: x; solve :: int_search([x], input_order, indomain_min) maximize x;";
    assert_eq!(minizinc("-i", climb).clean().values("x"), [1, 2, 3, 4]);
    assert_eq!(minizinc("", climb).clean().values("x"), [4]);
    assert_eq!(minizinc("-n 2", "var 1..4: x;").clean().solutions().len(), 2);
}

#[test]
fn the_defaults_that_the_ide_passes_change_nothing() {
    let entries: Vec<[String; 4]> = serde_json::from_value(configuration().0["extraFlags"].take()).unwrap();
    let valued = entries.iter().filter(|entry| entry[2] != "bool");
    let flags: String = valued.map(|[name, _, _, default]| format!("{name}={default} ")).collect();
    let model = fs::read_to_string(checkout("examples/workshop.fzn")).unwrap();
    assert_eq!(oriel(&format!("-a {flags}"), &model).clean().stdout, oriel("-a", &model).stdout);
}

#[test]
fn division_rounds_towards_zero() {
    assert_means("constraint z = x div y;", &["int_div"], |x, y, z| y != 0 && z == x / y);
    assert_means("constraint z = x mod y;", &["int_mod"], |x, y, z| y != 0 && z == x % y);
}

#[test]
fn powers_are_native() {
    assert_means("constraint pow(x, 3) = y * z;", &["int_pow_fixed"], |x, y, z| x.pow(3) == y * z);
    assert_means("constraint y >= 0; constraint pow(x, y) = z;", &["int_pow"], |x, y, z| {
        y >= 0 && x.pow(y as u32) == z
    });
}

#[test]
fn extremes_of_arrays_are_native() {
    let model = "constraint max([x, y, z]) + min([x, -y, z]) = 1;";
    assert_means(model, &["array_int_maximum", "array_int_minimum"], |x, y, z| {
        x.max(y).max(z) + x.min(-y).min(z) == 1
    });
}

#[test]
fn elements_keep_their_offsets() {
    let model = "constraint array1d(-1..1, [y, 3, -y])[x] = z;";
    assert_means(model, &["oriel_int_element"], |x, y, z| [(-1, y), (0, 3), (1, -y)].contains(&(x, z)));
    let model = "constraint array1d(2..4, [y > 0, z > 0, y = z])[x];";
    assert_means(model, &["oriel_bool_element"], |x, y, z| {
        [(2, y > 0), (3, z > 0), (4, y == z)].contains(&(x, true))
    });
}

#[test]
fn matrix_elements_keep_their_offsets() {
    let model = "constraint array2d(2..3, -1..1, [z, 1, 2, -z, z + 1, 0])[x, y] = 1;";
    assert_means(model, &["oriel_int_element2d"], |x, y, z| {
        [(2, -1, z), (2, 0, 1), (3, -1, -z), (3, 0, z + 1)].contains(&(x, y, 1))
    });
    let model = "constraint array2d(0..2, 3..4, [z > 0, true, false, z < 0, z = 2, z != 2])[x, y];";
    assert_means(model, &["oriel_bool_element2d"], |x, y, z| {
        [(0, 3, z > 0), (0, 4, true), (1, 4, z < 0), (2, 3, z == 2), (2, 4, z != 2)].contains(&(x, y, true))
    });
}

#[test]
fn disjunctions_are_half_reified() {
    let model = r"constraint x + y < z - 3 \/ x + 2 * y = 7 \/ z in {-4, 1, 3} \/ (x = 2 /\ y + z != 1);";
    let predicates = ["int_lin_le_imp", "int_lin_eq_imp", "int_lin_ne_imp", "int_eq_imp", "set_in_imp"];
    assert_means(model, &predicates, |x, y, z| {
        x + y < z - 3 || x + 2 * y == 7 || [-4, 1, 3].contains(&z) || (x == 2 && y + z != 1)
    });
    let model = r"constraint (x > 2 xor y > 2) \/ (x = z) = (y < 3) \/ (z > 3) > (x < 0);";
    assert_means(model, &["bool_xor_imp", "bool_eq_imp", "bool_lt_imp"], |x, y, z| {
        (x > 2) != (y > 2) || (x == z) == (y < 3) || (z > 3 && x >= 0)
    });
}

#[test]
fn clauses_are_reified_natively() {
    let model = r"var bool: p = (x > 0); var bool: q = (y > 0); constraint (z > 0) = clause([p], [q]);";
    assert_means(model, &["oriel_bool_clause_reif"], |x, y, z| (z > 0) == (x > 0 || y <= 0));
}

#[test]
fn global_constraints_decompose() {
    let model = r#"include "globals.mzn";
        constraint all_different([x, y, z]) /\ cumulative([x, y, z], [2, 2, 2], [1, 1, 2], 2);"#;
    assert_means(model, &[], |x, y, z| x != y && (x - z).abs() >= 2 && (y - z).abs() >= 2);
}

#[test]
fn set_elements_keep_their_offsets() {
    let model = "array[-1..0] of var set of 1..3: s; array[2..3, 0..1] of var set of 1..3: t;
        constraint card(s[-1]) = 1 /\\ s[0] = 1..3 diff s[-1] /\\ 1 in s[-1];
        constraint forall (i in 2..3, j in 0..1) (t[i, j] = {i - j});
        constraint t[y, z] subset s[x];";
    assert_means(model, &[], |x, y, z| {
        (2..=3).contains(&y) && (0..=1).contains(&z) && x == if y - z == 1 { -1 } else { 0 }
    });
}

#[test]
fn a_native_global_brings_in_what_its_decomposition_does() {
    let model = "include \"circuit.mzn\"; array[1..3] of var 1..3: x;
        constraint circuit(x) /\\ all_different([x[1], x[2] - 1]); solve satisfy;";
    assert_eq!(minizinc("-a", model).clean().solutions().len(), 1);
}

#[test]
fn conditions_whose_falsity_matters_are_not_half_reified() {
    let is_odd = |x: i64, y: i64| (x > 0) != (y > 1);
    assert_means(r"constraint z > 3 \/ xorall([x > 0, y > 1]);", &[], |x, y, z| z > 3 || is_odd(x, y));
    assert_means(r"constraint z > 3 \/ iffall([x > 0, y > 1]);", &[], |x, y, z| z > 3 || !is_odd(x, y));
    let optional = "var opt -4..4: u = if x > -3 then x else <> endif;";
    assert_means(&format!("{optional} constraint z > 0 <-> u ~= y;"), &[], |x, y, z| {
        (z > 0) == (x <= -3 || x == y)
    });
    assert_means(&format!("{optional} constraint not (u ~!= y + z);"), &[], |x, y, z| x > -3 && x == y + z);
}

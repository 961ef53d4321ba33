//! Models that steer their own restarts.

use fastrand::Rng;

use crate::asking::{Condition, dot, found, model, satisfying};
use crate::floats::{assert_near, floats};
use crate::support::{Run, minizinc, oriel, sorted};

/// MiniZinc 2.6.4 has no `on_restart.mzn`, so these models call Oriel's predicates themselves.
fn steered(flags: &str, model: &str) -> Run {
    let names = ["status", "complete", "uniform_int", "sol_int", "sol_bool", "last_val_int", "last_val_bool"];
    let includes = [&names[..], &["uniform_float", "sol_float", "last_val_float"]]
        .concat()
        .into_iter()
        .map(|name| format!("include \"experimental/on_restart/fzn_on_restart_{name}.mzn\";\n"));
    let status = "int: START = 1; int: UNKNOWN = 2; int: UNSAT = 3; int: SAT = 4;
        var 1..5: status; constraint fzn_on_restart_status(status);";
    minizinc(flags, &format!("{}{status}{model}", String::from_iter(includes)))
}

#[test]
fn each_round_sees_the_last_solution_until_the_model_says_complete() {
    let model = r"var 1..9: x :: add_to_output; var 1..9: old; var bool: b; var bool: was; var bool: done;
        var 0..1: flag :: add_to_output = b;
        constraint fzn_on_restart_sol_int(x, old) /\ fzn_on_restart_sol_bool(b, was) /\ fzn_on_restart_complete(done);
        constraint if status = START then x = 2 /\ b else x = old + 2 /\ b != was endif;
        constraint x = 8 -> done;
        solve :: bool_search([done], input_order, indomain_max) satisfy;";
    for way in ["--learning off", "-f"] {
        let run = steered(&format!("-a {way}"), model).clean();
        assert_eq!(
            (run.tuples(["x", "flag"]), run.is_complete()),
            (vec![[2, 1], [4, 0], [6, 1], [8, 0]], true),
            "{way}"
        );
    }
}

#[test]
fn last_values_go_on_through_rounds_that_fail() {
    // Three pigeons fit only in the stages that have three holes.
    let model = r"var 1..9: stage :: add_to_output; var 1..9: last; var bool: odd; var bool: was_odd; var bool: done;
        array[1..3] of var 1..3: hole;
        constraint fzn_on_restart_last_val_int(stage, last) /\ fzn_on_restart_last_val_bool(odd, was_odd);
        constraint if status = START then stage = 1 /\ odd else stage = last + 1 /\ odd != was_odd endif;
        constraint forall (i, j in 1..3 where i < j) (hole[i] != hole[j]);
        constraint odd \/ stage = 4 -> forall (h in hole) (h < 3);
        constraint done = (stage = 7) /\ fzn_on_restart_complete(done);";
    for way in ["--learning off", "-f"] {
        let run = steered(&format!("-a {way}"), model).clean();
        assert_eq!((run.values("stage"), run.is_complete()), (vec![2, 6], true), "{way}");
    }
}

#[test]
fn floats_are_steered_too() {
    for copy in ["sol", "last_val"] {
        let model = format!(
            r"var 0.0..99.0: x :: add_to_output; var 0.0..99.0: old; var bool: done;
            constraint fzn_on_restart_{copy}_float(x, old) /\ fzn_on_restart_complete(done);
            constraint if status = START then x = 0.3 else x = 2 * old + 0.1 endif;
            constraint x > 3.0 -> done;
            solve maximize x;"
        );
        for way in ["", "-f"] {
            let run = steered(&format!("-i {way}"), &model).clean();
            assert_near(&floats(&run, "x"), &[0.3, 0.7, 1.5, 3.1], 1e-8);
            assert!(run.is_complete(), "{run:#?}");
        }
    }
    let model =
        "var 0.0..9.0: x :: output_var; constraint fzn_on_restart_uniform_float(2.0, 3.0, x); solve satisfy;";
    let draws = floats(&oriel("-n 20", model).clean(), "x");
    assert!(draws.len() == 20 && draws.iter().all(|x| (2.0..=3.0).contains(x)), "{draws:?}");
    assert!(draws.iter().any(|&x| x < 2.4) && draws.iter().any(|&x| x > 2.6), "{draws:?}");
}

#[test]
fn a_restart_annotation_cuts_a_round_short() {
    let model = r"array[1..9] of var 1..9: hole; var 1..5: seen :: add_to_output = status;
        constraint forall (i, j in 1..9 where i < j) (hole[i] != hole[j]);
        constraint status = START -> forall (h in hole) (h < 9);
        solve :: restart_constant(5) satisfy;";
    assert_eq!(steered("", model).clean().values("seen"), [2]);
}

#[test]
fn threads_that_go_unused_get_a_warning() {
    let model = "var 0..9: x :: output_var; constraint fzn_on_restart_uniform_int(3, 6, x); solve satisfy;";
    let (alone, run) = (oriel("-n 3 -p 1", model).clean(), oriel("-n 3 -p 4", model));
    assert_eq!(run.stderr, "warning: a model with `on_restart` is searched on one thread, not 4\n");
    assert_eq!((run.code, run.stdout), (Some(0), alone.stdout));
}

#[test]
fn draws_cover_their_range_and_follow_the_seed() {
    let model = "var 0..9: x :: output_var; var 1..1000: y :: output_var;
        constraint fzn_on_restart_uniform_int(3, 6, x); solve satisfy;";
    let draws = |seed| oriel(&format!("-n 60 -r {seed}"), model).clean().values("x");
    let mut values = sorted(draws(1));
    values.dedup();
    assert!(values == [3, 4, 5, 6] && draws(1) == draws(1) && draws(1) != draws(2));
}

#[test]
fn a_listing_ends_once_no_settings_allow_another_solution() {
    let model = "var 1..4: x :: output_var; var 1..4: y :: output_var; var 1..4: last; var 0..1: draw;
        var bool: is_free; var bool: is_kept; constraint int_lt(x, y);
        constraint fzn_on_restart_sol_int(y, last); constraint fzn_on_restart_uniform_int(0, 1, draw);
        constraint int_eq_reif(draw, 1, is_free); constraint int_eq_reif(y, last, is_kept);
        constraint bool_clause([is_free, is_kept], []); solve satisfy;";
    let run = oriel("-a --fail-limit 100000", model).clean();
    assert_eq!(sorted(run.tuples(["x", "y"])), [[1, 2], [1, 3], [1, 4], [2, 3], [2, 4], [3, 4]]);
    assert!(run.is_complete());
}

#[test]
fn an_empty_neighbourhood_proves_nothing() {
    let stuck = |start: i64, goal: &str| {
        let model = format!(
            "var 1..5: status; var 0..9: x :: output_var; var bool: first;
            constraint fzn_on_restart_status(status); constraint int_eq_reif(status, 1, first);
            constraint int_eq_imp(x, {start}, first); constraint int_lin_le([1, 1], [x, status], 5); solve {goal};"
        );
        oriel("", &model)
    };
    for (run, output) in [
        (stuck(2, "maximize x"), "x = 2;\n----------\n"),
        (stuck(2, "minimize x"), "x = 0;\n----------\n==========\n"),
    ] {
        assert_eq!((run.code, &*run.stdout), (Some(0), output));
    }
    let never = "var 1..5: status; constraint fzn_on_restart_status(status); constraint int_eq(status, 4); solve satisfy;";
    let run = oriel("", never);
    assert!(
        run.status() == Some("=====UNKNOWN=====")
            && run.stderr.contains("every further restart would repeat")
    );
    let unlucky = "var 0..9: x; constraint fzn_on_restart_uniform_int(0, 5, x); constraint int_lt(5, x); solve satisfy;";
    assert_eq!(oriel("--fail-limit 100", unlucky).clean().status(), Some("=====UNKNOWN====="));
}

#[test]
fn random_neighbourhoods_claim_only_what_is_true() {
    let (mut rng, mut proofs) = (Rng::with_seed(3), [0, 0]);
    for round in 0..60 {
        let conditions = [(); 5].map(|()| Condition::random(&mut rng));
        let mut items: String = conditions.iter().map(|condition| condition.item("", "")).collect();
        let mut declarations = String::new();
        for x in ["w", "x", "y", "z"] {
            declarations += &format!("var 0..3: old_{x}; var 0..1: draw_{x}; var bool: keep_{x};");
            items += &format!(
                "constraint fzn_on_restart_sol_int({x}, old_{x}); constraint fzn_on_restart_uniform_int(0, 1, draw_{x});
                constraint bool2int(keep_{x}, draw_{x}); constraint int_eq_imp({x}, old_{x}, keep_{x});"
            );
        }
        let (weights, lists) = ([(); 4].map(|()| rng.i64(-3..=3)), rng.bool());
        let model = model(weights, &declarations, &items, if lists { "satisfy" } else { "minimize cost" });
        let way = ["", "-f", "--learning off", "-f --views off"][round % 4];
        let run = oriel(&format!("-a --fail-limit 300 {way}"), &model).clean();
        let (solutions, seen) = (satisfying(conditions.iter()), found(&run));
        let costs = |list: &[[i64; 4]]| list.iter().map(|&values| dot(weights, values)).collect::<Vec<_>>();
        assert!(seen.iter().all(|values| solutions.contains(values)), "{model}");
        assert_eq!(run.status() == Some("=====UNSATISFIABLE====="), solutions.is_empty(), "{model}");
        if lists {
            assert!(sorted(seen.clone()).is_sorted_by(|a, b| a < b), "{model}");
            assert!(!run.is_complete() || seen.len() == solutions.len(), "{model}");
        } else {
            // Sooner or later a round keeps nothing, and so gives a real proof.
            assert!(run.status().is_some() && costs(&seen).is_sorted_by(|a, b| a > b), "{model}");
            assert_eq!(costs(&seen).last(), costs(&solutions).iter().min(), "{model}");
        }
        proofs[usize::from(solutions.is_empty())] += 1;
    }
    assert!(proofs[0] > 20 && proofs[1] > 0, "{proofs:?}");
}

#[test]
fn what_cannot_be_meant_is_an_error() {
    let run = |flags, item| {
        oriel(flags, &format!("var 0..9: x; constraint fzn_on_restart_{item}; solve maximize x;"))
    };
    run("", "uniform_int(2, 1, x)").fails_with(&["the range 2..1 is empty"]);
    run("", "uniform_float(2.0, 1.5, 1.0)").fails_with(&["the range 2.0..1.5 is empty"]);
    run("", "sol_int(x)").fails_with(&["fzn_on_restart_sol_int", "expected 2 arguments, found 1"]);
    run("", "complete(x)").fails_with(&["fzn_on_restart_complete"]);
    run("--all-optimal", "status(x)").fails_with(&["--all-optimal cannot be used"]);
}

#[test]
fn relax_and_reconstruct_is_read_in_both_forms() {
    for initial in ["", ", [2, 1, 1]"] {
        let model = format!(
            "array[1..3] of var 1..3: q; var int: total :: add_to_output = sum(q); constraint q[1] != q[2];
            solve :: int_search(q, input_order, indomain_min) :: relax_and_reconstruct(q, 50{initial}) maximize total;"
        );
        let run = minizinc("-i", &model).clean();
        assert_eq!((run.values("total").last(), run.is_complete()), (Some(&8), true));
    }
    let run = |arguments| {
        oriel("", &format!("var 0..9: x; solve :: relax_and_reconstruct([x]{arguments}) maximize x;"))
    };
    run("").fails_with(&["2 or 3 arguments"]);
    run(", 50, [1, 2]").fails_with(&["unequal lengths, 1 and 2"]);
    let satisfied = oriel("", "var 0..9: x; solve :: relax_and_reconstruct([x], 50) satisfy;");
    assert!(satisfied.code == Some(0) && satisfied.stderr.contains("no objective"), "{satisfied:?}");
    assert!(run(", 150").stderr.contains("using 100"));
}

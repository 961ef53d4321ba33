//! Stopping on a gap, a number of failures or the memory in use.

use crate::observing::queens;
use crate::support::{MODES, minizinc, oriel};

/// Each solution is 1 better than the last, from 10 or -10 up to the bound, which is 40 or -40.
fn climb(sign: i64) -> String {
    let (domain, choice, goal) =
        if sign > 0 { ("10..40", "min", "maximize") } else { ("-40..-10", "max", "minimize") };
    format!(
        "var {domain}: x :: output_var; solve :: int_search([x], input_order, indomain_{choice}, complete) {goal} x;"
    )
}

#[test]
fn a_gap_stops_at_the_first_solution_within_it_and_claims_no_proof() {
    for sign in [1, -1] {
        for (flags, last) in [
            ("--absolute-gap 5", 35),
            ("--relative-gap 0.25", 32),
            ("--absolute-gap 2.5 --relative-gap 1", 20),
        ] {
            let run = oriel(&format!("-s {flags}"), &climb(sign)).clean();
            assert_eq!((run.values("x"), run.status()), (vec![sign * last], None), "{flags}");
            assert_eq!(run.statistic("objectiveBound"), sign * 40);
        }
    }
}

#[test]
fn a_gap_that_closes_is_a_proof() {
    for flags in ["--absolute-gap 0", "--absolute-gap 0.5", "--relative-gap 0.001"] {
        let run = oriel(flags, &climb(1)).clean();
        assert!(run.values("x") == [40] && run.is_complete(), "{flags}");
    }
    assert_eq!(oriel("-a --relative-gap 9", &queens(6, "satisfy")).clean().solutions().len(), 4);
}

#[test]
fn the_failure_limit_stops_at_the_same_place_every_time() {
    for mode in MODES {
        let flags = format!("-a -s --fail-limit 300 {mode}");
        let [run, again] = [(); 2].map(|()| oriel(&flags, &queens(10, "satisfy")).clean());
        assert!(!run.solutions().is_empty() && run.status().is_none(), "{mode}");
        assert!((300..330).contains(&run.statistic("failures")), "{mode}");
        assert_eq!((run.solutions(), run.statistic("nodes")), (again.solutions(), again.statistic("nodes")));
    }
    assert_eq!(oriel("--fail-limit 1", &queens(20, "satisfy")).clean().stdout, "=====UNKNOWN=====\n");
    assert!(oriel("-a --fail-limit 1000", &queens(6, "satisfy")).clean().is_complete());
}

#[test]
fn the_failure_limit_is_for_all_threads_together() {
    for mode in ["-a -p 3", "-a -f -p 2"] {
        let run = oriel(&format!("-s --fail-limit 300 {mode}"), &queens(12, "satisfy")).clean();
        // Each thread may use up what was left when it last looked.
        assert!(run.status().is_none() && (300..1000).contains(&run.statistic("failures")), "{mode}");
    }
}

#[test]
fn limits_pass_through_minizinc() {
    let model = "var 10..40: x; solve :: int_search([x], input_order, indomain_min) maximize x;";
    let run =
        minizinc("--relative-gap 0.25 --absolute-gap 1 --fail-limit 500 --memory-limit 4000", model).clean();
    assert_eq!((run.values("x"), run.status()), (vec![32], None));
}

#[test]
fn a_limit_must_be_a_number_that_makes_sense() {
    for flag in [
        "--relative-gap=-1",
        "--absolute-gap=NaN",
        "--relative-gap=5%",
        "--fail-limit=-1",
        "--memory-limit=1G",
    ] {
        oriel(flag, "solve satisfy;").fails_with(&["invalid value"]);
    }
}

#[cfg(unix)]
#[test]
fn the_memory_limit_ends_an_endless_input() {
    use std::io::Write;

    let mut process =
        crate::support::Process::start(&mut crate::support::oriel_command("--memory-limit 100 -"));
    let (mut input, blanks) = (process.0.stdin.take().unwrap(), vec![b' '; 1 << 20]);
    assert!((0..1000).any(|_| input.write_all(&blanks).is_err()));
    let run = process.finish();
    assert_eq!((run.code, &*run.stdout), (Some(0), "=====UNKNOWN=====\n"));
    assert_eq!(run.stderr, "warning: stopped at the memory limit of 100 MB\n");
}

#[test]
fn the_memory_limit_keeps_what_was_found() {
    // Branching on a hidden variable first makes the solver remember each solution, and these are long.
    let copies = vec!["x"; 5000].join(",");
    let model = format!(
        "var 0..1: hidden; var 0..1: other; var 0..9999999: y :: output_var; var 0..1: x;
        array [1..5000] of var int: xs :: output_array([1..5000]) = [{copies}];
        constraint int_lin_le([1, 1, -1], [hidden, other, y], 0);
        solve :: int_search([hidden, y, x], input_order, indomain_min, complete) satisfy;"
    );
    let run = oriel("-a -s --memory-limit 70", &model);
    assert_eq!((run.code, run.status()), (Some(0), None));
    assert!(run.stderr.contains("memory limit") && run.statistic("nSolutions") > 0);
    assert_eq!(run.solutions().len() as i64, run.statistic("nSolutions"));
}

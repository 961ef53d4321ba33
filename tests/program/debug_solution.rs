//! `--check-against`: reading a solution back, and what a run with it prints.

use std::fs;

use crate::support::{MODES, Run, oriel};

const MODEL: &str = "var 1..6: a; var 1..6: b; var 1..6: c; var 1..6: d;
    var bool: p :: output_var; var set of 1..3: s :: output_var; var 0..99: cost :: output_var;
    array [1..4] of var int: xs :: output_array([1..2, 0..1]) = [a, b, c, d];
    constraint oriel_all_different(xs);
    constraint set_in_reif(a, s, p);
    constraint int_lin_eq([1, 3, 5, 2, -1], [a, b, c, d, cost], 0);
    solve :: int_search(xs, input_order, indomain_max, complete) minimize cost;";

const BEST: &str =
    "p = false;\ns = {1,3};\ncost = 21;\nxs = array2d(1..2, 0..1, [4, 2, 1, 3]);\n----------\n";

fn check(flags: &str, model: &str, solution: &str) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, solution).unwrap();
    oriel(&format!("{flags} --check-against {}", file.path().display()), model)
}

#[test]
fn a_checked_run_takes_the_same_path() {
    for mode in MODES {
        let flags = format!("-s -i {mode}");
        let plain = oriel(&flags, MODEL).clean();
        let checked = check(&flags, MODEL, &plain.stdout).clean();
        assert!(checked.is_complete() && checked.statistic("knownChecks") > 0);
        assert_eq!(
            (checked.solutions(), checked.statistic("nodes")),
            (plain.solutions(), plain.statistic("nodes"))
        );
        assert_eq!(plain.statistic_text("knownChecks"), None);
    }
}

#[test]
fn dashes_in_a_comment_end_no_solution() {
    let solution = BEST.replace("cost", "% ---------- a remark\ncost") + "% ----------\n";
    assert!(check("", MODEL, &solution).clean().is_complete());
}

#[test]
fn the_checks_end_once_the_solution_is_matched() {
    let checks = |solution: &str| check("-s", MODEL, solution).clean().statistic("knownChecks");
    let first = oriel("-n 1", MODEL).clean().stdout;
    assert!(checks(&first) < checks(BEST));
}

#[test]
fn what_is_not_a_solution_is_an_error() {
    for (solution, message) in [
        ("=====UNKNOWN=====\n".into(), "no solution"),
        (BEST.replace("21", "20"), "not those of a solution"),
        (BEST.replace("{1,3}", "1..4"), "not those of a solution"),
        (BEST.replace("p = false;", ""), "no value for `p`"),
        (BEST.replace("p = false", "q = false"), "a further output"),
        (BEST.replace("false", "0"), "`p` has the wrong type or length"),
        (BEST.replace(", 3]", "]"), "`xs` has the wrong type or length"),
        (BEST.replace("21", "[21]"), "`cost` has the wrong type or length"),
        (BEST.replace("21", "99999999999999999999"), "a number out of range"),
        (BEST.replace("21;", "21"), "`;`"),
    ] {
        check("", MODEL, &solution).fails_with(&[message]);
    }
    oriel("--check-against missing.txt", MODEL).fails_with(&["cannot read missing.txt"]);
    check("", "var 0.0..1.0: x :: output_var; solve satisfy;", "x = 0.5;\n----------\n")
        .fails_with(&["float"]);
}

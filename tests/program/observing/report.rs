//! `--report`: its figures agree with the statistics, however the run ends.

use std::fs;

use super::queens;
use crate::support::{MODES, Run, minizinc, oriel};

/// Runs `solve` with the flag for a report, and returns the page too.
fn report(solve: impl FnOnce(&str) -> Run) -> (Run, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    (solve(&format!("--report {}", path.display())), fs::read_to_string(path).unwrap())
}

fn section<'p>(page: &'p str, title: &str) -> &'p str {
    page.split("<h2>")
        .find(|section| section.starts_with(title))
        .unwrap_or_else(|| panic!("no {title} in {page}"))
}

fn sum_of_bars(section: &str) -> i64 {
    let bars = section.split("<title>").skip(1);
    bars.map(|bar| bar.split([':', '<']).nth(1).unwrap().trim().parse::<i64>().unwrap()).sum()
}

/// The name of each row, with its calls, prunings and failures.
fn rows(section: &str) -> Vec<(&str, [i64; 3])> {
    let rows = section.split("<tr><td>").skip(1).map(|row| {
        let cells: Vec<_> = row.split("<td").map(|cell| cell.trim_start_matches('>')).collect();
        (cells[0], [1, 4, 6].map(|column| cells[column].parse().unwrap()))
    });
    rows.collect()
}

fn names(page: &str) -> Vec<&str> {
    crate::support::sorted(rows(section(page, "By name")).into_iter().map(|row| row.0).collect())
}

#[test]
fn the_figures_add_up_to_the_statistics() {
    for mode in MODES {
        let (flags, model) = (format!("-s {mode}"), queens(9, "maximize x8"));
        let (run, page) = report(|flag| oriel(&format!("{flags} {flag}"), &model).clean());
        let (failures, calls) = (run.statistic("failures"), run.statistic("propagations"));
        assert!(failures > 0 && calls > 0 && page.contains("The optimum is 9."));
        assert_eq!(sum_of_bars(section(&page, "Backtracks per depth")), failures, "{mode}");
        assert_eq!(sum_of_bars(section(&page, "Propagation calls per depth")), calls, "{mode}");
        let [booked_calls, prunings, booked_failures] = [0, 1, 2]
            .map(|column| rows(section(&page, "By kind")).iter().map(|row| row.1[column]).sum::<i64>());
        // A bound on the objective can fail before anything propagates.
        assert!(
            booked_calls == calls && prunings > 0 && (1..=failures).contains(&booked_failures),
            "{mode}: {page}"
        );
        assert_eq!(section(&page, "Objective and bound").matches("<path class='line").count(), 2);
        assert_eq!(oriel(&flags, &model).statistic("nodes"), run.statistic("nodes"));
    }
}

#[test]
fn work_goes_to_the_constraint_that_does_it() {
    let model = r#"var 1..3: a; var 1..3: b; var 1..3: c; var 1..3: d; var 0..90: x; var 0..9: y; var 0..9: z; var 1..9: e;
        constraint oriel_all_different([a, b, c, d, e]) :: value_propagation :: mzn_constraint_name("pigeons");
        constraint int_lin_le([2, 3, 5], [x, y, z], 100) :: mzn_expression_name("roomy");
        solve :: int_search([a, b, c, d], input_order, indomain_min, complete) satisfy;"#;
    let (run, page) = report(|flag| oriel(&format!("-s --learning off {flag}"), model).clean());
    let rows = rows(section(&page, "By name"));
    let of = |name| rows.iter().find(|row| row.0 == name).unwrap().1;
    assert_eq!((of("roomy"), of("pigeons")[2]), ([1, 1, 0], run.statistic("failures")));
    assert!(page.contains("There is no solution.") && !page.contains("Objective and bound"));
}

#[test]
fn text_from_the_model_stays_text() {
    let name = r#""<b onclick='x'>\"é\" & co""#;
    let text = format!(
        "var 0..9: x; var 0..9: y; var 0..9: z;
        constraint int_lin_le([2, 3, 5], [x, y, z], 20) :: mzn_constraint_name({name}); solve maximize x;"
    );
    let variable = r#"{"type": "int", "domain": [[0, 9]]}"#;
    let json = format!(
        r#"{{"variables": {{"x": {variable}, "y": {variable}, "z": {variable}}}, "arrays": {{}}, "output": [],
        "constraints": [{{"id": "int_lin_le", "args": [[2, 3, 5], ["x", "y", "z"], 20],
            "ann": [{{"id": "mzn_constraint_name", "args": [{{"string": {name}}}]}}]}}],
        "solve": {{"method": "maximize", "objective": "x"}}}}"#
    );
    for model in [text, json] {
        let (_, page) = report(|flag| oriel(flag, &model).clean());
        assert_eq!(names(&page), ["&lt;b onclick=&#39;x&#39;&gt;&quot;é&quot; &amp; co"]);
        assert!(["<b ", "<script", "href", "src=", "url("].iter().all(|text| !page.contains(text)));
    }
    let (run, page) = report(|flag| oriel(flag, "constraint '<i>'(); solve satisfy;"));
    assert!(
        run.code == Some(1)
            && page.contains("Error: ")
            && page.contains("&lt;i&gt;")
            && !page.contains("<i>")
    );
}

#[test]
fn constraints_that_share_a_line_do_not_share_a_name() {
    let sums = ["", r#":: mzn_constraint_name("second")"#]
        .map(|name| format!("constraint int_lin_le([2, 3, {}], [x, y, z], 20) {name};", name.len() % 7 + 5));
    for [first, second] in [[0, 1], [1, 0]] {
        let model = format!(
            "var 0..9: x; var 0..9: y; var 0..9: z; {} {} solve maximize x;",
            sums[first], sums[second]
        );
        assert_eq!(names(&report(|flag| oriel(flag, &model).clean()).1), ["FlatZinc line 1: int_lin_le"]);
    }
}

#[test]
fn paths_become_lines_of_the_model() {
    let model = "include \"all_different.mzn\"; array[1..4] of var 1..5: q;
        constraint all_different(q);
        constraint forall (i in 1..2) (
            q[i] + 2 * q[i + 1] + 3 * q[i + 2] <= 17);";
    let (_, page) = report(|flag| minizinc(&format!("--keep-paths {flag}"), model).clean());
    assert_eq!(names(&page), ["model.mzn:2", "model.mzn:4"]);
}

#[cfg(unix)]
#[test]
fn a_signal_or_a_closed_pipe_still_leaves_a_report() {
    use crate::stopping::{market_split, read_through, signal, start};
    let (run, page) = report(|flag| {
        let mut process = start(&format!("-v {flag}"), &market_split(true));
        read_through(&mut process.0.stderr, "found a solution");
        signal(process, "TERM")
    });
    assert!(page.contains(&format!("The best objective found is {}.", run.values("total")[0])));
    assert!(rows(section(&page, "By kind")).iter().any(|row| row.0 == "int_lin_eq" && row.1[1] > 0));

    let (_, page) = report(|flag| {
        let mut process = start(&format!("-a {flag}"), "var 1..1000000000: x :: output_var; solve satisfy;");
        drop(process.0.stdout.take());
        process.finish().clean()
    });
    assert!(page.contains("Stopped. Solutions found: "));
}

#[test]
fn a_report_that_cannot_be_written_is_an_error_at_once() {
    let run = oriel("--report missing/report.html", "solve satisfy;");
    run.fails_with(&["cannot write the report missing/report.html"]);
    assert_eq!(run.stdout, "");
    oriel("--report ./model.fzn", "solve satisfy;").fails_with(&["would overwrite the model"]);
    let precious = tempfile::Builder::new().suffix(".mzn").tempfile().unwrap();
    std::fs::write(&precious, "var int: x;").unwrap();
    oriel(&format!("--report {}", precious.path().display()), "solve satisfy;")
        .fails_with(&["not an .html file"]);
    assert_eq!(std::fs::read_to_string(&precious).unwrap(), "var int: x;");
}

#[test]
fn a_constraint_that_became_clauses_is_charged_with_their_prunings() {
    let model = r#"var bool: a :: output_var; var bool: b :: output_var; var bool: c :: output_var;
        constraint bool_clause([a, b], []) :: mzn_constraint_name("binary");
        constraint bool_clause([a, c], [b]) :: mzn_constraint_name("ternary");
        solve :: bool_search([a, b, c], input_order, indomain_min, complete) satisfy;"#;
    let (_, page) = report(|flag| oriel(&format!("--presolve off {flag}"), model).clean());
    let rows = rows(section(&page, "By name"));
    assert_eq!(crate::support::sorted(rows), [("binary", [0, 1, 0]), ("ternary", [0, 1, 0])]);
}

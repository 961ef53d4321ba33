//! Large easy models are solved with work and memory in proportion to their size.

use crate::support::{Run, minizinc, oriel};

const IN_ORDER: &str = "solve :: int_search(x, input_order, indomain_min) satisfy;";

fn megabytes(run: &Run) -> f64 {
    run.statistic_text("peakMem").unwrap().parse().unwrap()
}

fn solved(flags: &str, model: &str) -> Run {
    let run =
        minizinc(&format!("-s {flags}"), &format!("include \"globals.mzn\"; {model} output [];")).clean();
    assert_eq!(run.statistic("nSolutions"), 1, "{model}");
    run
}

#[test]
fn no_long_constraint_keeps_a_quadratic_trail() {
    let automaton = "3, 2, [| 2, 3 | 3, 1 | 1, 2 |], 1, 1..3, [| 4, 1 | 0, 5 | 3, 2 |]";
    for model in [
        "array[1..4000] of var 1..4000: x; constraint all_different(x);".to_owned(),
        "array[1..3000] of var 1..3000: x; array[1..3000] of var 1..3000: y; constraint inverse(x, y);"
            .to_owned(),
        "array[1..4000] of var 1..4000: x; constraint circuit(x);".to_owned(),
        "array[1..3000] of var 1..1500: x; constraint bin_packing(12, x, [1 + i mod 7 | i in 1..3000]);"
            .to_owned(),
        format!(
            "array[1..3000] of var 1..2: x; var 6000..9000: c; constraint cost_regular(x, {automaton}, c);"
        ),
    ] {
        let run = solved("", &format!("{model} {IN_ORDER}"));
        assert!(megabytes(&run) < 200.0 && run.statistic("nodes") < 20_000, "{model}: {}", run.stdout);
    }
}

#[test]
fn a_deep_search_does_not_make_its_decisions_again_after_each_failure() {
    let model = format!(
        "array[1..300] of var 0..60: x;
        constraint diffn([x[2 * i - 1] | i in 1..150], [x[2 * i] | i in 1..150], [1 + i mod 3 | i in 1..150],
            [1 + i mod 4 | i in 1..150]); {IN_ORDER}"
    );
    let run = solved("--learning on", &model);
    assert!(run.statistic("nodes") < 300 + 12 * run.statistic("failures"), "{}", run.stdout);
}

#[test]
fn a_chain_of_precedences_is_propagated_in_its_order() {
    // First in, first out, the bounds would move 10^10 times.
    let mut model: String = (0..150_000).map(|i| format!("var 1..150000: x{i};\n")).collect();
    model.extend((1..150_000).map(|i| format!("constraint int_lt(x{}, x{i});\n", i - 1)));
    let run = oriel("-s", &format!("{model}solve satisfy;")).clean();
    assert_eq!((run.statistic("nSolutions"), run.statistic("nodes")), (1, 0));
}

#[test]
fn a_listing_keeps_nothing_for_each_solution() {
    let declarations: String = (0..18).map(|i| format!("var 0..1: x{i} :: output_var;\n")).collect();
    let model = format!("{declarations}solve satisfy;");
    let base = megabytes(&oriel("-s", &model).clean());
    for flags in ["--learning on", "--learning on -p 2", "--learning off -p 2"] {
        let run = oriel(&format!("-a -s {flags}"), &model).clean();
        assert_eq!(run.statistic("nSolutions"), 1 << 18, "{flags}");
        assert!(megabytes(&run) < base + 30.0, "{flags}: {} MB, from {base}", megabytes(&run));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_allocation_keeps_the_best_solution() {
    use crate::support::Process;

    // The first solution comes at once. A better one takes a permutation with a trail of gigabytes.
    let names = Vec::from_iter((0..20_000).map(|i| format!("x{i}")));
    let declarations: String = names.iter().map(|name| format!("var 0..20000: {name};\n")).collect();
    let empty: String =
        names.iter().map(|name| format!("constraint int_eq_reif({name}, 0, none);\n")).collect();
    let (all, folder) = (names.join(", "), tempfile::tempdir().unwrap());
    let model = format!(
        "var bool: none; var 0..1: cost :: output_var;\n{declarations}{empty}constraint bool2int(none, cost);
        constraint oriel_all_different_except([{all}], {{0}});
        solve :: seq_search([bool_search([none], input_order, indomain_max, complete),
            int_search([{all}], first_fail, indomain_min, complete)]) minimize cost;"
    );
    std::fs::write(folder.path().join("model.fzn"), model).unwrap();
    let mut command = std::process::Command::new("sh");
    command.args(["-c", "ulimit -v 1000000 && exec \"$0\" model.fzn", env!("CARGO_BIN_EXE_fzn-oriel")]);
    let run = Process::start(command.current_dir(&folder)).finish();
    assert_eq!((run.values("cost"), run.status(), run.code), (vec![1], None, Some(1)), "{run:#?}");
    assert!(run.stderr.starts_with("error: out of memory"), "{run:#?}");
}

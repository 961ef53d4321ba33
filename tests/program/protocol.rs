//! The FlatZinc protocol: solutions, markers, statistics, flags and errors.

use std::io::Write;

use crate::support::{MODES, Process, checkout, oriel, oriel_command, sorted};

/// Three solutions.
const PAIRS: &str = "var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_lt(x, y);
    solve :: int_search([x, y], input_order, indomain_min, complete) satisfy;";

/// The annotation meets the objective values 1 to 4 in turn.
const CLIMB: &str = "var 1..4: x :: output_var;
    solve :: int_search([x], input_order, indomain_min, complete) maximize x;";

#[test]
fn a_satisfaction_problem_gets_one_solution_by_default() {
    for flags in ["", "-i", "-n 1", "-a -n 1"] {
        assert_eq!(oriel(flags, PAIRS).clean().stdout, "x = 1;\ny = 2;\n----------\n", "{flags}");
    }
}

#[test]
fn all_solutions_end_with_the_completion_marker() {
    for flags in ["-a", "-n 0", "-n 4"] {
        let run = oriel(flags, PAIRS).clean();
        assert_eq!(run.tuples(["x", "y"]), [[1, 2], [1, 3], [2, 3]], "{flags}");
        assert!(run.stdout.ends_with("----------\n==========\n"), "{run:?}");
    }
}

#[test]
fn a_solution_limit_claims_no_completeness() {
    let run = oriel("-n 2", PAIRS).clean();
    assert_eq!((run.tuples(["x", "y"]), run.status()), (vec![[1, 2], [1, 3]], None));
    let run = oriel("-n 2", CLIMB).clean();
    assert_eq!((run.values("x"), run.status()), (vec![1, 2], None));
}

#[test]
fn an_optimisation_problem_gets_only_its_best_solution_by_default() {
    assert_eq!(oriel("", CLIMB).clean().stdout, "x = 4;\n----------\n==========\n");
}

#[test]
fn improving_solutions_are_printed_on_request() {
    for flags in ["-a", "-i", "-n 0"] {
        let run = oriel(flags, CLIMB).clean();
        assert_eq!(run.values("x"), [1, 2, 3, 4], "{flags}");
        assert!(run.is_complete());
    }
}

#[test]
fn unsatisfiable_problems_say_so() {
    let triangle = "var 1..2: x; var 1..2: y; var 1..2: z;
        constraint int_ne(x, y); constraint int_ne(y, z); constraint int_ne(x, z);";
    for constraints in [triangle, "var 1..0: x;", "var 1..2: x; constraint bool_eq(true, false);"] {
        for (flags, goal) in [("", "satisfy"), ("-a", "satisfy"), ("", "minimize x")] {
            let run = oriel(flags, &format!("{constraints} solve {goal};")).clean();
            assert_eq!(run.stdout, "=====UNSATISFIABLE=====\n", "{constraints}");
        }
    }
}

#[test]
fn each_assignment_of_the_output_variables_is_printed_once() {
    for annotation in ["", ":: int_search([hidden, x], input_order, indomain_min, complete)"] {
        let model = format!(
            "var 1..5: hidden; var bool: idle; var 1..5: x :: output_var; constraint int_lt(x, hidden);
            solve {annotation} satisfy;"
        );
        for mode in MODES {
            let run = oriel(&format!("-a {mode}"), &model).clean();
            assert_eq!(sorted(run.values("x")), [1, 2, 3, 4], "{mode} {annotation}");
            assert!(run.is_complete());
        }
    }
}

#[test]
fn a_model_without_output_has_one_empty_solution() {
    for model in ["solve satisfy;", "var 1..3: x; solve satisfy;"] {
        assert_eq!(oriel("-a", model).clean().stdout, "----------\n==========\n");
    }
}

#[test]
fn values_are_printed_as_minizinc_reads_them() {
    let model = "var -4611686018427387904..-4611686018427387904: low :: output_var;
        var bool: yes :: output_var = true;
        var bool: no;
        array [1..4] of var int: grid :: output_array([0..1, -2..-1]) = [low, 0, -7, 12];
        array [1..3] of var bool: flags :: output_array([1..3]) = [yes, no, false];
        array [1..0] of var int: none :: output_array([1..0]) = [];
        constraint bool_not(yes, no);
        solve satisfy;";
    let expected = "low = -4611686018427387904;\nyes = true;\n\
        grid = array2d(0..1, -2..-1, [-4611686018427387904, 0, -7, 12]);\n\
        flags = array1d(1..3, [true, false, false]);\nnone = array1d(1..0, []);\n----------\n";
    assert_eq!(oriel("", model).clean().stdout, expected);
}

#[test]
fn statistics_are_comments_with_the_standard_names() {
    let run = oriel("-s", CLIMB).clean();
    let block = run.stdout.strip_prefix("x = 4;\n----------\n==========\n").unwrap();
    let lines = block.strip_suffix("%%%mzn-stat-end\n").unwrap();
    assert!(lines.lines().all(|line| line.starts_with("%%%mzn-stat: ")), "{block}");
    assert_eq!(["nSolutions", "objective", "objectiveBound"].map(|name| run.statistic(name)), [4, 4, 4]);
    assert!(run.statistic("nodes") > 0);
    for name in ["initTime", "solveTime", "peakMem"] {
        assert!(run.statistic_text(name).unwrap().parse::<f64>().is_ok());
    }

    let usage = std::fs::read_to_string(checkout("docs/usage.md")).unwrap();
    for line in lines.lines() {
        let name = line.split([' ', '=']).nth(1).unwrap();
        assert!(usage.contains(&format!("`{name}`")), "docs/usage.md lacks the statistic {name}");
    }
}

#[test]
fn variables_are_counted_by_type_and_open_nodes_until_the_end() {
    let model = "var 1..3: x; var 1..3: y; var bool: b; var 0.0..1.0: f; var set of 1..2: s;
        constraint int_lin_ne([1, 1], [x, y], 4); solve satisfy;";
    let run = oriel("-s", model).clean();
    let names = ["intVariables", "boolVariables", "floatVariables", "setVariables"];
    assert_eq!(names.map(|name| run.statistic(name)), [2, 1, 1, 1]);
    assert!(oriel("-s", PAIRS).clean().statistic("openNodes") > 0);
    assert_eq!(oriel("-s -a", PAIRS).clean().statistic("openNodes"), 0);
}

#[test]
fn a_blank_option_has_its_default() {
    let blanks = ["--consistency=", "--report=", "--check-against="].join(" ");
    assert_eq!(oriel(&blanks, CLIMB).clean().stdout, oriel("", CLIMB).clean().stdout);
}

#[test]
fn the_seed_changes_what_a_free_search_finds() {
    let vars = "array[1..12] of var 1..12: x :: output_array([1..12]); constraint oriel_all_different(x);";
    for (flags, search) in [("", ""), ("-f", ":: int_search(x, input_order, indomain_min, complete)")] {
        let first = |seed| {
            oriel(&format!("{flags} -r {seed}"), &format!("{vars} solve {search} satisfy;")).clean().stdout
        };
        let [one, again, two, three] = [1, 1, 2, 3].map(first);
        assert!(one == again && one != two && two != three && one != three, "{one}{two}{three}");
    }
}

#[test]
fn an_annotation_is_left_only_for_over_a_million_steps_and_never_on_request() {
    let climb = |top: i64| {
        format!(
            "var 1..{top}: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) maximize x;"
        )
    };
    let steps = Vec::from_iter(1..=2000);
    assert_eq!(oriel("-i", &climb(2000)).clean().values("x"), steps);
    assert_eq!(oriel("-n 2000 -f --search=annotation", &climb(1 << 40)).clean().values("x"), steps);
    assert!(oriel("-n 2000", &climb(1 << 40)).clean().is_complete());
}

#[test]
fn the_objective_and_its_bound_are_reported_only_as_far_as_they_are_known() {
    let stopped = oriel("-s -n 1", CLIMB).clean();
    assert_eq!((stopped.statistic("objective"), stopped.statistic("objectiveBound")), (1, 4));
    let satisfied = oriel("-s -a", PAIRS).clean();
    assert_eq!(satisfied.statistic("nSolutions"), 3);
    assert!(!satisfied.stdout.contains("objective"));
}

#[test]
fn the_log_stays_off_standard_output() {
    let run = oriel("-v", CLIMB);
    assert_eq!((run.code, run.stdout), (Some(0), oriel("", CLIMB).stdout));
    assert!(run.stderr.contains("objective 4"), "{}", run.stderr);
}

#[test]
fn flags_have_short_and_long_forms() {
    for flags in [
        "-a -i -f -p 4 -r -7 -t 0 --learning=off",
        "-a -a -r 18446744073709551615 -t 18446744073709551615 --learning auto",
        "--all-solutions --intermediate --free-search --parallel 2 --random-seed 3 --time-limit 1000000",
        "--num-solutions 9 --statistics --learning=on",
    ] {
        let run = oriel(flags, PAIRS).clean();
        assert_eq!(sorted(run.tuples(["x", "y"])), [[1, 2], [1, 3], [2, 3]], "{flags}");
    }
}

#[test]
fn a_bad_flag_is_an_error() {
    for (flags, word) in [("--sideways", "--sideways"), ("--learning=maybe", "auto"), ("-t soon", "soon")] {
        let run = oriel(flags, PAIRS);
        run.fails_with(&[word]);
        assert_eq!((run.code, &*run.stdout), (Some(2), ""));
    }
    Process::start(&mut oriel_command("")).finish().fails_with(&["Usage"]);
}

#[test]
fn a_dash_reads_standard_input() {
    let mut process = Process::start(&mut oriel_command("-"));
    process.0.stdin.take().unwrap().write_all(PAIRS.as_bytes()).unwrap();
    assert_eq!(process.finish().clean().tuples(["x", "y"]), [[1, 2]]);
}

#[test]
fn json_is_recognised_by_its_content() {
    let model = r#"{
        "variables": {"x": {"type": "int", "domain": [[1, 3]]}, "y": {"type": "int", "domain": [[1, 3]]}},
        "arrays": {},
        "constraints": [{"id": "int_lt", "args": ["x", "y"]}],
        "output": ["x", "y"],
        "solve": {"method": "maximize", "objective": "x"},
        "version": "1.0"
    }"#;
    assert_eq!(oriel("", model).clean().stdout, "x = 2;\ny = 3;\n----------\n==========\n");
}

#[test]
fn bad_input_is_an_error_on_standard_error() {
    let cases: [(&str, &[&str]); 5] = [
        ("var 1..3: x;\nvar 1..3 y;\nsolve satisfy;", &["model.fzn:2:10"]),
        ("var 1..3: x;\nconstraint int_wobble(x);\nsolve satisfy;", &["model.fzn:2:", "int_wobble"]),
        ("var 0.0..1.0: f = true;\nsolve satisfy;", &["model.fzn:1:", "float"]),
        ("var 1..3: x;", &["solve"]),
        ("", &["model.fzn"]),
    ];
    for (model, words) in cases {
        let run = oriel("-s", model);
        run.fails_with(words);
        assert_eq!((run.code, &*run.stdout), (Some(1), ""));
    }
    Process::start(&mut oriel_command("absent.fzn")).finish().fails_with(&["cannot read absent.fzn"]);
}

#[test]
fn an_unknown_search_annotation_is_a_warning() {
    let run = oriel("", "var 2..2: x :: output_var; solve :: dowsing([x]) satisfy;");
    assert_eq!((run.code, run.values("x")), (Some(0), vec![2]));
    assert!(run.stderr.starts_with("warning: ") && run.stderr.contains("dowsing"), "{run:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = oriel_command("").arg(checkout("examples/workshop.fzn")).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
}

#[test]
fn the_example_is_solved() {
    let run = Process::start(oriel_command("").arg(checkout("examples/workshop.fzn"))).finish().clean();
    assert_eq!(run.values("finish"), [13]);
    assert!(run.is_complete());
}

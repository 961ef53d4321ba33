//! Search annotations, through MiniZinc: the order of solutions shows the shape of the search.

use crate::support::{minizinc, oriel, sorted};

const LEARNING: [&str; 2] = ["--learning on", "--learning off"];

/// Three unconstrained variables. No two values are equally near the middle of any of their subdomains that
/// has more than two values.
const DOMAINS: [&[i64]; 3] = [&[2, 3, 9], &[0, 1, 4, 13, 30], &[-6, 5]];

fn enumerate(flags: &str, variable: &str, value: &str) -> Vec<[i64; 3]> {
    let [x, y, z] = DOMAINS.map(|values| format!("array2set({values:?})"));
    let model = format!(
        "var {x}: x; var {y}: y; var {z}: z; solve :: int_search([x, y, z], {variable}, {value}) satisfy;"
    );
    let run = minizinc(&format!("-a --non-unique {flags}"), &model).clean();
    assert!(run.is_complete(), "{run:?}");
    run.tuples(["x", "y", "z"])
}

/// The solutions in the order that the annotation prescribes.
fn prescribed(domains: [Vec<i64>; 3], variable: &str, value: &str) -> Vec<[i64; 3]> {
    let rank = |domain: &[i64]| match variable {
        "input_order" => 0,
        "first_fail" => domain.len() as i64,
        "anti_first_fail" => -(domain.len() as i64),
        "smallest" => domain[0],
        "largest" => -domain[domain.len() - 1],
        "max_regret" => domain[0] - domain[1],
        _ => unreachable!("{variable}"),
    };
    let Some(chosen) = (0..3).filter(|&i| domains[i].len() > 1).min_by_key(|&i| rank(&domains[i])) else {
        return vec![domains.map(|domain| domain[0])];
    };
    let domain = &domains[chosen];
    let (min, max, median) = (domain[0], domain[domain.len() - 1], domain[(domain.len() - 1) / 2]);
    let middle = *domain.iter().min_by_key(|&&v| (2 * v - min - max).abs()).unwrap();
    let interval_end = domain.windows(2).find(|pair| pair[0] + 1 < pair[1]).map(|pair| pair[0]);
    let (first, second) = domain.iter().partition(|&&v| match value {
        "indomain" | "indomain_min" => v == min,
        "indomain_max" => v == max,
        "indomain_median" => v == median,
        "indomain_middle" => v == middle,
        "indomain_split" => 2 * v <= min + max,
        "indomain_reverse_split" => 2 * v > min + max,
        "indomain_interval" => interval_end.map_or(2 * v <= min + max, |end| v <= end),
        "outdomain_min" => v != min,
        "outdomain_max" => v != max,
        "outdomain_median" => v != median,
        _ => unreachable!("{value}"),
    });
    let branch = |part| {
        let mut domains = domains.clone();
        domains[chosen] = part;
        prescribed(domains, variable, value)
    };
    [branch(first), branch(second)].concat()
}

fn assert_followed(variable: &str, value: &str) {
    let expected = prescribed(DOMAINS.map(<[i64]>::to_vec), variable, value);
    for mode in LEARNING {
        assert_eq!(enumerate(mode, variable, value), expected, "{mode}: {variable}, {value}");
    }
}

fn every_solution() -> Vec<[i64; 3]> {
    prescribed(DOMAINS.map(<[i64]>::to_vec), "input_order", "indomain_min")
}

#[test]
fn variable_choices_are_made_afresh_with_ties_to_the_earliest() {
    for variable in ["input_order", "first_fail", "anti_first_fail", "smallest", "largest", "max_regret"] {
        assert_followed(variable, "indomain_split");
    }
}

#[test]
fn value_choices_are_followed() {
    let inside = ["", "_min", "_max", "_median", "_middle", "_reverse_split", "_interval"];
    let outside = ["outdomain_min", "outdomain_max", "outdomain_median"];
    for value in inside.map(|name| format!("indomain{name}")).into_iter().chain(outside.map(String::from)) {
        // This variable choice moves on as a domain shrinks, which tells splitting from assigning.
        assert_followed("anti_first_fail", &value);
    }
}

#[test]
fn random_choices_are_complete_and_fixed_by_the_seed() {
    for value in ["indomain_random", "indomain_split_random", "outdomain_random"] {
        let [first, again, other] =
            ["-r 1", "-r 1", "-r 2"].map(|seed| enumerate(seed, "input_order", value));
        assert_eq!(first, again, "{value}");
        assert_ne!(first, other, "{value}");
        assert_eq!(sorted(first), every_solution(), "{value}");
    }
}

#[test]
fn adaptive_choices_and_free_search_are_complete() {
    for (flags, variable) in [("", "dom_w_deg"), ("", "impact"), ("-f", "input_order")] {
        assert_eq!(
            sorted(enumerate(flags, variable, "indomain_min")),
            every_solution(),
            "{flags} {variable}"
        );
    }
}

#[test]
fn choices_by_degree_count_constraints() {
    // The variable chosen first takes its largest value and leaves nothing for the others.
    for (variable, first) in
        [("occurrence", [0, 3, 0]), ("most_constrained", [0, 0, 2]), ("dom_w_deg", [0, 3, 0])]
    {
        let model = format!(
            "var 0..2: x; var 0..3: y; var 0..2: z; array[1..8] of var 0..5: other;
            constraint 3 * x + 2 * y + 3 * z <= 7;
            constraint forall (i in 1..6) (other[i] != y) /\\ forall (i in 7..8) (other[i] != z);
            solve :: int_search([x, y, z], {variable}, indomain_max) satisfy;"
        );
        assert_eq!(minizinc("", &model).clean().tuples(["x", "y", "z"]), [first], "{variable}");
    }
}

#[test]
fn searches_run_in_sequence_and_the_rest_is_fixed_too() {
    let model = "var 1..2: x; var bool: b; var 0..1: y :: add_to_output = b; var 1..2: rest :: add_to_output;
        var 1..2: shown :: add_to_output = x;
        solve :: seq_search([
            bool_search([b], input_order, indomain_max), int_search([x], input_order, indomain_min)
        ]) satisfy;";
    for mode in LEARNING {
        let run = minizinc(&format!("-a {mode}"), model).clean();
        let twice = [[1, 1], [1, 2], [0, 1], [0, 2]].map(|pair| [pair; 2]).concat();
        assert_eq!(run.tuples(["y", "shown"]), twice, "{mode}");
        assert_eq!(sorted(run.values("rest")), [1, 1, 1, 1, 2, 2, 2, 2]);
    }
}

const RESTARTS: [&str; 4] =
    ["restart_constant(5)", "restart_linear(3)", "restart_luby(2)", "restart_geometric(1.5, 2)"];

fn queens(size: u32, restart: &str, goal: &str) -> String {
    format!(
        r"array[1..{size}] of var 1..{size}: q;
        constraint forall (i, j in 1..{size} where i < j)
            (q[i] != q[j] /\ q[i] + i != q[j] + j /\ q[i] - i != q[j] - j);
        solve :: int_search(q, input_order, indomain_min) :: {restart} {goal};"
    )
}

#[test]
fn restarts_happen_when_asked_for_and_keep_the_proof() {
    // The four solutions for six queens start 2 4, 3 6, 4 1 and 5 3.
    for mode in LEARNING {
        for restart in RESTARTS.into_iter().chain(["restart_none"]) {
            let run = minizinc(&format!("-s {mode}"), &queens(6, restart, "maximize q[1] + q[2]")).clean();
            assert!(run.is_complete(), "{mode} {restart}: {run:#?}");
            assert_eq!(run.statistic("objective"), 9, "{mode} {restart}");
            assert_eq!(run.statistic("restarts") > 0, restart != "restart_none", "{mode} {restart}");
        }
    }
}

#[test]
fn restarts_neither_lose_nor_repeat_solutions() {
    for mode in LEARNING {
        for restart in RESTARTS {
            let run = minizinc(&format!("-a --non-unique {mode}"), &queens(7, restart, "satisfy")).clean();
            let mut solutions = sorted(run.solutions());
            assert_eq!(solutions.len(), 40, "{mode} {restart}");
            solutions.dedup();
            assert!(solutions.len() == 40 && run.is_complete(), "{mode} {restart}");
        }
    }
}

#[test]
fn a_warm_start_is_tried_first_and_excludes_nothing() {
    let model = |hint: &str, goal: &str| {
        format!("var 1..20: x; var 1..20: y; var bool: b; constraint x + y >= 12; solve :: {hint} {goal};")
    };
    for mode in LEARNING {
        let hint = "warm_start_array([warm_start([x, y], [7, 13]), warm_start([b], [true])])";
        let run = minizinc(mode, &model(hint, "satisfy")).clean();
        assert_eq!(run.solutions(), ["x = 7; y = 13; b = true;"], "{mode}");

        let hint = "seq_search([warm_start([y], [7]), int_search([x, y], input_order, indomain_min)])";
        assert_eq!(minizinc(mode, &model(hint, "satisfy")).clean().tuples(["x", "y"]), [[5, 7]], "{mode}");

        for hint in ["warm_start([x, y], [7, 13])", "warm_start([x, y], [2, 99])"] {
            let run = minizinc(mode, &model(hint, "minimize 2 * x + y")).clean();
            assert_eq!(run.tuples(["x", "y"]), [[1, 11]], "{mode} {hint}");
            assert!(run.is_complete());
        }
    }
}

#[test]
fn a_free_search_does_not_shave_a_wide_domain() {
    for value in ["outdomain_min", "outdomain_max", "outdomain_median", "outdomain_random"] {
        let model = format!(
            "var 0..1000000: x :: output_var; solve :: int_search([x], input_order, {value}, complete) satisfy;"
        );
        assert!(oriel("-f -s", &model).clean().statistic("nodes") < 50, "{value}");
    }
}

//! Local search through the program: what it recognises in each way of writing a problem, and what it prints.

use crate::support::{Run, checkout, minizinc, oriel};

const PLACES: &str = "n = 6; vehicles = 3; capacity = 10;
    x = array1d(0..6, [5, 0, 9, 2, 8, 1, 7]); y = array1d(0..6, [5, 1, 2, 9, 8, 4, 0]);";

/// Solves each way of writing the problem, which must come with words that say what was recognised. Local search alone
/// must reach the optimum that a tree search proves for the first.
fn assert_all_ways(problem: &str, data: &str, ways: &[(&str, &str)]) {
    let run = |way: &str, flags: &str| {
        let path = checkout(&format!("bench/formulations/{problem}-{way}.mzn"));
        minizinc(&format!("-s {flags}"), &format!("include {path:?};\n{data}"))
    };
    let proof = run(ways[0].0, "--search activity");
    assert!(proof.is_complete(), "{}{}", proof.stdout, proof.stderr);
    for (way, words) in ways {
        let alone = run(way, "--search local --explain-model --fail-limit 60000");
        assert!(alone.stdout.contains(words), "{problem}-{way}: {}{}", alone.stdout, alone.stderr);
        assert_eq!(alone.statistic("objective"), proof.statistic("objective"), "{problem}-{way}");
        assert!(!alone.is_complete() && alone.statistic("nodes") == 0, "{problem}-{way}");
    }
}

const NO_OTHERS: &str = "local search: 0 free decisions";

#[test]
fn tours() {
    let data = "n = 9; x = [0, 40, 13, 71, 55, 8, 90, 33, 62]; y = [5, 80, 41, 9, 50, 97, 66, 20, 88];";
    let circuit = "a circuit of 9 nodes, 0 of them depots, with costs on its arcs";
    let ways = [("successors", circuit), ("predecessors", circuit), ("sequence", "a permutation of 9")];
    assert_all_ways("tour", data, &ways);
}

#[test]
fn deliveries() {
    let data = format!("{PLACES} demand = [4, 3, 5, 2, 6, 4];");
    let ways = [("successors", NO_OTHERS), ("predecessors", NO_OTHERS), ("arcs", "a circuit of 9 nodes")];
    assert_all_ways("deliveries", &data, &ways);
}

#[test]
fn time_windows() {
    let data = format!(
        "{PLACES} demand = array1d(0..6, [0, 4, 3, 5, 2, 6, 4]); service = array1d(0..6, [0, 9, 9, 9, 9, 9, 9]);
        opens = array1d(0..6, [0, 0, 150, 40, 200, 90, 0]); closes = array1d(0..6, [500, 120, 260, 300, 350, 200, 110]);"
    );
    assert_all_ways(
        "time-windows",
        &data,
        &["successors", "predecessors", "channelled"].map(|way| (way, NO_OTHERS)),
    );
}

#[test]
fn flow_shops() {
    let data =
        "jobs = 6; machines = 3; duration = [| 5, 9, 2 | 7, 1, 8 | 3, 6, 6 | 9, 4, 1 | 2, 8, 7 | 6, 3, 5 |];";
    assert_all_ways("flow-shop", data, &["maxima", "inequalities", "matrix"].map(|way| (way, NO_OTHERS)));
}

#[test]
fn layouts() {
    let data = "n = 6; distance = array2d(1..n, 1..n, [abs(a * a - b * b) mod 11 | a, b in 1..n]);
        flow = array2d(1..n, 1..n, [(a * b + a + b) mod 7 * (a != b) | a, b in 1..n]);";
    assert_all_ways("layout", data, &["homes", "occupants", "matrix"].map(|way| (way, "a permutation of 6")));
}

#[test]
fn covers() {
    let data = "cost = [3, 5, 2, 6, 4, 3, 7, 2]; covered_by = [{1, 2, 7}, {2, 3, 5}, {3, 4, 8}, {4, 5, 7}, {2, 5, 6}, {1, 6, 8}];";
    assert_all_ways("cover", data, &["clauses", "sums", "set"].map(|way| (way, "8 free decisions")));
}

#[test]
fn assignments() {
    let data = "agents = 3; jobs = 7; capacity = [12, 13, 11];
        effort = array2d(1..3, 1..7, [2 + (a * j + j) mod 6 | a in 1..3, j in 1..7]);
        cost = array2d(1..3, 1..7, [9 - (a * j + j) mod 6 + (a + 2 * j) mod 3 | a in 1..3, j in 1..7]);";
    assert_all_ways("assignment", data, &["choices", "matrix", "sets"].map(|way| (way, "7 free decisions")));
}

#[test]
fn colourings() {
    let data =
        "n = 12; later_neighbours = [{b | b in a + 1..n where (a * b + a + b) mod 5 < 3} | a in 1..n];";
    let ways =
        [("maximum", "the greatest of"), ("bound", "the greatest of"), ("nvalue", "the number in use")];
    assert_all_ways("colouring", data, &ways);
}

#[test]
fn rosters() {
    let data = "days = 7; staff = 4; shifts = 2; minutes = array1d(0..2, [0, 8, 8]);
        cannot_follow = array1d(0..2, [{}, {}, {1}]); most_shifts = array2d(1..4, 1..2, [5, 3, 5, 3, 4, 4, 5, 2]);
        most_minutes = [40, 40, 32, 40]; least_minutes = [24, 24, 16, 24]; longest_run = [4, 4, 4, 4];
        shortest_run = [2, 2, 2, 2]; shortest_rest = [2, 2, 1, 1]; most_weekends = [1, 0, 1, 1];
        days_off = [{1}, {4}, {}, {7}]; wishes = [| 1, 3, 2, 2 | 3, 5, 1, 1 |]; dislikes = [| 4, 2, 1, 3 |];
        cover = array2d(1..14, 1..5, [v | d in 1..7, s in 1..2, v in [d, s, 1 + (d + s) mod 3 div 2, 20, 1]]);";
    assert_all_ways("roster", data, &["globals", "matrix"].map(|way| (way, "a matrix of")));
}

const SUM: &str = "var 0..50: x :: output_var; var 0..50: y :: output_var; var 0..200: cost;
    constraint int_lin_le([-2, -3], [x, y], -41); constraint int_lin_eq([1, 2, -1], [x, y, cost], 0);";

fn alone(flags: &str, flatzinc: &str) -> Run {
    oriel(&format!("--search=local --fail-limit 5000 {flags}"), flatzinc)
}

#[test]
fn alone_it_claims_neither_an_optimum_nor_that_there_is_no_solution() {
    let run = alone("", &format!("{SUM} solve minimize cost;")).clean();
    assert_eq!((run.tuples(["x", "y"]).iter().map(|[x, y]| x + 2 * y).min(), run.status()), (Some(21), None));
    let run = alone("", &format!("{SUM} constraint int_lin_le([1, 1], [x, y], 5); solve satisfy;")).clean();
    assert_eq!(run.status(), Some("=====UNKNOWN====="));
}

#[test]
fn each_solution_names_its_worker() {
    let run = alone("-i -s -v", &format!("{SUM} solve minimize cost;"));
    let solutions = run.stdout.matches("----------").count();
    assert_eq!(run.stdout.matches("%%%mzn-stat: foundBy=\"local-search\"").count(), solutions + 1);
    assert_eq!(run.stderr.matches("the local-search worker found a solution").count(), solutions);
    let run = oriel("-s --search=activity", &format!("{SUM} solve minimize cost;")).clean();
    assert_eq!((run.statistic_text("foundBy"), run.statistic_text("moves")), (Some("\"learning\""), None));
}

#[test]
fn it_starts_from_a_warm_start() {
    let run =
        alone("", &format!("{SUM} constraint int_ne(x, y); solve :: warm_start([x, y], [17, 33]) satisfy;"))
            .clean();
    assert_eq!(run.tuples(["x", "y"]), [[17, 33]]);
}

#[test]
fn a_tree_search_takes_its_place_where_it_stands_aside() {
    let floats = "var 0.0..2.0: f :: output_var; constraint float_le(1.5, f); solve minimize f;";
    let wide = "var int: x :: output_var; constraint int_eq(x, 1152921504606846976); solve minimize x;";
    for (flags, model, cause) in
        [("", floats, "float"), ("", wide, "too large"), ("-a", &format!("{SUM} solve satisfy;"), "listed")]
    {
        let run = alone(flags, model);
        assert!(
            run.stderr.contains("a tree search runs instead") && run.stderr.contains(cause),
            "{}",
            run.stderr
        );
        assert!(run.is_complete(), "{}", run.stdout);
    }
}

#[test]
fn it_stands_aside_from_a_short_constraint_that_stands_for_very_many_terms() {
    let names: Vec<String> = (0..20_000).map(|at| format!("x{at}")).collect();
    let variables: String = names.iter().map(|name| format!("var 1..20000: {name};")).collect();
    let (array, clash) = (names.join(","), "int_lin_le([1, 1], [x0, x1], 2)");
    let run = alone(
        "",
        &format!("{variables} constraint {clash}; constraint oriel_all_different([{array}]); solve satisfy;"),
    );
    assert!(run.stderr.contains("its constraints are too large"), "{}", run.stderr);
}

#[test]
fn a_seed_fixes_the_run() {
    let run =
        |seed: u64| alone(&format!("-i -r {seed}"), &format!("{SUM} solve maximize cost;")).clean().stdout;
    assert_eq!(run(1), run(1));
}

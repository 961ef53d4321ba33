//! Set variables: their builtins, globals, search and output.

use super::assert_like_std;
use crate::support::{MODES, minizinc, oriel, sorted};

/// MiniZinc's own evaluation of fixed sets is the oracle: `-G std` would pass the builtins to Oriel.
#[test]
fn builtins_agree_with_evaluation() {
    let claims = [
        "S < T",
        "S <= T",
        "S = T",
        "S != T",
        "S subset T",
        "S superset T",
        "I in S",
        "2 in T",
        "card(S union T) = I",
        "card(S diff T) > card(T intersect S)",
        "S symdiff T = {1, 3}",
        "array1d(0..2, [S, {2}, T])[I] subset {1, 2}",
        "[{1}, {1, 2}, {}][I + 1] = S",
    ];
    let all = |s: &str, t: &str, i: &str| claims.map(|c| c.replace('S', s).replace('T', t).replace('I', i));
    let (free, fixed) = (all("s", "t", "i"), all("fix(s)", "fix(t)", "fix(i)").join(", "));
    let declarations = "var set of 1..3: s; var set of {1, 2, 4}: t; var 0..2: i;";
    let model = format!(
        "{declarations} array[1..{}] of var bool: b; constraint b = [{}]; output [show(fix(b) = [{fixed}])];",
        free.len(),
        free.join(", ")
    );
    for mode in ["--learning on", "--learning off"] {
        let run = minizinc(&format!("-a --non-unique {mode}"), &model).clean();
        assert_eq!(run.solutions(), vec!["true"; 8 * 8 * 3], "{mode}");
    }
    // In a disjunction, the comparisons are half reified.
    let either =
        |s, t, i| format!(r"{s} < {t} \/ {s} superset {t} \/ {i} in {s} \/ {t} = {{4}} \/ {t} <= {{1}}");
    let count =
        format!(r"sum (p, q in subsets, j in 0..2 where not (3 in q \/ 4 in p)) ({})", either("p", "q", "j"));
    let either = either("s", "t", "i");
    let model = format!(
        "{declarations} constraint {either};
        array[int] of set of int: subsets = [{{e | e in 1..4 where n div pow(2, e - 1) mod 2 = 1}} | n in 0..15];
        int: count :: add_to_output = {count}; output [show([s, t, {{i}}]), \" count = \\(count);\"];"
    );
    let solutions = minizinc("-a", &model).clean().solutions();
    assert!(solutions[0].ends_with(&format!("count = {};", solutions.len())), "{solutions:?}");
}

#[test]
fn disjoint_sets() {
    let model = "array[0..2] of var set of 1..4: s; var set of {1, 9}: t; var bool: b;
        constraint partition_set(s, {1, 2, 4}) /\\ all_disjoint([s[0], t, {4}]) /\\ card(s[1]) = 1;
        constraint all_disjoint([s[i] | i in 1..0]) /\\ all_disjoint([t]);
        constraint b <-> all_disjoint([s[1], t]);";
    assert!(assert_like_std(model, &["oriel_partition_set", "oriel_all_disjoint"]) > 0);
    assert_eq!(assert_like_std("var set of 1..2: s; constraint all_disjoint([s, s]);", &[]), 1);
}

#[test]
fn sums_and_channels() {
    let model = "var set of 0..2: s; array[-1..2] of var bool: b; var -9..9: total;
        constraint link_set_to_booleans(s, b) /\\ sum_set([2, 0, 2, 7], [3, -4, 1, 5], s, total);";
    assert_eq!(assert_like_std(model, &["oriel_link_set_to_booleans", "oriel_sum_set"]), 8);
    let model = "array[0..2] of var -5..5: x; array[-1..0] of var set of 0..3: s;
        constraint int_set_channel(x, s);";
    assert_eq!(assert_like_std(model, &["oriel_int_set_channel"]), 8);
}

#[test]
fn printed_sets_tell_solutions_apart() {
    let model = "var set of {1, 2, 4}: s :: output_var; var set of 1..4: t;
        array [1..2] of var set of int: both :: output_array([0..1]) = [s, 7..9];
        constraint set_subset(s, t); constraint set_in(1, s);";
    let expected =
        ["1..1", "1..2", "{1,2,4}", "{1,4}"].map(|s| format!("s = {s}; both = array1d(0..1, [{s}, 7..9]);"));
    for search in ["", ":: set_search([t], input_order, indomain_min, complete)"] {
        for mode in MODES {
            let run = oriel(&format!("-a {mode}"), &format!("{model} solve {search} satisfy;")).clean();
            assert_eq!(sorted(run.solutions()), expected, "{mode} {search}");
        }
    }
}

#[test]
fn an_alias_narrows_its_set() {
    let model = "var set of 1..3: s :: output_var; var set of 3..5: t = s; solve satisfy;";
    assert_eq!(sorted(oriel("-a", model).clean().solutions()), ["s = 3..3;", "s = {};"]);
    let run = oriel("", "var set of 1..3: s = {4}; solve satisfy;").clean();
    assert_eq!(run.status(), Some("=====UNSATISFIABLE====="));
}

#[test]
fn a_missing_universe_is_inferred() {
    let model = "var set of 1..2: s; var set of int: t; var set of int: u :: output_var;
        constraint set_union(t, {5}, u); constraint set_symdiff(s, 2..3, t); solve satisfy;";
    let expected = ["u = {1,2,3,5};", "u = {1,3,5};", "u = {2,3,5};", "u = {3,5};"];
    assert_eq!(sorted(oriel("-a", model).clean().solutions()), expected);
}

#[test]
fn set_search_picks_an_element() {
    for (choice, size, first) in [
        ("indomain_min", 1, "1..1"),
        ("indomain_max", 1, "20..20"),
        ("indomain_median", 1, "3..3"),
        ("indomain_middle", 1, "9..9"),
        ("outdomain_min", 4, "{2,3,9,20}"),
        ("outdomain_max", 4, "{1,2,3,9}"),
        ("outdomain_median", 4, "{1,2,9,20}"),
    ] {
        let model = format!(
            "var set of {{1, 2, 3, 9, 20}}: s :: output_var; constraint set_card(s, {size});
            solve :: set_search([s], input_order, {choice}, complete) satisfy;"
        );
        assert_eq!(oriel("", &model).clean().solutions(), [format!("s = {first};")], "{choice}");
    }
}

#[test]
fn set_search_picks_a_set() {
    // Only the set that is branched on first gets an element.
    for (choice, first) in [
        ("input_order", 1),
        ("first_fail", 2),
        ("anti_first_fail", 3),
        ("smallest", 4),
        ("largest", 5),
        ("max_regret", 4),
    ] {
        let model = format!(
            "array[1..5] of set of int: universes = [3..5, 3..4, 2..6, {{0, 4, 5}}, 5..7];
            array[1..5] of var set of 0..7: s; var 1..5: chosen :: add_to_output;
            constraint forall (i in 1..5) (s[i] subset universes[i] /\\ (s[i] != {{}} -> chosen = i));
            solve :: set_search(s, {choice}, indomain_min) satisfy;"
        );
        assert_eq!(minizinc("", &model).clean().values("chosen"), [first], "{choice}");
    }
}

#[test]
fn a_warm_start_is_tried_first() {
    let model = "var set of 1..6: s; constraint card(s) >= 2; solve :: warm_start([s], [{2, 4, 5}]) satisfy;";
    for mode in MODES {
        assert_eq!(minizinc(mode, model).clean().solutions(), ["s = {2,4,5};"], "{mode}");
    }
}

#[test]
fn a_result_that_is_only_counted_has_no_variables() {
    for operator in ["intersect", "union", "diff"] {
        let model =
            format!("var set of 1..100: s; var set of 1..100: t; constraint card(s {operator} t) = 50;");
        assert!(minizinc("-s", &model).clean().statistic("variables") < 210, "{operator}");
    }
}

#[test]
fn json_has_sets() {
    let model = r#"{
        "variables": {"s": {"type": "set of int", "domain": [[1, 2], [5, 5]]}},
        "arrays": {"all": {"a": ["s", {"set": [[2, 2]]}]}},
        "constraints": [{"id": "oriel_partition_set", "args": ["all", {"set": [[1, 2], [5, 5]]}]}],
        "output": ["s"], "solve": {"method": "satisfy"}, "version": "1.0"
    }"#;
    assert_eq!(oriel("-a", model).clean().solutions(), ["s = {1,5};"]);
}

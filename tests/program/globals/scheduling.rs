//! `cumulative`, `disjunctive` and `diffn`.

use super::assert_like_std;
use crate::support::{MODES, minizinc, oriel};

#[test]
fn cumulative() {
    let model = "array[0..2] of var -1..2: s; var 0..2: d; var 0..2: r; var 2..3: c; var bool: b;
        constraint cumulative(array1d(s) ++ [1, s[0]], [2, d, 2, 1, 0], [r, 2, 1, 1, 9], c);
        constraint cumulative(s, array1d(0..2, [1, d, 1]), array1d(0..2, [1, 9, r]), 2);
        constraint cumulative([s[i] | i in 1..0], [d | i in 1..0], [r | i in 1..0], -1);
        constraint b <-> cumulative([s[0], s[1], s[2]], [2, 2, 2], [1, 1, 1], 2);";
    assert!(assert_like_std(model, &["oriel_cumulative"]) > 0);
    let idle = "var 0..1: s; var -1..1: c; var 0..1: r; constraint cumulative([s, s], [0, 0], [r, 1], c);";
    assert_eq!(assert_like_std(idle, &["oriel_cumulative"]), 8);
}

#[test]
fn optional_cumulative() {
    let model = "array[1..3] of var opt 1..3: s; var 0..2: d;
        constraint cumulative(s ++ [<>, 2], [2, d, 1, 5, 1], [2, 1, 4, 9, 1], 3);";
    assert!(assert_like_std(model, &["oriel_cumulative_opt"]) > 0);
}

#[test]
fn disjunctive() {
    for (name, native, optional) in [
        ("disjunctive", "oriel_disjunctive", "oriel_disjunctive_opt"),
        ("disjunctive_strict", "oriel_disjunctive_strict", "oriel_disjunctive_strict_opt"),
    ] {
        let model = format!(
            "array[2..4] of var 0..4: s; var -1..2: d; var bool: b;
            constraint {name}(s, array1d(2..4, [2, d, 0])) /\\ {name}([s[3], 1, s[3]], [d, 2, 0]);
            constraint {name}([s[2]], [d]) /\\ (b <-> {name}([s[2], s[4]], [d, 3]));"
        );
        assert!(assert_like_std(&model, &[native]) > 0);
        let model = format!(
            "array[1..3] of var opt 1..3: s; var 0..2: d; constraint {name}(s ++ [<>, 3], [2, d, 0, 1, 1]);"
        );
        assert!(assert_like_std(&model, &[optional]) > 0);
    }
}

#[test]
fn diffn() {
    for (name, native) in [("diffn", "oriel_diffn"), ("diffn_nonstrict", "oriel_diffn_nonstrict")] {
        let model = format!(
            "array[0..1] of var 0..2: x; array[0..1] of var 0..2: y; var -1..1: w; var bool: b;
            constraint {name}(x, y, array1d(0..1, [2, w]), array1d(0..1, [2, 1]));
            constraint {name}([x[0], 1, x[0]], [y[0], 1, y[1]], [2, 0, 1], [2, 1, 1]);
            constraint b <-> {name}([x[0], x[1]], [y[0], y[1]], [1, 1], [2, 2]);"
        );
        assert!(assert_like_std(&model, &[native]) > 0);
    }
}

/// Tasks of one length, `capacity` at a time, which a greedy search places without a failure.
#[test]
fn thousands_of_tasks() {
    let (count, list) =
        (2000, |item: &dyn Fn(usize) -> String| (0..2000).map(item).collect::<Vec<_>>().join(","));
    let vars: String = (0..count).map(|i| format!("var 0..100000000: s{i} :: output_var;\n")).collect();
    let (starts, lengths, ones) = (list(&|i| format!("s{i}")), list(&|_| "7".into()), list(&|_| "1".into()));
    let model = format!(
        "{vars} constraint oriel_cumulative([{starts}], [{lengths}], [{ones}], 50);
        solve :: int_search([{starts}], input_order, indomain_min, complete) satisfy;"
    );
    for mode in MODES.into_iter().filter(|mode| !mode.contains("-f")) {
        let run = oriel(mode, &model).clean();
        assert!(run.stdout.contains(&format!("s1999 = {};", 1999 / 50 * 7)), "{mode}");
    }
}

/// `x` can only precede `y`, which may not come later: bounds alone would meet after 10^15 steps.
#[test]
fn a_cycle_through_a_pair_does_not_creep() {
    let long = 2_000_000_000_000_000i64;
    for call in [
        format!("oriel_disjunctive([x, y], [1, {long}])"),
        format!("oriel_diffn([0, 1], [x, y], [2, 2], [1, {long}])"),
    ] {
        let model = format!(
            "var 0..{0}: x; var 0..{0}: y; constraint int_le(y, x); constraint {call};
            solve :: int_search([x], input_order, indomain_min, complete) satisfy;",
            long / 2
        );
        for mode in MODES {
            let run = oriel(&format!("-t 20000 {mode}"), &model).clean();
            assert_eq!(run.status(), Some("=====UNSATISFIABLE====="), "{mode}: {call}");
        }
    }
}

#[test]
fn malformed_arguments_are_errors() {
    for (call, cause) in [
        ("oriel_cumulative([x, x], [1, 1], [1], 1)", "unequal lengths"),
        ("oriel_disjunctive_opt([x], [1], [true, true])", "unequal lengths"),
        ("oriel_diffn([x], [x], [x], [])", "unequal lengths"),
        ("oriel_disjunctive_reif([x], [1], true)", "no reified"),
    ] {
        let run = oriel("", &format!("var 1..2: x; constraint {call}; solve satisfy;"));
        assert!(run.code == Some(1) && run.stderr.contains(cause), "{call}: {run:#?}");
    }
}

#[test]
fn options_on_machines_and_a_resource() {
    let model =
        "array[1..3] of var opt 0..3: s; array[1..3] of var 0..2: d; array[1..3, 1..2] of var opt 0..3: on;
        constraint forall(t in 1..3)(alternative(s[t], d[t], row(on, t), [1, 2]));
        constraint disjunctive(col(on, 1), [1, 1, 1]) /\\ cumulative(col(on, 2), [2, 2, 2], [1, 2, 1], 2);
        constraint occurs(s[1]) /\\ s[1] ~+ d[1] <= s[2];";
    assert!(assert_like_std(model, &["oriel_alternative", "oriel_disjunctive_strict_opt"]) > 0);
}

#[test]
fn weak_sums() {
    let model = "var opt 2..3: x; var opt -3..-2: y; var -1..1: z; opt int: none = <>; opt int: five = 5;
        array[1..10] of var opt int: sums :: add_to_output =
          [x ~+ 4, z ~+ y, y ~- z, 9 ~- x, x ~+ y, z ~+ z, none ~+ z, z ~- five, 1 ~+ z, (x ~+ 1) ~+ (6 div z)];";
    assert!(assert_like_std(model, &[]) > 0);
}

/// An absent integer is stored as 0, and FlatZinc lists a domain with a hole value by value.
#[test]
fn the_flatzinc_of_optional_tasks_does_not_grow_with_the_horizon() {
    let size = |horizon: u32| {
        let model = format!(
            "include \"globals.mzn\"; set of int: Time = 0..{horizon}; set of int: Step = 1..4;
            array[Step] of var Time: begin; array[Step] of var 2..9: length; array[Step, 1..3] of var opt Time: lane;
            var opt Time: busy_from; var Time: busy_for; var bool: is_first;
            constraint forall(s in Step)(alternative(begin[s], length[s], row(lane, s), [s + 1, s + 3, 7]));
            constraint forall(l in 1..3)(disjunctive(col(lane, l), length));
            constraint span(busy_from, busy_for, col(lane, 1), length);
            constraint is_first <-> span(busy_from, busy_for, col(lane, 2), length);
            constraint is_first \\/ alternative(busy_from, busy_for, col(lane, 3), length);
            constraint lane[1, 1] ~+ length[1] <= begin[2] /\\ 5 ~+ lane[2, 2] <= begin[3];"
        );
        minizinc("--compile --output-fzn-to-stdout --no-output-ozn", &model).clean().stdout.len()
    };
    let (short, long) = (size(100), size(100_000));
    assert!(long < short + short / 10, "{short} bytes grow to {long}");
}

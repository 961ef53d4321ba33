//! `--consistency`, its annotation, its figures and `--print-domains`.

use crate::support::{Run, minizinc, oriel};

/// GAC removes nothing. The tables agree only where `x = y = 1`.
const TABLES: &str = "
    var 0..1: x :: output_var; var 0..1: y :: output_var; var 0..1: u; var 0..1: v;
    constraint oriel_int_table([x, y, u], [0,0,0, 1,1,0, 1,1,1]);
    constraint oriel_int_table([x, y, v], [0,1,0, 1,0,1, 1,1,0, 1,1,1]);
    solve satisfy;";

fn domains(run: &Run) -> Vec<&str> {
    run.stdout.lines().filter_map(|line| line.strip_prefix("% ")).collect()
}

#[test]
fn the_domains_show_what_a_spec_removes() {
    let gac = oriel("--print-domains --consistency=gac", TABLES).clean();
    assert_eq!(domains(&gac), ["x in 0..1", "y in 0..1"]);
    assert_eq!((gac.status(), gac.solutions().len()), (Some("=====UNKNOWN====="), 0));
    for flags in [
        "",
        "--consistency=pw-ct --learning=off",
        "--consistency=root(cluster(per-fb(m=3)))",
        "--consistency=pw-ac2",
    ] {
        let expected =
            if flags.contains("cluster") { ["x in 0..1", "y in 0..1"] } else { ["x in {1}", "y in {1}"] };
        assert_eq!(domains(&oriel(&format!("--print-domains {flags}"), TABLES).clean()), expected, "{flags}");
    }
}

#[test]
fn domains_of_every_kind_are_printed() {
    let model = "
        var 1..5: x; var 0..1000: y; var bool: b :: output_var; var bool: c :: output_var;
        var set of 1..3: s :: output_var; var 0.5..2.0: f :: output_var;
        array [1..3] of var int: a :: output_array([0..2]) = [x, y, 7];
        constraint int_ne(x, 3); constraint int_ne(y, 3); constraint int_le_reif(x, 5, b); constraint set_in(2, s);
        solve satisfy;";
    let expected = [
        "b in {true}",
        "c in {false,true}",
        "s between {2} and 1..3",
        "f in 0.5..2.0",
        "a[0] in {1,2,4,5}",
        "a[1] in 0..2 union 4..1000",
        "a[2] in {7}",
    ];
    assert_eq!(domains(&oriel("--print-domains", model).clean()), expected);
}

#[test]
fn constraints_in_intension_take_part() {
    let model = "
        var 1..2: x :: output_var; var 1..2: y; var 1..2: z;
        constraint int_ne(x, y); constraint int_ne(y, z); constraint int_lin_ne([1, -1], [x, z], 0);
        solve satisfy;";
    for (spec, status) in [("pw-ct", "=====UNKNOWN====="), ("per-fb", "=====UNSATISFIABLE=====")] {
        assert_eq!(
            oriel(&format!("--print-domains --consistency={spec}"), model).clean().status(),
            Some(status)
        );
    }
}

#[test]
fn each_algorithm_has_its_figures() {
    let run = oriel("-s -a --consistency=seq(pw-ct,allsol-fb)", TABLES).clean();
    assert_eq!(run.tuples(["x", "y"]), [[1, 1]]);
    assert!(run.statistic("pwCtTuplesRemoved") > 0 && run.statistic("allsolFbRuns") > 0);
    assert_eq!((run.statistic("pwCtValuesRemoved"), run.statistic("allsolFbValuesRemoved")), (2, 0));
    assert!(run.statistic_text("pwCtTime").is_some());
}

#[test]
fn the_default_builds_nothing_unless_tables_overlap() {
    assert_eq!(oriel("-s", TABLES).clean().statistic("pwCtValuesRemoved"), 2);
    let apart = TABLES.replace("[x, y, v]", "[x, w, v]").replace("var 0..1: v;", "var 0..1: v; var 0..1: w;");
    assert_eq!(oriel("-s", &apart).clean().statistic_text("pwCtRuns"), None);
}

#[test]
fn without_memory_the_search_goes_on_with_gac() {
    let run = oriel("-a --consistency=pw-ct --consistency-memory=0 --learning=off", TABLES);
    assert!(run.stderr.contains("warning: `pw-ct` needs"), "{}", run.stderr);
    assert_eq!((run.tuples(["x", "y"]), run.is_complete()), (vec![[1, 1]], true));
}

#[test]
fn help_lists_the_names_and_a_wrong_spec_is_an_error() {
    let help = oriel("--consistency=help", TABLES).clean();
    assert!(
        ["pw-ct", "trigger(SPEC)", "m=3"].iter().all(|word| help.stdout.contains(word)),
        "{}",
        help.stdout
    );
    oriel("--consistency=trigger(pwct)", TABLES).fails_with(&["unknown consistency `pwct`"]);
}

#[test]
fn an_annotation_applies_a_spec_to_its_constraints() {
    let model = |spec: &str| {
        format!(
            r#"include "table.mzn";
            array[1..2, 1..4] of var 0..1: x;
            predicate pair(int: i) =
                table([x[i, 1], x[i, 2], x[i, 3]], [| 0,0,0 | 1,1,0 | 1,1,1 |]) /\
                table([x[i, 1], x[i, 2], x[i, 4]], [| 0,1,0 | 1,0,1 | 1,1,0 | 1,1,1 |]);
            constraint pair(1) :: oriel_consistency("{spec}");
            constraint pair(2);"#
        )
    };
    let run = minizinc("-s --print-domains --consistency gac", &model("per-fb(m = 2)"));
    assert!(
        domains(&run).contains(&"x[1,1] in {1}") && domains(&run).contains(&"x[2,1] in 0..1"),
        "{}",
        run.stdout
    );
    assert_eq!(run.statistic("perFbValuesRemoved"), 2);
    let run = minizinc("--print-domains --consistency pw-ct", &model("gac"));
    assert!(
        domains(&run).contains(&"x[1,1] in 0..1") && domains(&run).contains(&"x[2,1] in {1}"),
        "{}",
        run.stdout
    );
    minizinc("", &model("per-fb(m=1)")).fails_with(&["oriel_consistency", "`m` takes"]);
}

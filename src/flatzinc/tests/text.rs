//! FlatZinc text.

use std::sync::Arc;

use super::{TEXT, fingerprint, model, var};
use crate::flatzinc::limits::MAX_NESTING;
use crate::flatzinc::read;
use crate::model::*;

#[test]
fn declarations_constraints_and_annotations_reach_the_model() {
    let model = model(TEXT);
    let [x, y, z, b] = ["x", "y", "z", "b"].map(|name| var(&model, name));
    assert_eq!(model[y].domain.ranges(), [(1, 1), (3, 3), (7, 7)]);
    assert!(model[y].introduced && !model[x].introduced);
    assert!([b, var(&model, "old[2]")].iter().all(|&x| model[x].domain.bounds() == Some((0, 1))));
    assert_eq!((model[z].domain.bounds(), model[z].unbounded), (Some((0, 9)), false));

    let first = &model.constraints[0];
    assert!(matches!(&first.relation,
        Relation::Linear { terms, comparison: Comparison::Le, rhs: 31 } if **terms == [(2, x), (-15, y)]));
    assert_eq!((first.control, first.strength, first.defines), (Control::Iff(b), Strength::Domain, Some(b)));
    let places: Vec<_> = model.constraints.iter().map(|c| (c.predicate, c.line)).collect();
    assert_eq!(
        places,
        [("int_lin_le", 16), ("set_in", 17), ("bool_clause", 19), ("array_var_int_element", 20)]
    );

    assert_eq!(model.outputs.iter().map(|output| &*output.name).collect::<Vec<_>>(), ["x", "b", "grid"]);
    assert_eq!(model.outputs[2].dimensions, [(0, 1), (1, 2)]);
    assert_eq!(model.goal, Goal::Maximize(z));
    let Annotations { branchings, restarts, warm_start, .. } = &model.annotations;
    assert_eq!((branchings.len(), branchings[0].vars.len()), (1, 4));
    assert_eq!(
        (branchings[0].var_choice, branchings[0].value_choice),
        (VarChoice::FirstFail, ValueChoice::Split)
    );
    assert_eq!(*restarts, Some(Restarts::Geometric { base: 1.5, scale: 100 }));
    assert_eq!(*warm_start, [(x, 3)]);
}

#[test]
fn domains_are_read_in_every_spelling() {
    for (domain, ranges, unbounded) in [
        ("int", &[(-LIMIT, LIMIT)][..], true),
        ("-4611686018427387904..0x4000000000000000", &[(-LIMIT, LIMIT)], false),
        ("-0xa .. +0o10", &[(-10, 8)], false),
        ("010..0000000000000000000012", &[(10, 12)], false),
        ("0..infinity", &[(0, LIMIT)], true),
        ("-infinity..3", &[(-LIMIT, 3)], true),
        ("{3, 1, 2, 3, 9,}", &[(1, 3), (9, 9)], false),
        ("1..2 union {4} union 6..7", &[(1, 2), (4, 4), (6, 7)], false),
        ("{}", &[], false),
        ("2..1", &[], false),
    ] {
        let x = &model(&format!("var {domain}: x; solve satisfy;")).variables[0];
        assert_eq!((x.domain.ranges(), x.unbounded), (ranges, unbounded), "{domain}");
    }
}

#[test]
fn an_alias_narrows_its_target_but_never_a_shared_constant() {
    let model = model(
        "var int: x :: var_is_introduced; var 1..5: y :: output_var = x; var 3..9: z = y;
         var 1..5: good = 4; var 1..3: bad = 4; array [1..2] of var 5..6: worse = [4, 5];
         solve minimize 4;",
    );
    let x = var(&model, "x");
    assert_eq!(
        (model[x].domain.bounds(), model[x].unbounded, model[x].introduced),
        (Some((3, 5)), false, false)
    );
    assert_eq!(model.output_vars().collect::<Vec<_>>(), [x]);
    assert!(model[var(&model, "bad")].domain.is_empty() && model[var(&model, "worse")].domain.is_empty());
    assert!(matches!(model.goal, Goal::Minimize(four) if model[four].domain.value() == Some(4)));
}

#[test]
fn fixed_and_empty_outputs_keep_their_type_and_shape() {
    let model = model(
        "var bool: b :: output_var = true; var int: i :: output_var = 1;
         array [1..0] of var bool: e :: output_array([1..3, 5..4]) = [];
         array [1..0] of var int: f :: output_array([{}]) = [];
         array [1..2] of int: p :: output_array([1..2]) = [7, 8]; solve satisfy;",
    );
    let shape = |output: &Output| (matches!(output.items, OutputItems::Bools(_)), output.dimensions.clone());
    assert_eq!(
        model.outputs.iter().map(shape).collect::<Vec<_>>(),
        [
            (true, vec![]),
            (false, vec![]),
            (true, vec![(1, 3), (5, 4)]),
            (false, vec![(1, 0)]),
            (false, vec![(1, 2)])
        ]
    );
    assert_eq!(
        model.output_vars().map(|x| model[x].domain.value()).collect::<Vec<_>>(),
        [1, 1, 7, 8].map(Some)
    );
}

#[test]
fn constraints_share_a_named_array() {
    let model = model(
        "array [1..2] of int: a = [4, 5]; var int: x; var int: y;
         constraint array_int_element(x, a, y); constraint array_int_element(y, a, x); solve satisfy;",
    );
    let array = |at: usize| match &model.constraints[at].relation {
        Relation::Equals(Function::Element { array, .. }, _) => array,
        other => panic!("{other:?}"),
    };
    assert!(Arc::ptr_eq(array(0), array(1)));
}

#[test]
fn similar_names_stay_distinct() {
    let numbered = ["1_", "01_", "1", "0_", "_", "1x_", "999999999_", "99999999999999999999999_"];
    let mut names = numbered.map(|suffix| format!("X_INTRODUCED_{suffix}")).to_vec();
    names.extend(["variable", "true_", "solve1", "union_", "_x", "'a; b'", "'größe'"].map(String::from));
    let declarations: String = names.iter().map(|name| format!("var int: {name};")).collect();
    let uses = names.join(",");
    let model = model(&format!("{declarations} solve :: int_search([{uses}], impact, indomain) satisfy;"));
    let found: Vec<_> = model.annotations.branchings[0].vars.iter().map(|&x| &*model[x].name).collect();
    assert_eq!(found, names);
}

#[test]
fn unknown_search_annotations_fall_back() {
    let Annotations { branchings, restarts, warm_start, .. } = model(
        "var bool: b; var bool: c; solve :: own([b], 1.5, \"s\", 99999999999999999999) :: restart_luby(0)
         :: seq_search([]) :: warm_start_array([warm_start([b, c], [true]), warm_start([c], [])])
         :: bool_search([b, true], own_order(3), own_value, credit(2)) satisfy;",
    )
    .annotations;
    assert_eq!(
        (branchings[0].var_choice, branchings[0].value_choice),
        (VarChoice::InputOrder, ValueChoice::Min)
    );
    assert_eq!((restarts, warm_start), (Some(Restarts::Luby(1)), vec![(VarId(0), 1)]));
}

#[test]
fn searches_may_nest_up_to_the_limit() {
    let levels = MAX_NESTING / 2 - 1;
    let (open, close) = ("seq_search([".repeat(levels), "])".repeat(levels));
    let text = format!("var bool: b; solve :: {open}bool_search([b], smallest, indomain){close} satisfy;");
    assert_eq!(model(&text).annotations.branchings.len(), 1);
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    for clean in [TEXT, super::JSON] {
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        let marked = format!("\u{FEFF}{clean}");
        let latin1 =
            clean.replace("A comment", "Caf\0").bytes().map(|b| if b == 0 { 0xE9 } else { b }).collect();
        for saved in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            clean.trim_end().into(),
            latin1,
        ] {
            assert_eq!(fingerprint(&read("m.fzn", &saved).unwrap()), fingerprint(&model(clean)));
        }
    }
}

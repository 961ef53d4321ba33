//! The check against a debug solution raises no false alarm, whichever solution it is given.

use super::random::small_models;
use super::writer::Writer;
use crate::harness::compare::{every_option, search};
use crate::harness::trials;
use crate::portfolio::{DebugSolution, Options};

#[test]
fn a_sound_search_passes() {
    let goal = |w: &mut Writer| match w.rng.u8(..3) {
        0 => "satisfy".into(),
        1 => format!("minimize {}", w.int()),
        _ => format!("maximize {}", w.int()),
    };
    let mut checks = 0;
    small_models("known solution", &[0, 2, 4], goal, |model, expected, rng| {
        for options in every_option(rng) {
            let debug_solution = rng.choice(expected).cloned().map(DebugSolution::new);
            checks += search(model, &Options { debug_solution, enumerate: rng.bool(), ..options })
                .statistics
                .debug_checks;
        }
    });
    trials::assert_met(checks, "check");
}

#[test]
fn a_hidden_boolean_may_take_another_value() {
    let text = "var 1..3: x :: output_var; var 1..3: y :: output_var; var bool: p; var bool: q;
        constraint int_le_imp(2, x, p); constraint int_le_imp(2, y, q); constraint bool_clause([p, q], []);
        solve satisfy;";
    let model = super::read(text);
    let solutions = crate::harness::oracle::all_solutions(&model);
    assert_eq!(solutions.len(), 16);
    for solution in solutions {
        let options = Options {
            debug_solution: Some(DebugSolution::new(solution)),
            enumerate: true,
            ..Options::small()
        };
        assert_eq!(search(&model, &options).solutions.len(), 8);
    }
}

#[test]
fn a_constraint_that_refuses_the_solution_is_named() {
    let text = "var 1..5: x :: output_var; var 1..5: y :: output_var; var 1..5: z :: output_var;\
        \nconstraint int_lin_le([1, 2, 3], [x, y, z], 20);\nsolve satisfy;";
    let model = super::read(text);
    let ints = model.variables.iter().map(|variable| variable.domain.value().unwrap_or(4)).collect();
    let debug_solution = Some(DebugSolution::new(crate::model::Solution { ints, ..Default::default() }));
    let mut record = crate::harness::compare::Record::default();
    let error = crate::portfolio::solve(&model, &Options { debug_solution, ..Options::small() }, &mut record)
        .unwrap_err();
    assert!(error.to_string().contains("of `int_lin_le` on line 2 refuses it"), "{error}");
}

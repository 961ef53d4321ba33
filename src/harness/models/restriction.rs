//! Restricted models against brute force on their originals.

use fastrand::Rng;

use super::random::small_models;
use super::writer::Writer;
use super::{cost, final_cost, read};
use crate::harness::compare::{every_option, search};
use crate::harness::oracle::{all_solutions, assert_same};
use crate::harness::trials;
use crate::model::check::check;
use crate::model::{Model, OutputItems, Relation, SetId, Solution, VarId};
use crate::portfolio::Options;
use crate::presolve::Fixings;

/// Mostly parts of a solution, and now and then any value.
fn fixings(model: &Model, solutions: &[Solution], rng: &mut Rng) -> Fixings {
    let (base, rarity) = (rng.choice(solutions), rng.u8(2..=5));
    let mut fixings = Fixings::default();
    for x in model.var_ids().filter(|&x| model[x].domain.value().is_none()) {
        if rng.u8(..rarity) == 0 {
            fixings
                .ints
                .push((x, base.filter(|_| rng.u8(..10) > 0).map_or_else(|| rng.i64(-1..=2), |base| base[x])));
        }
    }
    for set in model.set_ids() {
        if rng.u8(..rarity) == 0 {
            let any = (0..=2).filter(|_| rng.bool()).collect();
            fixings.sets.push((set, base.filter(|_| rng.u8(..10) > 0).map_or(any, |base| base[set].clone())));
        }
    }
    fixings
}

/// What a solution prints.
fn printed(model: &Model, solution: &Solution) -> String {
    let ints: Vec<_> = model.output_vars().map(|x| solution[x]).collect();
    format!("{ints:?} {:?}", model.output_sets().map(|set| &solution[set]).collect::<Vec<_>>())
}

/// Restricts a model at random. Tells how many variables that were not fixed it got rid of.
pub fn assert_restricts(model: &Model, solutions: &[Solution], rng: &mut Rng) -> u64 {
    let fixings = fixings(model, solutions, rng);
    let agrees = |solution: &&Solution| {
        fixings.ints.iter().all(|&(x, value)| solution[x] == value)
            && fixings.sets.iter().all(|(set, value)| solution[*set] == *value)
    };
    let expected: Vec<Solution> = solutions.iter().filter(agrees).cloned().collect();
    let Some(restricted) = model.restrict(&fixings) else {
        assert_same(Vec::new(), &expected, &fixings);
        return 0;
    };
    let small = &restricted.model;
    let found = all_solutions(small);
    assert_same(found.iter().map(|solution| restricted.expand(solution)).collect(), &expected, &fixings);
    for solution in &found {
        let whole = restricted.expand(solution);
        assert_eq!(
            (cost(small, solution), printed(small, solution)),
            (cost(model, &whole), printed(model, &whole))
        );
    }
    let options = rng.clone().choice(every_option(rng)).unwrap();
    let least = expected.iter().map(|solution| cost(model, solution)).min();
    assert_eq!(final_cost(small, &search(small, &options).solutions), least, "{fixings:?}, {options:?}");

    let open = |model: &Model| model.variables.iter().filter(|x| x.domain.value().is_none()).count();
    assert!(
        small.variables.iter().all(|x| x.name.is_empty() == x.domain.value().is_some()),
        "a fixed variable is left"
    );
    (open(model) - fixings.ints.len() - open(small)) as u64
}

#[test]
fn a_restricted_model_has_the_solutions_that_agree_with_the_fixings() {
    let goal = |w: &mut Writer| if w.rng.bool() { "satisfy".into() } else { format!("maximize {}", w.int()) };
    let mut deduced = 0;
    small_models("restriction", &[0, 2, 4], goal, |model, solutions, rng| {
        deduced += (0..4).map(|_| assert_restricts(model, solutions, rng)).sum::<u64>();
    });
    trials::assert_met(deduced, "variable that the fixings decide");
}

#[test]
fn what_is_left_does_not_grow_with_what_is_fixed() {
    let n = 200;
    let mut text =
        format!("array[1..{n}] of var 0..9: x; array[1..{n}] of var 0..81: y; var 0..99999: total;");
    // The sum comes before the definitions of its terms, as it may in a flattener's output.
    let terms = super::list((1..=n).map(|i| format!("y[{i}]")).chain(["total".into()]));
    text +=
        &format!("constraint int_lin_eq({}, {terms}, 0);", super::list(vec![1; n].into_iter().chain([-1])));
    for i in 1..=n {
        text += &format!(
            "constraint int_times(x[{i}], x[{i}], y[{i}]); constraint int_ne(x[{i}], x[{}]);",
            i % n + 1
        );
    }
    let model = read(&(text + "solve :: int_search(x, first_fail, indomain_max, complete) minimize total;"));
    let ints = (2..n as u32).map(|i| (VarId(i), i64::from(i % 2))).collect();
    let small = model.restrict(&Fixings { ints, sets: Vec::new() }).unwrap().model;
    let names: Vec<&str> = small.variables.iter().map(|x| &*x.name).collect();
    assert_eq!(names, ["x[1]", "x[2]", "y[1]", "y[2]", "total"]);
    assert_eq!([0, 1].map(|i| small.variables[i].domain.ranges()), [&[(0, 0), (2, 9)][..], &[(1, 9)]]);
    assert_eq!(small.constraints.len(), 4);
    assert!(
        matches!(&small.constraints[0].relation, Relation::Linear { terms, rhs: -99, .. } if terms.len() == 3)
    );
    assert_eq!(small.annotations.branchings[0].vars, [VarId(0), VarId(1)]);
}

#[test]
fn floats_sets_and_hints_follow_their_variables() {
    let model = read(
        "var 0..5: a; var 0..5: b; var 2.0..2.0: two; var 0.0..9.0: x; var 0.0..9.0: y; var 0.0..99.0: z :: output_var;
         var set of 1..3: s; var set of 1..3: t;
         constraint int2float(a, x); constraint int2float(b, y); constraint float_lin_eq([1.0, 3.0, 1.0, -1.0], [x, y, two, z], 0.0);
         constraint set_subset(s, t); constraint set_card(t, b);
         solve :: warm_start([a, b], [1, 3]) :: warm_start([two, y], [2.0, 3.0]) :: warm_start([s, t], [{}, 1..3])
               :: relax_and_reconstruct([a, b], 50, [4, 2]) minimize z;",
    );
    let fixings = Fixings { ints: vec![(VarId(0), 4)], sets: vec![(SetId(0), [1, 3].into_iter().collect())] };
    let restricted = model.restrict(&fixings).unwrap();
    let (small, hints) = (&restricted.model, &restricted.model.annotations);
    assert_eq!((&*small[hints.warm_start[0].0].name, hints.warm_start.len()), ("b", 1));
    assert_eq!((&*small[hints.warm_sets[0].0].name, hints.warm_sets.len()), ("t", 1));
    assert_eq!((&*small[hints.warm_floats[0].0].name, hints.warm_floats.len()), ("y", 1));
    assert_eq!(hints.neighbourhood.as_ref().unwrap().initial, [2]);
    assert!(matches!(&small.outputs[0].items, OutputItems::Floats(z) if Some(z[0]) == small.float_objective));

    let best = restricted.expand(search(small, &Options::small()).solutions.last().unwrap());
    assert_eq!(check(&model, &best), Ok(()));
    assert!((best[model.float_objective.unwrap()] - 12.0).abs() < 1e-6, "{best:?}");
}

/// The answer for such a model is an error, which only its constraints can show.
#[test]
fn a_value_beyond_the_range_is_not_taken_for_a_contradiction() {
    let model = read("var int: x; var int: y; constraint int_lin_eq([4, -1], [x, y], 0); solve satisfy;");
    let fixing =
        |value| model.restrict(&Fixings { ints: vec![(VarId(0), value)], sets: Vec::new() }).unwrap().model;
    assert_eq!((fixing(5).constraints.len(), fixing(1 << 61).constraints.len()), (0, 1));
}

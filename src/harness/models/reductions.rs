//! Presolve against brute force: each technique forced on alone, and all together.

use std::borrow::Cow;

use fastrand::Rng;

use super::structured::{Pattern, Structured};
use super::writer::Writer;
use super::{cost, final_cost, list, read};
use crate::harness::compare::{every_option, search};
use crate::harness::oracle::{all_solutions, assert_same};
use crate::harness::trials::{self, Trial};
use crate::model::{Model, Solution};
use crate::portfolio::Options;
use crate::presolve::{Effort, Reduced, Request, Switch, Technique, reduce, reduce_by};

const PATTERNS: [Pattern; 8] = [
    Structured::disequalities,
    Structured::exclusions,
    Structured::machine,
    Structured::big_coefficients,
    Structured::repetitions,
    Structured::formula,
    Structured::arithmetic,
    Structured::orbit,
];

/// Holds the reduced model, by brute force and by search, against the solutions of the original. Tells
/// whether the techniques changed it.
fn verify(model: &Model, expected: &[Solution], techniques: &[Technique], rng: &mut Rng) -> bool {
    let forced: Vec<_> = techniques.iter().map(|&technique| (technique, Effort::Forced)).collect();
    let Reduced { model: Cow::Owned(reduced), restorer } = reduce_by(model, &forced) else {
        return false;
    };
    let mut found = all_solutions(&reduced);
    let optimum = |solutions: &[Solution]| solutions.iter().map(|solution| cost(model, solution)).min();
    assert_eq!(optimum(&found), optimum(expected), "{techniques:?}");

    let options = every_option(rng);
    let options = Options { presolve: Switch::Off, ..rng.choice(options).unwrap() };
    let mut reported = search(&reduced, &options).solutions;
    reported.iter_mut().for_each(|solution| restorer.restore(solution));
    reported
        .iter()
        .for_each(|found| assert!(expected.binary_search(found).is_ok(), "{options:?}: {found:?}"));
    assert_eq!(optimum(&reported), optimum(expected), "{techniques:?}, {options:?}");

    found.iter_mut().for_each(|solution| restorer.restore(solution));
    if techniques.iter().all(|technique| technique.keeps_all_solutions()) {
        assert_same(found, expected, &techniques);
    } else {
        found
            .iter()
            .for_each(|found| assert!(expected.binary_search(found).is_ok(), "{techniques:?}: {found:?}"));
        let warm_optimum = |solutions: &[Solution]| {
            let is_warm =
                |solution: &&Solution| model.annotations.warm_start.iter().all(|&(x, v)| solution[x] == v);
            solutions.iter().filter(is_warm).map(|solution| cost(model, solution)).min()
        };
        assert_eq!(warm_optimum(&found), warm_optimum(expected), "{techniques:?} loses the warm start");
    }
    true
}

/// The technique must fire on feasible models of its pattern.
fn check_alone(technique: Technique, pattern: Pattern) {
    let mut fired = 0;
    trials::run(&format!("{technique:?}"), 150, |Trial { rng, instance, .. }| {
        let second = if rng.bool() { pattern } else { PATTERNS[rng.usize(3..PATTERNS.len())] };
        *instance = Structured::write(rng.fork(), &[pattern, second][..if rng.u8(..4) == 0 { 2 } else { 1 }]);
        let model = read(instance);
        let expected = all_solutions(&model);
        fired += u64::from(verify(&model, &expected, &[technique], rng) && !expected.is_empty());
    });
    trials::assert_met(fired / 10, "ten feasible models that the technique changes");
}

#[test]
fn symmetry() {
    check_alone(Technique::Symmetry, Structured::orbit);
}

#[test]
fn entailed_constraints() {
    check_alone(Technique::Entailed, Structured::formula);
}

#[test]
fn linear_constraints() {
    check_alone(Technique::Linear, Structured::big_coefficients);
}

#[test]
fn duplicates() {
    check_alone(Technique::Duplicates, Structured::repetitions);
}

#[test]
fn shared_starts() {
    check_alone(Technique::SharedStarts, Structured::options);
}

#[test]
fn resources() {
    check_alone(Technique::Resources, Structured::machine);
}

#[test]
fn all_different() {
    check_alone(Technique::AllDifferent, Structured::disequalities);
}

#[test]
fn at_most_one() {
    check_alone(Technique::AtMostOne, Structured::exclusions);
}

#[test]
fn tabling() {
    check_alone(Technique::Tabling, Structured::arithmetic);
    check_alone(Technique::Tabling, Structured::formula);
}

#[test]
fn dual_fixing() {
    check_alone(Technique::DualFixing, Structured::formula);
}

#[test]
fn pairing() {
    check_alone(Technique::Pairing, Structured::formula);
}

#[test]
fn weakening() {
    check_alone(Technique::Weakening, Structured::formula);
    check_alone(Technique::Weakening, Structured::arithmetic);
}

fn verify_all(model: &Model, rng: &mut Rng) -> u64 {
    let expected = all_solutions(model);
    let keeping = Technique::ALL.into_iter().filter(|technique| technique.keeps_all_solutions()).collect();
    let mut sets = vec![Technique::ALL.to_vec(), keeping];
    sets.extend(Technique::ALL.map(|technique| vec![technique]));
    let options = Options { presolve: Switch::On, free: true, seed: rng.u64(..), ..Options::small() };
    let optimum = expected.iter().map(|solution| cost(model, solution)).min();
    assert_eq!(final_cost(model, &search(model, &options).solutions), optimum, "{options:?}");
    sets.iter().map(|techniques| u64::from(verify(model, &expected, techniques, rng))).sum()
}

#[test]
fn on_models_of_any_constraints() {
    let mut fired = 0;
    trials::run("reduced models", 120, |Trial { rng, instance, .. }| {
        let mut writer = Writer::new(rng.fork(), rng.usize(2..=3), rng.usize(1..=2), 2);
        (0..rng.usize(1..=6)).for_each(|_| writer.constraint());
        let goal =
            ["satisfy".into(), format!("minimize {}", writer.int()), format!("maximize {}", writer.int())];
        *instance = writer.solve(&goal[rng.usize(..3)]);
        fired += verify_all(&read(instance), rng);
    });
    trials::assert_met(fired, "change");
}

#[test]
fn on_mixed_patterns() {
    let mut fired = 0;
    trials::run("mixed patterns", 30, |Trial { rng, instance, .. }| {
        *instance =
            Structured::write(rng.fork(), &[0, 3].map(|from| PATTERNS[rng.usize(from..PATTERNS.len())]));
        fired += verify_all(&read(instance), rng);
    });
    trials::assert_met(fired, "change");
}

/// A `rows` by `columns` matrix of bits with a limit on each row and column.
fn matrix(rows: usize, columns: usize, more: &str, annotation: &str) -> Model {
    let mut text: String = (0..rows * columns).map(|k| format!("var 0..1: x{k} :: output_var;\n")).collect();
    let by_row = (0..rows).map(|i| (0..columns).map(|j| i * columns + j).collect::<Vec<_>>());
    for line in by_row.chain((0..columns).map(|j| (0..rows).map(|i| i * columns + j).collect())) {
        let (ones, vars) = (list(line.iter().map(|_| 1)), list(line.iter().map(|k| format!("x{k}"))));
        text += &format!("constraint int_lin_le({ones}, {vars}, 1);\n");
    }
    read(&format!("{text}{more}solve {annotation} satisfy;"))
}

fn without_symmetry(model: &Model) -> Vec<Solution> {
    all_solutions(&reduce_by(model, &[(Technique::Symmetry, Effort::Forced)]).model)
}

#[test]
fn interchangeable_rows_and_columns_are_ordered() {
    // Up to symmetry, rooks that do not attack each other differ only in their number.
    assert_eq!(without_symmetry(&matrix(3, 4, "", "")).len(), 4);
    assert_eq!(without_symmetry(&matrix(1, 9, "", "")).len(), 2);
}

#[test]
fn symmetry_keeps_what_the_annotation_would_find_first() {
    let first = |value: &str| {
        let model =
            matrix(2, 2, "", &format!(":: int_search([x2, x0, x3, x1], input_order, {value}, complete)"));
        let kept = without_symmetry(&model).into_iter().map(|solution| solution.ints[..4].to_vec());
        kept.filter(|bits| bits.iter().sum::<i64>() == 1).collect::<Vec<_>>()
    };
    assert_eq!(first("indomain_max"), [[0, 0, 1, 0]]);
    assert_eq!(first("indomain_min"), [[0, 1, 0, 0]]);
}

#[test]
fn symmetry_agrees_with_the_breaking_that_a_model_has() {
    // The model wants its one bit first, where presolve by itself would put it last.
    let more = "constraint int_le(x1, x0); constraint int_lin_eq([1, 1, 1, 1], [x0, x1, x2, x3], 1);";
    let kept: Vec<_> =
        without_symmetry(&matrix(1, 4, more, "")).iter().map(|s| s.ints[..4].to_vec()).collect();
    assert_eq!(kept, [[0, 0, 0, 1], [1, 0, 0, 0]]);
}

#[test]
fn solutions_are_lost_only_where_nobody_can_tell() {
    let is_changed = |annotation: &str, free, needs_all_solutions| {
        let request = Request { presolve: Switch::Off, symmetry: Switch::On, free, needs_all_solutions };
        matches!(reduce(&matrix(2, 2, "", annotation), request).model, Cow::Owned(_))
    };
    let annotation = ":: int_search([x0, x1], input_order, indomain_min, complete)";
    assert!(is_changed("", false, false) && is_changed(annotation, true, false));
    assert!(!is_changed("", true, true) && !is_changed(annotation, false, false));
}

#[test]
fn a_dynamic_order_is_searched_on_the_model_as_it_stands() {
    let is_changed = |choice: &str| {
        let annotation = format!(":: int_search([x0, x1], {choice}, complete)");
        let model = matrix(2, 2, "constraint int_le(x0, 5);", &annotation);
        matches!(reduce(&model, Request { presolve: Switch::On, ..Request::default() }).model, Cow::Owned(_))
    };
    assert!(is_changed("input_order, indomain_max"));
    assert!(!is_changed("occurrence, indomain_max") && !is_changed("input_order, indomain_median"));
}

#[test]
fn congruences() {
    trials::run("congruences", 60, |Trial { rng, instance, .. }| {
        let first = rng.i64(-70_000..=0);
        let remainders: Vec<[i64; 3]> =
            (0..3).map(|_| [rng.i64(1..=3), rng.i64(-9..=9), rng.i64(11..=40)]).collect();
        *instance = format!("var {first}..{}: x :: output_var;\n", first + 70_000);
        for (k, [factor, remainder, modulus]) in remainders.iter().enumerate() {
            *instance += &match factor {
                1 => format!("constraint int_mod(x, {modulus}, {remainder});\n"),
                _ => format!(
                    "var int: k{k}; constraint int_lin_eq([{factor}, -{modulus}], [x, k{k}], {remainder});\n"
                ),
            };
        }
        let model = read(&format!("{instance}solve satisfy;"));
        let holds = |x: i64, &[factor, remainder, modulus]: &[i64; 3]| match factor {
            1 => x % modulus == remainder,
            _ => (factor * x - remainder) % modulus == 0,
        };
        let expected =
            Vec::from_iter((first..=first + 70_000).filter(|&x| remainders.iter().all(|it| holds(x, it))));
        let reduced = reduce_by(&model, &[(Technique::Congruences, Effort::Forced)]);
        let options = Options { enumerate: true, presolve: Switch::Off, ..Options::default() };
        let mut found =
            Vec::from_iter(search(&reduced.model, &options).solutions.iter().map(|it| it.ints[0]));
        found.sort_unstable();
        assert_eq!(found, expected);
    });
}

#[test]
fn differences() {
    let mut fired = 0;
    trials::run("differences", 30, |Trial { rng, instance, .. }| {
        let [a, b, c, offset, rhs] = [1..=3, -3..=3, -2..=2, -3..=3, -6..=6].map(|range| rng.i64(range));
        let b = if rng.bool() { -a } else { b };
        *instance = format!(
            "var -3..3: x :: output_var; var -3..3: y :: output_var; var -70000..70000: d; var 0..70000: size;
            constraint int_lin_eq([1, -1, -1], [x, y, d], {offset}); constraint int_abs(d, size);
            constraint int_lin_le([{a}, {b}, {c}], [x, y, size], {rhs}); solve satisfy;"
        );
        let pairs = (-3..=3).flat_map(|x| (-3..=3).map(move |y| [x, y]));
        let expected = pairs.filter(|&[x, y]: &[i64; 2]| a * x + b * y + c * (x - y - offset).abs() <= rhs);
        let model = read(instance);
        let reduced = reduce_by(&model, &[(Technique::Differences, Effort::Forced)]);
        fired += u64::from(matches!(reduced.model, Cow::Owned(_)));
        let options = Options { enumerate: true, presolve: Switch::Off, ..Options::default() };
        let found = search(&reduced.model, &options).solutions;
        let mut found = Vec::from_iter(found.iter().map(|it| [it.ints[0], it.ints[1]]));
        found.sort_unstable();
        assert_eq!(found, Vec::from_iter(expected));
    });
    trials::assert_met(fired, "a restated inequality");
}

//! Expressions, Booleans, sets and floats, and their misuse.

use std::collections::BTreeSet;

use super::assert_means;
use crate::constraints::expression::Expression;
use crate::harness::oracle;
use crate::model::Relation;
use crate::{Argument, Direction, Error, Int, Options, Problem, Status, Value, sum};

#[test]
fn every_operator_means_what_it_does_on_integers() {
    assert_means(
        -3..=3,
        |p, [x, y, z]| Ok(p.post((x * y + 2 - z * -3 + x * 0).eq(1 + -z))?),
        |[x, y, z]| x * y + 2 + 3 * z == 1 - z,
    );
    assert_means(
        -3..=3,
        |p, [x, y, z]| Ok(p.post(x.max(y).gt(z.min(1)) & (4 - y).abs().ne(2 * z))?),
        |[x, y, z]| x.max(y) > z.min(1) && (4 - y).abs() != 2 * z,
    );
    assert_means(
        -3..=3,
        |p, [x, y, z]| Ok(p.post(x.lt(y).implies(sum([x, y, z].map(|v| v.ge(1).to_int())).le(0)))?),
        |[x, y, z]| x >= y || x.max(y).max(z) < 1,
    );
    assert_means(
        -3..=3,
        |p, [x, y, z]| Ok(p.all_different([x - y, y - z, z - x])?),
        |[x, y, z]| x - y != y - z && y - z != z - x && z - x != x - y,
    );
}

#[test]
fn reified_conditions_and_defined_variables_keep_their_meaning() {
    assert_means(
        -3..=3,
        |p, [x, y, z]| {
            let [a, b, c] = [p.reify((x + y).eq(z))?, p.reify((x * y).lt(z))?, p.reify(x.ge(0) & y.ne(2))?];
            let (either, product) = (p.reify(a | !b)?, p.define(x * z - 1)?);
            Ok(p.post((either.to_int() + c.to_int() + product).eq(1))?)
        },
        |[x, y, z]| i64::from(x + y == z || x * y >= z) + i64::from(x >= 0 && y != 2) + x * z - 1 == 1,
    );
}

#[test]
fn only_what_is_not_linear_becomes_an_inlined_propagator() {
    let mut problem = Problem::new();
    let ([x, y, z], [a, b]) =
        ([(); 3].map(|()| problem.int(0..=9).unwrap()), [(); 2].map(|()| problem.bool()));
    problem.post((sum([x, y, z]) - 3 * a.to_int()).eq(7)).unwrap();
    problem.post(a.implies(b)).unwrap();
    problem.post(((x - y).abs() * z + x.max(y) * y).le(20)).unwrap();
    let relations: Vec<&Relation> =
        problem.model.constraints.iter().map(|constraint| &constraint.relation).collect();
    assert!(
        matches!(relations[..], [Relation::Linear { .. }, Relation::Any(_), typed] if typed.as_global::<Expression>().is_some())
    );
    problem.model.constraints.drain(..2);
    let statistics = problem.solve(&Options::new().presolve(false)).unwrap().statistics;
    let mut empty = Problem::new();
    let _ = empty.bool();
    let base = empty.solve(&Options::new().presolve(false)).unwrap().statistics;
    assert_eq!((statistics.propagators, statistics.variables), (1, base.variables + 4));
}

#[test]
fn operations_on_sets_mean_what_they_do_in_the_standard_library() {
    let mut problem = Problem::new();
    let (s, t, x) =
        (problem.set([1, 2, 5]).unwrap(), problem.set(2..=3).unwrap(), problem.int(1..=2).unwrap());
    let results =
        [problem.union(s, t), problem.intersection(s, t), problem.difference(s, t)].map(Result::unwrap);
    let (size, has, is_part) = (
        problem.cardinality(results[0]).unwrap(),
        problem.contains(s, x + 0).unwrap(),
        problem.is_subset(t, s).unwrap(),
    );
    let mut seen = BTreeSet::new();
    for solution in problem.solutions() {
        let (a, b) = (solution.get(s).unwrap(), solution.get(t).unwrap());
        assert_eq!(results.map(|set| solution.get(set).unwrap()), [&a | &b, &a & &b, &a - &b]);
        assert_eq!(solution[size] as usize, (&a | &b).len());
        assert_eq!((solution[has], solution[is_part]), (a.contains(&solution[x]), b.is_subset(&a)));
        assert!(seen.insert((a, b, solution[x])));
    }
    assert_eq!(seen.len(), 8 * 4 * 2);
}

#[test]
fn floats_mix_with_integers_and_objectives_replace_each_other() {
    let mut problem = Problem::new();
    let (n, f) = (problem.int(0..=5).unwrap(), problem.float(0.0..=f64::INFINITY).unwrap());
    let as_float = problem.float_of(n).unwrap();
    problem.float_linear([(2.0, f), (1.5, as_float)], 6.5..=7.0).unwrap();
    problem.float_linear([(1.0, f), (-1.0, as_float)], f64::NEG_INFINITY..=0.25).unwrap();
    let best = |problem: &Problem| {
        let outcome = problem.solve(&Options::new()).unwrap();
        assert_eq!(outcome.status, Status::Optimal);
        outcome.solution.unwrap()
    };
    for (direction, (int, float)) in [(Direction::Maximize, (2, 2.0)), (Direction::Minimize, (4, 0.25))] {
        problem.set_objective(direction, f).unwrap();
        let solution = best(&problem);
        assert!(solution[n] == int && (solution[f] - float).abs() < 1e-5, "{solution:?}");
        assert_eq!(solution.objective(), Some(Value::Float(solution[f])));
    }
    problem.set_objective(Direction::Maximize, n).unwrap();
    assert_eq!(best(&problem).objective(), Some(Value::Int(4)));
}

#[test]
fn misuse_is_an_error_that_changes_no_solution() {
    let (mut problem, mut other) = (Problem::new(), Problem::new());
    let (x, b) = (problem.int(0..=2).unwrap(), problem.bool());
    let early = problem.solve(&Options::new()).unwrap().solution.unwrap();
    let (foreign, flag, set, float) =
        (other.int(0..=1).unwrap(), other.bool(), other.set(1..=2).unwrap(), other.float(0.0..=1.0).unwrap());
    let own = problem.set([]).unwrap();
    let foreigners = [
        problem.hint(foreign, 1),
        problem.reify(flag).map(drop),
        problem.define(x + foreign).map(drop),
        problem.set_objective(Direction::Minimize, float),
        problem.union(own, set).map(drop).map_err(Error::from),
        problem.circuit([x, foreign]).map_err(Error::from),
        problem.constrain("bool_clause", [[b, flag].into(), [b].into()]).map_err(Error::from),
        problem.solve(&Options::new().assume([flag])).map(drop).map_err(Error::from),
        early.get(flag).map(drop),
        early.get(own).map(drop),
    ];
    assert_eq!(foreigners, [Err(Error::ForeignVariable); 10]);
    let invalid = [
        problem.constrain("no_such_predicate", []),
        problem.constrain("int_eq", [x.into(), b.into()]),
        problem.constrain("int_eq", [x.into(), i64::MIN.into()]),
        problem.constrain("set_in", [x.into(), (0..=i64::MAX).into()]),
        problem.constrain("float_le", [f64::NAN.into(), 1.0.into()]),
        problem.constrain("oriel_circuit", [[[x]].into(), 0.into()]),
        problem.constrain("oriel_circuit_reif", [Argument::from([x]), 0.into(), b.into()]),
        problem.disjunctive([x + 1, x + 2], [1]),
        problem.table([x, x], [vec![0, 0, 1], vec![1]]),
        problem.regular([x], [vec![Some(0)], vec![]], [0]),
        problem.regular([x], [[Some(7)]], [0]),
    ];
    assert_eq!(invalid.map(|result| result.map_err(Error::from)), [Err(Error::InvalidConstraint); 11]);
    assert_eq!(problem.element(x, [0; 0]).err().map(Error::from), Some(Error::EmptyDomain));
    assert_eq!(problem.set(0..).err(), Some(Error::SetTooLarge));
    assert_eq!(problem.set([i64::MAX]).err(), Some(Error::Overflow));
    assert_eq!(problem.hint(x, i64::MIN), Err(Error::Overflow));
    assert_eq!(problem.float(0.0..=f64::NAN).err(), Some(Error::NotFinite));
    assert_eq!(problem.float(1.0..=0.0).err(), Some(Error::EmptyDomain));
    assert_eq!(other.hint(float, f64::INFINITY), Err(Error::NotFinite));
    assert_eq!(problem.solutions().count(), 6);
}

#[test]
fn values_at_the_limit_are_exact() {
    type Statement<'a> = dyn Fn(&mut Problem, [Int; 3]) -> Result<(), Error> + 'a;
    const HALF: i64 = (1 << 58) - 2;
    for min in [HALF - 3, -HALF] {
        let range = || min..=min + 3;
        let problem = |state: &Statement| {
            let mut problem = Problem::new();
            let vars = [(); 3].map(|()| problem.int(range()).unwrap());
            state(&mut problem, vars).unwrap();
            (problem, vars)
        };
        let check = |state: &Statement, holds: &dyn Fn([i64; 3]) -> bool| {
            let expected: Vec<_> =
                super::assignments(range()).into_iter().filter(|&values| holds(values)).collect();
            let (listed, vars) = problem(state);
            let found = listed.solutions().map(|solution| vars.map(|x| solution[x])).collect();
            oracle::assert_same(found, &expected, &min);
            let (optimised, [x, y, _]) = problem(state);
            let best = optimised.minimize(x.max(y) + y).unwrap().last().unwrap();
            assert_eq!(
                Some(best[x].max(best[y]) + best[y]),
                expected.iter().map(|&[x, y, _]| x.max(y) + y).min()
            );
        };
        check(&|p, xs| p.all_different(xs), &|[x, y, z]| x != y && y != z && x != z);
        check(&|p, [x, y, z]| p.all_different([x + y, y + z, x + z]), &|[x, y, z]| {
            x != y && y != z && x != z
        });
        check(&|p, [x, y, z]| p.post(x.eq(y) & z.ne(min + 1)), &|[x, y, z]| x == y && z != min + 1);
        check(&|p, [x, y, z]| p.post(x.eq(min)).and(p.post(y.lt(x) | y.gt(z))), &|[x, y, z]| {
            x == min && y > z
        });
        check(
            &|p, [x, y, z]| {
                let offset = p.define(x - min)?;
                p.post((offset * offset).le(4) | y.gt(z))
            },
            &|[x, y, z]| x - min <= 2 || y > z,
        );
    }
}

/// Raising the bounds a step at a time would take years.
#[test]
fn a_cycle_within_one_conjunction_is_refuted_over_wide_domains() {
    for presolve in [false, true] {
        let mut problem = Problem::new();
        let [x, y, z] = [(); 3].map(|()| problem.int(0..=1 << 50).unwrap());
        let factor = problem.int(1..=9).unwrap();
        problem.post((x * factor).lt(y) & y.lt(z) & z.lt(x)).unwrap();
        let outcome = problem.solve(&Options::new().presolve(presolve)).unwrap();
        assert_eq!(outcome.status, Status::Infeasible);
    }
}

//! A client of the library of release 0.1.0, which uses every public item, trait implementation and auto trait.
//! It must compile and pass as it stands.

use std::fmt::{Debug, Display};
use std::ops::{Index, RangeInclusive};
use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};

use oriel::{
    Condition, Error, Expr, Int, Operand, Problem, Shape, Solution, Solutions, ValueOrder, VariableOrder, sum,
};

fn is_plain_data<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>(_: &T) {}

fn is_copy<T: Copy + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>(_: T) {}

fn same_shape<S>(_: Expr<S>, condition: Condition<S>) -> Condition<S> {
    condition
}

fn is_choice<T: Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>(_: T) {}

fn is_error<T: std::error::Error + Display>(_: T) {}

fn is_unpin<T: Unpin + 'static>(_: &T) {}

fn distance<S: Shape, O: Operand>(a: Expr<S>, b: O) -> Expr<impl Shape + use<S, O>> {
    (a - b).abs()
}

fn twice<S: Shape>(condition: &Condition<S>) -> Condition<impl Shape + use<S>> {
    condition.clone() & condition.clone()
}

/// What is posted on three variables in `-3..=3` has the solutions that `holds` accepts.
#[track_caller]
fn assert_means<S: Shape>(
    condition: impl Fn(Int, Int, Int) -> Condition<S>,
    holds: impl Fn(i64, i64, i64) -> bool,
) {
    let all = (-3..=3).flat_map(|x| (-3..=3).flat_map(move |y| (-3..=3).map(move |z| [x, y, z])));
    let expected: Vec<[i64; 3]> = all.filter(|&[x, y, z]| holds(x, y, z)).collect();
    for learning in [true, false] {
        let mut problem = Problem::default();
        problem.set_learning(learning);
        let vars = [(); 3].map(|()| problem.int(-3..=3).unwrap());
        problem.post(condition(vars[0], vars[1], vars[2])).unwrap();
        let mut found: Vec<_> = problem.solutions().map(|solution| vars.map(|x| solution[x])).collect();
        found.sort_unstable();
        assert_eq!(found, expected);
    }
}

#[test]
fn items_keep_their_signatures_and_traits() {
    let _: fn() -> ! = oriel::main;
    let _: fn(&mut Problem, bool) = Problem::set_learning;
    let int: fn(&mut Problem, RangeInclusive<i64>) -> Result<Int, Error> = Problem::int;
    let solutions: fn(Problem) -> Solutions = Problem::solutions;
    let mut problem = Problem::new();
    let x = int(&mut problem, 4..=4).unwrap();
    is_copy((x, -x, x + 1, x - x, x * x, x * 2, 1 + x, 1 - x, 2 * x, x.abs(), x.max(x)));
    is_plain_data(&(x.min(1), x.le(1), x.lt(x), x.ge(1), x.gt(x), x.eq(1), x.ne(x)));
    is_plain_data(&(!x.le(1), x.le(1).to_int(), x.le(1) & x.ge(0), x.le(1) | x.ge(0)));
    let _ = |condition| is_copy(same_shape(x, condition));
    is_plain_data(&sum([x, x]));
    is_choice((
        VariableOrder::Given,
        VariableOrder::FirstFail,
        ValueOrder::Min,
        ValueOrder::Max,
        ValueOrder::Split,
    ));
    is_choice((Error::EmptyDomain, Error::Overflow, Error::ForeignVariable));
    is_error(Error::Overflow);
    is_unpin(&problem);
    let mut found = solutions(problem);
    is_unpin(&found);
    let solution: Solution = found.next().unwrap();
    is_plain_data(&solution);
    let value: &i64 = Index::index(&solution, x);
    assert_eq!(*value, 4);
    assert!(!format!("{solution:?}").is_empty());
    assert!(found.next().is_none() && found.next().is_none());
}

#[test]
fn operators_keep_their_meaning() {
    assert_means(|x, y, z| (x * y + 2 - z * -3 + x * 0).eq(1 + -z), |x, y, z| x * y + 2 + 3 * z == 1 - z);
    assert_means(
        |x, y, z| x.max(y).gt(z.min(1)) & (4 - y).abs().ne(2 * z),
        |x, y, z| x.max(y) > z.min(1) && (4 - y).abs() != 2 * z,
    );
    assert_means(
        |x, y, z| !x.lt(y) | sum([x, y, z].map(|v| v.ge(1).to_int())).le(0),
        |x, y, z| x >= y || x.max(y).max(z) < 1,
    );
    assert_means(
        |x, y, z| twice(&distance(x, y).ge(distance(z, 1))),
        |x, y, z| (x - y).abs() >= (z - 1).abs(),
    );
    assert_means(|x, y, z| sum([x, y, z]).eq(2), |x, y, z| x + y + z == 2);
    assert_means(|x, y, _| (x + x).ne(y), |x, y, _| 2 * x != y);
    assert_means(|_, _, _| sum(Vec::<Int>::new()).gt(0), |_, _, _| false);
}

#[test]
fn branching_keeps_its_order() {
    let listed = |variables, values| {
        let mut problem = Problem::new();
        let (x, y) = (problem.int(1..=3).unwrap(), problem.int(1..=2).unwrap());
        problem.all_different([x, y]).unwrap();
        problem.branch([x, y], variables, values).unwrap();
        problem.solutions().map(|solution| (solution[x], solution[y])).collect::<Vec<_>>()
    };
    assert_eq!(listed(VariableOrder::FirstFail, ValueOrder::Max), [(3, 2), (1, 2), (3, 1), (2, 1)]);
    assert_eq!(listed(VariableOrder::Given, ValueOrder::Min), [(1, 2), (2, 1), (3, 1), (3, 2)]);
    assert_eq!(listed(VariableOrder::Given, ValueOrder::Split), [(1, 2), (2, 1), (3, 1), (3, 2)]);
}

#[test]
fn minimizing_yields_ever_better_solutions() -> Result<(), Error> {
    let mut problem = Problem::new();
    let marks: Vec<Int> = (0..5).map(|_| problem.int(0..=25)).collect::<Result<_, _>>()?;
    problem.post(marks[0].eq(0))?;
    marks.windows(2).try_for_each(|pair| problem.post(pair[0].lt(pair[1])))?;
    problem
        .all_different((0..5).flat_map(|j| (0..j).map(move |i| (i, j))).map(|(i, j)| marks[j] - marks[i]))?;
    problem.branch(marks.iter().copied(), VariableOrder::Given, ValueOrder::Min)?;
    let rulers: Vec<Vec<i64>> =
        problem.minimize(marks[4])?.map(|ruler| marks.iter().map(|&mark| ruler[mark]).collect()).collect();
    assert_eq!(rulers, [[0, 1, 3, 7, 12], [0, 1, 4, 9, 11]]);

    let mut problem = Problem::new();
    let (width, height) = (problem.int(0..=10)?, problem.int(0..=10)?);
    problem.post((2 * (width + height)).le(14))?;
    let areas: Vec<i64> = problem.minimize(-(width * height))?.map(|s| s[width] * s[height]).collect();
    assert!(areas.is_sorted_by(|a, b| a < b) && areas.last() == Some(&12));
    Ok(())
}

#[test]
fn solutions_are_found_only_as_they_are_asked_for() {
    let mut problem = Problem::new();
    let vars = [(); 40].map(|()| problem.int(0..=1 << 40).unwrap());
    problem.all_different(vars).unwrap();
    assert_eq!(problem.solutions().take(3).count(), 3);
}

#[test]
fn the_widest_values_are_solved_exactly() {
    let mut problem = Problem::new();
    let (x, y) = (problem.int(-(1 << 59)..=1 << 59).unwrap(), problem.int(0..=1 << 58).unwrap());
    problem.post(y.ge((1 << 58) - 1)).unwrap();
    assert_eq!(problem.minimize(x).unwrap().next().map(|solution| solution[y] >> 57 > 0), Some(true));

    let mut problem = Problem::new();
    let (x, y) = (problem.int(0..=1 << 50).unwrap(), problem.int(0..=1 << 50).unwrap());
    problem.post(x.lt(y)).unwrap();
    problem.post(y.lt(x)).unwrap();
    assert_eq!(problem.solutions().count(), 0);
}

#[test]
fn misuse_keeps_its_errors_and_leaves_the_problem_unchanged() {
    let (mut problem, mut other) = (Problem::new(), Problem::new());
    let (x, foreign) = (problem.int(1 << 40..=1 << 40).unwrap(), other.int(0..=1).unwrap());
    assert_eq!(problem.int(RangeInclusive::new(1, 0)).err(), Some(Error::EmptyDomain));
    assert_eq!(problem.int(0..=i64::MAX).err(), Some(Error::Overflow));
    assert_eq!(problem.post((x * x * 0).le(1)), Err(Error::Overflow));
    assert_eq!(problem.post(x.le(i64::MIN)), Err(Error::Overflow));
    assert_eq!(problem.post(x.le(foreign)), Err(Error::ForeignVariable));
    assert_eq!(problem.all_different([x, x, foreign]), Err(Error::ForeignVariable));
    assert_eq!(problem.branch([foreign], VariableOrder::Given, ValueOrder::Min), Err(Error::ForeignVariable));
    assert_eq!(other.minimize(x).err(), Some(Error::ForeignVariable));
    assert_eq!(Error::EmptyDomain.to_string(), "a variable needs at least one value");
    let solutions: Vec<Solution> = problem.solutions().collect();
    assert_eq!(solutions.len(), 1);
    assert!(catch_unwind(|| solutions[0][foreign]).is_err());
}

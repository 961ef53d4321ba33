//! Options, events and outcomes.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::{
    Cancel, Direction, Error, Event, Int, Options, Problem, Status, Value, ValueOrder, VariableOrder, sum,
};

/// Has no solution, which no search shows in a lifetime: the pigeons are kept apart by conditions that presolve cannot
/// see into.
fn endless() -> Problem {
    let mut problem = Problem::new();
    let pigeons = [(); 30].map(|()| problem.int(1..=29).unwrap());
    for (k, &x) in pigeons.iter().enumerate() {
        pigeons[..k].iter().for_each(|&y| problem.post(x.lt(y) | x.gt(y)).unwrap());
    }
    problem
}

/// Each solution is one better than the last.
fn staircase() -> (Problem, Int) {
    let mut problem = Problem::new();
    let (x, y) = (problem.int(0..=9).unwrap(), problem.int(0..=9).unwrap());
    problem.post((x * y).le(50)).unwrap();
    problem.branch([x, y], VariableOrder::Given, ValueOrder::Min).unwrap();
    problem.set_objective(Direction::Maximize, x).unwrap();
    (problem, x)
}

#[test]
fn another_thread_cancels_a_long_run() {
    for threads in [1, 3] {
        let (problem, cancel, (started, is_running)) = (endless(), Cancel::default(), mpsc::channel());
        let options = Options::new().threads(threads).cancel_with(&cancel);
        let canceller = thread::spawn(move || is_running.recv().map(|()| cancel.cancel()));
        let outcome = problem.solve_with(&options, |event| {
            if matches!(event, Event::Progress(statistics) if statistics.failures > 0) {
                // The other thread has gone after the first of these.
                let _ = started.send(());
            }
            Continue(())
        });
        canceller.join().unwrap().unwrap();
        let outcome = outcome.unwrap();
        assert!(outcome.status == Status::Unknown && outcome.statistics.failures > 0, "{outcome:?}");
        assert_eq!(problem.solve(&options).unwrap().status, Status::Unknown);
    }
}

#[test]
fn limits_and_the_callback_stop_a_long_run() {
    let problem = endless();
    let outcome = problem.solve(&Options::new().failure_limit(500)).unwrap();
    assert!(
        outcome.status == Status::Unknown && (500..600).contains(&outcome.statistics.failures),
        "{outcome:?}"
    );
    let timed = Options::new().time_limit(Duration::from_millis(20));
    assert_eq!(problem.solve(&timed).unwrap().status, Status::Unknown);
    assert_eq!(problem.solve_with(&Options::new(), |_| Break(())).unwrap().status, Status::Unknown);
    let mut solutions = problem.solutions_with(timed);
    assert!(solutions.next().is_none());
    assert_eq!(solutions.finish().unwrap().status, Status::Unknown);
    assert_eq!(endless().solutions().finish().unwrap().status, Status::Unknown);
}

#[test]
fn limits_on_solutions_and_on_the_gap_keep_the_best_so_far() {
    let (problem, x) = staircase();
    let best = |options: Options| {
        let outcome = problem.solve(&options.presolve(false)).unwrap();
        (outcome.status, outcome.solution.unwrap()[x], outcome.bound)
    };
    assert_eq!(best(Options::new().solution_limit(3)), (Status::Feasible, 2, Some(Value::Int(9))));
    assert_eq!(best(Options::new().gap_limit(4.0, 0.0)), (Status::Feasible, 5, Some(Value::Int(9))));
    assert_eq!(best(Options::new().free_search()), (Status::Optimal, 9, Some(Value::Int(9))));
}

#[test]
fn the_callback_hears_of_solutions_bounds_and_work() {
    let ((problem, x), mut values, mut bounds, mut nodes) = (staircase(), Vec::new(), Vec::new(), Vec::new());
    let outcome = problem.solve_with(&Options::new().presolve(false), |event| {
        match event {
            Event::Solution(solution) => values.push(solution[x]),
            Event::Bound(bound) => bounds.push(bound),
            Event::Progress(statistics) => nodes.push(statistics.nodes),
        }
        Continue(())
    });
    let statistics = outcome.unwrap().statistics;
    assert_eq!((values, bounds), ((0..=9).collect(), vec![Value::Int(9)]));
    assert!(nodes.is_sorted() && nodes.last() == Some(&statistics.nodes) && statistics.solutions == 10);
}

#[test]
fn an_iterator_searches_no_further_than_it_is_asked() {
    let (problem, x) = staircase();
    let mut solutions = problem.solutions_with(Options::new().presolve(false));
    assert_eq!(solutions.by_ref().take(2).map(|solution| solution[x]).collect::<Vec<_>>(), [0, 1]);
    let outcome = solutions.finish().unwrap();
    assert_eq!((outcome.status, outcome.statistics.solutions), (Status::Feasible, 2));

    let mut problem = Problem::new();
    let x = problem.int(0..=1 << 50).unwrap();
    let mut solutions = problem.solutions_with(Options::new().threads(2));
    assert_ne!(solutions.next().unwrap()[x], solutions.next().unwrap()[x]);
    drop(solutions);
}

#[test]
fn a_core_is_minimal_and_assumptions_last_for_one_run() {
    let mut problem = Problem::new();
    let [x, y] = [(); 2].map(|()| problem.int(0..=5).unwrap());
    let wishes = [
        problem.reify(x.lt(y)),
        problem.reify((x * y).eq(6)),
        problem.reify(y.le(2)),
        problem.reify(x.ge(1)),
        problem.reify(x.ge(4)),
    ]
    .map(Result::unwrap);
    let holds = |x: i64, y: i64| [x < y, x * y == 6, y <= 2, x >= 1, x >= 4];
    let can_hold = |chosen: &[usize]| {
        super::assignments(0..=5).iter().any(|&[x, y]| chosen.iter().all(|&k| holds(x, y)[k]))
    };
    for bits in 0..32 {
        let chosen: Vec<usize> = (0..5).filter(|k| bits >> k & 1 == 1).collect();
        let outcome = problem.solve(&Options::new().assume(chosen.iter().map(|&k| wishes[k]))).unwrap();
        let core: Vec<usize> = outcome.core.iter().map(|&at| chosen[at]).collect();
        if let Some(solution) = outcome.solution {
            assert!(core.is_empty() && chosen.iter().all(|&k| holds(solution[x], solution[y])[k]));
        } else {
            assert!(outcome.status == Status::Infeasible && !can_hold(&core), "{chosen:?}: {core:?}");
            assert!((0..core.len()).all(|at| can_hold(&[&core[..at], &core[at + 1..]].concat())), "{core:?}");
        }
    }
    problem.post(x.gt(5)).unwrap();
    assert_eq!(problem.solve(&Options::new().assume(wishes)).unwrap().core, [0; 0]);
}

#[test]
fn hints_of_every_kind_lead_to_their_solution() {
    let mut problem = Problem::new();
    let (x, b, set) = (problem.int(0..=99).unwrap(), problem.bool(), problem.set(1..=4).unwrap());
    let f = problem.float(0.0..=8.0).unwrap();
    for (int, truth, elements, float) in [(17, true, [1, 4], 2.5), (60, false, [2, 3], 7.25)] {
        problem.clear_hints();
        [
            problem.hint(x, int),
            problem.hint(b, truth),
            problem.hint(set, elements.into()),
            problem.hint(f, float),
        ]
        .into_iter()
        .for_each(Result::unwrap);
        let solution = problem.solve(&Options::new()).unwrap().solution.unwrap();
        assert_eq!(
            (solution[x], solution[b], solution.get(set), solution[f]),
            (int, truth, Ok(elements.into()), float)
        );
    }
}

#[test]
fn linear_sums_reach_the_linear_relaxation() {
    let mut problem = Problem::new();
    let xs = [(); 9].map(|()| problem.int(0..=20).unwrap());
    // Added up, the pairs allow a total of at most 94.
    (0..9).for_each(|k| problem.post((xs[k] + xs[(k + 1) % 9]).le(21)).unwrap());
    problem.post(sum(xs).ge(95)).unwrap();
    let [on, off] = [true, false].map(|lp| {
        problem.solve(&Options::new().presolve(false).linear_relaxation(lp).failure_limit(200)).unwrap()
    });
    assert!(on.status == Status::Infeasible && on.statistics.lp_failures > 0, "{on:?}");
    assert!(off.statistics.failures > on.statistics.failures && off.statistics.lp_failures == 0, "{off:?}");
}

#[test]
fn flatzinc_gives_its_values_by_name() {
    let text = "var 1..3: x :: output_var; var bool: b :: output_var; var set of 1..5: s :: output_var;
        var 1.5..1.5: f :: output_var; array[1..2] of var int: pair :: output_array([1..2]) = [x, 7];
        constraint int_le_reif(x, 2, b); constraint set_eq(s, {1, 2, 5}); solve maximize x;";
    let solution = Problem::from_flatzinc("kinds.fzn", text).unwrap().solutions().last().unwrap();
    let expected = [
        ("x", Value::Int(3)),
        ("b", Value::Bool(false)),
        ("s", Value::Set(vec![1..=2, 5..=5])),
        ("f", Value::Float(1.5)),
        ("pair", Value::Array(vec![Value::Int(3), Value::Int(7)])),
    ];
    assert_eq!(solution.values().collect::<Vec<_>>(), expected);
    assert_eq!((solution.value("b"), solution.value("y")), (Some(Value::Bool(false)), None));
}

#[test]
fn flatzinc_that_cannot_be_read_or_solved_says_why() {
    let error = Problem::from_flatzinc("bad.fzn", "var 1..3: x;\nconstraint int_le(x, y);").err().unwrap();
    assert!(
        error.kind() == Error::InvalidFlatZinc && error.to_string().starts_with("bad.fzn:2:22:"),
        "{error}"
    );
    let text = "var int: x :: output_var; constraint int_lin_le([-1], [x], -4611686018427387904);
        var int: y :: output_var; constraint int_lt(x, y); solve satisfy;";
    let mut solutions = Problem::from_flatzinc("far.fzn", text).unwrap().solutions();
    assert!(solutions.next().is_none());
    assert_eq!(solutions.finish().err().map(Error::from), Some(Error::Unsolvable));
    let unbounded =
        Problem::from_flatzinc("open.fzn", "var float: f :: output_var; solve maximize f;").unwrap();
    assert_eq!(unbounded.solve(&Options::new()).unwrap().status, Status::Unbounded);
}

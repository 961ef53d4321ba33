//! The library against brute force. `tests/promises/` has the tests of the items that the first release had.

mod conditions;
mod globals;
mod solving;

use std::ops::RangeInclusive;

use crate::{DetailedError, Direction, Int, Options, Problem, Status, Value};

fn assignments<const N: usize>(range: RangeInclusive<i64>) -> Vec<[i64; N]> {
    (0..N).fold(vec![[0; N]], |all, at| {
        let with = |mut values: [i64; N], value| {
            values[at] = value;
            values
        };
        all.into_iter().flat_map(|values| range.clone().map(move |value| with(values, value))).collect()
    })
}

/// What `state` posts on `N` variables has the solutions that `holds` accepts, and their optimum, in several settings.
#[track_caller]
fn assert_means<const N: usize>(
    range: RangeInclusive<i64>,
    state: impl Fn(&mut Problem, [Int; N]) -> Result<(), DetailedError>,
    holds: impl Fn([i64; N]) -> bool,
) {
    let all = assignments(range.clone());
    let expected: Vec<[i64; N]> = all.iter().copied().filter(|&values| holds(values)).collect();
    assert!(!expected.is_empty() && expected.len() < all.len(), "{} solutions", expected.len());
    let best = expected.iter().map(|values| values[0] * values[N - 1] - values[1]).max().map(Value::Int);
    let settings = [
        (None, Options::new()),
        (Some(false), Options::new().presolve(false)),
        (Some(true), Options::new().presolve(true).linear_relaxation(true).threads(2).seed(7)),
    ];
    for (learning, options) in settings {
        let mut problem = Problem::new();
        learning.inspect(|&learning| problem.set_learning(learning));
        let vars = [(); N].map(|()| problem.int(range.clone()).unwrap());
        state(&mut problem, vars).unwrap();
        let mut found = Vec::new();
        let outcome = problem.solve_with(&options.clone().all_solutions(), |event| {
            if let crate::Event::Solution(solution) = event {
                found.push(vars.map(|x| solution[x]));
            }
            std::ops::ControlFlow::Continue(())
        });
        found.sort_unstable();
        assert_eq!((outcome.unwrap().status, &found), (Status::AllSolutions, &expected));
        problem.set_objective(Direction::Maximize, vars[0] * vars[N - 1] - vars[1]).unwrap();
        let outcome = problem.solve(&options).unwrap();
        assert_eq!((outcome.status, &outcome.bound), (Status::Optimal, &best));
        assert_eq!(outcome.solution.unwrap().objective(), best);
    }
}

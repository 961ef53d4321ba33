//! The harness for floats. Their solutions cannot be listed, so those on a grid stand in for all.
//!
//! No inference, explanation or nogood may lose a solution on the grid, no search may miss or beat one, and
//! where the variables themselves keep to the grid, the answers are exactly those of brute force.

mod audit;
mod instance;

use std::ops::ControlFlow;

use super::trials;
use crate::model::check::check;
use crate::model::{FloatId, Model, Solution, optimality_gap};
use crate::portfolio::{Learning, Limits, Observer, Options, Outcome, solve};
use instance::{Instance, Sources};

struct Collector<'m> {
    model: &'m Model,
    solutions: Vec<Solution>,
    stops_at_first: bool,
}

impl Observer for Collector<'_> {
    fn solution(&mut self, solution: &Solution, _: &'static str) -> ControlFlow<()> {
        check(self.model, solution).unwrap_or_else(|violation| panic!("{violation}: {solution:?}"));
        self.solutions.push(solution.clone());
        if self.stops_at_first { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Searches in each way, and gives `judge` the solutions and the outcome.
fn in_every_mode(model: &Model, enumerate: bool, mut judge: impl FnMut(&[Solution], Outcome)) {
    for (learning, free) in [(Learning::On, false), (Learning::On, true), (Learning::Off, false)] {
        // Some instances have a tie along a whole curve, which no number of boxes refutes.
        let limits = Limits { failures: (!enumerate).then_some(100), ..Limits::default() };
        let options = Options { learning, free, enumerate, limits, ..Options::small() };
        let stops_at_first = !enumerate && model.float_objective.is_none();
        let mut collector = Collector { model, solutions: Vec::new(), stops_at_first };
        let outcome = solve(model, &options, &mut collector).unwrap();
        judge(&collector.solutions, outcome);
    }
}

#[test]
fn solutions_over_a_grid_are_those_of_brute_force() {
    let mut count = 0;
    trials::run("floats on a grid", 120, |trial| {
        let sources = if trial.rng.bool() { Sources::Integers } else { Sources::Listed };
        let instance = Instance::draw(&mut trial.rng, sources);
        let model = instance.model(trial, "satisfy");
        let key = |values: &[f64]| [0, 1].map(|at| (2.0 * values[at]).round() as i64);
        let expected: Vec<_> = instance.solutions.iter().map(|values| key(values)).collect();
        let unclear: Vec<_> = instance.unclear.iter().map(|values| key(values)).collect();
        in_every_mode(&model, true, |solutions, outcome| {
            let found = solutions.iter().map(|solution| key(&[solution[FloatId(0)], solution[FloatId(1)]]));
            let mut found: Vec<_> = found.filter(|point| !unclear.contains(point)).collect();
            found.sort_unstable();
            assert_eq!(found, expected);
            assert!(outcome == Outcome::Exhausted || !unclear.is_empty());
        });
        count += expected.len() as u64;
    });
    trials::assert_met(count, "solution");
}

#[test]
fn a_continuous_optimum_is_no_worse_than_any_point_of_the_grid() {
    let (mut proofs, mut runs) = (0, 0);
    trials::run("continuous floats", 60, |trial| {
        let instance = Instance::draw(&mut trial.rng, Sources::Continuous);
        let (at, sign) = (trial.rng.usize(..2), if trial.rng.bool() { 1.0 } else { -1.0 });
        let goal = format!("{} v{at}", if sign > 0.0 { "minimize" } else { "maximize" });
        let model = instance.model(trial, &goal);
        let on_grid = instance.solutions.iter().map(|values| sign * values[at]).reduce(f64::min);
        in_every_mode(&model, false, |solutions, outcome| {
            let costs: Vec<f64> =
                solutions.iter().map(|solution| sign * solution[FloatId(at as u32)]).collect();
            assert!(costs.is_sorted_by(|a, b| b < a), "{costs:?}");
            runs += u64::from(on_grid.is_some());
            if let (Some(on_grid), Outcome::Exhausted) = (on_grid, outcome) {
                let best = *costs.last().expect("the model is not unsatisfiable");
                assert!(best - optimality_gap(best) <= on_grid, "{best} is not optimal: see {on_grid}");
                proofs += 1;
            }
        });
    });
    trials::assert_met(proofs, "proof of optimality");
    assert!(10 * proofs >= 8 * runs, "only {proofs} of {runs} searches ended with a proof");
}

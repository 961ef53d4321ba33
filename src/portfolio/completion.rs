//! Completes the printed values of an earlier run to a debug solution, which has a value for every variable.

use std::ops::ControlFlow;

use super::{DebugSolution, Error, Learning, Observer, Options, Statistics, Switch, Views, solve};
use crate::consistency::Settings;
use crate::model::check::check;
use crate::model::{Goal, IntSet, Model, Printed, Solution};
use crate::shared::DebugError;

/// The failures that may go into improving an objective that the printed values leave open.
const PATIENCE: u64 = 10_000;

/// The solution with these printed values, of a model that [`DebugSolution::admit`] accepts. It is sought by the plainest
/// means, so that a fault elsewhere is left for the checks to name.
pub fn complete_debug_solution(model: &Model, printed: &Printed) -> Result<DebugSolution, Error> {
    let mut pinned = model.clone();
    for &(x, value) in &printed.ints {
        let variable = &mut pinned.variables[x.index()];
        variable.domain = variable.domain.intersection(&IntSet::range(value, value));
        variable.unbounded = false;
    }
    for (id, value) in &printed.sets {
        let set = &mut pinned.sets[id.index()];
        if !set.required.is_subset(value) || !value.is_subset(&set.universe) {
            return Err(DebugError::NoSolution.into());
        }
        (set.required, set.universe) = (value.clone(), value.clone());
    }
    let options = Options {
        learning: Learning::On,
        views: Views::Off,
        consistency: Settings::plain(),
        presolve: Switch::Off,
        lp: Switch::Off,
        free: true,
        ..Options::default()
    };
    let mut completion = Completion { is_optimising: model.goal != Goal::Satisfy, ..Completion::default() };
    let outcome = solve(&pinned, &options, &mut completion);
    let Some(solution) = completion.best else {
        return Err(outcome.err().unwrap_or(DebugError::NoSolution.into()));
    };
    check(model, &solution)
        .map_err(|violation| DebugError::Unsound(format!("its completion is wrong: {violation}")))?;
    Ok(DebugSolution::new(solution))
}

#[derive(Default)]
struct Completion {
    is_optimising: bool,
    best: Option<Solution>,
    failures: u64,
}

impl Observer for Completion {
    fn solution(&mut self, solution: &Solution, _: &'static str) -> ControlFlow<()> {
        self.best = Some(solution.clone());
        if self.is_optimising && !self.has_enough() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.failures = statistics.search.failures;
    }

    fn has_enough(&self) -> bool {
        self.best.is_some() && self.failures > PATIENCE
    }
}

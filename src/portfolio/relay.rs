//! Makes several searches in a row look like one to the observer.

use std::ops::ControlFlow;

use super::{Observer, Options, Statistics};
use crate::lower::Lowered;
use crate::model::{Model, OutputItems, Solution, VarId};
use crate::search::Tracers;

pub struct Relay<'a> {
    model: &'a Model,
    observer: &'a mut dyn Observer,
    /// The totals when the last stage ended, and now.
    earlier: Option<Statistics>,
    total: Statistics,
    /// The last solution of the first stage. No later stage passes on one that looks the same.
    pub last: Option<Solution>,
}

impl<'a> Relay<'a> {
    pub fn new(model: &'a Model, observer: &'a mut dyn Observer) -> Self {
        Self { model, observer, earlier: None, total: Statistics::default(), last: None }
    }

    /// Ends a stage that was given `options`, and returns those for the next.
    pub fn next_stage(&mut self, options: &Options) -> Options {
        self.earlier = Some(self.total);
        let failure_limit =
            options.failure_limit.map(|limit| limit.saturating_sub(self.total.search.failures));
        Options { failure_limit, explain_model: false, ..options.clone() }
    }

    fn repeats(&self, solution: &Solution) -> bool {
        let Some(last) = &self.last else { return false };
        self.model.outputs.iter().all(|output| match &output.items {
            OutputItems::Ints(vars) | OutputItems::Bools(vars) => {
                vars.iter().all(|&x| last[x] == solution[x])
            }
            OutputItems::Sets(sets) => sets.iter().all(|&set| last[set] == solution[set]),
            OutputItems::Floats(floats) => floats.iter().all(|&x| last[x] == solution[x]),
        })
    }
}

impl Observer for Relay<'_> {
    fn explanation(&mut self, lines: &[String]) {
        self.observer.explanation(lines);
    }

    fn tracers(&mut self, lowered: &mut Lowered) -> Tracers {
        self.observer.tracers(lowered)
    }

    fn has_enough(&self) -> bool {
        self.observer.has_enough()
    }

    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        if self.earlier.is_none() {
            self.last = Some(solution.clone());
        } else if self.repeats(solution) {
            return ControlFlow::Continue(());
        }
        self.observer.solution(solution)
    }

    fn optimum(&mut self) -> ControlFlow<()> {
        self.observer.optimum()
    }

    fn core(&mut self, assumptions: &[VarId]) {
        self.observer.core(assumptions);
    }

    /// The size of the model and the objective's bound stay those of the first stage.
    fn progress(&mut self, statistics: &Statistics) {
        self.total = self.earlier.unwrap_or(*statistics);
        if self.earlier.is_some() {
            self.total.search.add(&statistics.search);
        }
        self.observer.progress(&self.total);
    }
}

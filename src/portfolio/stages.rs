//! Makes the one or two stages of a run look like one to the observer, and counts their solutions.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Error, Limits, Observer, Options, Outcome, Statistics};
use crate::lower::Lowered;
use crate::model::{Goal, Model, OutputItems, Solution, VarId};
use crate::search::Tracers;

pub struct Stages<'a> {
    model: &'a Model,
    observer: &'a mut dyn Observer,
    /// Once the optimum is proved, a second stage lists the solutions that attain it.
    pub lists_optima: bool,
    /// The solutions that have been passed on and count towards the limit, and that limit.
    count: u64,
    limit: Option<u64>,
    /// The last solution of the first stage, if a second may have to know it. That one does not pass it on again.
    best: Option<Solution>,
    /// The totals when the first stage ended, and now.
    first: Option<Statistics>,
    total: Statistics,
    has_ended: bool,
}

impl<'a> Stages<'a> {
    pub fn new(model: &'a Model, options: &Options, observer: &'a mut dyn Observer) -> Self {
        let wants_one = model.goal == Goal::Satisfy && !options.enumerate;
        Self {
            model,
            observer,
            lists_optima: options.all_optimal && model.goal != Goal::Satisfy,
            count: 0,
            limit: if wants_one { Some(1) } else { options.limits.solutions },
            best: None,
            first: None,
            total: Statistics::default(),
            has_ended: false,
        }
    }

    pub fn best(&self) -> Option<&Solution> {
        self.best.as_ref()
    }

    /// Whether another stage follows if the current one is exhausted.
    pub fn has_sequel(&self) -> bool {
        let is_refuted = self.best.is_none() && self.count == 0;
        self.first.is_none()
            && if is_refuted { !self.model.assumptions.is_empty() } else { self.lists_optima }
    }

    /// Returns the options for the second stage, given those of the first. A debug solution need not be optimal, so it
    /// is left out.
    pub fn begin_second(&mut self, options: &Options) -> Options {
        self.first = Some(self.total);
        let failures = options.limits.failures.map(|limit| limit.saturating_sub(self.total.search.failures));
        let limits = Limits { failures, ..options.limits };
        Options { limits, explain_model: false, all_optimal: false, debug_solution: None, ..options.clone() }
    }

    /// The best solution is the first of the optimal ones.
    pub fn announce_optimum(&mut self) -> ControlFlow<()> {
        self.observer.optimum();
        self.count_solution()
    }

    /// Tells the observer how the run has ended, unless it knows.
    pub fn finish(&mut self, ending: &Result<Outcome, Error>) {
        if !std::mem::replace(&mut self.has_ended, true) {
            self.observer.end(ending);
        }
    }

    fn count_solution(&mut self) -> ControlFlow<()> {
        self.count += 1;
        if self.limit.is_some_and(|limit| self.count >= limit) { Break(()) } else { Continue(()) }
    }

    fn repeats_best(&self, solution: &Solution) -> bool {
        let Some(best) = &self.best else { return false };
        self.model.outputs.iter().all(|output| match &output.items {
            OutputItems::Ints(vars) | OutputItems::Bools(vars) => {
                vars.iter().all(|&x| best[x] == solution[x])
            }
            OutputItems::Sets(sets) => sets.iter().all(|&set| best[set] == solution[set]),
            OutputItems::Floats(floats) => floats.iter().all(|&x| best[x] == solution[x]),
        })
    }
}

impl Observer for Stages<'_> {
    fn explanation(&mut self, lines: &[String]) {
        self.observer.explanation(lines);
    }

    fn tracers(&mut self, lowered: &mut Lowered) -> Tracers {
        self.observer.tracers(lowered)
    }

    fn has_enough(&self) -> bool {
        self.observer.has_enough()
    }

    fn solution(&mut self, solution: &Solution, worker: &'static str) -> ControlFlow<()> {
        if self.lists_optima && self.first.is_none() {
            self.best = Some(solution.clone());
            return self.observer.solution(solution, worker);
        }
        if self.repeats_best(solution) {
            return Continue(());
        }
        self.observer.solution(solution, worker)?;
        self.count_solution()
    }

    fn core(&mut self, assumptions: &[VarId]) {
        self.observer.core(assumptions);
    }

    /// The size of the model and the objective's bound stay those of the first stage.
    fn progress(&mut self, statistics: &Statistics) {
        self.total = self.first.unwrap_or(*statistics);
        if self.first.is_some() {
            self.total.add(statistics);
        }
        self.observer.progress(&self.total);
    }

    fn end(&mut self, ending: &Result<Outcome, Error>) {
        match ending {
            Ok(Outcome::Exhausted) if self.has_sequel() => {}
            _ => self.finish(ending),
        }
    }
}

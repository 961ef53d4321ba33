//! Takes solutions from the search. None reaches the transcript without passing the checker.

use std::ops::ControlFlow;

use super::flags::Wanted;
use super::limits::{Gap, Limits};
use super::transcript::Transcript;
use crate::flatzinc::output::{Statistic, write_core, write_solution};
use crate::lower::Lowered;
use crate::model::check::check;
use crate::model::{Goal, Model, Solution, VarId};
use crate::portfolio::{Observer, Statistics};
use crate::search::Tracers;

pub struct Receiver<'a> {
    model: &'a Model,
    wanted: Wanted,
    limits: Limits,
    transcript: &'static Transcript,
    objective: Option<i64>,
    bound: Option<i64>,
    /// Reused from one solution to the next.
    text: Vec<u8>,
    fault: Option<String>,
}

impl<'a> Receiver<'a> {
    pub fn new(model: &'a Model, wanted: Wanted, limits: Limits, transcript: &'static Transcript) -> Self {
        Self {
            model,
            wanted,
            limits,
            transcript,
            objective: None,
            bound: None,
            text: Vec::new(),
            fault: None,
        }
    }

    /// The message for a solution that failed the check, and so stopped the search.
    pub fn into_fault(self) -> Option<String> {
        self.fault
    }
}

impl Observer for Receiver<'_> {
    fn explanation(&mut self, lines: &[String]) {
        self.transcript.comment(lines);
    }

    fn tracers(&mut self, lowered: &mut Lowered) -> Tracers {
        let profiler = self.transcript.profiler.get().map(|profiler| profiler.tracer(lowered.legend()));
        let report = self.transcript.report.get().map(|report| report.tracer(lowered, &self.model.labels));
        Tracers(profiler.into_iter().chain(report).collect())
    }

    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        if let Err(violation) = check(self.model, solution) {
            self.fault = Some(format!("internal error: a solution failed the check: {violation}"));
            return ControlFlow::Break(());
        }
        let objective = match self.model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) | Goal::Maximize(x) => Some(solution[x]),
        };

        self.objective = objective;
        self.text.clear();
        write_solution(&mut self.text, self.model, solution);
        let count = self.transcript.add_solution(&mut self.text, objective, self.wanted.each);
        if let Some(objective) = objective {
            let objective = Statistic::objective(objective, self.model.float_objective.is_some());
            log::info!("found a solution with objective {objective}");
        }
        if (!self.wanted.optimal && Some(count) == self.wanted.limit) || self.has_enough() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn optimum(&mut self) -> ControlFlow<()> {
        log::info!("the last solution is optimal; listing the others");
        let (count, limit) = (self.transcript.print_best(), self.wanted.limit);
        self.wanted =
            Wanted { limit: limit.map(|limit| limit.saturating_add(count - 1)), each: true, optimal: false };
        if limit == Some(1) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn core(&mut self, assumptions: &[VarId]) {
        let mut text = Vec::new();
        write_core(&mut text, self.model, assumptions);
        self.transcript.keep_core(text);
        log::info!("there is no solution; assumptions to blame: {}", assumptions.len());
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.bound = statistics.search.objective_bound;
        self.transcript.publish(statistics);
    }

    fn has_enough(&self) -> bool {
        self.objective.zip(self.bound).is_some_and(|(best, bound)| {
            self.limits.accepts(Gap::between(best, bound, self.model.float_objective.is_some()))
        })
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;

    #[test]
    fn a_wrong_solution_is_not_counted_and_stops_the_search() {
        let text = b"var 1..3: x :: output_var; var 1..3: y; constraint int_lt(x, y); solve maximize x;";
        let model = crate::flatzinc::read("model.fzn", text).unwrap();
        let transcript = Box::leak(Box::new(Transcript::new(Instant::now(), false)));
        let mut receiver = Receiver::new(
            &model,
            Wanted { limit: None, each: false, optimal: false },
            Limits::default(),
            transcript,
        );
        let solution = |x, y| {
            let values = model.variables.iter().map(|variable| match &*variable.name {
                "x" => x,
                "y" => y,
                _ => variable.domain.value().unwrap(),
            });
            Solution { ints: values.collect(), ..Solution::default() }
        };

        assert!(receiver.solution(&solution(1, 2)).is_continue());
        assert!(receiver.solution(&solution(3, 3)).is_break());
        assert!(receiver.into_fault().unwrap().starts_with("internal error"));
        assert_eq!(transcript.add_solution(&mut Vec::new(), None, false), 2);
    }
}

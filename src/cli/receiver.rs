//! Turns what the solver reports into text for the transcript.

use std::ops::ControlFlow;

use super::transcript::{Ending, Transcript};
use crate::flatzinc::output::{Statistic, write_core, write_solution, write_statistics};
use crate::lower::Lowered;
use crate::model::{Goal, Model, Solution, VarId};
use crate::portfolio::{Error, Observer, Outcome, Statistics};
use crate::search::Tracers;

pub struct Receiver<'a> {
    model: &'a Model,
    /// Otherwise only the last solution is printed, at the end.
    prints_each: bool,
    transcript: &'static Transcript,
    /// Reused from one solution to the next.
    text: Vec<u8>,
    /// While solutions are listed, the log names a worker only when it is another than the last.
    last_finder: Option<&'static str>,
}

impl<'a> Receiver<'a> {
    pub fn new(model: &'a Model, prints_each: bool, transcript: &'static Transcript) -> Self {
        Self { model, prints_each, transcript, text: Vec::new(), last_finder: None }
    }
}

impl Observer for Receiver<'_> {
    fn explanation(&mut self, lines: &[String]) {
        self.transcript.comment(lines);
    }

    fn tracers(&mut self, lowered: &mut Lowered) -> Tracers {
        let profiler =
            self.transcript.profiler.get().map(|profiler| profiler.tracer(lowered.legend(), self.model));
        let report = self.transcript.report.get().map(|report| report.tracer(lowered, &self.model.labels));
        Tracers(profiler.into_iter().chain(report).collect())
    }

    fn solution(&mut self, solution: &Solution, worker: &'static str) -> ControlFlow<()> {
        let objective = match self.model.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) | Goal::Maximize(x) => Some(solution[x]),
        };
        self.text.clear();
        if self.transcript.prints_statistics && objective.is_some() && self.prints_each {
            write_statistics(&mut self.text, [("foundBy", Statistic::Name(worker))]);
        }
        write_solution(&mut self.text, self.model, solution);
        self.transcript.add_solution(&mut self.text, objective, worker, self.prints_each);
        if let Some(objective) = objective {
            let objective = Statistic::objective(objective, self.model.float_objective.is_some());
            log::info!("the {worker} worker found a solution with objective {objective}");
        } else if !self.prints_each || self.last_finder.replace(worker) != Some(worker) {
            log::info!("the {worker} worker found a solution");
        }
        ControlFlow::Continue(())
    }

    fn optimum(&mut self) {
        log::info!("the last solution is optimal; listing the others");
        self.transcript.print_best();
        self.prints_each = true;
    }

    fn core(&mut self, assumptions: &[VarId]) {
        let mut text = Vec::new();
        write_core(&mut text, self.model, assumptions);
        self.transcript.keep_core(text);
        log::info!("there is no solution; assumptions to blame: {}", assumptions.len());
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.transcript.publish(statistics);
    }

    /// Ends the process here, before the solver frees its kernels.
    fn end(&mut self, ending: &Result<Outcome, Error>) {
        self.transcript.end(Ending::of(ending))
    }
}

//! Makes a run on a restricted model look like one on its original.

use std::ops::ControlFlow::{self, Break};

use super::{Error, Observer, Outcome, Statistics};
use crate::lower::Lowered;
use crate::model::check::{Violation, check};
use crate::model::{Model, Solution};
use crate::presolve::Restricted;
use crate::search::Tracers;

/// Calls `run` with an observer for the restricted model. Each of its solutions is expanded, and checked against the
/// original, before `observer` hears of it.
pub fn solutions_of(
    restricted: &Restricted,
    original: &Model,
    observer: &mut dyn Observer,
    run: impl FnOnce(&mut dyn Observer) -> Result<Outcome, Error>,
) -> Result<Outcome, Error> {
    let mut expanding = Expanding { restricted, original, observer, violation: None };
    let ending = run(&mut expanding);
    expanding.violation.map_or(ending, |violation| Err(Error::WrongSolution(violation.to_string())))
}

struct Expanding<'a> {
    restricted: &'a Restricted,
    original: &'a Model,
    observer: &'a mut dyn Observer,
    violation: Option<Violation>,
}

impl Observer for Expanding<'_> {
    fn tracers(&mut self, lowered: &mut Lowered) -> Tracers {
        self.observer.tracers(lowered)
    }

    fn has_enough(&self) -> bool {
        self.observer.has_enough()
    }

    fn solution(&mut self, solution: &Solution, worker: &'static str) -> ControlFlow<()> {
        let whole = self.restricted.expand(solution);
        self.violation = check(self.original, &whole).err();
        if self.violation.is_some() { Break(()) } else { self.observer.solution(&whole, worker) }
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.observer.progress(statistics);
    }

    fn end(&mut self, ending: &Result<Outcome, Error>) {
        if self.violation.is_none() {
            self.observer.end(ending);
        }
    }
}

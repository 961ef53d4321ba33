//! Local search: good solutions to models that are too large to prove. It has no kernel, and proves nothing.
//!
//! | Module | Job |
//! |---|---|
//! | [`sets`], [`formulation`] | Restate the model as a few decisions, functions of them, and rows |
//! | [`moves`] | Change the decisions, and keep the structures that they form |
//! | [`drivers`] | Choose and accept moves |
//! | [`search`] | Gives the drivers their turns |
//! | [`searches`] | Falls back on a plainer formulation |
//! | [`share`] | Says how much work it has earned |
//!
//! This file is the worker, which passes solutions to and from the others.

#[cfg(test)]
mod audit;
mod drivers;
mod formulation;
mod moves;
mod objective;
mod search;
mod searches;
mod sets;
mod share;
mod state;

#[cfg(test)]
pub use audit::audit;

pub(super) use formulation::{Computed, Dependencies};
pub(super) use sets::{Members, expand as expand_sets};

use std::sync::atomic::Ordering;

use super::{Demand, Setup, Turn, Worker, learning};
use crate::analysis::Analysis;
use crate::search::Heuristic;
use crate::shared::{SharedState, Statistics};
use searches::Searches;
pub(super) use share::Earnings;

const NAME: &str = "local-search";

struct LocalSearchWorker<'a> {
    setup: Setup<'a>,
    /// None before its first turn.
    searches: Option<Searches>,
    earnings: Earnings,
    /// The work before which no further solution is handed in, since each is checked and printed.
    quiet_until: u64,
    /// The tree search that runs in its place, if it was to run alone and cannot take the model.
    substitute: Option<Box<dyn Worker + 'a>>,
}

pub fn build(setup: Setup<'_>) -> Option<Box<dyn Worker + '_>> {
    let is_wanted = match setup.options.heuristic {
        Heuristic::Local => true,
        Heuristic::Auto => setup.is_free() && obstacle(setup).is_none() && setup.specialty().improving > 0,
        _ => false,
    };
    (is_wanted && setup.model().on_restart.is_empty()).then(|| {
        // A constant in a table that many look-ups share is only passed over.
        let Analysis { usage, aliases, .. } = setup.analysis;
        let places_of = |x| u64::from(usage[x].degree) / if aliases.value(x).is_some() { 32 } else { 1 };
        let places = setup.model().var_ids().map(places_of).sum();
        let earnings = Earnings::new(setup.options.tuning, setup.size(), places);
        Box::new(LocalSearchWorker { setup, searches: None, earnings, quiet_until: 0, substitute: None }) as _
    })
}

/// Why local search cannot take the model, as far as that can be seen at once.
pub(super) fn obstacle(setup: Setup) -> Option<&'static str> {
    if !setup.model().floats.is_empty() {
        Some("it has float variables")
    } else if setup.enumerates() {
        Some("several solutions are to be listed")
    } else if setup.options.debug_solution.is_some() {
        Some("only a tree search can be checked against a solution")
    } else {
        None
    }
}

impl LocalSearchWorker<'_> {
    fn is_alone(&self) -> bool {
        self.setup.options.heuristic == Heuristic::Local
    }

    fn explains(&self) -> bool {
        self.setup.options.explain_model && self.setup.thread == 0
    }

    fn start(&mut self, shared: &SharedState) {
        let setup = self.setup;
        let started = obstacle(setup)
            .map_or_else(|| Searches::new(setup.analysis, setup.seed(), setup.options.tuning), Err);
        if self.explains() {
            let lines = started
                .as_ref()
                .map_or_else(|cause| vec![format!("stands aside, as {cause}")], Searches::describe);
            let lines: Vec<String> = lines.iter().map(|line| format!("local search: {line}")).collect();
            shared.tell(|observer| observer.explanation(&lines));
        }
        match started {
            Ok(searches) => self.searches = Some(searches),
            Err(cause) if self.is_alone() => {
                if setup.thread == 0 {
                    log::warn!("a tree search runs instead of local search, as {cause}");
                }
                self.substitute = Some(learning::worker(setup));
            }
            Err(_) => {}
        }
    }
}

impl Worker for LocalSearchWorker<'_> {
    fn run(&mut self, budget: u64, shared: &SharedState) -> Turn {
        if shared.is_pure_schedule.load(Ordering::Relaxed) && (self.searches.is_some() || !self.explains()) {
            return Turn::Idle;
        }
        if self.searches.is_none() && self.substitute.is_none() {
            self.start(shared);
            // A turn that came early for the explanation must not change the search.
            if self.explains() && self.searches.is_some() {
                return Turn::Worked(0);
            }
        }
        let (setup, model, is_alone) = (self.setup, self.setup.model(), self.is_alone());
        let Some(searches) = &mut self.searches else {
            return self
                .substitute
                .as_mut()
                .map_or(Turn::Retired, |substitute| substitute.run(budget, shared));
        };
        if shared.best_cost().is_some_and(|cost| searches.best_cost().is_none_or(|own| cost < own))
            && let Some(best) = shared.good_solutions().first()
        {
            searches.adopt(&best.solution, best.cost);
            self.earnings.is_overtaken = true;
        }
        let started = self.earnings.work;
        searches.run_until(started + budget, &shared.stop);
        self.earnings.work = searches.work();
        shared.report(setup.id(NAME), Statistics { moves: searches.moves(), ..Statistics::default() });
        if !is_alone && shared.best_cost().is_none() {
            let is_awaited = shared.near_miss().is_none();
            if let Some(assignment) = searches.near_miss(model, is_awaited) {
                *shared.near_miss() = Some(assignment);
            }
        }
        // Alone it has no failures, so a limit on those counts its moves.
        let is_spent = is_alone && shared.failures_left().is_some_and(|left| searches.moves() >= left);
        let is_done = is_spent || searches.is_done();
        if (is_done || self.earnings.work >= self.quiet_until)
            && let Some(solution) = searches.take_news(model)
        {
            if shared.submit(NAME, &solution, false) {
                self.earnings.note_improvement();
            }
            self.quiet_until = self.earnings.work + self.earnings.overhead;
        }
        if is_done { Turn::Retired } else { Turn::Worked(self.earnings.work - started) }
    }

    fn demand(&mut self, main_work: u64, shared: &SharedState) -> Demand {
        let is_awaited = self.searches.is_none() && self.explains();
        self.earnings.demand(is_awaited, main_work, shared)
    }
}

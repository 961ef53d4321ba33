//! Large-neighbourhood search on sub-models (Shaw 1998). It sets a part of a solution free, makes a model of just that
//! part, and searches it in a fresh kernel. It proves nothing.
//!
//! | Module | Job |
//! |---|---|
//! | [`space`], with [`incidence`], [`decisions`] and [`lines`] | What the model's decisions are, and how they hang together |
//! | [`neighbourhoods`] | Choose what to set free, and which relations to keep |
//! | [`sub_model`] | Builds one sub-model and searches it |
//! | [`walk`] | Improves a solution |
//! | [`repair`] | Makes a first solution of an assignment that violates some constraints |
//! | [`size`], [`share`] | Say how large a neighbourhood is to be, and how much work all have earned |
//!
//! This file is the worker.

mod adviser;
#[cfg(test)]
mod audit;
mod decisions;
mod incidence;
mod lines;
mod neighbourhoods;
mod repair;
mod share;
mod size;
mod space;
mod sub_model;
mod walk;

#[cfg(test)]
pub use audit::{Met, audit};

use std::sync::Arc;

use fastrand::Rng;

use super::{Demand, Setup, Turn, Worker};
use crate::constraints::table::Tables;
use crate::model::{Goal, Solution};
use crate::shared::{Options, SharedState, Statistics};
use neighbourhoods::{Kind, Neighbourhood};
use repair::Repair;
use share::Earnings;
use space::Space;
use sub_model::{Attempt, Findings, SubModel};
use walk::Walk;

const NAME: &str = "lns";
/// The tables are forgotten after this many sub-models, since each may add some of its own.
const TABLES_LIFE: u64 = 200;

struct LnsWorker<'a> {
    setup: Setup<'a>,
    /// None before its first turn.
    space: Option<Space<'a>>,
    repair: Option<Repair>,
    walk: Option<Walk>,
    rng: Rng,
    earnings: Earnings,
    sub_models: u64,
    tables: Arc<Tables>,
}

/// What a step of the walk or of the repair works with.
struct Bench<'a, 's> {
    space: &'a Space<'a>,
    options: &'a Options,
    shared: &'a SharedState<'s>,
    rng: &'a mut Rng,
    /// The sorted tuples of tables, which most sub-models have in common.
    tables: &'a Arc<Tables>,
    /// All that the worker has done.
    work: &'a mut u64,
}

impl Bench<'_, '_> {
    fn search(&mut self, centre: &Solution, neighbourhood: &Neighbourhood, attempt: Attempt) -> Findings {
        match SubModel::new(self.space, centre, neighbourhood, attempt.limit, self.rng, self.work) {
            Some(sub_model) => sub_model.solve(attempt, self),
            None => Findings { solution: None, is_complete: true },
        }
    }

    /// Returns whether it is the best so far.
    fn submit(&mut self, solution: &Solution) -> bool {
        *self.work += 2 * self.space.pass_work();
        self.shared.submit(NAME, &self.space.export(solution), false)
    }
}

pub fn build(setup: Setup<'_>) -> Option<Box<dyn Worker + '_>> {
    setup.wants_improvers().then(|| {
        let (rng, earnings) =
            (Rng::with_seed(setup.seed()), Earnings::new(setup.options.tuning, setup.lowering_work()));
        Box::new(LnsWorker {
            setup,
            space: None,
            repair: None,
            walk: None,
            rng,
            earnings,
            sub_models: 0,
            tables: Arc::default(),
        }) as _
    })
}

impl LnsWorker<'_> {
    fn explains(&self) -> bool {
        self.setup.options.explain_model && self.setup.thread == 0
    }

    fn start(&mut self, shared: &SharedState) {
        let space = Space::new(self.setup.analysis);
        if self.explains() {
            let lines =
                space.as_ref().map_or_else(|cause| vec![format!("stands aside, as {cause}")], describe);
            let lines: Vec<String> = lines.iter().map(|line| format!("{NAME}: {line}")).collect();
            shared.tell(|observer| observer.explanation(&lines));
        }
        self.space = space.ok();
    }
}

fn describe(space: &Space) -> Vec<String> {
    let mut found = vec![format!("{} decisions", space.decisions.len())];
    found.extend(space.families.iter().map(|family| format!("{} lines", family.lines.len())));
    found.extend((space.timeline.len() > 0).then(|| format!("{} times or positions", space.timeline.len())));
    let kinds = Kind::ALL.into_iter().filter(|kind| kind.suits(space)).map(Kind::name);
    let kinds = if space.model.goal == Goal::Satisfy { vec!["repair"] } else { kinds.collect() };
    vec![found.join(", "), format!("neighbourhoods: {}", kinds.join(", "))]
}

impl Worker for LnsWorker<'_> {
    fn run(&mut self, budget: u64, shared: &SharedState) -> Turn {
        if self.space.is_none() {
            self.start(shared);
            // A turn that came early for the explanation must not change the search.
            return if self.space.is_some() { Turn::Worked(0) } else { Turn::Retired };
        }
        let Some(space) = &self.space else { return Turn::Retired };
        let (options, started) = (self.setup.options, self.earnings.work);
        while self.earnings.work < started + budget && !shared.is_over() {
            let mut bench = Bench {
                space,
                options,
                shared,
                rng: &mut self.rng,
                tables: &self.tables,
                work: &mut self.earnings.work,
            };
            let has_gained = match shared.good_solutions().first() {
                Some(best) => Some(self.walk.get_or_insert_with(|| Walk::new(best, &bench)).step(&mut bench)),
                None => self.repair.get_or_insert_with(|| Repair::new(space)).step(&mut bench),
            };
            let Some(has_gained) = has_gained else { return Turn::Idle };
            self.sub_models += 1;
            if self.sub_models.is_multiple_of(TABLES_LIFE) {
                self.tables = Arc::default();
            }
            if has_gained {
                self.earnings.note_gain();
            }
        }
        let mut statistics = Statistics::default();
        statistics.search.neighbourhoods = self.sub_models;
        shared.report(self.setup.id(NAME), statistics);
        Turn::Worked(self.earnings.work - started)
    }

    fn demand(&mut self, main_work: u64, shared: &SharedState) -> Demand {
        let can_start = shared.best_cost().is_some() || self.repair.is_some() || shared.near_miss().is_some();
        let is_awaited = self.space.is_none() && self.explains();
        let share = self.earnings.share(main_work, can_start, shared);
        Demand { share: if is_awaited { 1.0 } else { share }, overhead: self.earnings.overhead }
    }
}

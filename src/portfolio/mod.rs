//! From a model to its solutions: [`solve`] presolves and analyses it, and has workers take turns on it.
//!
//! A run keeps nothing once it returns, and runs share nothing. So `solve` may be called again, on many threads at once,
//! or from inside another run.

mod blame;
mod completion;
mod expanding;
mod outlook;
mod scheduler;
mod stages;
mod timer;

pub use completion::complete_debug_solution;

pub use crate::analysis::Views;
pub use crate::presolve::Switch;
pub use crate::search::Heuristic;
pub use crate::shared::{
    DebugSolution, Error, Gap, Learning, Limits, Observer, Options, Outcome, Statistics,
};

use std::borrow::Cow;

use crate::analysis::{Analysis, Policy, escaping_variable};
use crate::cancel::Cancel;
use crate::lower::{Lowered, lower};
use crate::model::{Goal, IntSet, Model, VarId};
use crate::presolve::{Fixings, Request, reduce};
use crate::shared::SharedState;
use crate::workers::{Build, KINDS};
use stages::Stages;

/// Tells the observer of each solution, once the checker has accepted it, until the search is complete, a limit is met
/// or [`Options::cancel`] is cancelled.
pub fn solve(model: &Model, options: &Options, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    solve_with(KINDS, model, options, observer)
}

/// The same, with these kinds of worker in place of the usual ones.
pub fn solve_with(
    kinds: &[Build],
    model: &Model,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    let options = Options { cancel: options.cancel.child(), ..options.clone() };
    let mut stages = Stages::new(model, &options, observer);
    let ending = timer::within(options.limits.time, &options.cancel, || {
        in_stages(kinds, model, &options, &mut stages)
    });
    stages.finish(&ending);
    ending
}

/// The first stage takes the assumptions as constraints, so that a model with solutions loses nothing by them: every
/// thread, worker and reduction applies. A second may find the assumptions to blame, or list the optimal solutions.
fn in_stages(
    kinds: &[Build],
    model: &Model,
    options: &Options,
    stages: &mut Stages,
) -> Result<Outcome, Error> {
    if stages.lists_optima && !model.on_restart.is_empty() {
        return Err(Error::AllOptimal("a model with `on_restart` constraints"));
    }
    if stages.lists_optima && model.float_objective.is_some() {
        return Err(Error::AllOptimal("a float objective"));
    }
    if model.annotations.neighbourhood.is_some() && model.goal == Goal::Satisfy {
        log::warn!("`relax_and_reconstruct` is ignored, as there is no objective to improve");
    }
    let required = requiring(model, &model.assumptions);
    let outcome = run(
        kinds,
        &required,
        &Options { all_optimal: options.all_optimal && !stages.lists_optima, ..options.clone() },
        stages,
    )?;
    if outcome != Outcome::Exhausted || !stages.has_sequel() {
        return Ok(outcome);
    }
    let options = stages.begin_second(options);
    let (Some(best), Goal::Minimize(objective) | Goal::Maximize(objective)) = (stages.best(), model.goal)
    else {
        return blame::find_core(model, &options, stages).map(|()| Outcome::Exhausted);
    };
    // This is a run of its own, so nothing that the first learnt or gave up on can hide a solution from it.
    let level =
        required.restrict(&Fixings { ints: vec![(objective, best[objective])], ..Fixings::default() });
    if stages.announce_optimum().is_break() {
        return Ok(Outcome::Stopped);
    }
    let Some(mut level) = level else { return Ok(Outcome::Exhausted) };
    level.model.goal = Goal::Satisfy;
    let options = Options { enumerate: true, ..options };
    expanding::solutions_of(&level, model, stages, |observer| run(kinds, &level.model, &options, observer))
}

/// The model with these variables true, and no assumptions.
fn requiring<'m>(model: &'m Model, vars: &[VarId]) -> Cow<'m, Model> {
    if model.assumptions.is_empty() {
        return Cow::Borrowed(model);
    }
    let mut model = model.clone();
    model.assumptions.clear();
    for x in vars {
        let domain = &mut model.variables[x.index()].domain;
        *domain = domain.intersection(&IntSet::range(1, 1));
    }
    Cow::Owned(model)
}

/// One stage, on a model without assumptions.
fn run(
    kinds: &[Build],
    model: &Model,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    // A chosen consistency is meant for the constraints as they were stated.
    let is_as_stated = !model.consistency_specs.is_empty()
        || (options.presolve == Switch::Auto && !options.consistency.spec.is_auto());
    let request = Request {
        presolve: if is_as_stated { Switch::Off } else { options.presolve },
        symmetry: options.symmetry,
        free: options.frees_search(),
        needs_all_solutions: options.all_optimal
            || options.debug_solution.is_some()
            || (options.enumerate && model.goal == Goal::Satisfy),
    };
    let reduced = reduce(model, request);
    let analysis = Analysis::of(&reduced.model);
    let shared = SharedState::new(model, Some(&reduced.restorer), options, observer);
    scheduler::run(kinds, &analysis, options, &shared);
    shared.into_ending()
}

/// A line for each output variable, with its domain after propagation at the root. None if that fails.
pub fn root_domains(model: &Model, options: &Options) -> Result<Option<Vec<String>>, Error> {
    let learning = options.learning != Learning::Off;
    let policy =
        Policy { views: options.views, learning, free: true, enumerate: true, tuning: options.tuning };
    let analysis = Analysis::of(model);
    match lower(&analysis, policy, &options.consistency, false, &Cancel::default())?
        .and_then(Lowered::root_domains)
    {
        None => escaping_variable(model, None).map_or(Ok(None), |x| Err(Error::out_of_range(model, x))),
        lines => Ok(lines),
    }
}

//! MiniZinc's `assume`.
//!
//! The assumptions are first solved as plain constraints, so that a model with solutions loses nothing by them:
//! every thread, heuristic and reduction applies. If there is no solution, one learning search takes them as
//! decisions to see which are to blame, and then tries to do without each of those in turn.

use super::alone::Alone;
use super::relay::Relay;
use super::{Error, Heuristic, Observer, Options, Outcome};
use crate::analysis::escaping_variable;
use crate::model::{Goal, IntSet, Model, VarId};
use crate::search::{Pause, Style};

/// Shrinking a core may take this much work, or twice what finding it took.
const LEAST_BUDGET: u64 = 100_000_000;
/// One attempt may take this part of the budget.
const ATTEMPTS: u64 = 8;

pub fn solve(model: &Model, options: &Options, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    let mut relay = Relay::new(model, observer);
    let first = Options { has_sequel: true, ..options.clone() };
    let outcome = super::solve(&requiring(model, &model.assumptions), &first, &mut relay)?;
    if outcome == Outcome::Exhausted && relay.last.is_none() {
        let options = relay.next_stage(options);
        blame(model, &options, &mut relay)?;
    }
    Ok(outcome)
}

/// The model with these variables true, and no assumptions.
fn requiring(model: &Model, vars: &[VarId]) -> Model {
    let mut model = model.clone();
    model.assumptions.clear();
    for x in vars {
        let domain = &mut model.variables[x.index()].domain;
        *domain = domain.intersection(&IntSet::range(1, 1));
    }
    model
}

/// Reports ever smaller cores. The assumptions have no solution.
fn blame(model: &Model, options: &Options, observer: &mut dyn Observer) -> Result<(), Error> {
    let mut core = model.assumptions.clone();
    core.sort();
    core.dedup();
    observer.core(&core);
    // A box that is dropped undecided would put the blame on too few.
    if !model.floats.is_empty() {
        return Ok(());
    }
    let mut model = model.clone();
    (model.goal, model.float_objective) = (Goal::Satisfy, None);
    // Without some of the assumptions, solutions may lie beyond the range that is searched.
    let is_unbounded = model.variables.iter().any(|variable| variable.unbounded);
    let is_sure =
        |core: &[VarId]| !is_unbounded || escaping_variable(&requiring(&model, core), None).is_none();

    let options = Options { enumerate: false, ..options.clone() };
    let Some(mut alone) = Alone::start(&model, &options, Style::Free(Heuristic::Activity), observer)? else {
        if is_sure(&[]) {
            observer.core(&[]);
        }
        return Ok(());
    };
    alone.search.failure_limit = options.failure_limit.unwrap_or(u64::MAX);
    let Some(first) = refute(&mut alone, &core, u64::MAX, observer).filter(|core| is_sure(core)) else {
        return Ok(());
    };
    core = first;
    observer.core(&core);

    let spent = alone.search.store().work;
    let budget = LEAST_BUDGET.max(2 * spent);
    for x in core.clone() {
        let Ok(position) = core.binary_search(&x) else { continue };
        let work = alone.search.store().work;
        if work > spent + budget || alone.search.statistics().failures >= alone.search.failure_limit {
            break;
        }
        let others = [&core[..position], &core[position + 1..]].concat();
        if let Some(smaller) =
            refute(&mut alone, &others, work + budget / ATTEMPTS, observer).filter(|core| is_sure(core))
        {
            core = smaller;
            observer.core(&core);
        }
    }
    Ok(())
}

/// Those of `vars`, sorted, that cannot all be true. None if all can, or at a limit.
fn refute(
    alone: &mut Alone,
    vars: &[VarId],
    work_limit: u64,
    observer: &mut dyn Observer,
) -> Option<Vec<VarId>> {
    alone.search.reassume(vars.iter().map(|x| alone.places[x].at_least(1)).collect());
    loop {
        let (pause, statistics) = (alone.search.resume(), alone.statistics());
        observer.progress(&statistics);
        if pause == Pause::Exhausted {
            let mut core: Vec<VarId> = alone.search.core().iter().map(|&index| vars[index]).collect();
            core.sort();
            return Some(core);
        }
        let is_spent = alone.search.store().work >= work_limit
            || statistics.search.failures >= alone.search.failure_limit;
        if pause == Pause::Solution || is_spent {
            return None;
        }
    }
}

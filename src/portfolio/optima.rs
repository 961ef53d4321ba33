//! Every optimal solution: one search proves the optimum, and a second lists the solutions that attain it.
//!
//! The second is a run of its own, so nothing that the first learnt or gave up on can hide a solution from it.

use super::relay::Relay;
use super::{Error, Observer, Options, Outcome};
use crate::model::{Goal, IntSet, Model, VarId};

pub fn solve(
    model: &Model,
    objective: VarId,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    if !model.on_restart.is_empty() {
        return Err(Error::AllOptimal("a model with `on_restart` constraints"));
    }
    if model.float_objective.is_some() {
        return Err(Error::AllOptimal("a float objective"));
    }
    let mut relay = Relay::new(model, observer);
    let options = Options { all_optimal: false, ..options.clone() };
    let outcome = super::solve(model, &Options { has_sequel: true, ..options.clone() }, &mut relay)?;
    let (Outcome::Exhausted, Some(optimum)) = (outcome, relay.last.as_ref().map(|best| best[objective]))
    else {
        return Ok(outcome);
    };
    if relay.optimum().is_break() {
        return Ok(Outcome::Stopped);
    }
    let mut level = model.clone();
    level.goal = Goal::Satisfy;
    let variable = &mut level.variables[objective.index()];
    (variable.domain, variable.unbounded) = (IntSet::range(optimum, optimum), false);
    // A known solution need not be an optimal one.
    super::solve(&level, &Options { enumerate: true, known: None, ..relay.next_stage(&options) }, &mut relay)
}

//! Finds out whether an exhausted search may owe its answer to the range of Oriel's integers.
//!
//! The kernel confines `var int` to `±LIMIT`, so "no more solutions" means only "none in that range".
//! Whether there are others is undecidable in general. This module propagates intervals with no such
//! confinement, in time linear in the model, and reports positive evidence: merely having no bound is not
//! evidence, or no model with a `var int` could ever be proved unsatisfiable.

mod interval;
mod naming;
mod polynomials;
mod rules;
#[cfg(test)]
mod tests;

pub use naming::nearest_named;

use std::collections::VecDeque;

use crate::model::{Comparison, Constraint, FloatRelation, Function, Goal, LIMIT, Model, Relation, VarId};
use interval::{INFINITE, Interval, VAST};
use rules::{Empty, Intervals};

/// A constraint is revised at most `REVISIONS` times in each of `ROUNDS` rounds, so cycles cannot creep.
/// One that is woken too often waits for the next round, and so still sees what the others settle on.
const ROUNDS: usize = 6;
const REVISIONS: u8 = 2;

/// An objective value or a coefficient this large, with nothing to bound it, points to the range.
const SUSPICIOUS: i128 = 1 << 40;

/// An unbounded variable that must or may lie beyond `±LIMIT` in a solution that the search could not
/// see. `best` is the objective value that the search proved optimal, if any.
pub fn escaping_variable(model: &Model, best: Option<i64>) -> Option<VarId> {
    if !model.variables.iter().any(|variable| variable.unbounded) {
        return None;
    }
    if let Some(x) = driven_by_a_float(model, best) {
        return Some(x);
    }
    let mut intervals = Intervals::new(model).ok()?;
    let improvement = match (model.goal, best.map(i128::from)) {
        (Goal::Minimize(objective), Some(best)) => Some((objective, Interval::at_most(best - 1))),
        (Goal::Maximize(objective), Some(best)) => Some((objective, Interval::at_least(best + 1))),
        _ => None,
    };
    if let Some((objective, better)) = improvement {
        intervals.narrow(objective, better).ok()?;
    }
    propagate(model, &mut intervals).ok()?;
    let optimum = improvement.map(|(objective, _)| objective).zip(best);
    evidence(model, &mut intervals, optimum)?;
    polynomials::bound_variables(model, &mut intervals).ok()?;
    evidence(model, &mut intervals, optimum)
}

/// The ends of these variables that nothing in the model bounds: each with whether it is the upper one.
pub fn open_ends(model: &Model, vars: impl Iterator<Item = VarId>) -> Vec<(VarId, bool)> {
    let vars: Vec<VarId> = vars.filter(|&x| model[x].unbounded).collect();
    let Some(Ok(mut intervals)) = (!vars.is_empty()).then(|| Intervals::new(model)) else {
        return Vec::new();
    };
    if propagate(model, &mut intervals).is_err() {
        return Vec::new();
    }
    let is_open =
        |&(x, is_upper): &(VarId, bool)| if is_upper { intervals[x].max } else { -intervals[x].min } >= VAST;
    vars.into_iter().flat_map(|x| [(x, false), (x, true)]).filter(is_open).collect()
}

/// `optimum` is the objective, and the value that the intervals improve on.
fn evidence(model: &Model, intervals: &mut Intervals, optimum: Option<(VarId, i64)>) -> Option<VarId> {
    // The modeller's own names say more than the flattener's.
    let first = |evidence: fn(Interval) -> bool| {
        model.var_ids().filter(|&x| evidence(intervals[x])).min_by_key(|&x| model[x].introduced)
    };
    first(must_escape)
        .or_else(|| first(may_escape))
        .or_else(|| match optimum {
            Some((objective, best)) => (i128::from(best).abs() > SUSPICIOUS
                && intervals[objective].is_infinite())
            .then_some(objective),
            None => model.constraints.iter().find_map(|constraint| fast_growing(constraint, intervals)),
        })
        .or_else(|| model.constraints.iter().find_map(|c| intervals.find_under_control(c, must_escape)))
}

/// An unbounded integer that is tied to a float which is declared to reach beyond the range, or which has
/// no bound while a float objective came out huge.
fn driven_by_a_float(model: &Model, best: Option<i64>) -> Option<VarId> {
    let is_huge = |best| crate::ordinal::value(best).abs() > SUSPICIOUS as f64;
    let is_suspicious = model.float_objective.is_some() && best.is_some_and(is_huge);
    model.constraints.iter().find_map(|constraint| match constraint.relation {
        Relation::Float(FloatRelation::OfInt(int, x) | FloatRelation::Rounded(_, x, int))
            if model[int].unbounded =>
        {
            let (min, max) = model[x].domain.bounds()?;
            let escapes = |end: f64| end.abs() > LIMIT as f64 && (end.abs() < f64::MAX || is_suspicious);
            (escapes(min) || escapes(max)).then_some(int)
        }
        _ => None,
    })
}

fn must_escape(interval: Interval) -> bool {
    interval.magnitude().min > i128::from(LIMIT)
}

fn may_escape(interval: Interval) -> bool {
    [interval.min, interval.max].iter().any(|end| (i128::from(LIMIT) + 1..INFINITE).contains(&end.abs()))
}

/// A variable that grows so fast with another that the range leaves that other only a few values, all
/// of which a search can try.
fn fast_growing(constraint: &Constraint, intervals: &Intervals) -> Option<VarId> {
    let is_free = |x: VarId| intervals[x].is_infinite();
    match constraint.relation {
        Relation::Linear { ref terms, comparison: Comparison::Eq, .. } => {
            let free =
                || terms.iter().filter(|&&(a, x)| a != 0 && is_free(x)).map(|&(a, x)| (a.unsigned_abs(), x));
            let (gentlest, steepest) = (free().min()?, free().max()?);
            (i128::from(steepest.0 / gentlest.0) >= SUSPICIOUS).then_some(gentlest.1)
        }
        Relation::Equals(Function::Times(x, y), z) => {
            let is_steep = |x, y| is_free(x) && (is_free(y) || intervals[y].magnitude().min >= SUSPICIOUS);
            (is_free(z) && (is_steep(x, y) || is_steep(y, x))).then_some(z)
        }
        Relation::Equals(Function::Pow(_, y), z) => (is_free(z) && intervals[y].max > 2).then_some(z),
        _ => None,
    }
}

fn propagate(model: &Model, intervals: &mut Intervals) -> Result<(), Empty> {
    // The constraints to wake when a variable changes. Waking empties the list, and a revision puts the
    // constraint back, so waking never costs more than revising did.
    let mut watchers: Vec<Vec<usize>> = vec![Vec::new(); model.variables.len()];
    let count = model.constraints.len();
    let (mut postponed, mut is_queued) = (VecDeque::from_iter(0..count), vec![true; count]);
    for _ in 0..ROUNDS {
        let (mut queue, mut revisions) = (std::mem::take(&mut postponed), vec![0; count]);
        while let Some(index) = queue.pop_front() {
            let constraint = &model.constraints[index];
            constraint.for_each_var(&mut |x| {
                if intervals[x].value().is_none() {
                    watchers[x.index()].push(index);
                }
            });
            is_queued[index] = false;
            revisions[index] += 1;
            intervals.revise(constraint)?;
            for woken in intervals.take_changes().flat_map(|x| std::mem::take(&mut watchers[x.index()])) {
                if !std::mem::replace(&mut is_queued[woken], true) {
                    if revisions[woken] < REVISIONS { &mut queue } else { &mut postponed }.push_back(woken);
                }
            }
        }
    }
    Ok(())
}

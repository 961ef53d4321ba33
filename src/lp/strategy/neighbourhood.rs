//! Branch and bound around the best solution, within the search's own kernel.
//!
//! The columns in which that solution agrees with the LP's are kept (Danna, Rothberg and Le Pape 2005). Then more are kept or freed,
//! in a run of neighbouring columns or at random, until the neighbourhood has a size that is about as often exhausted as not.

use super::Lead;
use crate::constraints::relaxation::Column;
use crate::kernel::{Atom, Update};
use crate::lp::propagator::LpPropagator;
use crate::lp::{Lp, Split};
use crate::search::{Context, Ending, Move};

/// The failures that one neighbourhood may take.
const PATIENCE: u64 = 150;

pub struct Neighbourhood {
    /// The part of the columns that is free.
    size: f64,
    /// The last split that was taken, with its side, until its outcome is known.
    pending: Option<(Split, bool)>,
    /// The LP waits while the assumptions are made.
    is_waiting: bool,
}

impl Default for Neighbourhood {
    fn default() -> Self {
        Self { size: 0.2, pending: None, is_waiting: false }
    }
}

impl Lead for Neighbourhood {
    fn is_ready(&self, cx: &Context) -> bool {
        cx.objective.as_ref().is_some_and(|objective| objective.best().is_some() && !objective.is_probing())
            && cx.engine.store.is_learning()
    }

    fn begin(&mut self, lp: &Lp, cx: &mut Context) {
        let mut values = best_values(lp, cx);
        let (count, rng) = (values.len(), &mut cx.chooser.rng);
        if rng.bool() {
            values.rotate_left(rng.usize(..count.max(1)));
        } else {
            rng.shuffle(&mut values);
        }
        if rng.u8(..4) > 0 {
            values.sort_by_key(|value| value.1);
        }
        let free = (self.size * count as f64).ceil() as usize;
        cx.assumptions.suppose(values.into_iter().skip(free).flat_map(|value| value.0));
        let round = &mut cx.round;
        (round.is_local, round.needs_all_assumptions, round.probes_objective) = (true, true, false);
        (round.failure_limit, round.work_limit) =
            (cx.statistics.failures + PATIENCE, round.work_limit + round.work_limit - round.started);
        (self.pending, self.is_waiting) = (None, true);
        lp.pause(true);
    }

    fn next(&mut self, lp: &Lp, cx: &mut Context) -> Option<Move> {
        if std::mem::take(&mut self.is_waiting) {
            lp.pause(false);
            return Some(Move::Propagate);
        }
        self.pending.take().inspect(|(split, is_up)| lp.note_outcome(split, *is_up, false));
        self.pending = lp.split(&cx.engine.store).map(|split| (split, split.is_up_first));
        self.pending.map(|(split, is_up)| Move::Decide(cx.engine.store.normalize(split.up.is(is_up))))
    }

    fn on_conflict(&mut self, lp: &Lp, _: &Context) {
        self.pending.take().inspect(|(split, is_up)| lp.note_outcome(split, *is_up, true));
        self.is_waiting = true;
        lp.pause(true);
    }

    fn end(&mut self, _: &Lp, _: &mut Context, ending: Ending) -> Update {
        match ending {
            Ending::Refuted => self.size = (1.15 * self.size).min(0.9),
            Ending::Limit => self.size = (self.size / 1.15).max(0.001),
            Ending::Solution | Ending::Interrupted => {}
        }
        Ok(())
    }
}

/// For each open integer column: the atoms that keep it as in the best solution, and whether the LP's last solution agrees.
fn best_values(lp: &Lp, cx: &Context) -> Vec<([Atom; 2], bool)> {
    let (LpPropagator { program, .. }, store) = (&*lp.0.borrow(), &cx.engine.store);
    let value = |column: u32| {
        let kind = program.relaxation.columns[column as usize];
        let (min, max) = kind.bounds(store);
        let x = kind.var().filter(|_| kind.is_integer() && min < max)?;
        let best = cx.chooser.phase(x.into(), store);
        let (atoms, best) = match kind {
            Column::Int(side) => {
                ([x.signed().at_least(best), x.signed().at_most(best)], side.orient(best) as f64)
            }
            _ => {
                let atom = kind.at_least(1)?;
                ([atom.is(atom.holds_for(best)); 2], f64::from(atom.holds_for(best)))
            }
        };
        let relaxed = program.slot(column).map_or(min as f64, |slot| program.value_at(slot));
        Some((atoms, (relaxed - best).abs() < 0.1))
    };
    (1..program.root.len() as u32).filter_map(value).collect()
}

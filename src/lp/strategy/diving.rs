//! Diving for a solution: rounds one fractional value after another, each time the one that does least harm (Berthold 2006).

use super::Lead;
use crate::kernel::{Atom, Store};
use crate::lp::Lp;
use crate::lp::branching::{Split, splits};
use crate::lp::propagator::LpPropagator;
use crate::search::{Context, Move};

/// The failures after which a dive is given up.
const PATIENCE: u64 = 20;

/// What counts as harm. Each dive takes the next.
#[derive(Clone, Copy)]
enum Harm {
    /// The way up to the next integer.
    Distance,
    /// The expected rise of the objective, beside that on the other side.
    Rise,
    /// The way to the value in the best solution.
    Deviation,
}

const HARMS: [Harm; 3] = [Harm::Deviation, Harm::Distance, Harm::Rise];

#[derive(Default)]
pub struct Diving {
    dives: usize,
}

impl Lead for Diving {
    fn begin(&mut self, _: &Lp, cx: &mut Context) {
        self.dives += 1;
        cx.round.failure_limit = cx.statistics.failures + PATIENCE;
        // A dive that is cut short has gained nothing.
        cx.round.work_limit = u64::MAX;
    }

    fn next(&mut self, lp: &Lp, cx: &mut Context) -> Option<Move> {
        let harm = HARMS[self.dives % HARMS.len()];
        let (mut noise, store) = (cx.chooser.rng.fork(), &cx.engine.store);
        let rounding = least_harm(lp, store, |split, [down, up]| {
            let (is_up, harm) = match harm {
                Harm::Distance => (true, 1.0 - split.fraction),
                Harm::Rise => (up <= down, (down.min(up) + 1e-9) / (down.max(up) + 1e-9)),
                Harm::Deviation if cx.chooser.as_preferred(split.up, store) == split.up => {
                    (true, 1.0 - split.fraction)
                }
                Harm::Deviation => (false, split.fraction),
            };
            (split.up.is(is_up), harm * (1.0 + 0.5 * noise.f64()))
        });
        rounding.map(|atom| Move::Decide(store.normalize(atom)))
    }
}

/// `rate` gets each split with its expected rises, and gives a side and its harm. Wide columns come last.
fn least_harm(lp: &Lp, store: &Store, mut rate: impl FnMut(&Split, [f64; 2]) -> (Atom, f64)) -> Option<Atom> {
    let LpPropagator { program, pseudo_costs, .. } = &mut *lp.0.borrow_mut();
    let rated = splits(program, store).into_iter().map(|(_, split)| {
        let (atom, harm) = rate(&split, pseudo_costs.rises(&split, program));
        (atom, harm + if split.is_wide(program) { 2.0 } else { 0.0 })
    });
    rated.min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
}

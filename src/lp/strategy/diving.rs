//! Diving for a solution: rounds one fractional value after another, each time the one that does least harm (Berthold 2006).

use super::Lead;
use crate::kernel::Store;
use crate::lp::Lp;
use crate::lp::branching::{Split, splits};
use crate::lp::propagator::LpPropagator;
use crate::search::{Context, Ending, Move};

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
        let (candidates, store) = (candidates(lp, &cx.engine.store), &cx.engine.store);
        // Each rounding may only move the fraction on, through wide domains.
        if store.level() as usize > 100 + 2 * lp.0.borrow().program.root.len() {
            return Some(Move::Restart(Ending::Limit));
        }
        let rated = candidates.into_iter().map(|Candidate { split, rises: [down, up], is_wide }| {
            let (is_up, harm) = match harm {
                Harm::Distance => (true, 1.0 - split.fraction),
                Harm::Rise => (up <= down, (down.min(up) + 1e-9) / (down.max(up) + 1e-9)),
                Harm::Deviation if cx.chooser.as_preferred(split.up, store) == split.up => {
                    (true, 1.0 - split.fraction)
                }
                Harm::Deviation => (false, split.fraction),
            };
            (split.up.is(is_up), harm * (1.0 + 0.5 * cx.chooser.rng.f64()) + if is_wide { 2.0 } else { 0.0 })
        });
        rated.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(atom, _)| Move::Decide(store.normalize(atom)))
    }
}

struct Candidate {
    split: Split,
    /// Those that the objective is expected to make, down and up.
    rises: [f64; 2],
    /// Such columns come last.
    is_wide: bool,
}

fn candidates(lp: &Lp, store: &Store) -> Vec<Candidate> {
    let LpPropagator { program, pseudo_costs, .. } = &mut *lp.0.borrow_mut();
    let candidate = |(_, split): (_, Split), program: &_| Candidate {
        split,
        rises: pseudo_costs.rises(&split, program),
        is_wide: split.is_wide(program),
    };
    splits(program, store).into_iter().map(|split| candidate(split, program)).collect()
}

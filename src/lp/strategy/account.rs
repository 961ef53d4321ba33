//! When the LP is built and switched on, and what share of the work it earns.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::kernel::Engine;
use crate::lp::Lp;
use crate::search::Context;
use crate::views::{IntVar, View};

/// Its share of the work while it is on trial, and the least and the most that it can earn.
const TRIAL_SHARE: f64 = 0.1;
const SHARES: (f64, f64) = (0.01, 3.0);
/// The trial ends when the root is solved. Until then, its share falls a little with each round after this many.
const TRIAL_ROUNDS: u64 = 4;
/// From this much work on, the share on trial grows, up to threefold: a run that ends with no proof should end with a bound.
const LONG_RUN: u64 = 60_000_000;
/// A thread that is set aside for it multiplies its share by this.
const EAGERNESS: f64 = 5.0;
/// Probing gets one part in this many of the work so far, whenever that has grown fourfold.
const PROBING_PARTS: u64 = 20;

/// When the LP is switched on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// In rounds of its own, once the search has done this much work.
    After(u64),
    /// In rounds of its own, from the start and with a greater share.
    Eager,
    /// In every round.
    Always,
    /// Now and then, once the search has done this much work. It never leads.
    InBursts(u64),
}

impl Timing {
    /// Its share at first.
    pub(super) fn share(self) -> f64 {
        match self {
            Self::After(_) | Self::InBursts(_) => TRIAL_SHARE,
            Self::Eager => EAGERNESS * TRIAL_SHARE,
            Self::Always => SHARES.1,
        }
    }
}

/// Posts the LP for this minimised objective.
type Post<'a> = Box<dyn Fn(Option<IntVar>, &mut Engine) -> Lp + 'a>;

pub struct Account<'a> {
    timing: Timing,
    post: Post<'a>,
    lp: Rc<OnceCell<Lp>>,
    /// The objective's minimum before the LP had a say.
    floor: i64,
    /// The number of its own rounds, and all failures in them.
    rounds: u64,
    failures: u64,
    /// The search's count of failures when the last of them began.
    failures_before: u64,
    earned: f64,
    probed_at: u64,
}

impl<'a> Account<'a> {
    pub fn new(timing: Timing, lp: Rc<OnceCell<Lp>>, post: Post<'a>) -> Self {
        let earned = if timing == Timing::Always { timing.share() } else { 0.0 };
        Self { timing, post, lp, floor: 0, rounds: 0, failures: 0, failures_before: 0, earned, probed_at: 0 }
    }

    pub fn is_due(&self, cx: &Context) -> bool {
        !matches!(self.timing, Timing::After(start) if cx.engine.store.work < start)
    }

    pub fn is_always_on(&self) -> bool {
        self.timing == Timing::Always
    }

    pub fn has_proved_useful(&self) -> bool {
        self.earned >= TRIAL_SHARE && self.lp.get().is_some_and(|lp| lp.record().is_root_solved)
    }

    /// Tells whether it was not posted yet. Only at a fixpoint at the root.
    pub fn post(&mut self, cx: &mut Context) -> bool {
        if self.lp.get().is_some() {
            return false;
        }
        let objective = cx.objective.as_ref().map(|objective| objective.var());
        self.floor = objective.map_or(0, |x| x.min(&cx.engine.store));
        self.lp
            .get_or_init(|| (self.post)(objective, &mut cx.engine))
            .run_until(u64::MAX, cx.tuning.lp_root_work);
        true
    }

    /// Looks for implied bounds if it is time to, and tells whether it found any. Only at a fixpoint at the root.
    pub fn probe(&mut self, cx: &mut Context) -> bool {
        let work = cx.engine.store.work;
        let Some(lp) = self.lp.get().filter(|lp| lp.record().is_root_solved && work >= 4 * self.probed_at)
        else {
            return false;
        };
        self.probed_at = work;
        lp.probe(&mut cx.engine, work / PROBING_PARTS)
    }

    /// Switches the LP on for a round. None if it has not been posted.
    pub fn open_round(&mut self, cx: &mut Context) -> Option<Lp> {
        let allowance = cx.tuning.least_lp_round_work.max(cx.engine.store.work / cx.tuning.lp_round_parts);
        let lp = self.switch_on(u64::MAX, allowance, cx)?;
        cx.round.work_limit = cx.engine.store.work + allowance;
        Some(lp)
    }

    /// Has the LP run until the search has done this much work. None if it has not been posted.
    pub fn switch_on(&mut self, until: u64, root_work: u64, cx: &Context) -> Option<Lp> {
        let lp = self.lp.get()?;
        (self.rounds, self.failures_before) = (self.rounds + 1, cx.statistics.failures);
        if !self.is_always_on() {
            lp.run_until(until, root_work);
        }
        Some(lp.clone())
    }

    /// Switches the LP off, and returns the share that it has earned.
    pub fn close_round(&mut self, lp: &Lp, cx: &Context) -> f64 {
        lp.pause(false);
        if !self.is_always_on() {
            lp.run_until(0, 0);
            self.failures += cx.statistics.failures - self.failures_before;
            self.earned =
                self.earned_share(lp, cx) * if self.timing == Timing::Eager { EAGERNESS } else { 1.0 };
        }
        self.earned
    }

    /// The LP earns its share by the part of the gap that it closes at the root, and by the part of the failures that
    /// it finds. With no objective there are only the failures.
    fn earned_share(&self, lp: &Lp, cx: &Context) -> f64 {
        let record = lp.record();
        let found = (record.failures + 5) as f64 / (self.failures + 20) as f64;
        let share = match &cx.objective {
            Some(objective) => {
                let x = objective.var();
                let (bound, bounds) =
                    (record.root_bound + x.offset() as f64, x.root_bounds(&cx.engine.store));
                let gap = |bound: f64| (bounds.max as f64 + 1.0 - bound).max(1.0);
                // It counts for less once other strategies have found a better bound.
                let lead = (gap(bounds.min as f64) / gap(bound)).min(1.0);
                let closed = (1.0 - gap(bound) / gap(self.floor as f64)).max(0.0) * lead.sqrt();
                let share = SHARES.1 * closed.powi(4) * (0.1 + 2.0 * found).min(1.0);
                if objective.best().is_some() { share } else { share.min(TRIAL_SHARE) }
            }
            None => TRIAL_SHARE * found.min(1.0).powi(2),
        };
        let urgency = (cx.engine.store.work as f64 / LONG_RUN as f64).clamp(1.0, 3.0);
        let trial = TRIAL_SHARE * urgency * (TRIAL_ROUNDS as f64 / self.rounds as f64).min(1.0);
        (SHARES.0 + share).max(if record.is_root_solved { 0.0 } else { trial })
    }
}

//! The LP as a strategy of the search: when it is built and switched on, and what share of the work it earns.
//!
//! In its own rounds it prunes, and every other one of them it also branches: on its fractional values, and then by
//! activity with its values for phases.

use std::cell::OnceCell;
use std::rc::Rc;

use super::Lp;
use crate::kernel::{Engine, Update};
use crate::search::{Context, Ending, Move, Preference, Reward, Strategy};
use crate::views::{IntVar, View};

/// Its share of the work while it is on trial, and the least and the most that it can earn.
const TRIAL_SHARE: f64 = 0.1;
const SHARES: (f64, f64) = (0.01, 1.5);
/// The trial ends after this many rounds, or when the root is solved.
const TRIAL_ROUNDS: u64 = 3;
/// A thread that is set aside for it multiplies its share by this.
const EAGERNESS: f64 = 5.0;

/// When the LP is switched on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// In rounds of its own, once the search has done this much work.
    After(u64),
    /// In rounds of its own, from the start and with a greater share.
    Eager,
    /// In every round.
    Always,
}

impl Timing {
    /// The base share of the LP's own rounds, at first.
    pub fn share(self) -> f64 {
        match self {
            Self::After(_) => TRIAL_SHARE,
            Self::Eager => EAGERNESS * TRIAL_SHARE,
            Self::Always => SHARES.1,
        }
    }
}

/// Posts the LP for this minimised objective.
type Post<'a> = Box<dyn Fn(Option<IntVar>, &mut Engine) -> Lp + 'a>;

pub struct LpStrategy<'a> {
    timing: Timing,
    post: Post<'a>,
    lp: Rc<OnceCell<Lp>>,
    is_leading: bool,
    /// The objective's minimum before the LP had a say.
    floor: i64,
    /// The number of its own rounds, and all failures in them.
    rounds: u64,
    failures: u64,
    /// The search's count of failures when the last of them began.
    failures_before: u64,
}

impl<'a> LpStrategy<'a> {
    /// The LP is dear to build, so `post` is not called until it is needed. Its result is left in `lp`.
    pub fn new(
        timing: Timing,
        lp: Rc<OnceCell<Lp>>,
        post: impl Fn(Option<IntVar>, &mut Engine) -> Lp + 'a,
    ) -> Self {
        Self {
            timing,
            post: Box::new(post),
            lp,
            is_leading: false,
            floor: 0,
            rounds: 0,
            failures: 0,
            failures_before: 0,
        }
    }

    fn is_branching(&self) -> bool {
        self.rounds % 2 == 1
    }

    /// Starts one of its own rounds, if the LP has been posted.
    fn switch_on(&mut self, cx: &mut Context) {
        let Some(lp) = self.lp.get().cloned() else { return };
        (self.rounds, self.failures_before) = (self.rounds + 1, cx.statistics.failures);
        if self.timing != Timing::Always {
            let allowance =
                cx.tuning.least_lp_round_work.max(cx.engine.store.work / cx.tuning.lp_round_parts);
            lp.switch(Some(allowance));
            cx.round.work_limit = cx.engine.store.work + allowance;
        }
        if self.is_branching() {
            cx.chooser.preference = Preference::advised(move |x| lp.phase(x));
        }
    }

    /// The LP earns its share by the part of the gap that it closes at the root, and by the part of the failures that
    /// it finds.
    fn earned_share(&self, lp: &Lp, cx: &Context) -> Option<f64> {
        let objective = cx.objective.as_ref()?;
        let (record, x) = (lp.record(), objective.var());
        let (bound, bounds) = (record.root_bound + x.offset() as f64, x.bounds(&cx.engine.store));
        let gap = |bound: f64| (bounds.max as f64 + 1.0 - bound).max(1.0);
        // It counts for less once other strategies have found a better bound.
        let lead = (gap(bounds.min as f64) / gap(bound)).min(1.0);
        let closed = (1.0 - gap(bound) / gap(self.floor as f64)).max(0.0) * lead.sqrt();
        let found = (record.failures + 5) as f64 / (self.failures + 20) as f64;
        let mut share = SHARES.0 + SHARES.1 * closed.powi(3) * (0.2 + 4.0 * found).min(1.0);
        if !record.is_root_solved && self.rounds < TRIAL_ROUNDS {
            share = share.max(TRIAL_SHARE);
        }
        if objective.best().is_none() {
            share = share.min(TRIAL_SHARE);
        }
        Some(if self.timing == Timing::Eager { EAGERNESS * share } else { share })
    }
}

impl Strategy for LpStrategy<'_> {
    fn is_ready(&self, cx: &Context) -> bool {
        !matches!(self.timing, Timing::After(start) if cx.engine.store.work < start)
    }

    fn begin(&mut self, cx: &mut Context) {
        (self.is_leading, cx.chooser.preference) = (true, Preference::targeted());
        self.switch_on(cx);
    }

    fn prepare(&mut self, cx: &mut Context) -> bool {
        if self.lp.get().is_some() || !(self.is_leading || self.timing == Timing::Always) {
            return false;
        }
        let objective = cx.objective.as_ref().map(|objective| objective.var());
        self.floor = objective.map_or(0, |x| x.min(&cx.engine.store));
        let lp = self.lp.get_or_init(|| (self.post)(objective, &mut cx.engine));
        lp.switch(Some(cx.tuning.lp_root_work));
        if self.is_leading {
            self.switch_on(cx);
        }
        true
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        let lp = self.lp.get().filter(|_| self.is_branching());
        cx.branch(|chooser, store| {
            lp.and_then(|lp| lp.decision(store)).or_else(|| chooser.by_activity(store))
        })
    }

    fn end(&mut self, cx: &mut Context, _: Ending, reward: &mut Reward) -> Update {
        self.is_leading = false;
        if let Some(lp) = self.lp.get().filter(|_| self.timing != Timing::Always) {
            lp.switch(None);
            self.failures += cx.statistics.failures - self.failures_before;
            reward.base_share = self.earned_share(lp, cx);
        }
        Ok(())
    }
}

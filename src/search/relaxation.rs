//! When the linear relaxation is built and switched on, and what share of the work it earns.

use super::Search;
use super::chooser::Guide;
use super::episodes::Kind;
use crate::kernel::Engine;
use crate::lp::Lp;
use crate::propagators::floats::System;
use crate::views::{IntVar, View};

/// Its share of the work while it is on trial, and the least and the most that it can earn.
const TRIAL_SHARE: f64 = 0.1;
const SHARES: (f64, f64) = (0.01, 1.5);
/// The trial ends after this many episodes, or when the root is solved.
const TRIAL_EPISODES: u64 = 3;
/// A thread that is set aside for it multiplies its share by this.
const EAGERNESS: f64 = 5.0;
/// The work for one episode is one part in this many of all so far, and no less than the least.
const EPISODE_PARTS: u64 = 10;
const LEAST_EPISODE: u64 = 300_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Relaxing {
    #[default]
    Never,
    /// In episodes of its own, once the search has done this much work.
    After(u64),
    /// In episodes of its own, from the start and with a greater share.
    Eagerly,
    /// In every episode.
    Always,
}

impl Relaxing {
    /// The base share of the relaxation's own episodes, at first.
    pub fn share(self) -> f64 {
        match self {
            Self::Never => 0.0,
            Self::After(_) => TRIAL_SHARE,
            Self::Eagerly => EAGERNESS * TRIAL_SHARE,
            Self::Always => SHARES.1,
        }
    }
}

/// What is known of the relaxation's worth.
#[derive(Default)]
pub struct Relaxer {
    when: Relaxing,
    /// The objective's minimum before the relaxation had a say.
    floor: i64,
    episodes: u64,
    /// All failures in its own episodes.
    failures: u64,
    /// The search's count of failures when the last of them began.
    failures_before: u64,
}

impl Relaxer {
    pub fn new(when: Relaxing) -> Self {
        Self { when, ..Self::default() }
    }

    pub fn is_due(&self, work: u64) -> bool {
        !matches!(self.when, Relaxing::After(start) if work < start)
    }
}

impl Search {
    /// Whether the search has paused, at the root, to be given [`Self::relax`].
    #[inline]
    pub fn wants_relaxation(&self) -> bool {
        self.store().level() == 0
            && (self.relaxer.when == Relaxing::Always || self.episode.kind == Kind::Relaxation)
            && self.chooser.lp.is_none()
    }

    pub fn relax(&mut self, post: impl FnOnce(Option<IntVar>, Option<&System>, &mut Engine) -> Lp) {
        let objective = self.objective.as_ref().map(|objective| objective.var());
        let system = self.chooser.floats.as_ref().map(|floats| floats.system());
        self.relaxer.floor = objective.map_or(0, |x| x.min(&self.engine.store));
        self.chooser.lp = Some(post(objective, system, &mut self.engine));
        self.switch_relaxation();
    }

    /// In a solution: whether it proves that the objective has no bound.
    pub fn is_unbounded(&self) -> bool {
        let Some(floats) = &self.chooser.floats else { return false };
        !self.chooser.lp.as_ref().is_some_and(|lp| lp.is_bounded()) && floats.is_unbounded(self.store())
    }

    /// Switches it off between episodes, unless it is to be on in all.
    pub(super) fn rest_relaxation(&self) {
        self.chooser
            .lp
            .iter()
            .filter(|_| self.relaxer.when != Relaxing::Always)
            .for_each(|lp| lp.switch(None));
    }

    /// Called at the root as an episode begins.
    pub(super) fn switch_relaxation(&mut self) {
        let (relaxer, work) = (&mut self.relaxer, self.engine.store.work);
        let Some(lp) = &self.chooser.lp else { return };
        let is_own = self.episode.kind == Kind::Relaxation;
        if is_own {
            (relaxer.episodes, relaxer.failures_before) = (relaxer.episodes + 1, self.statistics.failures);
            self.chooser.guide =
                if relaxer.episodes.is_multiple_of(2) { Guide::Activity } else { Guide::Relaxation };
        }
        if relaxer.when != Relaxing::Always {
            let allowance = is_own.then_some(LEAST_EPISODE.max(work / EPISODE_PARTS));
            lp.switch(allowance);
            self.episode.work_limit = allowance.map_or(self.episode.work_limit, |allowance| work + allowance);
        }
    }

    /// Called at the root as one of its own episodes ends. The relaxation earns its share by the part of the gap
    /// that it closes at the root, and by the part of the failures that it finds.
    pub(super) fn judge_relaxation(&mut self) {
        let relaxer = &mut self.relaxer;
        let (Some(lp), Some(objective)) = (&self.chooser.lp, &self.objective) else { return };
        if relaxer.when == Relaxing::Always {
            return;
        }
        relaxer.failures += self.statistics.failures - relaxer.failures_before;
        let (record, x) = (lp.record(), objective.var());
        let (bound, bounds) = (record.root_bound + x.offset() as f64, x.bounds(&self.engine.store));
        let gap = |bound: f64| (bounds.max as f64 + 1.0 - bound).max(1.0);
        // It counts for less once other episodes have found a better bound.
        let lead = (gap(bounds.min as f64) / gap(bound)).min(1.0);
        let closed = (1.0 - gap(bound) / gap(relaxer.floor as f64)).max(0.0) * lead.sqrt();
        let found = (record.failures + 5) as f64 / (relaxer.failures + 20) as f64;
        let mut share = SHARES.0 + SHARES.1 * closed.powi(3) * (0.2 + 4.0 * found).min(1.0);
        if !record.is_root_solved && relaxer.episodes < TRIAL_EPISODES {
            share = share.max(TRIAL_SHARE);
        }
        if objective.best().is_none() {
            share = share.min(TRIAL_SHARE);
        }
        self.arms.set_base(if relaxer.when == Relaxing::Eagerly { EAGERNESS * share } else { share });
    }
}

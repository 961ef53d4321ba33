//! A search runs in episodes, from one restart to the next. Each has a kind, which a bandit chooses.

use super::bandit::{Bandit, Progress};
use super::chooser::Guide;
use super::restarts::Cutoffs;
use super::singleton::Singleton;
use super::{Heuristic, Plan, Search, Style};
use crate::kernel::Update;
use crate::model::Restarts;
use crate::views::View;

/// The unit of the Luby sequence. Tests need small problems to go through many episodes.
const RESTART_FAILURES: u64 = if cfg!(test) { 4 } else { 100 };
/// The failures that a neighbourhood may take.
const NEIGHBOURHOOD_FAILURES: u64 = 50;
/// The work of one episode of probing.
const PROBING_WORK: u64 = 100_000;
/// Beside other kinds of episode, look-ahead gets this much work for each failure that it may take.
const LOOK_AHEAD_WORK: u64 = 5_000;
const RESTART_WORK: u64 = 200;
/// Between episodes, a free search spends one part in so many of its work on shortening clauses, in turns of at
/// least this much.
const VIVIFYING: (u64, u64) = (5, if cfg!(test) { 20 } else { 200_000 });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Guided(Guide),
    LookAhead(Singleton),
    Probing,
    Neighbourhood,
    Cores,
    /// With the linear relaxation switched on.
    Relaxation,
}

pub struct Arm {
    kind: Kind,
    cutoffs: Cutoffs,
    /// The failures that its next episode may take.
    cutoff: u64,
}

/// Why an episode ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It ran out of failures or of work.
    Limit,
    /// Its assumptions were refuted.
    Refuted,
    Solution,
    /// The objective or another search has news for the root.
    Interrupted,
}

pub struct Episode {
    pub kind: Kind,
    /// The failure count and the work at which it ends.
    pub failure_limit: u64,
    pub work_limit: u64,
    /// The work at its start.
    started: u64,
    /// The objective's minimum at its start.
    bound: i64,
    /// By how much its solutions improved on the best.
    pub gain: f64,
    /// What it has proved at the root.
    pub units: u32,
    /// The conflicts that came before any decision of its own.
    pub early_failures: u32,
}

impl Episode {
    pub fn first(arms: &mut Bandit<Arm>) -> Self {
        let arm = arms.current();
        Self::new(arm.kind, arm.cutoff, 0, i64::MIN)
    }

    fn new(kind: Kind, failure_limit: u64, work: u64, bound: i64) -> Self {
        let work_limit = if kind == Kind::Probing { work + PROBING_WORK } else { u64::MAX };
        Self { kind, failure_limit, work_limit, started: work, bound, gain: 0.0, units: 0, early_failures: 0 }
    }
}

/// The kinds of episode for a plan, with their base shares. The first needs no preparation.
pub fn arms(plan: &Plan) -> Bandit<Arm> {
    let annotation = Kind::Guided(Guide::Annotation);
    let (shares, restarts) = match plan.style {
        Style::Free(heuristic) => (free_shares(plan, heuristic), Restarts::Luby(RESTART_FAILURES)),
        Style::Sweep if plan.branchers.is_empty() => {
            (vec![(Kind::Guided(Guide::Failures), 1.0)], Restarts::Never)
        }
        Style::Fixed if plan.structure.asked.is_some() => (
            vec![(annotation, 0.05), (Kind::Neighbourhood, 1.0)],
            plan.restarts.filter(|&restarts| restarts != Restarts::Never).unwrap_or(Restarts::Luby(100)),
        ),
        Style::Fixed | Style::Sweep => (vec![(annotation, 1.0)], plan.restarts.unwrap_or(Restarts::Never)),
    };
    Bandit::new(shares.into_iter().map(|(kind, share)| {
        let is_short = kind == Kind::Neighbourhood && plan.style != Style::Fixed;
        let mut cutoffs =
            Cutoffs::new(if is_short { Restarts::Constant(NEIGHBOURHOOD_FAILURES) } else { restarts });
        (Arm { kind, cutoff: cutoffs.next(), cutoffs }, share)
    }))
}

fn free_shares(plan: &Plan, heuristic: Heuristic) -> Vec<(Kind, f64)> {
    let activity = Kind::Guided(Guide::Activity);
    let look_ahead = |repeats, small| Kind::LookAhead(Singleton { repeats, small });
    let beside_activity = |kind| vec![(activity, 0.1), (kind, 1.0)];
    let alone = match heuristic {
        Heuristic::Auto => return portfolio(plan),
        Heuristic::Probing => return vec![(Kind::Probing, 0.5), (activity, 0.5)],
        Heuristic::Lns => return beside_activity(Kind::Neighbourhood),
        Heuristic::Cores => return beside_activity(Kind::Cores),
        Heuristic::Activity => activity,
        Heuristic::DomWdeg => Kind::Guided(Guide::Failures),
        Heuristic::Impact => Kind::Guided(Guide::Impact),
        Heuristic::LookAhead => look_ahead(false, false),
        Heuristic::LookAheadSc => look_ahead(true, false),
        Heuristic::LookAheadSmall => look_ahead(false, true),
        Heuristic::LookAheadScSmall => look_ahead(true, true),
    };
    vec![(alone, 1.0)]
}

/// One search does everything. Of several, each leans its own way.
fn portfolio(plan: &Plan) -> Vec<(Kind, f64)> {
    use Guide::{Activity, Annotation, Costs, Failures, Impact, Recent};
    use Kind::{Cores, Guided, Neighbourhood, Probing};
    let look_ahead = Kind::LookAhead(Singleton { repeats: false, small: false });
    let mut shares = match (plan.role.peers > 1).then_some(plan.role.index % 4) {
        None => vec![
            (Guided(Annotation), 0.24),
            (Guided(Activity), 0.45),
            (Guided(Failures), 0.02),
            (Guided(Impact), 0.01),
            (look_ahead, 0.005),
            (Guided(Costs), 0.02),
            (Probing, 0.02),
            (Neighbourhood, 0.1),
            (Cores, 0.14),
        ],
        Some(0) => vec![(Guided(Annotation), 0.45), (Guided(Activity), 0.45), (Cores, 0.2)],
        Some(1) => vec![
            (Guided(Activity), 0.3),
            (Guided(Recent), 0.35),
            (Guided(Failures), 0.04),
            (Guided(Costs), 0.04),
            (Probing, 0.04),
            (Neighbourhood, 0.23),
        ],
        Some(2) => vec![(Guided(Recent), 0.3), (Cores, 0.7)],
        Some(_) => vec![
            (Guided(Failures), 0.2),
            (Guided(Annotation), 0.1),
            (Guided(Impact), 0.1),
            (look_ahead, 0.1),
            (Neighbourhood, 0.5),
        ],
    };
    shares.push((Kind::Relaxation, if plan.enumerate { 0.0 } else { plan.relaxing.share() }));
    shares.retain(|&(kind, _)| match kind {
        Guided(Annotation) => !plan.branchers.is_empty(),
        Guided(Costs) => plan.costs.is_some(),
        _ => true,
    });
    shares
}

impl Search {
    #[inline]
    pub(super) fn is_at_limit(&self) -> bool {
        self.statistics.failures >= self.episode.failure_limit || self.store().work >= self.episode.work_limit
    }

    /// Ends the episode and starts the next. Fails only at the root.
    pub(super) fn restart(&mut self, ending: Ending) -> Update {
        self.return_to_root()?;
        self.trade()?;
        self.engine.propagate()?;
        if self.episode.kind == Kind::Cores {
            self.conclude_cores(ending)?;
        }
        if let Some(objective) = &mut self.objective {
            objective.note_restart(self.statistics.failures);
        }
        // A fixed search's count of failures to the next restart runs on across solutions.
        if self.is_free || ending == Ending::Limit || self.neighbourhoods.is_some() {
            self.settle(ending);
            self.vivify()?;
            self.begin();
        }
        Ok(())
    }

    fn vivify(&mut self) -> Update {
        let allowance = (self.store().work - self.vivified_at) / VIVIFYING.0;
        if self.is_free && self.store().is_learning() && allowance >= VIVIFYING.1 {
            self.rest_relaxation();
            self.engine.vivify(allowance)?;
            self.vivified_at = self.store().work;
        }
        Ok(())
    }

    fn conclude_cores(&mut self, ending: Ending) -> Update {
        let Some(cores) = &mut self.cores else { return Ok(()) };
        match ending {
            Ending::Refuted => {
                self.statistics.cores += 1;
                cores.relax(&mut self.engine, std::mem::take(&mut self.core))?;
            }
            Ending::Solution => cores.note_solution(),
            Ending::Limit => cores.note_timeout(),
            Ending::Interrupted => {}
        }
        self.chooser.grow(&self.engine.store);
        cores.tighten(&mut self.engine)?;
        self.engine.propagate()
    }

    fn settle(&mut self, ending: Ending) {
        let episode = &self.episode;
        let work = self.store().work - episode.started;
        let mut progress = Progress { gain: episode.gain, success: f64::from(episode.gain > 0.0) };
        if episode.kind == Kind::Neighbourhood
            && let Some(neighbourhoods) = &mut self.neighbourhoods
        {
            neighbourhoods.settle(work, progress, ending == Ending::Refuted);
        }
        // A rise of the bound is a success if it closes a tenth of the gap.
        if let Some(objective) = self.objective.as_ref().filter(|_| episode.bound > i64::MIN) {
            let bounds = objective.var().bounds(self.store());
            let rise = bounds.min.abs_diff(episode.bound) as f64;
            let is_known = f64::from(objective.best().is_some() && episode.kind == Kind::Cores);
            progress.gain += is_known * rise;
            progress.success += is_known * 10.0 * rise / (rise + bounds.width() as f64 + 1.0);
        }
        if episode.kind == Kind::Probing {
            progress.success += f64::from(episode.units) / 100.0;
        }
        if episode.kind == Kind::Relaxation {
            self.judge_relaxation();
        }
        let arm = self.arms.current();
        if ending == Ending::Limit {
            self.statistics.restarts += 1;
            arm.cutoff = arm.cutoffs.next();
        }
        self.arms.settle(work, progress);
    }

    fn begin(&mut self) {
        let store = &mut self.engine.store;
        // Cores take no bold steps, so they wait while solutions creep.
        let is_settled = self
            .objective
            .as_ref()
            .is_some_and(|objective| objective.best().is_some() && !objective.is_bold());
        let is_unconfined = self.assumptions.firm().is_empty();
        let arm = self.arms.choose(|arm| match arm.kind {
            Kind::Neighbourhood => self.neighbourhoods.is_some() && self.chooser.phases.has_best(),
            Kind::Cores => self.cores.is_some() && is_settled && store.is_learning() && is_unconfined,
            Kind::Probing => is_unconfined,
            Kind::Relaxation => self.relaxer.is_due(store.work),
            _ => true,
        });
        let bound = self.objective.as_ref().map_or(i64::MIN, |objective| objective.var().min(store));
        let failure_limit = self.statistics.failures.saturating_add(arm.cutoff);
        self.episode = Episode::new(arm.kind, failure_limit, store.work, bound);
        if self.is_mixed && matches!(arm.kind, Kind::LookAhead(_)) {
            self.episode.work_limit = store.work.saturating_add(arm.cutoff.saturating_mul(LOOK_AHEAD_WORK));
        }
        store.work += RESTART_WORK;
        self.assumptions.suppose([]);
        self.probing.interrupt();
        let guide = match (arm.kind, &mut self.neighbourhoods, &mut self.cores) {
            (Kind::Guided(guide), ..) => guide,
            (Kind::LookAhead(_), ..) => Guide::Failures,
            (Kind::Neighbourhood, Some(neighbourhoods), _) => {
                let bold = self.objective.as_mut().and_then(|objective| objective.probe(store));
                self.assumptions
                    .suppose(bold.into_iter().chain(neighbourhoods.next(store, self.chooser.phases.best())));
                if self.is_free { self.chooser.guide_for_neighbourhood() } else { Guide::Annotation }
            }
            (Kind::Cores, _, Some(cores)) => {
                self.assumptions.suppose(cores.assumptions(store));
                Guide::Activity
            }
            _ => Guide::Activity,
        };
        self.chooser.guide = guide;
        self.statistics.neighbourhoods += u64::from(arm.kind == Kind::Neighbourhood);
        self.switch_relaxation();
    }
}

//! Restarts: each ends one strategy's round, and a bandit chooses the strategy for the next.

use super::bandit::{Bandit, Reward};
use super::restarts::Cutoffs;
use super::strategy::Round;
use super::{Context, Ending, Move, Plan, Preference, Search, Strategy, Style, strategies};
use crate::kernel::Update;
use crate::model::Restarts;

struct Arm {
    /// Its index in [`Schedule::strategies`].
    strategy: usize,
    cutoffs: Cutoffs,
    /// The failures that its next round may take.
    cutoff: u64,
}

pub struct Schedule<'a> {
    strategies: Vec<Box<dyn Strategy + 'a>>,
    /// The index of the strategy that leads this round.
    leader: usize,
    arms: Bandit<Arm>,
    /// Takes over from the leader wherever the discrete variables are all fixed.
    continuous: Option<Box<dyn Strategy + 'a>>,
    /// The index of the strategy for a free search that stops restarting, if it ever may.
    depth_first: Option<usize>,
    pub is_free: bool,
    /// Every restart begins a new round. Otherwise the annotation's count of failures runs on across solutions.
    pub always_rotates: bool,
    /// The work when clauses were last vivified.
    vivified_at: u64,
}

impl<'a> Schedule<'a> {
    /// Begins the first round.
    pub fn new(mut plan: Plan<'a>, cx: &mut Context) -> Self {
        let (is_free, is_asked) = (plan.is_free(), plan.structure.asked.is_some());
        let restarts = match (plan.style, plan.restarts) {
            (Style::Free(_), _) => Restarts::Luby(plan.tuning.restart_failures),
            (Style::Fixed, None | Some(Restarts::Never)) if is_asked => {
                Restarts::Luby(plan.tuning.reconstruction_failures)
            }
            (Style::DepthFirst, _) if !cx.chooser.has_annotation() => Restarts::Never,
            (Style::Fixed | Style::DepthFirst, asked) => asked.unwrap_or(Restarts::Never),
        };
        let (mut strategies, shares): (Vec<_>, Vec<_>) =
            strategies::choose(&mut plan, cx).into_iter().unzip();
        let arms = strategies.iter().enumerate().map(|(index, strategy)| {
            let mut cutoffs = Cutoffs::new(strategy.restarts().unwrap_or(restarts));
            Arm { strategy: index, cutoff: cutoffs.next(), cutoffs }
        });
        let arms = Bandit::new(arms.zip(shares));
        let depth_first = (is_free && plan.adaptive).then(|| {
            strategies.push(strategies::depth_first(cx));
            strategies.len() - 1
        });
        let mut schedule = Self {
            strategies,
            leader: 0,
            arms,
            continuous: plan.continuous.map(|continuous| continuous.strategy),
            depth_first,
            is_free,
            always_rotates: is_free || is_asked,
            vivified_at: 0,
        };
        let &mut Arm { strategy, cutoff, .. } = schedule.arms.current();
        schedule.begin(strategy, Round::new(0, 0, cutoff), cx);
        schedule
    }

    /// Whether any strategy has posted a propagator. Only at a fixpoint at the root.
    pub fn prepare(&mut self, cx: &mut Context) -> bool {
        self.strategies.iter_mut().any(|strategy| strategy.prepare(cx))
    }

    #[inline]
    pub fn next(&mut self, cx: &mut Context) -> Option<Move> {
        self.strategies[self.leader].next(cx).or_else(|| self.continuous.as_mut()?.next(cx))
    }

    #[inline]
    pub fn on_conflict(&mut self, cx: &Context) {
        self.strategies.iter_mut().for_each(|strategy| strategy.on_conflict(cx));
    }

    #[inline]
    pub fn remembers_failure(&self) -> bool {
        self.strategies[self.leader].remembers_failure()
    }

    #[inline]
    pub fn on_backtrack(&mut self) {
        self.strategies[self.leader].on_backtrack();
    }

    /// Has a free search spend the rest of the round, which no longer has a limit, on one pass over the tree.
    pub fn stop_restarting(&mut self, cx: &mut Context) {
        if let Some(strategy) = self.depth_first {
            self.begin(strategy, Round::new(cx.round.started, 0, u64::MAX), cx);
        }
    }

    /// Ends the round and begins the next. Only at a fixpoint at the root.
    fn rotate(&mut self, cx: &mut Context, ending: Ending) -> Update {
        let gain = cx.round.gain;
        let mut reward = Reward { gain, success: f64::from(gain > 0.0), base_share: None };
        self.strategies[self.leader].end(cx, ending, &mut reward)?;
        if cx.engine.has_pending_events() {
            cx.engine.propagate()?;
        }
        if ending == Ending::Limit {
            let arm = self.arms.current();
            arm.cutoff = arm.cutoffs.next();
            cx.statistics.restarts += 1;
        }
        self.arms.settle(cx.engine.store.work - cx.round.started, reward);
        self.vivify(cx)?;

        let &mut Arm { strategy, cutoff, .. } =
            self.arms.choose(|arm| self.strategies[arm.strategy].is_ready(cx));
        let round = Round::new(cx.engine.store.work, cx.statistics.failures, cutoff);
        cx.engine.store.work += cx.tuning.restart_work;
        self.begin(strategy, round, cx);
        Ok(())
    }

    fn begin(&mut self, leader: usize, round: Round, cx: &mut Context) {
        (self.leader, cx.round, cx.chooser.preference) = (leader, round, Preference::default());
        cx.engine.store.is_thorough = false;
        cx.assumptions.suppose([]);
        self.strategies[leader].begin(cx);
        self.continuous.iter_mut().for_each(|strategy| strategy.begin(cx));
    }

    fn vivify(&mut self, Context { engine, tuning, .. }: &mut Context) -> Update {
        let allowance = (engine.store.work - self.vivified_at) / tuning.vivification_parts;
        if self.is_free && engine.store.is_learning() && allowance >= tuning.least_vivification_work {
            engine.vivify(allowance)?;
            self.vivified_at = engine.store.work;
        }
        Ok(())
    }
}

impl Search<'_> {
    /// Fails only at the root.
    pub(super) fn restart(&mut self, ending: Ending) -> Update {
        self.return_to_root()?;
        self.peers.exchange_clauses(&mut self.cx)?;
        self.cx.engine.propagate()?;
        if let Some(objective) = &mut self.cx.objective {
            objective.note_restart(&self.cx.engine.store, self.cx.statistics.failures);
        }
        if self.schedule.always_rotates || ending == Ending::Limit {
            self.schedule.rotate(&mut self.cx, ending)?;
        }
        Ok(())
    }
}

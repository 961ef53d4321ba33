//! Raises the lower bound of a schedule's objective by bisection, with propagation alone (Klein and Scholl 1999).
//!
//! Propagating the earliest starts gives only the longest path. A trial of `makespan ≤ v` also sends each task's tail
//! back along the precedences as a deadline, and a resource then fails if some set of its tasks does not fit between
//! their least head and their least tail. On a machine that is the bound of the best preemptive schedule.

use crate::kernel::Update;
use crate::search::{Context, Ending, Move, Plan, Reward, Strategy};
use crate::views::{IntVar, View};

/// Its share of the work after its first round. Later ones gain only by what has been learnt meanwhile.
const LATER_SHARE: f64 = 0.003;

struct MakespanBound {
    objective: IntVar,
    /// The least value that propagation has not refuted in this round.
    unrefuted: i64,
    /// The value that is on trial.
    trial: Option<i64>,
}

pub fn build(plan: &mut Plan, cx: &mut Context) -> Option<Box<dyn Strategy>> {
    let objective = plan.objective.filter(|x| plan.tasks.len() > 1 && cx.chooser.is_discrete(x.var()))?;
    Some(Box::new(MakespanBound { objective, unrefuted: i64::MAX, trial: None }))
}

impl Strategy for MakespanBound {
    fn is_ready(&self, cx: &Context) -> bool {
        cx.assumptions.firm().is_empty()
    }

    fn begin(&mut self, Context { round, engine, .. }: &mut Context) {
        (round.probes_objective, round.makes_trials, round.stays_at_root) = (false, true, true);
        (engine.store.is_thorough, self.unrefuted, self.trial) = (true, i64::MAX, None);
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        if let Some(value) = self.trial.take() {
            self.unrefuted = value;
            return Some(Move::Retract(0));
        }
        let bounds = self.objective.bounds(&cx.engine.store);
        let end = self.unrefuted.min(bounds.max);
        self.trial = (bounds.min < end).then(|| bounds.min + (end.abs_diff(bounds.min) / 2) as i64);
        Some(
            self.trial
                .map_or(Move::Restart(Ending::Limit), |value| Move::Decide(self.objective.at_most(value))),
        )
    }

    /// A trial that is undone before its fixpoint was seen has failed, or was interrupted.
    fn on_backtrack(&mut self) {
        self.trial = None;
    }

    fn end(&mut self, _: &mut Context, _: Ending, reward: &mut Reward) -> Update {
        reward.base_share = Some(LATER_SHARE);
        Ok(())
    }
}

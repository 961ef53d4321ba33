//! Going back: after a conflict, after a solution, and to the root.
//!
//! With learning, a conflict gives a nogood and a backjump. Without, it refutes the last decision in its
//! parent node, which is plain depth-first search. A listed solution does the same in both modes, and no backjump passes a
//! refuted decision (Gebser, Kaufmann, Neumann and Schaub 2007), so a listing needs no clause for each solution. A restart
//! records the refuted subtrees as clauses, so that no part of the tree is searched twice.

use std::ops::ControlFlow::{Break, Continue};

use super::objective::Objective;
use super::{Context, End, Ending, Flow, Pause, Search, Step};
use crate::kernel::{Atom, Levels, State, Update};

/// When an enumeration turns learning off, and on again. Where solutions come easily, reasons cost more than nogoods save.
pub struct AdaptiveLearning {
    is_allowed: bool,
    /// The solutions since the search last began to learn.
    solutions: u64,
    /// While learning is off: the failure count at the last solution.
    off_since: Option<u64>,
}

impl AdaptiveLearning {
    pub fn new(is_allowed: bool) -> Self {
        Self { is_allowed, solutions: 0, off_since: None }
    }

    fn note_solution(&mut self, cx: &Context) {
        self.solutions += 1;
        self.off_since = self.off_since.and(Some(cx.statistics.failures));
    }

    fn is_easy(&self, cx: &Context) -> bool {
        self.is_allowed
            && self.solutions >= cx.tuning.easy_solutions
            && cx.statistics.failures < cx.tuning.easy_failures * self.solutions
    }

    pub fn has_stalled(&self, cx: &Context) -> bool {
        self.off_since.is_some_and(|failures| cx.statistics.failures > failures + cx.tuning.stall_failures)
    }
}

impl Search<'_> {
    /// Leaves the conflict in the store.
    #[inline]
    pub(super) fn recover(&mut self) -> Flow {
        self.tracers.note(Step::Fail, &self.cx.engine);
        self.cx.engine.check_conflict();
        self.cx.statistics.failures += 1;
        self.cx.chooser.note_failure(&self.cx.engine);
        self.cx.round.first_failure.get_or_insert(self.cx.engine.store.work);
        self.schedule.on_conflict(&self.cx);
        if self.path.decisions.is_empty() {
            return Break(End::Tree);
        }
        if self.schedule.remembers_failure() {
            self.backtrack(self.store().level() - 1);
            return Continue(self.demand_improvement());
        }
        if self.store().is_learning() { self.backjump() } else { self.refute_last_decision() }
    }

    fn backjump(&mut self) -> Flow {
        let Some(Levels { failing, asserting }) = self.cx.engine.analyze() else { return Break(End::Tree) };
        let floor = self.path.refuted.last().map_or(0, |refuted| refuted.0);
        // The nogood refutes a decision that has refuted ones below it.
        let is_done = floor >= failing;
        let is_chronological = is_done || self.is_too_far(failing - asserting);
        let level = if is_chronological { failing - 1 } else { asserting.max(floor) };
        self.tracers.note(Step::Learn, &self.cx.engine);
        self.cx.statistics.nogoods += 1;
        self.cx.statistics.backjumps += u64::from(level + 1 < self.store().level());
        self.cx.round.units += u32::from(asserting == 0);
        self.cx.chooser.note_nogood(&self.cx.engine);
        self.peers.offer_clause(self.cx.engine.learnt_clause(), self.cx.engine.learnt_lbd());
        if is_done && self.cx.assumptions.is_firm(failing) {
            return Continue(self.exclude_for_good(failing));
        }
        let decision = self.path.decisions[failing as usize - 1];
        self.backtrack(level);
        self.cx.note_refutation(self.cx.engine.learnt_clause()[0]);
        let learnt = self.cx.engine.learn(level);
        if is_done {
            self.path.refuted.push((level, decision));
            return Continue(learnt.and_then(|()| self.take_alternative(decision)));
        }
        Continue(learnt.and_then(|()| self.demand_improvement()))
    }

    /// Whether a backjump over so many levels would only have the search make the same decisions again. That is so under
    /// an annotation, and on the way down to a first solution.
    fn is_too_far(&self, levels: u32) -> bool {
        let Context { assumptions, round, tuning, .. } = &self.cx;
        levels > tuning.longest_backjump
            && (!self.schedule.is_free || self.best_cost().is_none())
            && assumptions.are_all_firm()
            && !round.makes_trials
    }

    fn refute_last_decision(&mut self) -> Flow {
        let level = self.store().level();
        if let Some(coverage) = &mut self.path.coverage {
            coverage.finish(level);
        }
        if self.cx.assumptions.is_firm(level) {
            return match self.store().is_learning() && level > 0 {
                true => Continue(self.exclude_for_good(level)),
                false if self.cx.assumptions.firm().is_empty() => Break(End::Tree),
                false => Break(End::Subtree),
            };
        }
        let decision = self.path.decisions[level as usize - 1];
        self.backtrack(level - 1);
        self.path.refuted.push((level - 1, decision));
        self.cx.statistics.nodes += 1;
        self.cx.note_refutation(!decision);
        Continue(self.take_alternative(decision))
    }

    #[inline]
    fn take_alternative(&mut self, refuted: Atom) -> Update {
        self.cx.engine.rule_out(refuted, &self.path.decisions)?;
        self.demand_improvement()
    }

    /// Rules out the first `level` decisions by a clause, from the root. As they are assumptions, the search then
    /// finds out which of those are to blame.
    fn exclude_for_good(&mut self, level: u32) -> Update {
        let decision = self.path.decisions[level as usize - 1];
        self.backtrack(level - 1);
        self.path.refuted.push((level - 1, decision));
        self.return_to_root()
    }

    /// Gives up all that lies under the first `level` decisions, though propagation has not failed.
    pub(super) fn drop_subtree(&mut self, level: u32) -> Flow {
        self.cx.statistics.failures += 1;
        if level < self.store().level() {
            self.backtrack(level);
        }
        self.refute_last_decision()
    }

    #[inline]
    pub(super) fn backtrack(&mut self, level: u32) {
        self.tracers.note(Step::Backtrack(level), &self.cx.engine);
        self.cx.chooser.backtrack(&self.cx.engine.store, level, !self.cx.round.stays_at_root);
        self.cx.assumptions.backtrack(level);
        self.schedule.on_backtrack();
        if let Some(coverage) = &mut self.path.coverage {
            coverage.backtrack(level);
        }
        self.cx.engine.backtrack(level);
        self.path.decisions.truncate(level as usize);
        while self.path.refuted.pop_if(|&mut (parent, _)| parent > level).is_some() {}
    }

    /// The bound of the best solution holds everywhere, but is undone with the level that it was set in.
    pub(super) fn demand_improvement(&mut self) -> Update {
        self.cx
            .objective
            .as_ref()
            .and_then(Objective::improvement)
            .map_or(Ok(()), |atom| self.cx.engine.impose(atom))
    }

    /// Goes back to the deepest node that still allows a better value, and demands one.
    pub(super) fn retreat_to_improvement(&mut self) -> Update {
        let better = self.cx.objective.as_ref().and_then(Objective::improvement).unwrap_or(Atom::TRUE);
        while self.store().is_learning() && self.store().is_false(better) && !self.path.decisions.is_empty() {
            self.backtrack(self.store().level_of(!better).saturating_sub(1));
        }
        self.demand_improvement()
    }

    pub(super) fn return_to_root(&mut self) -> Update {
        self.tracers.note(Step::Restart, &self.cx.engine);
        let (decisions, mut refuted) = (self.path.decisions.clone(), std::mem::take(&mut self.path.refuted));
        if self.cx.round.is_local {
            refuted.clear();
        }
        self.backtrack(0);
        for (parent, done) in refuted {
            let clause = decisions[..parent as usize].iter().chain([&done]).map(|&decision| !decision);
            if self.peers.splits_tree() && self.cx.objective.is_none() {
                self.path.recorded.push(clause.clone().collect());
            }
            self.cx.engine.add_clause(clause)?;
        }
        self.demand_improvement()
    }

    /// Goes back to the root, and replaces the firm assumptions. A solution in the store stays a solution. Only
    /// while learning, and with no peers.
    pub fn reassume(&mut self, atoms: Vec<Atom>) {
        let is_over = self.pauses.last == Some(Pause::Exhausted) && self.cx.core.is_empty();
        self.cx.core.clear();
        self.pauses.last = (is_over || self.return_to_root().is_err()).then_some(Pause::Exhausted);
        self.cx.assumptions.confine(atoms);
    }

    /// Rules out the solution in the store as [`Self::resume`] would, for a search that is to [`Self::reassume`].
    pub fn rule_out_solution(&mut self) {
        // A conflict above the root goes with the assumptions.
        let is_over = self
            .leave_solution()
            .continue_value()
            .is_none_or(|state| state.is_err() && self.path.decisions.is_empty());
        self.cx.core.clear();
        self.pauses.last = is_over.then_some(Pause::Exhausted);
    }

    pub(super) fn learn_again(&mut self) -> Update {
        let restarted = self.restart(Ending::Interrupted);
        self.cx.engine.set_learning(true);
        self.learning = AdaptiveLearning::new(true);
        restarted
    }

    /// Rules out the solution in the store, and with an objective all that are no better.
    pub(super) fn leave_solution(&mut self) -> Flow {
        self.learning.note_solution(&self.cx);
        let Context { engine, chooser, objective, round, statistics, .. } = &mut self.cx;
        let keeps_best = objective.is_some() && self.schedule.always_rotates;
        chooser.note_solution(&engine.store, keeps_best);
        let Some(objective) = objective else { return self.exclude_solution() };
        round.gain += objective.note_solution(&engine.store, statistics.failures) as f64;
        match engine.store.is_learning() {
            _ if round.is_local => Continue(self.restart(Ending::Solution)),
            true if keeps_best => Continue(self.restart(Ending::Solution)),
            true => Continue(self.retreat_to_improvement()),
            // The box of a continuous objective may hold better points still.
            false if objective.is_continuous() => Continue(self.demand_improvement()),
            false => self.refute_last_decision(),
        }
    }

    /// Rules out the values of the distinguishing variables.
    fn exclude_solution(&mut self) -> Flow {
        let deciding = self.cx.chooser.distinguished_at(self.store());
        if deciding < self.store().level() {
            self.backtrack(deciding);
        }
        if self.schedule.is_free {
            // Each restart leaves clauses behind, so a round that lists solutions goes on.
            self.cx.round.failure_limit = self.cx.statistics.failures.saturating_add(self.cx.round.cutoff);
        }
        let refuted = self.refute_last_decision()?;
        if refuted.is_ok() && self.store().is_learning() && self.learning.is_easy(&self.cx) {
            let restarted = self.restart(Ending::Interrupted);
            self.cx.engine.set_learning(false);
            self.learning.off_since = Some(self.cx.statistics.failures);
            self.schedule.stop_restarting(&mut self.cx);
            return Continue(restarted);
        }
        Continue(refuted)
    }
}

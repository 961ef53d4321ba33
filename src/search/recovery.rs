//! Going back: after a conflict, after a solution, and to the root.
//!
//! With learning, a conflict gives a nogood and a backjump. Without, it refutes the last decision in its
//! parent node, which is plain depth-first search; a restart then records the refuted subtrees as
//! clauses, so that no part of the tree is searched twice.

use std::ops::ControlFlow::{Break, Continue};

use super::episodes::{Ending, Kind};
use super::objective::Objective;
use super::trace::Step;
use super::{End, Flow, Pause, Search};
use crate::kernel::{Atom, State, Update};

/// Under automatic learning, enumeration stops learning after this many solutions if they come easily.
const EASY_SOLUTIONS: u64 = 200;
/// It learns again after this many failures with no solution.
const STALL: u64 = 20_000;

impl Search {
    /// Leaves the conflict in the store.
    #[inline]
    pub(super) fn recover(&mut self) -> Flow {
        self.tracers.note(Step::Fail, &self.engine);
        self.engine.check_conflict();
        self.statistics.failures += 1;
        self.chooser.note_failure(&self.engine);
        if self.decisions.is_empty() {
            return Break(End::Tree);
        }
        self.episode.early_failures += u32::from(self.store().level() <= self.assumptions.depth());
        if self.store().is_learning() { self.backjump() } else { self.refute_last_decision() }
    }

    fn backjump(&mut self) -> Flow {
        let Some(level) = self.engine.analyze() else { return Break(End::Tree) };
        self.tracers.note(Step::Learn, &self.engine);
        self.statistics.nogoods += 1;
        self.statistics.backjumps += u64::from(level + 1 < self.store().level());
        self.episode.units += u32::from(level == 0);
        self.chooser.note_nogood(&self.engine);
        self.outbox.consider(self.engine.learnt_clause(), self.engine.learnt_lbd());
        self.backtrack(level);
        Continue(self.engine.learn(level).and_then(|()| self.demand_improvement()))
    }

    fn refute_last_decision(&mut self) -> Flow {
        let level = self.store().level();
        if let Some(coverage) = &mut self.coverage {
            coverage.finish(level);
        }
        if self.assumptions.is_firm(level) {
            return Break(if self.assumptions.firm().is_empty() { End::Tree } else { End::Part });
        }
        let decision = self.decisions[level as usize - 1];
        self.backtrack(level - 1);
        self.refuted.push((level - 1, decision));
        self.statistics.nodes += 1;
        Continue(self.engine.impose(!decision).and_then(|()| self.demand_improvement()))
    }

    /// Gives up all that lies under the first `level` decisions, though propagation has not failed.
    pub(super) fn drop_subtree(&mut self, level: u32) -> Flow {
        self.statistics.failures += 1;
        if level < self.store().level() {
            self.backtrack(level);
        }
        if !self.store().is_learning() || level == 0 {
            return self.refute_last_decision();
        }
        let decisions = self.decisions.clone();
        self.backtrack(level - 1);
        Continue(self.engine.exclude(&decisions).and_then(|()| self.demand_improvement()))
    }

    #[inline]
    pub(super) fn backtrack(&mut self, level: u32) {
        self.tracers.note(Step::Backtrack(level), &self.engine);
        self.chooser.backtrack(&self.engine.store, level, self.episode.kind != Kind::Probing);
        self.assumptions.backtrack(level);
        match (self.episode.kind, &mut self.look_ahead) {
            (Kind::LookAhead(singleton), Some(look_ahead)) => look_ahead.note_backtrack(singleton),
            (Kind::Probing, _) => self.probing.note_backtrack(),
            _ => {}
        }
        if let Some(coverage) = &mut self.coverage {
            coverage.backtrack(level);
        }
        self.engine.backtrack(level);
        self.decisions.truncate(level as usize);
        while self.refuted.pop_if(|&mut (parent, _)| parent > level).is_some() {}
    }

    /// The bound of the best solution holds everywhere, but is undone with the level that it was set in.
    pub(super) fn demand_improvement(&mut self) -> Update {
        self.objective
            .as_ref()
            .and_then(Objective::improvement)
            .map_or(Ok(()), |atom| self.engine.impose(atom))
    }

    /// Goes back to the deepest node that still allows a better value, and demands one.
    pub(super) fn retreat_to_improvement(&mut self) -> Update {
        let better = self.objective.as_ref().and_then(Objective::improvement).unwrap_or(Atom::TRUE);
        while self.store().is_learning() && self.store().is_false(better) && !self.decisions.is_empty() {
            self.backtrack(self.store().level_of(!better).saturating_sub(1));
        }
        self.demand_improvement()
    }

    pub(super) fn return_to_root(&mut self) -> Update {
        self.tracers.note(Step::Restart, &self.engine);
        let (decisions, mut refuted) = (self.decisions.clone(), std::mem::take(&mut self.refuted));
        // What is refuted in one neighbourhood is seldom met again.
        if self.episode.kind == Kind::Neighbourhood {
            refuted.clear();
        }
        self.backtrack(0);
        for (parent, done) in refuted {
            self.engine
                .add_clause(decisions[..parent as usize].iter().chain([&done]).map(|&decision| !decision))?;
        }
        self.demand_improvement()
    }

    /// Goes back to the root, and replaces the firm assumptions. A solution in the store stays a solution. Only
    /// while learning, and with no peers.
    pub fn reassume(&mut self, atoms: Vec<Atom>) {
        let is_over = self.last == Some(Pause::Exhausted) && self.core.is_empty();
        self.core.clear();
        self.last = (is_over || self.return_to_root().is_err()).then_some(Pause::Exhausted);
        self.assumptions.confine(atoms);
    }

    /// Rules out the solution in the store as [`Self::resume`] would, for a search that is to [`Self::reassume`].
    pub fn rule_out_solution(&mut self) {
        // A conflict above the root goes with the assumptions.
        let is_over = self
            .leave_solution()
            .continue_value()
            .is_none_or(|state| state.is_err() && self.decisions.is_empty());
        self.core.clear();
        self.last = is_over.then_some(Pause::Exhausted);
    }

    pub(super) fn has_stalled(&self) -> bool {
        self.unlearnt_at.is_some_and(|failures| self.statistics.failures > failures + STALL)
    }

    pub(super) fn learn_again(&mut self) -> Update {
        let restarted = self.restart(Ending::Interrupted);
        self.engine.set_learning(true);
        (self.unlearnt_at, self.solutions) = (None, 0);
        restarted
    }

    /// Rules out the solution in the store, and with an objective all that are no better.
    pub(super) fn leave_solution(&mut self) -> Flow {
        self.solutions += 1;
        self.unlearnt_at = self.unlearnt_at.and(Some(self.statistics.failures));
        let keeps_best = self.objective.is_some() && (self.is_free || self.neighbourhoods.is_some());
        self.chooser.note_solution(&self.engine.store, keeps_best);
        if let Some(objective) = &mut self.objective {
            let ordinal = self.chooser.floats.as_ref().and_then(|floats| floats.cost());
            self.episode.gain +=
                objective.note_solution(&self.engine.store, ordinal, self.statistics.failures) as f64;
            self.offer_solution();
            return match self.store().is_learning() {
                _ if self.episode.kind == Kind::Neighbourhood => Continue(self.restart(Ending::Solution)),
                true if keeps_best => Continue(self.restart(Ending::Solution)),
                true => Continue(self.retreat_to_improvement()),
                // The box of a float objective may hold better points still.
                false if ordinal.is_some() => Continue(self.demand_improvement()),
                false => self.refute_last_decision(),
            };
        }
        let deciding = self.chooser.distinguished_at(self.store());
        if deciding < self.store().level() {
            self.backtrack(deciding);
        }
        if !self.store().is_learning() || deciding == 0 {
            return self.refute_last_decision();
        }
        let decisions = self.decisions.clone();
        self.backtrack(deciding - 1);
        let excluded = self.engine.exclude(&decisions);
        // Clauses against solutions cannot be dropped, and soon cost more than learning saves.
        if self.adaptive && self.solutions >= EASY_SOLUTIONS && self.statistics.failures < 50 * self.solutions
        {
            let restarted = self.restart(Ending::Interrupted);
            self.engine.set_learning(false);
            self.unlearnt_at = Some(self.statistics.failures);
            if self.is_free {
                self.episode.kind = Kind::Guided(self.chooser.settle_on_a_guide());
                (self.episode.failure_limit, self.episode.work_limit) = (u64::MAX, u64::MAX);
            }
            return Continue(excluded.and(restarted));
        }
        Continue(excluded)
    }
}

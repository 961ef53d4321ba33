//! Search: decisions, recovery from conflicts, restarts, and branch and bound.
//!
//! With learning, a conflict gives a nogood and a backjump. Without, it refutes the last decision in its
//! parent node, which is plain depth-first search; a restart then records the refuted subtrees as
//! clauses, so that no part of the tree is searched twice.

mod activity;
mod branching;
mod chooser;
mod objective;
mod restarts;
mod sets;

pub use branching::Brancher;
pub use sets::{SetChoice, SetScope};

use std::ops::ControlFlow;

use crate::kernel::{Atom, Engine, State, Store, Update};
use crate::model::Restarts;
use crate::views::IntVar;
use chooser::{Chooser, Guide};
use objective::Objective;
use restarts::Cutoffs;

/// How many nodes pass between two reports of progress.
const REPORT_INTERVAL: u64 = 64;
/// Under automatic learning, enumeration stops learning after this many solutions if they come easily.
const EASY_SOLUTIONS: u64 = 200;

/// What to search for, and how.
#[derive(Default)]
pub struct Plan {
    pub branchers: Vec<Brancher>,
    /// The variables that tell solutions apart. They are fixed next after the branchers'.
    pub distinguishing: Vec<IntVar>,
    /// To be minimised.
    pub objective: Option<IntVar>,
    pub restarts: Option<Restarts>,
    pub warm_start: Vec<(IntVar, i64)>,
    /// The search need not follow the branchers.
    pub free: bool,
    /// Solutions that agree on the distinguishing variables need not be told apart, and others must be.
    pub enumerate: bool,
    /// The search may turn learning off.
    pub adaptive: bool,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub variables: u64,
    pub propagators: u64,
    pub propagations: u64,
    pub nodes: u64,
    pub failures: u64,
    pub restarts: u64,
    pub peak_depth: u64,
    pub nogoods: u64,
    pub backjumps: u64,
    #[cfg(test)]
    pub reductions: u64,
    pub objective_bound: Option<i64>,
}

/// Where [`Search::resume`] pauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The store holds a solution, better than any before.
    Solution,
    /// Time to report progress.
    Progress,
    Exhausted,
}

pub struct Search {
    engine: Engine,
    chooser: Chooser,
    objective: Option<Objective>,
    cutoffs: Cutoffs,
    free: bool,
    adaptive: bool,
    decisions: Vec<Atom>,
    /// Without learning: decisions whose subtrees are done, each with the level of its parent.
    refuted: Vec<(u32, Atom)>,
    /// The failure count at which to restart.
    restart_at: u64,
    last: Option<Pause>,
    solutions: u64,
    statistics: Statistics,
}

impl Search {
    pub fn new(mut engine: Engine, mut plan: Plan) -> Self {
        let free = plan.free || plan.branchers.is_empty();
        let restarts = plan.restarts.filter(|_| !plan.free);
        let mut cutoffs =
            Cutoffs::new(restarts.unwrap_or(if free { Restarts::Luby(100) } else { Restarts::Never }));
        Self {
            objective: plan.objective.map(|x| Objective::new(x, free)),
            restart_at: cutoffs.next(),
            cutoffs,
            free,
            adaptive: plan.adaptive,
            chooser: Chooser::new(&mut engine.store, &mut plan, free),
            engine,
            decisions: Vec::new(),
            refuted: Vec::new(),
            last: None,
            solutions: 0,
            statistics: Statistics::default(),
        }
    }

    pub fn store(&self) -> &Store {
        &self.engine.store
    }

    /// Whether two solutions may agree on the distinguishing variables.
    pub fn may_repeat(&self) -> bool {
        self.chooser.may_repeat()
    }

    /// The bound is on the minimised objective.
    pub fn statistics(&self) -> Statistics {
        let bound =
            |objective: &Objective| objective.bound(self.store(), self.last == Some(Pause::Exhausted));
        Statistics {
            variables: self.store().var_count() as u64 - 1,
            propagators: self.engine.propagator_count() as u64,
            propagations: self.engine.propagations,
            #[cfg(test)]
            reductions: self.engine.reduction_count(),
            objective_bound: self.objective.as_ref().and_then(bound),
            ..self.statistics
        }
    }

    /// Searches on to the next pause.
    pub fn resume(&mut self) -> Pause {
        let start = match self.last {
            Some(Pause::Exhausted) => ControlFlow::Break(()),
            Some(Pause::Solution) => self.leave_solution(),
            _ => ControlFlow::Continue(Ok(())),
        };
        let pause = start
            .continue_value()
            .and_then(|start| self.run(start).continue_value())
            .unwrap_or(Pause::Exhausted);
        self.last = Some(pause);
        pause
    }

    /// Breaks when the search space is exhausted.
    fn run(&mut self, mut state: Update) -> ControlFlow<(), Pause> {
        let report_at = self.statistics.nodes + REPORT_INTERVAL;
        loop {
            if state.and_then(|()| self.engine.propagate()).is_err() {
                self.statistics.failures += 1;
                self.chooser.note_failure(&self.engine);
                state =
                    if self.store().is_learning() { self.backjump()? } else { self.refute_last_decision()? };
                continue;
            }
            if self.is_restart_due() {
                state = self.restart();
                continue;
            }
            let probe = self
                .objective
                .as_mut()
                .filter(|_| self.decisions.is_empty())
                .and_then(|o| o.probe(&self.engine.store));
            let Some(decision) = probe.or_else(|| self.chooser.choose(&mut self.engine.store)) else {
                return ControlFlow::Continue(Pause::Solution);
            };
            self.engine.decide(decision);
            self.decisions.push(decision);
            self.statistics.nodes += 1;
            self.statistics.peak_depth = self.statistics.peak_depth.max(self.decisions.len() as u64);
            state = Ok(());
            if self.statistics.nodes >= report_at {
                return ControlFlow::Continue(Pause::Progress);
            }
        }
    }

    fn backjump(&mut self) -> ControlFlow<(), Update> {
        let Some(level) = self.engine.analyze() else { return ControlFlow::Break(()) };
        self.statistics.nogoods += 1;
        self.statistics.backjumps += u64::from(level + 1 < self.store().level());
        self.chooser.note_nogood(&self.engine);
        self.backtrack(level);
        ControlFlow::Continue(self.engine.learn(level).and_then(|()| self.demand_improvement()))
    }

    fn refute_last_decision(&mut self) -> ControlFlow<(), Update> {
        let Some(&decision) = self.decisions.last() else { return ControlFlow::Break(()) };
        let level = self.decisions.len() as u32 - 1;
        self.backtrack(level);
        self.refuted.push((level, decision));
        self.statistics.nodes += 1;
        ControlFlow::Continue(self.engine.impose(!decision).and_then(|()| self.demand_improvement()))
    }

    fn backtrack(&mut self, level: u32) {
        self.chooser.backtrack(&self.engine.store, level);
        self.engine.backtrack(level);
        self.decisions.truncate(level as usize);
        while self.refuted.pop_if(|&mut (parent, _)| parent > level).is_some() {}
    }

    /// The bound of the best solution holds everywhere, but is undone with the level that it was set in.
    fn demand_improvement(&mut self) -> Update {
        self.objective
            .as_ref()
            .and_then(Objective::improvement)
            .map_or(Ok(()), |atom| self.engine.impose(atom))
    }

    fn is_restart_due(&self) -> bool {
        let failures = self.statistics.failures;
        failures >= self.restart_at
            || self.objective.as_ref().is_some_and(|objective| objective.wants_root(self.store(), failures))
    }

    fn restart(&mut self) -> Update {
        let failures = self.statistics.failures;
        if failures >= self.restart_at {
            self.statistics.restarts += 1;
            self.restart_at = failures.saturating_add(self.cutoffs.next());
            if self.free {
                self.chooser.guide = if self.statistics.restarts.is_multiple_of(2) {
                    Guide::Annotation
                } else {
                    Guide::Conflicts
                };
            }
        }
        if let Some(objective) = &mut self.objective {
            objective.note_restart(failures);
        }
        let (decisions, refuted) = (self.decisions.clone(), std::mem::take(&mut self.refuted));
        self.backtrack(0);
        for (parent, done) in refuted {
            self.engine
                .add_clause(decisions[..parent as usize].iter().chain([&done]).map(|&decision| !decision))?;
        }
        self.demand_improvement()
    }

    /// Rules out the solution in the store, and with an objective all that are no better.
    fn leave_solution(&mut self) -> ControlFlow<(), Update> {
        self.solutions += 1;
        self.chooser.note_solution(&self.engine.store, self.objective.is_some());
        if let Some(objective) = &mut self.objective {
            objective.note_solution(&self.engine.store, self.statistics.failures);
            if self.free && self.engine.store.is_learning() {
                return ControlFlow::Continue(self.restart());
            }
            // Back to the deepest node that still allows a better value.
            let better = objective.improvement().unwrap_or(Atom::FALSE);
            if !self.store().is_learning() {
                return self.refute_last_decision();
            }
            while self.store().is_false(better) && !self.decisions.is_empty() {
                self.backtrack(self.store().level_of(!better).saturating_sub(1));
            }
            return ControlFlow::Continue(self.demand_improvement());
        }
        let deciding = self.chooser.distinguished_at(self.store());
        self.backtrack(deciding);
        if !self.store().is_learning() || deciding == 0 {
            return self.refute_last_decision();
        }
        let decisions = self.decisions.clone();
        self.backtrack(deciding - 1);
        let excluded = self.engine.exclude(&decisions);
        // Clauses against solutions cannot be dropped, and soon cost more than learning saves.
        if self.adaptive && self.solutions >= EASY_SOLUTIONS && self.statistics.failures < 50 * self.solutions
        {
            let restarted = self.restart();
            self.engine.set_learning(false);
            self.restart_at = if self.free { u64::MAX } else { self.restart_at };
            return ControlFlow::Continue(restarted);
        }
        ControlFlow::Continue(excluded)
    }
}

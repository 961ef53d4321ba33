//! Tree search: one loop that propagates, asks a [`Strategy`] for its next move, and recovers from conflicts.
//!
//! The search runs in *rounds*, each from one restart to the next and led by one strategy. The loop knows no strategy
//! by name. It reads no clock either: its budgets are in failures and in [`Store::work`], so a seed fixes it.

mod assumptions;
mod bandit;
mod branchers;
mod coverage;
mod exchange;
mod objective;
mod peers;
mod plan;
mod recovery;
mod restarts;
mod schedule;
mod statistics;
mod strategies;
mod strategy;
mod subtrees;
mod trace;

pub use bandit::{Bandit, Reward};
pub use branchers::{Brancher, Preference, SetChoice, SetScope, Splitter};
pub use exchange::ClauseExchange;
pub use peers::Incumbent;
pub use plan::{Continuous, Emphasis, Heuristic, Plan, PlannedTask, Role, Style};
pub use restarts::Cutoffs;
pub use statistics::Statistics;
pub use strategies::{Costs, Graph, Structure};
pub use strategy::{Context, Ending, Move, Strategy};
pub use subtrees::Subtrees;
pub use trace::{Step, Tracer, Tracers};

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use crate::kernel::{Atom, Engine, LIMIT, Store, Update};
use assumptions::Next;
use coverage::Coverage;
use peers::Peers;
use recovery::AdaptiveLearning;
use schedule::Schedule;

/// Where [`Search::resume`] pauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The store holds a solution, better than any that this search knew of.
    Solution,
    /// It is time to report progress, or the search was cancelled.
    Progress,
    /// The search waits for another to give it a subtree.
    Idle,
    /// There is no further solution, for this search or any other.
    Exhausted,
}

/// Why the loop cannot go on.
enum End {
    /// The whole tree is done.
    Tree,
    /// The subtree under the firm assumptions is done.
    Subtree,
    Idle,
}

/// The search goes on, from a conflict or towards a fixpoint, or it ends.
type Flow = ControlFlow<End, Update>;

/// The way from the root to the current node.
struct Path {
    decisions: Vec<Atom>,
    /// Decisions whose subtrees are done, each with the level of its parent. With learning, only those that no nogood covers.
    refuted: Vec<(u32, Atom)>,
    /// In a split tree with no objective: the clauses that restarts have made of those, within this subtree.
    recorded: Vec<Arc<[Atom]>>,
    coverage: Option<Coverage>,
}

struct Pauses {
    last: Option<Pause>,
    /// The counts at which to pause next. Past `failures`, the search pauses at every fixpoint.
    nodes: u64,
    work: u64,
    failures: u64,
}

pub struct Search<'a> {
    cx: Context,
    schedule: Schedule<'a>,
    path: Path,
    peers: Peers,
    learning: AdaptiveLearning,
    pauses: Pauses,
    pub tracers: Tracers,
}

impl<'a> Search<'a> {
    pub fn new(engine: Engine, mut plan: Plan<'a>) -> Self {
        if plan.style == Style::Fixed && plan.branchers.is_empty() {
            plan.style = Style::Free(Heuristic::Auto);
        }
        let peers = Peers::new(&plan, &engine.store);
        let coverage = (plan.style == Style::DepthFirst).then(|| Coverage::new(f64::from(!peers.is_idle)));
        let (nodes, work) = (plan.tuning.pause_nodes, plan.tuning.pause_work);
        let mut cx = Context::new(engine, &mut plan);
        Self {
            learning: AdaptiveLearning::new(plan.adaptive),
            schedule: Schedule::new(plan, &mut cx),
            cx,
            path: Path { decisions: Vec::new(), refuted: Vec::new(), recorded: Vec::new(), coverage },
            peers,
            pauses: Pauses { last: None, nodes, work, failures: u64::MAX },
            tracers: Tracers::default(),
        }
    }

    pub fn engine(&self) -> &Engine {
        &self.cx.engine
    }

    pub fn store(&self) -> &Store {
        &self.cx.engine.store
    }

    /// Whether two solutions may agree on the distinguishing variables.
    pub fn may_repeat(&self) -> bool {
        self.cx.chooser.may_repeat()
    }

    /// Once the search is exhausted: the indices of the assumptions of [`Self::reassume`] that no further solution
    /// satisfies together. Empty if none are to blame.
    pub fn core(&self) -> &[usize] {
        &self.cx.core
    }

    /// The estimated part of its tree that a [`Style::DepthFirst`] search has been through.
    pub fn coverage(&self) -> f64 {
        self.path.coverage.as_ref().map_or(0.0, |coverage| coverage.done)
    }

    /// After this many more failures, the search pauses at each fixpoint.
    pub fn allow_failures(&mut self, count: u64) {
        self.pauses.failures = self.cx.statistics.failures.saturating_add(count);
    }

    /// Whether the failures of [`Self::allow_failures`] are used up.
    pub fn is_out_of_failures(&self) -> bool {
        self.cx.statistics.failures >= self.pauses.failures
    }

    /// The bound is on the minimised objective, in solutions that are better than the best.
    pub fn statistics(&self) -> Statistics {
        let Context { engine, objective, statistics, .. } = &self.cx;
        let bound = objective.as_ref().map(|objective| objective.bound(&engine.store));
        Statistics {
            propagators: engine.propagator_count() as u64,
            propagations: engine.propagations,
            open_nodes: self.path.decisions.len() as u64,
            reductions: engine.reduction_count(),
            debug_checks: engine.debug_checks(),
            objective_bound: bound.filter(|&bound| bound > -LIMIT),
            ..*statistics
        }
    }

    /// Searches on to the next pause.
    pub fn resume(&mut self) -> Pause {
        let start = match self.pauses.last {
            Some(Pause::Exhausted) => return Pause::Exhausted,
            Some(Pause::Solution) => self.leave_solution(),
            Some(Pause::Progress | Pause::Idle) | None => self.catch_up(),
        };
        let pause = match self.run(start) {
            Continue(pause) => pause,
            Break(End::Idle) => Pause::Idle,
            Break(End::Subtree) if !self.finish_subtree() => Pause::Progress,
            Break(End::Subtree) => Pause::Exhausted,
            Break(End::Tree) => {
                self.cx.core.clear();
                Pause::Exhausted
            }
        };
        self.pauses.last = Some(pause);
        pause
    }

    fn run(&mut self, start: Flow) -> ControlFlow<End, Pause> {
        let (mut state, mut has_moved) = (start?, false);
        loop {
            if state.and_then(|()| self.cx.engine.propagate()).is_err() {
                state = self.recover()?;
                continue;
            }
            // A cancelled kernel may have stopped short of its fixpoint.
            if self.store().is_cancelled() {
                return Continue(Pause::Progress);
            }
            let has_grown = self.store().level() == 0 && self.schedule.prepare(&mut self.cx);
            // Propagation that stalls takes as long again each time, so it alone must not bring on the next pause.
            if has_grown || (self.is_time_to_pause() && (has_moved || !self.cx.engine.has_stalled())) {
                self.pauses.nodes = self.cx.statistics.nodes + self.cx.tuning.pause_nodes;
                self.pauses.work = self.store().work + self.cx.tuning.pause_work;
                if !self.learning.has_stalled(&self.cx) {
                    return Continue(Pause::Progress);
                }
                state = self.learn_again();
                continue;
            }
            has_moved = true;
            state = match self.next_move()? {
                Some(Move::Decide(decision)) => self.decide(decision),
                Some(Move::Propagate) => Ok(()),
                Some(Move::Retract(level)) => {
                    self.backtrack(level);
                    self.demand_improvement()
                }
                Some(Move::Infer(atom)) => {
                    self.cx.round.units += 1;
                    self.peers.offer_clause(&[atom], 1);
                    self.cx.engine.impose(atom)
                }
                Some(Move::Restart(ending)) => self.restart(ending),
                Some(Move::Drop(level)) => self.drop_subtree(level)?,
                None => {
                    self.tracers.note(Step::Solution, &self.cx.engine);
                    return Continue(Pause::Solution);
                }
            };
        }
    }

    #[inline]
    fn is_time_to_pause(&self) -> bool {
        self.cx.statistics.nodes >= self.pauses.nodes
            || self.store().work >= self.pauses.work
            || self.is_out_of_failures()
    }

    #[inline]
    fn decide(&mut self, decision: Atom) -> Update {
        let Context { engine, assumptions, statistics, .. } = &mut self.cx;
        self.tracers.note(Step::Decide(decision), engine);
        if let Some(coverage) = &mut self.path.coverage {
            coverage.decide(&engine.store, decision, assumptions.is_firm(engine.store.level() + 1));
        }
        engine.decide(decision);
        self.path.decisions.push(decision);
        statistics.nodes += 1;
        statistics.peak_depth = statistics.peak_depth.max(self.path.decisions.len() as u64);
        Ok(())
    }

    /// The assumptions come first, then a probe of the objective, and then the strategy. None in a solution.
    #[inline]
    fn next_move(&mut self) -> ControlFlow<End, Option<Move>> {
        let Context { engine, objective, round, statistics, .. } = &self.cx;
        if (statistics.failures >= round.failure_limit && !self.is_restart_too_dear())
            || engine.store.work >= round.work_limit
        {
            return Continue(Some(Move::Restart(Ending::Limit)));
        }
        if (round.probes_objective
            && objective.as_ref().is_some_and(|it| it.wants_root(&engine.store, statistics.failures)))
            || (engine.store.work >= self.cx.root_due_at && self.is_root_near())
        {
            return Continue(Some(Move::Restart(Ending::Interrupted)));
        }
        if let Some(assumed) = self.assume()? {
            return Continue(Some(assumed));
        }
        let cx = &mut self.cx;
        if cx.round.probes_objective
            && cx.engine.store.level() == cx.assumptions.depth()
            && let Some(probe) = cx.probe_objective()
        {
            return Continue(Some(Move::Decide(probe)));
        }
        Continue(self.schedule.next(cx))
    }

    /// Until a free search has a solution, a round goes on for at least as long again as it took to reach its first failure.
    /// Otherwise a deep search would spend its time on coming back to where it was.
    fn is_restart_too_dear(&self) -> bool {
        let Context { engine, round, .. } = &self.cx;
        let is_early = |first: u64| engine.store.work - first < first.saturating_sub(round.started);
        self.schedule.is_free && self.best_cost().is_none() && round.first_failure.is_some_and(is_early)
    }

    /// Whether the search is below the root, and has done far more than it would take to come back down.
    fn is_root_near(&self) -> bool {
        let Context { engine, round, statistics, .. } = &self.cx;
        let depth = u64::from(engine.store.level());
        depth > 0
            && statistics.failures > 4 * depth
            && round.first_failure.is_some_and(|first| engine.store.work > 8 * (first - round.started))
    }

    /// None if all assumptions are in place.
    #[inline]
    fn assume(&mut self) -> ControlFlow<End, Option<Move>> {
        let Context { engine, assumptions, core, round, .. } = &mut self.cx;
        loop {
            let (index, is_firm) = match assumptions.next(&engine.store) {
                None => return Continue(None),
                Some(Next::Decide(atom)) => return Continue(Some(Move::Decide(atom))),
                Some(Next::False { index, is_firm }) => (index, is_firm),
            };
            if is_firm || round.needs_all_assumptions {
                if !self.peers.splits_tree() && engine.store.is_learning() {
                    let levels = engine.decisions_behind(vec![!assumptions.atom(index)]);
                    *core =
                        levels.into_iter().map(|level| assumptions.index_at(level)).chain([index]).collect();
                }
                return if is_firm {
                    Break(End::Subtree)
                } else {
                    Continue(Some(Move::Restart(Ending::Refuted)))
                };
            }
        }
    }
}

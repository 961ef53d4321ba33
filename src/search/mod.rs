//! Search: one loop of propagating, deciding and recovering, which runs in episodes of different kinds.
//!
//! The search reads no clock. Its budgets are in failures and in [`Store::work`], so a seed fixes it.

mod activity;
mod assumptions;
mod bandit;
mod branching;
mod chooser;
mod cores;
mod coverage;
mod episodes;
mod exchange;
pub mod floats;
mod neighbourhood;
mod objective;
mod phases;
mod plan;
mod pool;
mod recovery;
mod relaxation;
mod restarts;
mod sets;
mod singleton;
mod structure;
mod teamwork;
mod trace;

pub use branching::Brancher;
pub use cores::Costs;
pub use exchange::Exchange;
pub use plan::{Heuristic, Plan, Role, Style};
pub use pool::Pool;
pub use relaxation::Relaxing;
pub use restarts::Cutoffs;
pub use sets::{SetChoice, SetScope};
pub use structure::{Graph, Structure};
pub use trace::{Step, Tracer, Tracers};

use std::ops::ControlFlow::{self, Break, Continue};

use crate::kernel::{Atom, Engine, LIMIT, Store, Update, Var, Violation};
use assumptions::{Assumptions, Next};
use bandit::Bandit;
use chooser::Chooser;
use cores::Cores;
use coverage::Coverage;
use episodes::{Arm, Ending, Episode, Kind};
use floats::Verdict;
use neighbourhood::Neighbourhoods;
use objective::Objective;
use relaxation::Relaxer;
use singleton::{LookAhead, Probing};
use teamwork::Outbox;

/// The most nodes, and the most work, between two pauses.
const PAUSE_INTERVAL: (u64, u64) = if cfg!(test) { (4, 2_000) } else { (256, 100_000) };
/// A neighbourhood counts as searched after this many conflicts among its assumptions alone.
const EARLY_FAILURES: u32 = 3;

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
    pub neighbourhoods: u64,
    pub cores: u64,
    pub reductions: u64,
    pub shared_clauses: u64,
    pub lp_failures: u64,
    pub debug_checks: u64,
    pub objective_bound: Option<i64>,
}

impl Statistics {
    /// Takes in the work of another search on the same model.
    pub fn add(&mut self, other: &Self) {
        self.propagations += other.propagations;
        self.nodes += other.nodes;
        self.failures += other.failures;
        self.restarts += other.restarts;
        self.nogoods += other.nogoods;
        self.backjumps += other.backjumps;
        self.neighbourhoods += other.neighbourhoods;
        self.cores += other.cores;
        self.reductions += other.reductions;
        self.shared_clauses += other.shared_clauses;
        self.lp_failures += other.lp_failures;
        self.debug_checks += other.debug_checks;
        if self.variables == 0 {
            (self.variables, self.propagators) = (other.variables, other.propagators);
        }
        self.peak_depth = self.peak_depth.max(other.peak_depth);
        self.objective_bound = self.objective_bound.max(other.objective_bound);
    }
}

/// Where [`Search::resume`] pauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The store holds a solution, better than any that this search knew of.
    Solution,
    /// Time to report progress.
    Progress,
    /// The search waits for a part of the tree.
    Idle,
    /// There is no further solution, for this search or any other.
    Exhausted,
}

/// What the search has run out of.
enum End {
    Tree,
    /// What its firm assumptions allow.
    Part,
    Idle,
}

/// The search goes on, from a conflict or towards a fixpoint, or it ends.
type Flow = ControlFlow<End, Update>;

/// What to do at a fixpoint.
enum Move {
    Decide(Atom),
    /// Undo the last decision, which was only a trial.
    Retract,
    /// The atom holds at the root.
    Infer(Atom),
    Restart(Ending),
    /// Give up what lies under this many decisions.
    Drop(u32),
    /// Restart, leaning towards other values of the integers that the floats depend on.
    Wander,
}

pub struct Search {
    engine: Engine,
    decisions: Vec<Atom>,
    /// Without learning: decisions whose subtrees are done, each with the level of its parent.
    refuted: Vec<(u32, Atom)>,
    assumptions: Assumptions,
    /// The indices of the assumptions that were last found not to hold together.
    core: Vec<usize>,
    objective: Option<Objective>,
    chooser: Chooser,
    is_free: bool,
    /// It is free, and no one heuristic was asked for.
    is_mixed: bool,
    adaptive: bool,

    episode: Episode,
    arms: Bandit<Arm>,
    look_ahead: Option<LookAhead>,
    probing: Probing,
    probed: Vec<Var>,
    neighbourhoods: Option<Neighbourhoods>,
    cores: Option<Cores>,
    relaxer: Relaxer,
    /// The work when clauses were last vivified.
    vivified_at: u64,

    role: Role,
    /// The number of variables that compiling made.
    common_vars: usize,
    outbox: Outbox,
    is_idle: bool,
    coverage: Option<Coverage>,

    pub tracers: Tracers,
    /// The search pauses at each fixpoint once it has failed this often.
    pub failure_limit: u64,
    last: Option<Pause>,
    /// The nodes and the work at which to pause next.
    pause_at: (u64, u64),
    /// The solutions since it last began to learn.
    solutions: u64,
    /// If it has turned learning off: the failures at its last solution.
    unlearnt_at: Option<u64>,
    statistics: Statistics,
}

impl Search {
    pub fn new(mut engine: Engine, mut plan: Plan) -> Self {
        if plan.style == Style::Fixed && plan.branchers.is_empty() {
            plan.style = Style::Free(Heuristic::Auto);
        }
        let is_free = matches!(plan.style, Style::Free(_));
        let is_idle = plan.role.pool.is_some() && plan.role.index > 0;
        let mut arms = episodes::arms(&plan);
        let episode = Episode::first(&mut arms);
        let mut chooser = Chooser::new(&mut engine.store, &mut plan, is_free);
        chooser.guide = if let Kind::Guided(guide) = episode.kind { guide } else { chooser::Guide::Failures };
        let mut assumptions = Assumptions::default();
        assumptions.confine(plan.assumptions);
        let terms = plan.costs.iter().flat_map(|costs| &costs.terms).map(|term| term.1).collect();
        let store = &engine.store;
        let float = chooser.floats.as_ref().and_then(|floats| floats.objective());
        let mut probed: Vec<Var> = if is_free { store.vars().collect() } else { Vec::new() };
        if let Some(floats) = &chooser.floats {
            let continuous: Vec<Var> = floats.continuous().collect();
            probed.retain(|x| continuous.binary_search(x).is_err());
        }
        Self {
            decisions: Vec::new(),
            refuted: Vec::new(),
            assumptions,
            core: Vec::new(),
            objective: plan.objective.map(|x| Objective::new(x, float, is_free)),
            chooser,
            is_free,
            is_mixed: plan.style == Style::Free(Heuristic::Auto),
            adaptive: plan.adaptive,
            episode,
            arms,
            look_ahead: None,
            probing: Probing::default(),
            probed,
            neighbourhoods: Neighbourhoods::new(plan.structure, terms, is_free, plan.seed),
            cores: plan.objective.filter(|_| float.is_none()).map(|x| Cores::new(x, plan.costs)),
            relaxer: Relaxer::new(plan.relaxing),
            vivified_at: 0,
            outbox: Outbox::new(&plan.role, store.var_count(), store.is_learning()),
            role: plan.role,
            common_vars: store.var_count(),
            is_idle,
            coverage: (plan.style == Style::Sweep).then(|| Coverage::new(f64::from(!is_idle))),
            tracers: Tracers::default(),
            failure_limit: u64::MAX,
            last: None,
            pause_at: PAUSE_INTERVAL,
            solutions: 0,
            unlearnt_at: None,
            statistics: Statistics::default(),
            engine,
        }
    }

    pub fn store(&self) -> &Store {
        &self.engine.store
    }

    /// The first step that the check against a known solution found unsound.
    pub fn violation(&self) -> Option<&Violation> {
        self.engine.violation()
    }

    /// In a solution: the values of the float variables.
    pub fn floats(&self) -> &[f64] {
        self.chooser.floats.as_ref().map_or(&[], |floats| floats.point())
    }

    /// Whether two solutions may agree on the distinguishing variables.
    pub fn may_repeat(&self) -> bool {
        self.chooser.may_repeat()
    }

    /// Once the search is exhausted: the indices of [`Plan::assumptions`] that no further solution satisfies
    /// together. Empty if none are to blame.
    pub fn core(&self) -> &[usize] {
        &self.core
    }

    /// The estimated part of the tree that a sweep has been through.
    pub fn coverage(&self) -> f64 {
        self.coverage.as_ref().map_or(0.0, |coverage| coverage.done)
    }

    /// The bound is on the minimised objective, in solutions that are better than the best.
    pub fn statistics(&self) -> Statistics {
        Statistics {
            variables: self.common_vars as u64 - 1,
            propagators: self.engine.propagator_count() as u64,
            propagations: self.engine.propagations,
            reductions: self.engine.reduction_count(),
            lp_failures: self.chooser.lp.as_ref().map_or(0, |lp| lp.record().failures),
            debug_checks: self.engine.debug_checks(),
            objective_bound: self
                .objective
                .as_ref()
                .map(|objective| objective.bound(self.store()))
                .filter(|&bound| bound > -LIMIT),
            ..self.statistics
        }
    }

    /// Searches on to the next pause.
    pub fn resume(&mut self) -> Pause {
        let start = match self.last {
            Some(Pause::Exhausted) => return Pause::Exhausted,
            Some(Pause::Solution) => self.leave_solution(),
            _ => self.catch_up(),
        };
        let pause = match self.run(start) {
            Continue(pause) => pause,
            Break(End::Idle) => Pause::Idle,
            Break(End::Part) if !self.finish_part() => Pause::Progress,
            Break(End::Part) => Pause::Exhausted,
            Break(End::Tree) => {
                self.core.clear();
                Pause::Exhausted
            }
        };
        self.last = Some(pause);
        pause
    }

    fn run(&mut self, start: Flow) -> ControlFlow<End, Pause> {
        let mut state = start?;

        loop {
            if state.and_then(|()| self.engine.propagate()).is_err() {
                state = self.recover()?;
                continue;
            }
            if self.statistics.nodes >= self.pause_at.0
                || self.store().work >= self.pause_at.1
                || self.statistics.failures >= self.failure_limit
                || self.wants_relaxation()
            {
                self.pause_at =
                    (self.statistics.nodes + PAUSE_INTERVAL.0, self.store().work + PAUSE_INTERVAL.1);
                if self.has_stalled() {
                    state = self.learn_again();
                    continue;
                }
                return Continue(Pause::Progress);
            }
            state = match self.next_move()? {
                Some(Move::Decide(decision)) => self.decide(decision),
                Some(Move::Retract) => {
                    self.backtrack(self.store().level() - 1);
                    self.demand_improvement()
                }
                Some(Move::Infer(atom)) => {
                    self.episode.units += 1;
                    self.outbox.consider(&[atom], 1);
                    self.engine.impose(atom)
                }
                Some(Move::Restart(ending)) => self.restart(ending),
                Some(Move::Wander) => {
                    let state = self.restart(Ending::Interrupted);
                    self.chooser.shuffle_switches(&self.engine.store);
                    state
                }
                Some(Move::Drop(level)) => self.drop_subtree(level)?,
                None => {
                    self.tracers.note(Step::Solution, &self.engine);
                    return Continue(Pause::Solution);
                }
            };
        }
    }

    #[inline]
    fn decide(&mut self, decision: Atom) -> Update {
        self.tracers.note(Step::Decide(decision), &self.engine);
        if let Some(coverage) = &mut self.coverage {
            let store = &self.engine.store;
            coverage.decide(store, decision, self.assumptions.is_firm(store.level() + 1));
        }
        self.engine.decide(decision);
        self.decisions.push(decision);
        self.statistics.nodes += 1;
        self.statistics.peak_depth = self.statistics.peak_depth.max(self.decisions.len() as u64);
        Ok(())
    }

    /// None in a solution.
    #[inline]
    fn next_move(&mut self) -> ControlFlow<End, Option<Move>> {
        let failures = self.statistics.failures;
        let is_guided = matches!(self.episode.kind, Kind::Guided(_) | Kind::LookAhead(_) | Kind::Relaxation);
        if self.is_at_limit() {
            return Continue(Some(Move::Restart(Ending::Limit)));
        }
        if is_guided
            && self.objective.as_ref().is_some_and(|objective| objective.wants_root(self.store(), failures))
        {
            return Continue(Some(Move::Restart(Ending::Interrupted)));
        }
        if let Some(assumed) = self.assume()? {
            return Continue(Some(assumed));
        }
        let store = &mut self.engine.store;
        if is_guided
            && store.level() == self.assumptions.depth()
            && let Some(bold) = self.objective.as_mut().and_then(|objective| objective.probe(store))
        {
            return Continue(Some(Move::Decide(bold)));
        }
        let special = match self.episode.kind {
            Kind::LookAhead(singleton) => self
                .look_ahead
                .get_or_insert_with(|| LookAhead::new(self.chooser.main_vars()))
                .next(store, singleton),
            Kind::Probing => self.probing.next(store, &self.probed).or(Some(Move::Restart(Ending::Limit))),
            Kind::Neighbourhood if self.episode.early_failures >= EARLY_FAILURES => {
                Some(Move::Restart(Ending::Refuted))
            }
            _ => None,
        };
        let chosen = special.or_else(|| self.chooser.choose(&mut self.engine.store).map(Move::Decide));
        Continue(chosen.or_else(|| self.move_among_floats()))
    }

    fn move_among_floats(&mut self) -> Option<Move> {
        let minimised = self.objective.as_ref().map(Objective::var);
        let floats = self.chooser.floats.as_mut()?;
        self.chooser.lp.iter().for_each(|lp| lp.propose(floats.system()));
        match floats.examine(&mut self.engine.store, minimised, self.is_free) {
            Verdict::Split(atom) => Some(Move::Decide(atom)),
            Verdict::Drop(level) => Some(Move::Drop(level)),
            Verdict::Wander => Some(Move::Wander),
            Verdict::Solved => None,
        }
    }

    /// None if all assumptions are in place.
    #[inline]
    fn assume(&mut self) -> ControlFlow<End, Option<Move>> {
        loop {
            let (index, is_firm) = match self.assumptions.next(&self.engine.store) {
                None => return Continue(None),
                Some(Next::Decide(atom)) => return Continue(Some(Move::Decide(atom))),
                Some(Next::False { index, is_firm }) => (index, is_firm),
            };
            if is_firm || self.episode.kind == Kind::Cores {
                if self.role.pool.is_none() && self.store().is_learning() {
                    let levels = self.engine.decisions_behind(vec![!self.assumptions.atom(index)]);
                    self.core = levels
                        .into_iter()
                        .map(|level| self.assumptions.index_at(level))
                        .chain([index])
                        .collect();
                }
                return if is_firm {
                    Break(End::Part)
                } else {
                    Continue(Some(Move::Restart(Ending::Refuted)))
                };
            }
        }
    }
}

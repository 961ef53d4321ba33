//! What leads the search from one restart to the next.
//!
//! A strategy only proposes moves and assumptions. The loop makes them as ordinary decisions, so all that is learnt in
//! one strategy's round holds in the rounds of all the others.

use super::assumptions::Assumptions;
use super::branchers::Chooser;
use super::objective::Objective;
use super::{Plan, Reward, Statistics};
use crate::kernel::{Atom, Engine, State, Store, Update, Var};
use crate::model::Restarts;
use crate::tuning::Tuning;

pub trait Strategy {
    /// Whether it can lead the next round. Asked at the root.
    fn is_ready(&self, _cx: &Context) -> bool {
        true
    }

    /// The failures that its rounds may take, if not those of the search as a whole.
    fn restarts(&self) -> Option<Restarts> {
        None
    }

    /// Starts its round, at the root. It may set the rules in [`Context::round`], the chooser's preference for values,
    /// and assumptions.
    fn begin(&mut self, cx: &mut Context);

    /// Called at each fixpoint at the root, in whichever round. Returns whether it has posted a propagator.
    fn prepare(&mut self, _cx: &mut Context) -> bool {
        false
    }

    /// The move at a fixpoint in its round, once the assumptions are in place. None if no variable is left to fix.
    fn next(&mut self, cx: &mut Context) -> Option<Move>;

    /// The store holds a conflict. Every strategy hears of it, in whichever round.
    fn on_conflict(&mut self, _cx: &Context) {}

    /// Whether it will itself keep away from the conflict that it has just heard of, in its round. The search then only undoes the
    /// last decision, and learns nothing.
    fn remembers_failure(&self) -> bool {
        false
    }

    /// The search is about to undo decisions in its round.
    fn on_backtrack(&mut self) {}

    /// Ends its round, at a fixpoint at the root. It may draw conclusions, and add to the reward, which so far is for
    /// the round's solutions. It fails if there is no further solution.
    fn end(&mut self, _cx: &mut Context, _ending: Ending, _reward: &mut Reward) -> Update {
        Ok(())
    }
}

/// What to do at a fixpoint.
pub enum Move {
    Decide(Atom),
    /// Some propagator has inferences to catch up on before the next decision.
    Propagate,
    /// Undo all but this many decisions. The others were only trials.
    Retract(u32),
    /// The atom holds at the root.
    Infer(Atom),
    Restart(Ending),
    /// Give up what lies under this many decisions.
    Drop(u32),
}

/// Why a round ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It ran out of failures or of work.
    Limit,
    /// Its assumptions were refuted.
    Refuted,
    Solution,
    /// There is something to do at the root, such as taking in a new bound.
    Interrupted,
}

/// The search from one restart to the next: its limits, its rules and what it has achieved.
pub struct Round {
    /// The work at its start.
    pub started: u64,
    /// The work at its first failure.
    pub first_failure: Option<u64>,
    /// The failures that it may take.
    pub cutoff: u64,
    /// The failure count and the work at which it ends.
    pub failure_limit: u64,
    pub work_limit: u64,

    /// The loop may probe the objective before the strategy's first move, and restart to do so.
    pub probes_objective: bool,
    /// An assumption that turns out false ends the round, with a core. Otherwise it is passed over.
    pub needs_all_assumptions: bool,
    /// It searches around the best solution. A better one ends it, and the subtrees that it refutes are not recorded
    /// at the restart, since they are seldom met again.
    pub is_local: bool,
    /// Its decisions may be retracted, so their alternatives cannot be given to another search.
    pub makes_trials: bool,
    /// It makes nothing but trials, which say nothing about phases and can be interrupted at no loss.
    pub stays_at_root: bool,

    /// By how much its solutions improved on the best.
    pub gain: f64,
    /// The number of atoms that it has proved at the root.
    pub units: u32,
}

impl Round {
    pub(super) fn new(started: u64, failures: u64, cutoff: u64) -> Self {
        Self {
            started,
            first_failure: None,
            cutoff,
            failure_limit: failures.saturating_add(cutoff),
            work_limit: u64::MAX,
            probes_objective: true,
            needs_all_assumptions: false,
            is_local: false,
            makes_trials: false,
            stays_at_root: false,
            gain: 0.0,
            units: 0,
        }
    }
}

/// The part of a search that its strategies share.
pub struct Context {
    pub engine: Engine,
    pub chooser: Chooser,
    pub objective: Option<Objective>,
    pub assumptions: Assumptions,
    /// The indices of the assumptions that were last found not to hold together.
    pub core: Vec<usize>,
    pub round: Round,
    pub statistics: Statistics,
    pub tuning: Tuning,
    /// The work at which to return to the root, for a strategy that has something to [prepare](Strategy::prepare) there.
    pub root_due_at: u64,
    /// The variable whose decision had to wait for [`Move::Propagate`].
    announced: Option<Var>,
}

impl Context {
    pub(super) fn new(mut engine: Engine, plan: &mut Plan) -> Self {
        let next_better = plan.continuous.as_mut().and_then(|continuous| continuous.next_better.take());
        Self {
            chooser: Chooser::new(&mut engine.store, plan),
            objective: plan.objective.map(|x| Objective::new(x, next_better, plan.is_free(), &plan.tuning)),
            assumptions: Assumptions::default(),
            core: Vec::new(),
            round: Round::new(0, 0, u64::MAX),
            statistics: Statistics {
                variables: engine.store.var_count() as u64 - 1,
                ..Statistics::default()
            },
            tuning: plan.tuning,
            root_due_at: u64::MAX,
            announced: None,
            engine,
        }
    }

    /// The decision of [`Chooser::choose`], where `lead` has the first say.
    #[inline]
    pub fn branch(&mut self, lead: impl FnOnce(&mut Chooser, &mut Store) -> Option<Atom>) -> Option<Move> {
        if self.engine.defers_inferences() {
            return self.announce_and_branch(lead);
        }
        self.choose(lead).map(Move::Decide)
    }

    #[inline]
    fn choose(&mut self, lead: impl FnOnce(&mut Chooser, &mut Store) -> Option<Atom>) -> Option<Atom> {
        let atom = self.chooser.choose(&mut self.engine.store, lead)?;
        Some(self.chooser.without_creeping(atom, &self.engine, self.statistics.failures))
    }

    /// The search is about to make this atom true, after a failure.
    #[inline]
    pub(super) fn note_refutation(&mut self, atom: Atom) {
        self.chooser.wide.note_refutation(atom, &self.engine.store, self.statistics.failures);
    }

    /// Brings the chosen variable up to date first. A free search then stays with it: all others may be out of date
    /// too, and would each look better in turn.
    #[cold]
    fn announce_and_branch(
        &mut self,
        lead: impl FnOnce(&mut Chooser, &mut Store) -> Option<Atom>,
    ) -> Option<Move> {
        let store = &self.engine.store;
        let awaited = self.announced.take().filter(|x| self.chooser.is_free() && !store.is_fixed(x.signed()));
        let atom = match awaited {
            Some(x) => self.chooser.towards_phase(x.into(), store),
            None => self.choose(lead)?,
        };
        self.announced = Some(atom.var()).filter(|&x| self.engine.announce_branching(x));
        Some(if self.announced.is_some() { Move::Propagate } else { Move::Decide(atom) })
    }

    /// A bound on the objective to assume, if solutions have been improving in small steps.
    #[inline]
    pub(super) fn probe_objective(&mut self) -> Option<Atom> {
        self.objective.as_mut()?.probe(&self.engine.store)
    }
}

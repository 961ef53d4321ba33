//! The propagation loop: events notify their listeners, and scheduled propagators execute
//! (Correia 2010, ch. 4).
//!
//! Every event is delivered before the next propagator runs, so clauses are always at their fixpoint and
//! incremental state is always current when one does.

use super::analysis::Analysis;
use super::backlog::Backlog;
use super::clauses::Clauses;
use super::creep::Lookout;
use super::debug_solution::DebugSolution;
use super::flat::Flat;
use super::listeners::{Listeners, Subscriber, Wake};
use super::literal::Literal;
use super::origin::Origins;
use super::profile::Profiler;
use super::queue::Queue;
use super::reduce::Schedule;
use super::shortage::Allowance;
use super::trail::Reason;
use super::{Atom, Cost, Propagator, Status, Store, Subscriptions, Update, Var};
use crate::cancel::Cancel;
use crate::tuning::Tuning;

/// The last propagator runs at most this often on the way to one fixpoint, so it cannot creep.
const MOST_LAST_RUNS: usize = 12;

pub struct Engine {
    pub store: Store,
    pub(super) listeners: Listeners,
    pub(super) clauses: Clauses,
    pub(super) propagators: Flat<Box<dyn Propagator>>,
    pub(super) queue: Queue,
    /// By propagator: its run can be put off until after a conflict.
    pub(super) may_wait: Vec<bool>,
    pub(super) backlog: Backlog,
    pub(super) analysis: Analysis,
    pub(super) reductions: Schedule,
    pub(super) allowance: Allowance,
    pub(super) origins: Origins,
    pub(super) profiler: Option<Box<Profiler>>,
    pub(super) debug_solution: Option<Box<DebugSolution>>,
    /// The variables of propagator `i` are `scopes[scope_starts[i]..scope_starts[i + 1]]`.
    scopes: Vec<Var>,
    scope_starts: Vec<usize>,
    /// Events before this position have been delivered.
    pub(super) delivered: usize,
    /// Whether the last conflict arose in a propagator's run.
    pub(super) failed_in_run: bool,
    /// The propagator that runs whenever all others are done.
    last: Option<u32>,
    pub propagations: u64,
    pub(super) scratch: Vec<Atom>,
    pub(super) packed: Vec<Literal>,
    pub(super) least_shrunk_block: usize,
    pub(super) panics_on_creep: bool,
}

impl Engine {
    pub fn new(learning: bool, tuning: &Tuning) -> Self {
        let mut engine = Self {
            store: Store::new(learning),
            listeners: Listeners::default(),
            clauses: Clauses::new(),
            propagators: Flat::default(),
            queue: Queue::default(),
            may_wait: Vec::new(),
            backlog: Backlog::default(),
            analysis: Analysis::default(),
            reductions: Schedule::new(),
            allowance: Allowance::default(),
            origins: Origins::default(),
            profiler: None,
            debug_solution: None,
            scopes: Vec::new(),
            scope_starts: vec![0],
            delivered: 1,
            failed_in_run: false,
            last: None,
            propagations: 0,
            scratch: Vec::new(),
            packed: Vec::new(),
            least_shrunk_block: tuning.least_shrunk_block,
            panics_on_creep: tuning.panics_on_creep,
        };
        engine.new_var(&[(0, 0)]);
        engine
    }

    /// A variable over sorted ranges that lie apart, of which there is at least one.
    pub fn new_var(&mut self, ranges: &[(i64, i64)]) -> Var {
        self.listeners.add_var(ranges[0].0, ranges[ranges.len() - 1].1);
        self.origins.variables.push(self.origins.current);
        self.store.add_var(ranges)
    }

    /// Adds the propagator that `build` makes, and schedules it. Only at the root.
    ///
    /// It is built after all earlier events were delivered, so it hears only of those that it has not seen.
    pub fn post<P: Propagator + 'static>(&mut self, build: impl FnOnce(&mut Store) -> P) -> Update {
        self.deliver_all(&mut Lookout::new(&self.store, false))?;
        let propagator = build(&mut self.store);
        self.post_boxed(Box::new(propagator));
        Ok(())
    }

    /// Adds a propagator that needs no event: it runs at every fixpoint of the others. There is at most one.
    pub fn post_last(&mut self, propagator: Box<dyn Propagator>) {
        debug_assert!(self.last.is_none());
        self.last = Some(self.propagators.len() as u32);
        self.post_boxed(propagator);
        self.may_wait.last_mut().into_iter().for_each(|may_wait| *may_wait = false);
    }

    fn post_boxed(&mut self, mut propagator: Box<dyn Propagator>) {
        debug_assert_eq!(self.store.level(), 0);
        let subscriber = Subscriber { propagator: self.propagators.len() as u32, wake: Wake::Always };
        let mut scope = Vec::new();
        let (store, listeners) = (&self.store, &mut self.listeners);
        let mut on = Subscriptions { store, listeners, subscriber, scope: &mut scope, has_tags: false };
        propagator.subscribe(&mut on);
        self.may_wait.push(!on.has_tags || propagator.cost() == Cost::Constant || propagator.recheck());
        scope.sort_unstable();
        scope.dedup();
        self.queue.add(propagator.cost(), scope.len());
        self.scopes.append(&mut scope);
        self.scope_starts.push(self.scopes.len());
        self.origins.propagators.push(self.origins.current);
        self.propagators.extend([propagator]);
    }

    pub fn propagator_count(&self) -> usize {
        self.propagators.len()
    }

    /// Opens a level, and makes an undecided atom true in it. Only at a fixpoint.
    #[inline]
    pub fn decide(&mut self, atom: Atom) {
        self.store.push_level();
        self.store.reason = Reason::Decision;
        let undecided = self.store.set(atom);
        debug_assert!(undecided.is_ok());
    }

    /// Makes an atom true with no reason. While learning, it must hold in every solution still wanted.
    #[inline]
    pub fn impose(&mut self, atom: Atom) -> Update {
        self.failed_in_run = false;
        self.store.reason = Reason::Imposed(self.origins.current);
        self.store.set(atom)
    }

    /// Once the token is cancelled, propagation stops short of its fixpoint. What it infers still holds, but a state
    /// in which all variables are fixed need no longer be a solution.
    pub fn obey(&mut self, cancel: &Cancel) {
        self.store.cancel = cancel.clone();
    }

    /// Turns learning on or off. Only at the root.
    pub fn set_learning(&mut self, learning: bool) {
        debug_assert_eq!(self.store.level(), 0);
        self.store.learning = learning;
    }

    /// Whether domains have changed since the last propagation.
    pub fn has_pending_events(&self) -> bool {
        self.delivered < self.store.trail.len()
    }

    /// Undoes all but the first `level` decisions.
    #[inline]
    pub fn backtrack(&mut self, level: u32) {
        self.store.backtrack(level);
        self.queue.backtrack(level);
        self.backlog.backtrack(level);
        self.delivered = self.delivered.min(self.store.trail.len());
    }

    /// Runs clauses and propagators until nothing changes, or [bounds only creep](Self::has_stalled).
    pub fn propagate(&mut self) -> Update {
        self.failed_in_run = false;
        let since = self.delivered;
        let result = if self.backlog.is_due() { self.take_up_backlog() } else { Ok(()) }.and_then(|()| {
            if self.profiler.is_none() { self.reach_fixpoint() } else { self.reach_fixpoint_profiled() }
        });
        let result = self.settle_suspended(result);
        self.check_propagation(since, result);
        if result.is_err() {
            while let Some(id) = self.queue.pop() {
                self.cancel(id);
            }
        } else if self.store.level() == 0 {
            self.commit_root();
        }
        result
    }

    pub(super) fn reach_fixpoint(&mut self) -> Update {
        let (mut lookout, mut last_runs) = (Lookout::new(&self.store, true), 0);
        loop {
            self.deliver_all(&mut lookout)?;
            // Delivery may have been cut short, and no propagator may run on state that is out of date.
            if self.store.is_cancelled() {
                return Ok(());
            }
            let (waiting, events) = (self.queue.pop(), self.store.trail.len());
            last_runs += usize::from(waiting.is_none());
            let Some(id) = waiting.or(self.last.filter(|_| last_runs <= MOST_LAST_RUNS)) else {
                return Ok(());
            };
            self.run(id).inspect_err(|_| self.cancel(id))?;
            if waiting.is_none() && self.store.trail.len() == events {
                return Ok(());
            }
        }
    }

    #[inline]
    fn deliver_all(&mut self, lookout: &mut Lookout) -> Update {
        loop {
            self.deliver(lookout.due())?;
            if self.delivered < lookout.due() || self.store.is_cancelled() {
                return Ok(());
            }
            self.stop_creeping(lookout)?;
        }
    }

    #[inline]
    fn run(&mut self, id: u32) -> Update {
        self.propagations += 1;
        self.store.work += self.queue.effort(id);
        self.store.running = id;
        self.store.because_of(0);
        let result = match self.profiler {
            None => self.propagators[id as usize].propagate(&mut self.store),
            Some(_) => self.run_profiled(id),
        };
        match result.inspect_err(|_| self.failed_in_run = true)? {
            Status::Fixpoint => {
                // While it is busy, its own events pass it by.
                self.deliver(self.store.trail.len())?;
                self.queue.release(id);
            }
            Status::Unsure => self.queue.release(id),
            Status::Subsumed => self.queue.subsume(id, self.store.level()),
            Status::Retired => self.queue.subsume(id, 0),
        }
        Ok(())
    }

    #[inline]
    fn cancel(&mut self, id: u32) {
        self.queue.release(id);
        if self.queue.cost(id) != Cost::Constant {
            self.propagators[id as usize].cancel();
        }
    }

    pub(super) fn commit_root(&mut self) {
        self.profile_root();
        self.check_root();
        self.store.commit_root(self.delivered);
        self.delivered = 1;
    }

    /// Visits the variables of the constraint in which the last conflict arose.
    pub fn for_each_culprit(&self, mut visit: impl FnMut(Var)) {
        let (refused, reason) = self.store.conflict;
        let var_of = |&literal: &Literal| self.clauses.wide.unpack(literal).var();
        match reason {
            _ if self.failed_in_run => match self.propagators[self.store.running as usize].culprits() {
                Some(culprits) => culprits.into_iter().for_each(visit),
                None => self.scope(self.store.running as usize).iter().copied().for_each(visit),
            },
            Reason::Propagator { id, .. } => self.scope(id as usize).iter().copied().for_each(visit),
            Reason::Clause(clause) => self.clauses.literals(clause).iter().map(var_of).for_each(visit),
            Reason::Binary(other) => [refused.var(), var_of(&other)].into_iter().for_each(visit),
            _ => visit(refused.var()),
        }
    }

    pub(super) fn scope(&self, id: usize) -> &[Var] {
        &self.scopes[self.scope_starts[id]..self.scope_starts[id + 1]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::creep::FIRST_INTERVAL;
    use crate::kernel::{Conflict, State};

    /// Counts the atoms that become true, and relies on that count.
    struct Counter {
        atoms: Vec<Atom>,
        heard: usize,
    }

    impl Propagator for Counter {
        fn subscribe(&self, on: &mut Subscriptions) {
            self.atoms.iter().for_each(|&atom| on.tagged(0, |on| on.atom(atom)));
        }

        fn notify(&mut self, _: &mut Store, _: u32) -> bool {
            self.heard += 1;
            true
        }

        fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
            assert_eq!(self.heard, self.atoms.iter().filter(|&&atom| store.is_true(atom)).count());
            Ok(Status::Fixpoint)
        }

        fn cost(&self) -> Cost {
            Cost::Linear
        }
    }

    #[test]
    fn cancelling_never_lets_a_propagator_run_before_it_has_heard_of_all_events() {
        for is_cancelled in [false, true] {
            let (mut engine, cancel) = (Engine::new(true, &Tuning::small()), Cancel::default());
            engine.obey(&cancel);
            let mut new_atom = |_| engine.new_var(&[(0, 1)]).signed().at_least(1);
            let (cause, atoms) = (new_atom(0), (0..4 * FIRST_INTERVAL).map(new_atom).collect::<Vec<_>>());
            atoms.iter().for_each(|&atom| engine.add_clause([!cause, atom]).unwrap());
            engine.post(|_| Counter { atoms, heard: 0 }).unwrap();
            engine.propagate().unwrap();
            engine.decide(cause);
            if is_cancelled {
                cancel.cancel();
            }
            engine.propagate().unwrap();
            assert_eq!(engine.propagations, if is_cancelled { 1 } else { 2 });
        }
    }
}

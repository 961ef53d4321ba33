//! The propagation loop: events notify their listeners, and scheduled propagators execute
//! (Correia 2010, ch. 4).
//!
//! Every event is delivered before the next propagator runs, so clauses are always at their fixpoint and
//! incremental state is always current when one does.

use super::analysis::Analysis;
use super::clauses::Clauses;
use super::listeners::{Audience, Listeners, Lists, Subscriber, Wake};
use super::literal::Literal;
use super::queue::Queue;
use super::reduce::Schedule;
use super::trail::Reason;
use super::{Atom, Claim, Propagator, Signed, Status, Store, Subscriptions, Update, Var};

/// The number of events in one fixpoint after which the kernel first looks for a creeping cycle.
const FIRST_CREEP_CHECK: usize = 256;
/// The most events between two looks.
const LONGEST_CREEP_CHECK: usize = 1 << 20;

pub struct Engine {
    pub store: Store,
    pub(super) listeners: Listeners,
    pub(super) clauses: Clauses,
    pub(super) propagators: Vec<Box<dyn Propagator>>,
    pub(super) queue: Queue,
    pub(super) analysis: Analysis,
    pub(super) reductions: Schedule,
    /// The variables of propagator `i` are `scopes[scope_starts[i]..scope_starts[i + 1]]`.
    scopes: Vec<Var>,
    scope_starts: Vec<usize>,
    /// Events before this position have been delivered.
    delivered: usize,
    /// Whether the last conflict arose in a propagator's run.
    failed_in_run: bool,
    pub propagations: u64,
    pub(super) scratch: Vec<Atom>,
    pub(super) packed: Vec<Literal>,
}

impl Engine {
    pub fn new(learning: bool) -> Self {
        let mut engine = Self {
            store: Store::new(learning),
            listeners: Listeners::default(),
            clauses: Clauses::new(),
            propagators: Vec::new(),
            queue: Queue::default(),
            analysis: Analysis::default(),
            reductions: Schedule::new(),
            scopes: Vec::new(),
            scope_starts: vec![0],
            delivered: 1,
            failed_in_run: false,
            propagations: 0,
            scratch: Vec::new(),
            packed: Vec::new(),
        };
        engine.new_var(&[(0, 0)]);
        engine
    }

    /// A variable over sorted ranges that lie apart, of which there is at least one.
    pub fn new_var(&mut self, ranges: &[(i64, i64)]) -> Var {
        self.listeners.add_var(ranges[0].0, ranges[ranges.len() - 1].1);
        self.store.add_var(ranges)
    }

    /// Adds the propagator that `build` makes, and schedules it. Only at the root.
    ///
    /// It is built after all earlier events were delivered, so it hears only of those that it has not seen.
    pub fn post<P: Propagator + 'static>(&mut self, build: impl FnOnce(&mut Store) -> P) -> Update {
        self.deliver(usize::MAX)?;
        let propagator = build(&mut self.store);
        self.post_boxed(Box::new(propagator));
        Ok(())
    }

    fn post_boxed(&mut self, propagator: Box<dyn Propagator>) {
        debug_assert_eq!(self.store.level(), 0);
        let subscriber = Subscriber { propagator: self.propagators.len() as u32, wake: Wake::Always };
        let mut scope = Vec::new();
        propagator.subscribe(&mut Subscriptions {
            store: &self.store,
            listeners: &mut self.listeners,
            subscriber,
            scope: &mut scope,
        });
        scope.sort_unstable();
        scope.dedup();
        self.scopes.append(&mut scope);
        self.scope_starts.push(self.scopes.len());
        self.queue.add(propagator.cost());
        self.propagators.push(propagator);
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
        self.store.reason = Reason::NONE;
        self.store.set(atom)
    }

    /// Turns learning on or off. Only at the root.
    pub fn set_learning(&mut self, learning: bool) {
        debug_assert_eq!(self.store.level(), 0);
        self.store.learning = learning;
    }

    /// Undoes all but the first `level` decisions.
    #[inline]
    pub fn backtrack(&mut self, level: u32) {
        self.store.backtrack(level);
        self.queue.backtrack(level);
        self.delivered = self.delivered.min(self.store.trail.len());
    }

    /// Runs clauses and propagators until nothing changes.
    pub fn propagate(&mut self) -> Update {
        self.failed_in_run = false;
        let result = self.reach_fixpoint();
        if result.is_err() {
            while let Some(id) = self.queue.pop() {
                self.cancel(id);
            }
        } else if self.store.level() == 0 {
            self.commit_root();
        }
        result
    }

    fn reach_fixpoint(&mut self) -> Update {
        let (mut checked, mut interval) = (self.store.trail.len(), FIRST_CREEP_CHECK);
        loop {
            self.deliver(usize::MAX)?;
            if self.store.trail.len() > checked + interval {
                self.stop_creeping(checked)?;
                self.deliver(usize::MAX)?;
                if self.store.level() == 0 {
                    self.commit_root();
                }
                (checked, interval) = (self.store.trail.len(), LONGEST_CREEP_CHECK.min(2 * interval));
            }
            let Some(id) = self.queue.pop() else { return Ok(()) };
            self.run(id).inspect_err(|_| self.cancel(id))?;
        }
    }

    #[inline]
    fn run(&mut self, id: u32) -> Update {
        self.propagations += 1;
        self.store.running = id;
        self.store.because_of(0);
        match self.propagators[id as usize]
            .propagate(&mut self.store)
            .inspect_err(|_| self.failed_in_run = true)?
        {
            Status::Fixpoint => {
                // While it is busy, its own events pass it by.
                self.deliver(self.store.trail.len())?;
                self.queue.release(id);
            }
            Status::Unsure => self.queue.release(id),
            Status::Subsumed => self.queue.subsume(id, self.store.level()),
        }
        Ok(())
    }

    #[inline]
    fn cancel(&mut self, id: u32) {
        self.queue.release(id);
        if self.queue.cost(id) != super::Cost::Constant {
            self.propagators[id as usize].cancel();
        }
    }

    fn commit_root(&mut self) {
        self.store.commit_root();
        self.delivered = 1;
    }

    /// Delivers the events before position `end`.
    #[inline]
    fn deliver(&mut self, end: usize) -> Update {
        while self.delivered < end.min(self.store.trail.len()) {
            self.delivered += 1;
            self.deliver_event(self.delivered - 1)?;
        }
        Ok(())
    }

    fn deliver_event(&mut self, at: usize) -> Update {
        let event = &self.store.trail[at];
        let (old, fixes) = (event.old, event.fixes());
        match event.claim() {
            Claim::AtLeast(x, new) => {
                let mut from = old + 1;
                while let Some((value, list)) = self.listeners.on_bound(x).lists.next(from, new) {
                    let list = std::mem::take(list);
                    self.visit_watchers(x.at_least(value), list)?;
                    from = value + 1;
                }
                for &subscriber in &self.listeners.bounds[x.index()].subscribers {
                    Self::wake(
                        subscriber,
                        new.wrapping_sub(old),
                        &mut self.queue,
                        &mut self.propagators,
                        &mut self.store,
                    );
                }
                if self.listeners.values[x.var().index()].is_some() {
                    self.deliver_passed_values(x, old, new)?;
                    if fixes {
                        self.deliver_value(x.equals(new), |listeners| listeners.on_fix(x.var()))?;
                    }
                }
                Ok(())
            }
            Claim::Differs(x, value) if self.listeners.values[x.index()].is_some() => {
                self.deliver_value(x.signed().differs(value), |listeners| listeners.on_removal(x))
            }
            _ => Ok(()),
        }
    }

    /// Tells the watchers of `x ≠ v` for the values that a bound has passed. Holes have told theirs.
    #[inline]
    fn deliver_passed_values(&mut self, x: Signed, old: i64, new: i64) -> Update {
        let var = x.var();
        if matches!(self.listeners.on_removal(var).lists, Lists::None) {
            return Ok(());
        }
        let (mut from, to) = if x.is_negated() { (1 - new, -old) } else { (old, new - 1) };
        while let Some((value, list)) = self.listeners.on_removal(var).lists.next(from, to) {
            if !self.store.holes.contains_passed(var, value) {
                let list = std::mem::take(list);
                self.visit_watchers(var.signed().differs(value), list)?;
            }
            from = value + 1;
        }
        Ok(())
    }

    #[inline]
    fn deliver_value(&mut self, atom: Atom, audience: impl Fn(&mut Listeners) -> &mut Audience) -> Update {
        if let Some((_, list)) = audience(&mut self.listeners).lists.next(atom.value, atom.value) {
            let list = std::mem::take(list);
            self.visit_watchers(atom, list)?;
        }
        for &subscriber in &audience(&mut self.listeners).subscribers {
            Self::wake(subscriber, 0, &mut self.queue, &mut self.propagators, &mut self.store);
        }
        Ok(())
    }

    /// Tells a subscriber of an event that raised a bound by `rise`.
    #[inline(always)]
    pub(super) fn wake(
        subscriber: Subscriber,
        rise: i64,
        queue: &mut Queue,
        propagators: &mut [Box<dyn Propagator>],
        store: &mut Store,
    ) {
        let id = subscriber.propagator;
        let run = match subscriber.wake {
            Wake::Always => true,
            _ if queue.is_subsumed(id) => false,
            Wake::Notify(tag) => propagators[id as usize].notify(store, tag),
            Wake::Spend { budget, weight } => {
                let slack = store.cell(budget.slack()) - rise * i64::from(weight);
                store.set_cell(budget.slack(), slack);
                slack < store.cell(budget.threshold())
            }
        };
        if run {
            queue.schedule(id);
        }
    }

    /// Visits the variables of the constraint in which the last conflict arose.
    pub fn for_each_culprit(&self, mut visit: impl FnMut(Var)) {
        let (refused, reason) = self.store.conflict;
        let var_of = |&literal: &Literal| self.clauses.wide.unpack(literal).var();
        match reason {
            _ if self.failed_in_run => {
                self.scope(self.store.running as usize).iter().copied().for_each(visit)
            }
            Reason::Clause(clause) => self.clauses.literals(clause).iter().map(var_of).for_each(visit),
            Reason::Binary(other) => [refused.var(), var_of(&other)].into_iter().for_each(visit),
            _ => visit(refused.var()),
        }
    }

    fn scope(&self, id: usize) -> &[Var] {
        &self.scopes[self.scope_starts[id]..self.scope_starts[id + 1]]
    }
}

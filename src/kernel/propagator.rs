//! The interface between the kernel and a constraint.

use super::listeners::{Difference, Listeners, Subscriber, Wake, Watcher};
use super::literal::Literal;
use super::{Atom, Cell, Claim, Conflict, Explanation, Inequality, Signed, State, Store, Var};

/// What a propagator knows about itself after a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Its own changes give it nothing more to do.
    Fixpoint,
    /// Its own changes wake it like any others. Right whenever a variable may occur twice.
    Unsure,
    /// The constraint holds whatever happens below this node.
    Subsumed,
    /// Other propagators enforce the constraint, and this one is not worth running ever again.
    Retired,
}

/// Cheaper propagators reach their common fixpoint before a dearer one runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    Constant,
    Linear,
    Sorting,
    Quadratic,
}

/// A propagator must fail when its variables are fixed to values that violate its constraint.
pub trait Propagator {
    /// Called once. The first run needs no event.
    fn subscribe(&self, on: &mut Subscriptions);

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict>;

    /// Names atoms, true in `why`, under which the constraint cannot hold (see [`Explanation`]).
    /// A propagator that always states its reasons with [`Store::because`] is never asked.
    fn explain(&self, why: &mut Explanation, _token: u32) {
        unreachable!("no reason was stated for {:?}", why.conclusion());
    }

    fn cost(&self) -> Cost;

    /// Hears of a change that was subscribed to with a tag, the propagator's own changes included, and
    /// tells whether to run. It may set cells, but no domain.
    fn notify(&mut self, _store: &mut Store, _tag: u32) -> bool {
        true
    }

    /// A conflict came during a run, or before one that `notify` asked for: forget untrailed notes.
    /// A propagator of constant cost has none, and is not told.
    fn cancel(&mut self) {}

    /// Makes up for any notes that `cancel` has wiped, so that the next run misses nothing. Returns whether it can. Only
    /// then can the kernel put off the run of a creeping propagator that has tags and is not of constant cost.
    fn recheck(&mut self) -> bool {
        false
    }

    /// The variables to blame for the failure of the last run, if not all of them.
    fn culprits(&self) -> Option<Vec<Var>> {
        None
    }

    /// A linear inequality that the constraint implies, and by which it raises the minimum of `raised`.
    /// With these the kernel sees through cycles that would move bounds a step at a time.
    fn inequality(&self, _store: &Store, _raised: Signed) -> Option<Inequality> {
        None
    }
}

/// A trailed slack that the kernel itself keeps up as bounds rise, waking the owner only when the slack
/// falls below a threshold. It spares long sums both a virtual call and a scan for most events.
#[derive(Clone, Copy, Debug)]
pub struct Budget(Cell);

impl Budget {
    pub fn new(store: &mut Store, slack: i64) -> Self {
        Self(store.new_cells([slack, 0]))
    }

    #[inline]
    pub fn slack(self) -> Cell {
        self.0
    }

    #[inline]
    pub fn threshold(self) -> Cell {
        self.0.nth(1)
    }
}

/// Where a propagator names the events that it wants.
pub struct Subscriptions<'a> {
    pub(super) store: &'a Store,
    pub(super) listeners: &'a mut Listeners,
    pub(super) subscriber: Subscriber,
    pub(super) scope: &'a mut Vec<Var>,
    pub(super) has_tags: bool,
}

impl Subscriptions<'_> {
    pub fn store(&self) -> &Store {
        self.store
    }

    /// The minimum of `x` rises.
    pub fn min(&mut self, x: Signed) {
        if self.enters_scope(x.var()) {
            self.listeners.on_bound(x).subscribe(self.subscriber);
        }
    }

    /// `x` becomes fixed.
    pub fn fixed(&mut self, x: Var) {
        if self.is_binary(x) {
            self.min(x.signed());
            self.min(-x.signed());
        } else if self.enters_scope(x) {
            self.listeners.on_fix(x).subscribe(self.subscriber);
        }
    }

    /// `x` loses any value.
    pub fn domain(&mut self, x: Var) {
        self.min(x.signed());
        self.min(-x.signed());
        if !self.is_binary(x) {
            self.listeners.on_removal(x).subscribe(self.subscriber);
        }
    }

    /// The atom becomes true. Other changes to its variable cost the propagator nothing.
    pub fn atom(&mut self, atom: Atom) {
        if self.store.truth(atom).is_some() {
            return;
        }
        match self.store.normalize(atom).claim() {
            // A subscriber is quicker to reach than a watcher.
            Claim::AtLeast(x, _) if self.is_binary(x.var()) => self.min(x),
            _ if self.enters_scope(atom.var()) => {
                self.listeners.watchers(self.store.normalize(atom)).push(Watcher::waking(self.subscriber));
            }
            _ => {}
        }
    }

    /// The search is about to branch on `x`. It may fix `x` without this warning, so only inferences can wait for it,
    /// and the check of the constraint cannot.
    pub fn branching(&mut self, x: Var) {
        if self.enters_scope(x) {
            self.listeners.before_branching.entry(x).or_default().push(self.subscriber);
        }
    }

    /// What `subscribe` subscribes to goes to [`Propagator::notify`] with `tag`.
    pub fn tagged(&mut self, tag: u32, subscribe: impl FnOnce(&mut Self)) {
        (self.subscriber.wake, self.has_tags) = (Wake::Notify(tag), true);
        subscribe(self);
        self.subscriber.wake = Wake::Always;
    }

    /// Each unit that the minimum of `x` rises takes `weight` from the budget's slack.
    pub fn spend(&mut self, x: Signed, weight: u32, budget: Budget) {
        self.subscriber.wake = Wake::Spend { budget, weight };
        self.min(x);
        self.subscriber.wake = Wake::Always;
    }

    /// Leaves it to the kernel to enforce `condition → x + y ≤ max` as the minima rise, which it does
    /// as cheaply as a binary clause. The propagator still explains. Returns whether the kernel took it on.
    pub fn difference(&mut self, condition: Atom, x: Signed, y: Signed, max: i64) -> bool {
        let Ok(value) = condition.value.try_into() else { return false };
        let condition = Literal { key: condition.key, value };
        for (x, other) in [(x, y), (y, x)] {
            if self.enters_scope(x.var()) {
                let difference = Difference { other, propagator: self.subscriber.propagator, condition, max };
                self.listeners.on_bound(x).differences.push(difference);
            }
        }
        true
    }

    fn is_binary(&self, x: Var) -> bool {
        self.store.max(x.signed()) <= self.store.min(x.signed()) + 1
    }

    fn enters_scope(&mut self, x: Var) -> bool {
        let open = !self.store.is_fixed(x.signed());
        if open {
            self.scope.push(x);
        }
        open
    }
}

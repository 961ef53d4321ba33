//! What a propagator sees and writes when it explains itself.
//!
//! Every explanation is a refutation. To explain why `x ≥ 5` was inferred, the kernel shows the domains
//! as they were then, *with `x ≤ 4` assumed*, and the propagator names atoms that hold there and that
//! its constraint cannot satisfy. So one piece of code explains a constraint's failures and all its
//! inferences, through any view; and as analysis assumes the negation of the weakest bound that it
//! needs, every explanation is lifted.

use super::chains::LONGEST_WALK;
use super::trail::{Position, Reason};
use super::{Atom, Claim, Moment, Signed, State, Store, Var};

pub struct Explanation<'a> {
    store: &'a Store,
    /// Events from this position on have not happened.
    before: Position,
    assumed: Atom,
    conclusion: Atom,
    atoms: &'a mut Vec<Atom>,
}

impl State for Explanation<'_> {
    #[inline]
    fn min(&self, x: Signed) -> i64 {
        let min = self.store.min_before(x, self.before);
        if self.assumed.var() == x.var() { self.assuming(x, min) } else { min }
    }

    #[inline]
    fn is_hole(&self, x: Var, value: i64) -> bool {
        self.assumed == x.signed().differs(value)
            || self.store.holes.made_at(x, value).is_some_and(|at| at < self.before)
    }

    #[inline]
    fn moment(&self) -> Moment<'_> {
        Moment::Then(self)
    }
}

impl<'a> Explanation<'a> {
    /// Explains a conclusion from the present domains, with nothing assumed.
    #[inline]
    pub(super) fn of_now(store: &'a Store, conclusion: Atom, atoms: &'a mut Vec<Atom>) -> Self {
        Self { store, before: Position::MAX, assumed: Atom::TRUE, conclusion, atoms }
    }

    #[inline]
    pub(super) fn of_event(
        store: &'a Store,
        at: Position,
        conclusion: Atom,
        atoms: &'a mut Vec<Atom>,
    ) -> Self {
        Self { store, before: at, assumed: !conclusion, conclusion, atoms }
    }

    fn assuming(&self, x: Signed, min: i64) -> i64 {
        match self.assumed.claim() {
            Claim::AtLeast(y, assumed) if y == x => min.max(assumed),
            Claim::Equals(_, value) => x.orient(value),
            _ => min,
        }
    }

    /// The atom to be explained, or [`Atom::FALSE`] for a failure. Atoms that imply it are enough.
    pub fn conclusion(&self) -> Atom {
        self.conclusion
    }

    /// The present store, for its root bounds and for state that does not depend on the moment.
    pub fn store(&self) -> &'a Store {
        self.store
    }

    /// Reads what is known for free: the root's domains and the assumption.
    #[inline]
    pub fn given<T>(&mut self, read: impl FnOnce(&Self) -> T) -> T {
        let before = std::mem::replace(&mut self.before, 1);
        let result = read(self);
        self.before = before;
        result
    }

    /// Adds an atom that is true in this state.
    #[inline]
    pub fn push(&mut self, atom: Atom) {
        debug_assert!(self.is_true(atom), "{atom:?} is not true in the explanation of {:?}", self.conclusion);
        if atom.var() == self.assumed.var() {
            self.push_unless_assumed(atom);
        } else {
            self.atoms.push(atom);
        }
    }

    fn push_unless_assumed(&mut self, atom: Atom) {
        match (self.assumed.claim(), atom.claim()) {
            (Claim::Equals(..), _) => {}
            (Claim::AtLeast(x, assumed), Claim::AtLeast(y, min)) if x == y && assumed >= min => {}
            (Claim::AtLeast(x, assumed), Claim::Differs(_, value)) if assumed > x.orient(value) => {}
            (Claim::AtLeast(x, _), Claim::Equals(_, value)) => {
                self.push_unless_assumed(x.at_least(x.orient(value)));
                self.atoms.push(x.at_most(x.orient(value)));
            }
            _ if atom == self.assumed => {}
            _ => self.atoms.push(atom),
        }
    }

    /// Adds the atoms that give `x` its domain, holes included.
    pub fn push_domain(&mut self, x: Var) {
        let (min, max) = (self.min(x.signed()), self.max(x.signed()));
        self.push(x.signed().at_least(min));
        self.push(x.signed().at_most(max));
        let store = self.store;
        store.holes.for_each_recent(x.signed(), min, max + 1, |hole| {
            if self.is_hole(x, hole) {
                self.push(x.signed().differs(hole));
            }
        });
    }
}

/// Reading the past. These hold only while learning.
impl Store {
    #[inline]
    fn min_before(&self, x: Signed, before: Position) -> i64 {
        if before == 1 {
            return self.root_min(x);
        }
        let (mut min, mut at) = (self.min(x), self.latest[x.index()]);
        for _ in 0..LONGEST_WALK {
            if at < before {
                return min;
            }
            let event = &self.trail[at as usize];
            (min, at) = (event.old, event.previous);
        }
        self.first_late_event(x, |at, _| at >= before).old
    }

    /// The event that made a bound true.
    #[inline]
    fn position_of_bound(&self, x: Signed, min: i64) -> Position {
        if self.root_min(x) >= min {
            return 0;
        }
        let mut at = self.latest[x.index()];
        for _ in 0..LONGEST_WALK {
            let event = &self.trail[at as usize];
            if event.old < min {
                return at;
            }
            at = event.previous;
        }
        self.first_late_event(x, |_, event| event.old >= min).previous
    }

    /// The event that made an atom true; none for an `x = v` that came about by two bounds meeting.
    #[inline]
    pub(super) fn position_of(&self, atom: Atom) -> Option<Position> {
        match atom.claim() {
            Claim::AtLeast(x, min) => Some(self.position_of_bound(x, min)),
            Claim::Differs(var, value) => {
                let x = var.signed();
                Some(if value < self.root_min(x) || value > self.root_max(x) {
                    0
                } else if let Some(at) = self.holes.made_at(var, value) {
                    at
                } else if value < self.min(x) {
                    self.position_of_bound(x, value + 1)
                } else {
                    self.position_of_bound(-x, 1 - value)
                })
            }
            Claim::Equals(var, _) => {
                let x = var.signed();
                match self.trail[self.latest[x.index()].max(self.latest[(-x).index()]) as usize].reason {
                    Reason::Fixed(at) => Some(at),
                    _ => None,
                }
            }
        }
    }

    /// The level at which an atom became true.
    #[inline]
    pub fn level_of(&self, atom: Atom) -> u32 {
        let mut last = 0;
        self.locate(atom, |at, _| last = last.max(at));
        self.trail[last as usize].level
    }

    /// The event that made each part of an atom true: one part, or the two bounds of an `x = v`.
    #[inline]
    pub(super) fn locate(&self, atom: Atom, mut visit: impl FnMut(Position, Atom)) {
        if let Some(at) = self.position_of(atom) {
            return visit(at, atom);
        }
        let x = atom.var().signed();
        for (side, min) in [(x, atom.value), (-x, -atom.value)] {
            visit(self.position_of_bound(side, min), side.at_least(min));
        }
    }
}

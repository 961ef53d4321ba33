//! The record of domain changes: what backtracking undoes, propagation reacts to, and analysis walks.

use super::atom::{Atom, Claim};
use super::clauses::ClauseRef;
use super::literal::Literal;
use super::origin::PackedOrigin;

/// An index into the trail. Position 0 is a sentinel that stands for everything true at the root.
pub(super) type Position = u32;

/// Why a domain changed: a token, which becomes atoms only if conflict analysis asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    /// It holds in every solution still wanted, and so rests on no atom.
    Imposed(PackedOrigin),
    /// The clause's other literals are false; the implied one stands first.
    Clause(ClauseRef),
    /// The other literal of a binary clause, which is false.
    Binary(Literal),
    /// The propagator explains on demand.
    Propagator {
        id: u32,
        token: u32,
    },
    /// A range of the store's stated atoms.
    Stated {
        start: u32,
        end: u32,
    },
    /// The bound moved on over holes.
    Holes,
    /// The bound follows from the `x = v` at that position.
    Fixed(Position),
}

/// Set in an event's key when the event left its variable with one value.
const FIXES: u32 = 1 << 30;

/// One atom that became true.
#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    key: u32,
    value: i64,
    /// The bound before the event.
    pub old: i64,
    /// The previous event on the same bound. Kept only while learning.
    pub previous: Position,
    pub level: u32,
    pub reason: Reason,
}

impl Event {
    pub const SENTINEL: Self =
        Self { key: 0, value: 0, old: i64::MIN, previous: 0, level: 0, reason: Reason::Decision };

    #[inline]
    pub fn new(atom: Atom, fixes: bool, old: i64, previous: Position, level: u32, reason: Reason) -> Self {
        Self {
            key: atom.key | if fixes { FIXES } else { 0 },
            value: atom.value,
            old,
            previous,
            level,
            reason,
        }
    }

    #[inline]
    pub fn atom(&self) -> Atom {
        Atom { key: self.key & !FIXES, value: self.value }
    }

    #[inline]
    pub fn claim(&self) -> Claim {
        self.atom().claim()
    }

    #[inline]
    pub fn fixes(&self) -> bool {
        self.key & FIXES != 0
    }

    /// The weakest atom of this event's own kind that implies `needed`, which the event made true.
    /// They differ when a bound has passed the value of an `x ≠ v`.
    #[inline]
    pub fn covering(&self, needed: Atom) -> Atom {
        match (self.claim(), needed.claim()) {
            (Claim::AtLeast(x, _), Claim::Differs(_, value)) => x.at_least(x.orient(value) + 1),
            _ => needed,
        }
    }

    /// The weakest atom of this event's own kind that implies two different ones.
    #[inline]
    pub fn covering_both(&self, first: Atom, second: Atom) -> Atom {
        self.covering(first).max(self.covering(second))
    }
}

//! What `cumulative`, `disjunctive` and `diffn` share: tasks, and boxes that must not overlap.
//!
//! Starts may lie anywhere. For the propagators, the durations of one constraint add up to at most [`MAX_TOTAL`],
//! and so do its demands, so either sum can be added to any value. Two times are subtracted only where they are
//! known to be close.

#[cfg(test)]
pub mod generators;
mod no_overlap;
pub mod notes;
pub mod pacer;
mod post;
mod rows;
mod task;
#[cfg(test)]
mod tests;
mod violation;

pub use no_overlap::{Block, NoOverlap};
pub use rows::PairOrders;
pub use task::Task;
pub use violation::{Extent, require_apart};

use crate::kernel::{Atom, Explanation, State, Subscriptions};
use crate::views::{IntVar, Side, View};

pub const MAX_TOTAL: i64 = 1 << 58;

/// A [`Task`] in the kernel. If present, it takes `demand` of a resource during `start..start + duration`. Neither is negative.
#[derive(Clone, Copy, Debug)]
pub struct Activity {
    pub start: IntVar,
    pub duration: IntVar,
    pub demand: IntVar,
    pub present: Atom,
}

/// What a task is sure to be at least: with its least duration and demand, it starts within `est..=lst`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub est: i64,
    pub lst: i64,
    pub length: i64,
    pub height: i64,
}

impl Span {
    #[inline]
    pub fn ect(self) -> i64 {
        self.est + self.length
    }

    #[inline]
    pub fn lct(self) -> i64 {
        self.lst + self.length
    }

    /// The same with time running backwards.
    #[inline]
    pub fn mirrored(self) -> Self {
        Self { est: -self.lct(), lst: -self.ect(), ..self }
    }
}

impl Activity {
    #[inline]
    pub fn span(&self, state: &impl State) -> Span {
        let (est, lst) = (self.start.min(state), self.start.max(state));
        Span { est, lst, length: self.duration.min(state), height: self.demand.min(state) }
    }

    /// The atom that a span of this length starts at `time` or later, in the given direction of time.
    #[inline]
    pub fn starts_from(&self, time: i64, length: i64, mirrored: bool) -> Atom {
        if mirrored { self.start.at_most(-time - length) } else { self.start.at_least(time) }
    }

    /// The task is present, at least as large as `span`, and starts within `from..=to`.
    #[inline]
    pub fn explain(&self, why: &mut Explanation, span: Span, from: i64, to: i64) {
        let atoms = [self.duration.at_least(span.length), self.demand.at_least(span.height), self.present];
        for atom in [self.start.at_least(from), self.start.at_most(to)].into_iter().chain(atoms) {
            if atom.var() != crate::kernel::Var::ZERO {
                why.push(atom);
            }
        }
    }

    pub fn watch(&self, on: &mut Subscriptions) {
        self.start.watch(on, Side::Both);
        self.duration.watch(on, Side::Min);
        self.demand.watch(on, Side::Min);
        on.atom(self.present);
    }
}

/// The items that have changed since a propagator last looked at them.
pub struct Agenda {
    pub waiting: Vec<usize>,
    pub is_waiting: Box<[bool]>,
}

impl Agenda {
    pub fn of_all(count: usize) -> Self {
        Self { waiting: (0..count).collect(), is_waiting: vec![true; count].into() }
    }

    #[inline]
    pub fn add(&mut self, item: usize) {
        if !std::mem::replace(&mut self.is_waiting[item], true) {
            self.waiting.push(item);
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        self.waiting.pop().inspect(|&item| self.is_waiting[item] = false)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}

//! An estimate of how much of its tree a depth-first search has been through (after Kilby et al. 2006).
//!
//! A decision takes a share of its node by the part of the domain that it keeps.

use crate::kernel::{Atom, Claim, State, Store};

/// Nodes with less of the tree than this pass none of it on, so that deep ones cost nothing.
const NEGLIGIBLE: f64 = 1e-12;

pub struct Coverage {
    pub done: f64,
    /// By level: the share of its node that is neither done nor in the next.
    open: Vec<f64>,
}

impl Coverage {
    pub fn new(share: f64) -> Self {
        Self { done: 0.0, open: vec![share] }
    }

    /// A decision with no alternative to come back to takes all of its node.
    #[inline]
    pub fn decide(&mut self, store: &Store, decision: Atom, is_firm: bool) {
        let node = &mut self.open[store.level() as usize];
        let share = match *node {
            _ if is_firm => *node,
            ..NEGLIGIBLE => 0.0,
            _ => *node * kept(store, decision),
        };
        *node -= share;
        self.open.push(share);
    }

    /// The node at `level` is done.
    #[inline]
    pub fn finish(&mut self, level: u32) {
        self.done += self.take(level);
    }

    pub fn take(&mut self, level: u32) -> f64 {
        std::mem::take(&mut self.open[level as usize])
    }

    pub fn add(&mut self, share: f64) {
        self.open[0] += share;
    }

    #[inline]
    pub fn backtrack(&mut self, level: u32) {
        let level = level as usize;
        self.open[level] += self.open.drain(level + 1..).sum::<f64>();
    }
}

/// A value that is tried first tends to lead to more than its share of the tree.
fn kept(store: &Store, decision: Atom) -> f64 {
    let one_value = || (1.0 / store.size(decision.var()) as f64).max(0.1);
    match decision.claim() {
        Claim::AtLeast(x, min) if min == store.max(x) => one_value(),
        Claim::AtLeast(x, min) if min == store.min(x) + 1 => 1.0 - one_value(),
        Claim::AtLeast(..) => 0.5,
        Claim::Equals(..) => one_value(),
        Claim::Differs(..) => 1.0 - one_value(),
    }
}

//! Matrices with domains, and the arc consistency that every algorithm here keeps up between its steps.
//!
//! A value that loses its last partner on one edge thus leaves all its edges. That covers the articulation
//! points and cut edges, which no triangle reaches across (Reeson 2016, §3.3 and §4.1).

use super::matrices::{Arc, Matrices};
use crate::consistency::agenda::Queue;
use crate::constraints::table::ones;

/// Why an algorithm stops short of its fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Wipeout,
    /// What was removed so far stays removed.
    OutOfWork,
}

pub type Step<T = ()> = Result<T, Halt>;

pub struct BitNetwork {
    pub matrices: Matrices,
    pub domains: Vec<u64>,
    /// The variables that have lost values which are still among the seen ones.
    pub narrowed: Queue,
    /// The edges that have lost pairs to something other than the algorithm.
    pub imported: Queue,
    /// The variables whose neighbours may have lost their last partners.
    pub unsettled: Queue,
    /// The edges on which a value may have lost its last partner.
    tightened: Queue,
    /// The edges that have lost pairs in this run.
    pub changed: Queue,
    pub pairs_removed: u64,
    /// About the number of words read.
    pub work: u64,
    pub work_limit: u64,
}

impl BitNetwork {
    pub fn new(matrices: Matrices) -> Self {
        let (vars, edges) = (matrices.sizes.len(), matrices.arcs.len() / 2);
        Self {
            domains: matrices.seen().to_vec(),
            narrowed: Queue::new(vars),
            imported: Queue::new(edges),
            unsettled: Queue::new(vars),
            tightened: Queue::new(edges),
            changed: Queue::new(edges),
            pairs_removed: 0,
            work: 0,
            work_limit: u64::MAX,
            matrices,
        }
    }

    pub fn var_count(&self) -> usize {
        self.matrices.sizes.len()
    }

    #[inline]
    pub fn domain(&self, x: usize) -> &[u64] {
        &self.domains[self.matrices.domain(x)]
    }

    #[inline]
    pub fn contains(&self, x: usize, a: usize) -> bool {
        self.domain(x)[a / 64] >> (a % 64) & 1 == 1
    }

    /// The least value of `x` from `from` on.
    #[inline]
    pub fn next_value(&self, x: usize, from: usize) -> Option<usize> {
        let (mut word, domain) = (from / 64, self.domain(x));
        let mut bits = domain.get(word)? & u64::MAX << (from % 64);
        while bits == 0 {
            word += 1;
            bits = *domain.get(word)?;
        }
        Some(64 * word + bits.trailing_zeros() as usize)
    }

    /// Starts a run on new domains. Only what differs from the seen ones is looked at, unless `afresh`.
    pub fn begin(&mut self, afresh: bool) {
        for list in [&mut self.narrowed, &mut self.imported, &mut self.unsettled, &mut self.tightened] {
            list.clear();
        }
        self.changed.clear();
        self.work = self.domains.len() as u64;
        for x in 0..self.var_count() {
            if afresh || self.domain(x) != &self.matrices.seen()[self.matrices.domain(x)] {
                self.narrowed.push(x);
                self.unsettled.push(x);
            }
        }
    }

    /// Marks the lost values in one word of a domain as seen, and returns them.
    pub fn see(&mut self, at: usize) -> u64 {
        let lost = self.matrices.seen()[at] & !self.domains[at];
        self.matrices.see(at, lost);
        lost
    }

    /// The next variable that has lost values, which are seen from now on.
    pub fn next_narrowed(&mut self) -> Option<usize> {
        let x = self.narrowed.pop()?;
        for at in self.matrices.domain(x) {
            self.see(at);
        }
        Some(x)
    }

    /// Removes the pairs of `a` with the values `lost` of word `word`. `settle` draws the consequences.
    #[inline]
    pub fn forbid(&mut self, arc: usize, a: usize, word: usize, lost: u64) {
        self.matrices.forbid(arc, a, word, lost);
        self.pairs_removed += u64::from(lost.count_ones());
        self.work += u64::from(lost.count_ones());
        self.tightened.push(arc / 2);
        self.changed.push(arc / 2);
    }

    /// Removes a value. `settle` draws the consequences.
    pub fn remove(&mut self, x: usize, a: usize) -> Step {
        self.domains[self.matrices.domain(x).start + a / 64] &= !(1 << (a % 64));
        self.note_loss(x)
    }

    /// Restores arc consistency, and halts if the work is used up.
    pub fn settle(&mut self) -> Step {
        while let Some(edge) = self.tightened.pop() {
            self.revise(2 * edge)?;
            self.revise(2 * edge + 1)?;
        }
        while let Some(x) = self.unsettled.pop() {
            for at in 0..self.matrices.constraining[x].len() {
                self.revise(self.matrices.constraining[x][at])?;
            }
        }
        if self.work > self.work_limit { Err(Halt::OutOfWork) } else { Ok(()) }
    }

    #[inline]
    fn revise(&mut self, arc: usize) -> Step {
        let (arc, mut changed) = (self.matrices.arcs[arc], false);
        for (word, at) in self.matrices.domain(arc.to).enumerate() {
            let missing = self.unsupported(&arc, word);
            self.domains[at] &= !missing;
            changed |= missing != 0;
        }
        if changed { self.note_loss(arc.to) } else { Ok(()) }
    }

    /// The values in one word at the far end of an arc that have no partner.
    #[inline]
    pub fn unsupported(&mut self, arc: &Arc, word: usize) -> u64 {
        let (mut missing, bits) = (self.domain(arc.to)[word], self.matrices.bits());
        for (from_word, &values) in self.domains[self.matrices.domain(arc.from)].iter().enumerate() {
            for a in ones(values) {
                self.work += 1;
                missing &= !bits[arc.row(64 * from_word + a).start + word];
                if missing == 0 {
                    return 0;
                }
            }
        }
        missing
    }

    fn note_loss(&mut self, x: usize) -> Step {
        self.narrowed.push(x);
        self.unsettled.push(x);
        if self.domain(x).iter().all(|&word| word == 0) { Err(Halt::Wipeout) } else { Ok(()) }
    }
}

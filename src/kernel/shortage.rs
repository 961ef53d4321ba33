//! Giving up learnt clauses when memory runs short.
//!
//! Whoever watches the process announces each shortage, and every kernel that listens halves its allowance for
//! learnt clauses at its next conflict. The allowance lasts: otherwise the clauses would only grow back.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Engine;
use super::clauses::Merit;
use super::literal::Literal;

/// However short memory is, the clauses may take this part of what is left: where the model itself fills the
/// memory, dropping them all would save nothing.
const LEAST_SHARE: usize = 32;

/// Clones share the announcements.
#[derive(Clone, Debug, Default)]
pub struct Shortage(Arc<AtomicUsize>);

impl Shortage {
    /// Only `bytes_left` remain, which is fewer than at the last announcement.
    pub fn announce(&self, bytes_left: usize) {
        self.0.store(bytes_left.max(1), Relaxed);
    }
}

/// Sizes are in slots of the arena.
#[derive(Default)]
pub(super) struct Allowance {
    shortage: Shortage,
    /// The last announcement acted on, or 0.
    heard: usize,
    learnt: usize,
    /// The size of the arena at which the learnt clauses have used their allowance.
    ceiling: Option<usize>,
}

impl Engine {
    pub fn heed(&mut self, shortage: &Shortage) {
        self.allowance.shortage = shortage.clone();
    }

    #[inline]
    pub(super) fn is_short_of_memory(&self) -> bool {
        let Allowance { shortage, heard, ceiling, .. } = &self.allowance;
        shortage.0.load(Relaxed) != *heard || ceiling.is_some_and(|ceiling| self.clauses.size() > ceiling)
    }

    /// Keeps the best learnt clauses that fit in half the allowance, whatever their tiers.
    #[cold]
    pub(super) fn economise(&mut self) {
        let size = |merit: &Merit| self.clauses.literals(merit.clause).len();
        let bytes_left = self.allowance.shortage.0.load(Relaxed);
        if std::mem::replace(&mut self.allowance.heard, bytes_left) != bytes_left {
            let learnt: usize = self.clauses.merits.iter().map(size).sum();
            self.allowance.learnt = (learnt / 2).max(bytes_left / size_of::<Literal>() / LEAST_SHARE);
            log::info!("memory is short: learnt clauses are held to {} literals", self.allowance.learnt);
        }
        let mut merits = self.clauses.merits.clone();
        merits.sort_unstable_by(|a, b| a.lbd.cmp(&b.lbd).then(b.activity.total_cmp(&a.activity)));
        let half = self.allowance.learnt / 2;
        let mut total = 0;
        merits.retain(|merit| {
            total += size(merit);
            total > half
        });
        self.drop_clauses(merits.iter().map(|merit| merit.clause));
        self.allowance.ceiling = Some(self.clauses.size() + half);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::{Atom, State};

    /// Seats pigeons in seven holes. Returns whether they fit, and the most slots that the arena ever gained.
    fn seat(pigeons: usize, shortage: &Shortage) -> (bool, usize) {
        let mut engine = Engine::new(true, &crate::tuning::Tuning::small());
        engine.heed(shortage);
        let seats: Vec<[Atom; 7]> =
            (0..pigeons).map(|_| [(); 7].map(|()| engine.new_var(&[(0, 1)]).signed().at_least(1))).collect();
        for (pigeon, own) in seats.iter().enumerate() {
            engine.add_clause(*own).unwrap();
            for (&a, &b) in seats[..pigeon].iter().flat_map(|other| other.iter().zip(own)) {
                engine.add_clause([!a, !b]).unwrap();
            }
        }
        let (start, mut gain, mut state) = (engine.clauses.size(), 0, Ok(()));
        loop {
            gain = gain.max(engine.clauses.size().saturating_sub(start));
            if state.and_then(|()| engine.propagate()).is_err() {
                let Some(levels) = engine.analyze() else { return (false, gain) };
                state = engine.learn(levels.asserting);
            } else if let Some(&seat) =
                seats.iter().flatten().find(|&&seat| engine.store.truth(seat).is_none())
            {
                engine.decide(!seat);
            } else {
                return (true, gain);
            }
        }
    }

    #[test]
    fn a_shortage_keeps_the_clauses_few_and_the_answer_right() {
        const ALLOWED: usize = 200;
        let shortage = Shortage::default();
        let (fits, freely) = seat(8, &shortage);
        assert!(!fits && freely > 4 * ALLOWED, "{freely}");

        shortage.announce(ALLOWED * LEAST_SHARE * size_of::<Literal>());
        let (fits, sparingly) = seat(8, &shortage);
        // Headers, and clauses that are reasons, come on top.
        assert!(!fits && sparingly < 2 * ALLOWED, "{sparingly}");
        assert!(seat(7, &shortage).0);
    }
}

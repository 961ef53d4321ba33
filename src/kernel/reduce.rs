//! Keeping the clause database small: choosing which learnt clauses to drop, and compacting the arena.

use super::clauses::{ClauseRef, Merit};
use super::listeners::Watcher;
use super::trail::Reason;
use super::{Engine, Explanation, State};

/// Clauses over this few decision levels are kept for good.
const CORE_LBD: u32 = 2;
/// Clauses over this few are kept for as long as they are used.
const MIDDLE_LBD: u32 = 6;

/// Forwarding marks.
const DROP: i32 = -1;
const LOCKED: i32 = -2;

/// When to reduce next.
pub(super) struct Schedule {
    learnt_since: usize,
    count: u64,
}

impl Schedule {
    pub fn new() -> Self {
        Self { learnt_since: 0, count: 0 }
    }

    /// Counts a learnt clause. A reduction walks the whole arena, so a large one waits longer.
    pub fn is_due(&mut self, arena_size: usize) -> bool {
        self.learnt_since += 1;
        let interval = (1500 + 50 * self.count).min(30_000) as usize;
        let due = self.learnt_since >= interval.max((arena_size / 1024).min(10_000));
        if due {
            *self = Self { learnt_since: 0, count: self.count + 1 };
        }
        due
    }
}

#[cfg(test)]
impl Engine {
    /// Makes the next learnt clause bring on a reduction.
    pub fn hasten_reduction(&mut self) {
        self.reductions.learnt_since = usize::MAX / 2;
    }
}

impl Engine {
    pub fn reduction_count(&self) -> u64 {
        self.reductions.count
    }

    /// Of the clauses that no tier protects, drops the half with the least activity for their length. Also drops
    /// all that the root satisfies.
    pub(super) fn reduce(&mut self) {
        let mut candidates = Vec::new();
        for i in 0..self.clauses.merits.len() {
            let used = std::mem::take(&mut self.clauses.merits[i].used);
            let Merit { clause, lbd, activity, .. } = self.clauses.merits[i];
            if lbd > if used { MIDDLE_LBD } else { CORE_LBD } {
                candidates.push((activity / self.clauses.literals(clause).len() as f32, clause));
            }
        }
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.drop_clauses(candidates[..candidates.len() / 2].iter().map(|candidate| candidate.1));
    }

    /// Those that are the reason of an event stay.
    pub(super) fn drop_clauses(&mut self, clauses: impl Iterator<Item = ClauseRef>) {
        for clause in clauses {
            *self.clauses.forwarding(clause) = DROP;
        }
        for event in &self.store.trail {
            if let Reason::Clause(clause) = event.reason {
                *self.clauses.forwarding(clause) = LOCKED;
            }
        }
        self.compact();
    }

    fn compact(&mut self) {
        self.backlog.forget_clauses();
        let fresh = self.clauses.successor();
        let mut old = std::mem::replace(&mut self.clauses, fresh);
        let new = &mut self.clauses;
        let (mut kept, mut unused) = (Vec::new(), Vec::new());
        let mut past = Explanation::of_now(&self.store, super::Atom::FALSE, &mut unused);
        let mut cursor = None;
        while let Some(clause) = old.next(cursor) {
            cursor = Some(clause);
            let mark = *old.forwarding(clause);
            if mark == DROP {
                continue;
            }
            kept.clear();
            let mut satisfied = false;
            for (i, &literal) in old.literals(clause).iter().enumerate() {
                let atom = old.wide.unpack(literal);
                // Without learning, the holes of the root cannot be told from the others.
                let truth = if literal.is_plain() || self.store.learning {
                    past.given(|root| root.truth(atom))
                } else {
                    None
                };
                satisfied |= truth == Some(true);
                if i < 2 || truth != Some(false) {
                    kept.push(new.wide.pack(atom));
                }
            }
            *old.forwarding(clause) = match old.merit(clause) {
                _ if satisfied && mark != LOCKED => DROP,
                Some(merit) => new.add_learnt(&kept, merit).0 as i32,
                None => new.add_permanent(&kept, old.origin(clause).pack()).0 as i32,
            };
        }

        self.listeners.for_each_list(|list| {
            list.retain_mut(|watcher| {
                if watcher.clause < Watcher::BINARY {
                    match *old.forwarding(watcher.clause) {
                        DROP => return false,
                        place => watcher.clause = ClauseRef(place as u32),
                    }
                }
                if watcher.clause != Watcher::PROPAGATOR {
                    new.wide.adopt(&mut watcher.blocker, &old.wide);
                }
                true
            });
            if list.capacity() > 4 * list.len() + 16 {
                list.shrink_to(2 * list.len());
            }
        });
        for event in &mut self.store.trail {
            match &mut event.reason {
                Reason::Clause(clause) => *clause = ClauseRef(*old.forwarding(*clause) as u32),
                Reason::Binary(literal) => new.wide.adopt(literal, &old.wide),
                _ => {}
            }
        }
    }
}

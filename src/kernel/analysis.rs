//! Conflict analysis to the first unique implication point, and backjumping.
//!
//! For each event that a conflict rests on, analysis notes the atom that it *needs*, which may be weaker
//! than the one that the event made true, and asks for an explanation of no more than that.

use std::collections::BinaryHeap;

use super::origin::Origin;
use super::store::BY_SEARCH;
use super::trail::{Position, Reason};
use super::{Atom, Claim, Engine, Explanation, Update};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Mark {
    #[default]
    None,
    /// The nogood needs this event.
    Needed,
    /// The nogood implies what is needed of this event.
    Implied,
    /// It does not, as far as minimisation could tell.
    Independent,
}

/// Where a nogood applies.
#[derive(Clone, Copy, Default)]
pub struct Levels {
    /// The first level at which it fails.
    pub failing: u32,
    /// The first at which it asserts an atom.
    pub asserting: u32,
}

#[derive(Default)]
pub(super) struct Analysis {
    /// By position, as is `needs`.
    pub marks: Vec<Mark>,
    pub needs: Vec<Atom>,
    pub marked: Vec<Position>,
    /// The events of the nogood. Once it is complete, the implication point stands first.
    pub nogood: Vec<Position>,
    /// By signed variable: the event with the strongest bound in the nogood, or 0.
    pub strongest: Vec<Position>,
    /// By level: whether the nogood has an event there.
    pub has_level: Vec<bool>,
    /// A stack of reasons under examination.
    pub reasons: Vec<Atom>,
    /// The nogood as a clause: the asserting atom first, then one of the highest level left.
    pub clause: Vec<Atom>,
    pub lbd: u32,
    pub levels: Levels,
    /// The events of one level that shrinking has yet to explain, each with what is needed of it.
    pub frontier: BinaryHeap<(Position, Atom)>,
    involved: Vec<Atom>,
}

impl Engine {
    /// Derives a nogood from the last conflict. None if the conflict holds at the root.
    pub fn analyze(&mut self) -> Option<Levels> {
        if self.store.level() == 0 {
            return None;
        }
        let mut reasons = std::mem::take(&mut self.analysis.reasons);
        self.explain_conflict(&mut reasons);
        if let Reason::Clause(clause) = self.store.conflict.1 {
            self.clauses.bump(clause);
        }
        let levels = self.resolve(&mut reasons);
        reasons.clear();
        self.analysis.reasons = reasons;
        levels.inspect(|&levels| self.analysis.levels = levels)
    }

    fn resolve(&mut self, reasons: &mut Vec<Atom>) -> Option<Levels> {
        self.prepare_marks();
        // A lifted explanation may leave out the last levels altogether.
        let mut at = 0;
        for &atom in reasons.iter() {
            self.store.locate(atom, |position, _| at = at.max(position));
        }
        let level = self.store.trail[at as usize].level;
        if level == 0 {
            return None;
        }
        let (mut open, mut last_stated) = (0, Reason::Decision);
        loop {
            self.store.work += reasons.len() as u64 / 2;
            for atom in reasons.drain(..) {
                open += self.need(atom, level);
            }
            while self.analysis.marks[at as usize] == Mark::None {
                at -= 1;
            }
            open -= 1;
            if open == 0 {
                break;
            }
            self.analysis.marks[at as usize] = Mark::None;
            let reason = self.store.trail[at as usize].reason;
            // No other stated reason comes between the events that share one, and it need be read only once.
            if !matches!(reason, Reason::Stated { .. })
                || std::mem::replace(&mut last_stated, reason) != reason
            {
                self.explain_event(at, self.analysis.needs[at as usize], reasons);
            }
            match reason {
                Reason::Clause(clause) => self.clauses.bump(clause),
                Reason::Propagator { id, .. } => self.store.work += self.queue.effort(id),
                _ => {}
            }
        }

        let analysis = &mut self.analysis;
        self.store.work += 50 + 12 * analysis.marked.len() as u64;
        analysis.involved.clear();
        analysis.involved.extend(analysis.marked.iter().map(|&at| analysis.needs[at as usize]));
        analysis.nogood.push(at);
        let last = analysis.nogood.len() - 1;
        analysis.nogood.swap(0, last);
        Some(Levels { failing: level, asserting: self.minimize(reasons) })
    }

    /// Adds a true atom to the nogood, and returns the number of new events at the conflict's level.
    #[inline]
    fn need(&mut self, atom: Atom, level: u32) -> usize {
        let (store, analysis) = (&self.store, &mut self.analysis);
        let mut opened = 0;
        store.locate(atom, |at, atom| {
            if at == 0 {
                return;
            }
            let (event, need) = (&store.trail[at as usize], &mut analysis.needs[at as usize]);
            if std::mem::replace(&mut analysis.marks[at as usize], Mark::Needed) == Mark::None {
                *need = atom;
                analysis.marked.push(at);
                if event.level == level { opened += 1 } else { analysis.nogood.push(at) }
            } else if *need != atom {
                *need = event.covering_both(*need, atom);
            }
        });
        opened
    }

    /// Goes back to a level at which the nogood of [`Self::analyze`] asserts an atom, and adds and applies it.
    pub fn learn(&mut self, level: u32) -> Update {
        self.backtrack(level);
        self.clauses.decay();
        let clause = std::mem::take(&mut self.analysis.clause);
        if clause.len() > 1 && self.reductions.is_due(self.clauses.size()) {
            self.reduce();
        } else if clause.len() > 1 && self.is_short_of_memory() {
            self.economise();
        }
        let (origin, asserting) = (Origin::Learnt.pack(), self.analysis.levels.asserting);
        self.store.reason = match clause.len() {
            1 => Reason::Imposed(origin),
            _ => self.attach(&clause, Some(self.analysis.lbd), origin),
        };
        if asserting < level {
            self.backlog.note_late(clause[0], self.store.reason, asserting, level);
        }
        let result = self.store.set(clause[0]);
        self.analysis.clause = clause;
        result
    }

    /// Makes a decision false under the ones in force, which are given, as its subtree is done. No clause records this, so
    /// it lasts only as long as they do.
    pub fn rule_out(&mut self, decision: Atom, in_force: &[Atom]) -> Update {
        debug_assert_eq!(self.store.level() as usize, in_force.len());
        (self.failed_in_run, self.store.running) = (false, BY_SEARCH);
        self.store.reason = Reason::Imposed(self.origins.current);
        self.store.because(|why| in_force.iter().for_each(|&atom| why.push(atom)));
        self.store.set(!decision)
    }

    /// The clause that the last analysis derived.
    pub fn learnt_clause(&self) -> &[Atom] {
        &self.analysis.clause
    }

    /// The number of decision levels in that clause.
    pub fn learnt_lbd(&self) -> u32 {
        self.analysis.lbd
    }

    /// The levels, ascending, of the decisions from which the true atoms follow. Only while learning.
    pub fn decisions_behind(&mut self, mut atoms: Vec<Atom>) -> Vec<u32> {
        self.prepare_marks();
        let mut levels = Vec::new();
        for at in (1..self.store.trail.len() as Position).rev() {
            for atom in atoms.drain(..) {
                self.need(atom, 0);
            }
            let event = &self.store.trail[at as usize];
            match std::mem::take(&mut self.analysis.marks[at as usize]) {
                Mark::Needed if event.level == 0 => {}
                Mark::Needed if event.reason == Reason::Decision => levels.push(event.level),
                Mark::Needed => self.explain_event(at, self.analysis.needs[at as usize], &mut atoms),
                _ => {}
            }
        }
        self.store.work += 4 * self.analysis.marked.len() as u64;
        self.analysis.marked.clear();
        levels.reverse();
        levels.dedup();
        levels
    }

    fn prepare_marks(&mut self) {
        let analysis = &mut self.analysis;
        if analysis.marks.len() < self.store.trail.len() {
            analysis.marks.resize(self.store.trail.len(), Mark::None);
            analysis.needs.resize(self.store.trail.len(), Atom::TRUE);
        }
        analysis.nogood.clear();
    }

    /// The atoms that the last analysis met.
    pub fn involved(&self) -> &[Atom] {
        &self.analysis.involved
    }

    /// Appends true atoms that together are contradictory.
    pub fn explain_conflict(&self, atoms: &mut Vec<Atom>) {
        let (refused, reason) = self.store.conflict;
        atoms.push(!refused);
        match reason {
            Reason::Propagator { id, token } => {
                self.propagators[id as usize]
                    .explain(&mut Explanation::of_now(&self.store, refused, atoms), token);
            }
            _ => self.recall(reason, atoms),
        }
    }

    /// Appends atoms, true before the event, that imply what is needed of it.
    #[inline]
    pub(super) fn explain_event(&self, at: Position, needed: Atom, atoms: &mut Vec<Atom>) {
        let event = &self.store.trail[at as usize];
        match event.reason {
            Reason::Propagator { id, token } => {
                let mut why = Explanation::of_event(&self.store, at, event.covering(needed), atoms);
                self.propagators[id as usize].explain(&mut why, token);
            }
            Reason::Holes => {
                let Claim::AtLeast(x, min) = event.covering(needed).claim() else {
                    unreachable!("only bounds skip holes")
                };
                atoms.push(x.at_least(event.old));
                self.store
                    .holes
                    .for_each_recent(x, event.old, min, |hole| atoms.push(x.var().signed().differs(hole)));
            }
            reason => self.recall(reason, atoms),
        }
    }

    /// Appends the atoms of a reason that is on record.
    #[inline]
    fn recall(&self, reason: Reason, atoms: &mut Vec<Atom>) {
        let wide = &self.clauses.wide;
        match reason {
            Reason::Clause(clause) => {
                atoms.extend(self.clauses.literals(clause)[1..].iter().map(|&literal| !wide.unpack(literal)));
            }
            Reason::Binary(other) => atoms.push(!wide.unpack(other)),
            Reason::Stated { start, end } => atoms.extend(&self.store.stated[start as usize..end as usize]),
            Reason::Imposed(_) => {}
            Reason::Fixed(at) => atoms.push(self.store.trail[at as usize].atom()),
            Reason::Decision | Reason::Holes | Reason::Propagator { .. } => {
                unreachable!("{reason:?} is not on record")
            }
        }
    }
}

#[cfg(test)]
impl Engine {
    /// Every inference above `level` as `(reason, conclusion)`, each also for up to three weaker bounds
    /// than the one inferred. Panics if a reason was not true before its event.
    pub fn inferences_above(&self, level: u32) -> Vec<(Vec<Atom>, Atom)> {
        let mut inferences = Vec::new();
        for (at, event) in self.store.trail.iter().enumerate() {
            if event.level <= level || event.reason == Reason::Decision {
                continue;
            }
            let mut conclusions = vec![event.atom()];
            if let Claim::AtLeast(x, new) = event.claim() {
                let weaker = [event.old + 1, event.old.midpoint(new), new - 1];
                conclusions.extend(
                    weaker.into_iter().filter(|&min| event.old < min && min < new).map(|min| x.at_least(min)),
                );
                conclusions.dedup();
            }
            for conclusion in conclusions {
                let mut reason = Vec::new();
                self.explain_event(at as Position, conclusion, &mut reason);
                for &atom in &reason {
                    assert!(
                        super::State::is_true(&self.store, atom),
                        "{atom:?} is not true, in the reason of {conclusion:?}"
                    );
                    self.store.locate(atom, |from, _| {
                        assert!((from as usize) < at, "{atom:?} came after {conclusion:?}")
                    });
                }
                inferences.push((reason, conclusion));
            }
        }
        inferences
    }
}

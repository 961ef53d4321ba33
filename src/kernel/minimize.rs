//! Shortening a nogood: one bound for each signed variable, and no atom that the others imply.
//!
//! An atom is only ever dropped in favour of a stronger one on its variable, or of earlier events, so no
//! two atoms can excuse each other.

use super::analysis::Mark;
use super::holes::DENSE_SPAN;
use super::trail::{Position, Reason};
use super::{Atom, Claim, Cost, Engine, Signed};

/// How many reasons deep minimisation looks.
const MAX_DEPTH: u32 = 24;
/// A propagator on more variables may run in constant time, but does not explain in it.
const MAX_SCOPE: usize = 256;

impl Engine {
    /// Turns the nogood into a short clause, clears all marks, and returns the level to backjump to.
    pub(super) fn minimize(&mut self, reasons: &mut Vec<Atom>) -> u32 {
        let mut nogood = std::mem::take(&mut self.analysis.nogood);
        self.analysis.strongest.resize(self.store.bounds.len(), 0);
        self.analysis
            .has_level
            .resize(self.analysis.has_level.len().max(self.store.level() as usize + 1), false);
        for &at in &nogood {
            self.analysis.has_level[self.store.trail[at as usize].level as usize] = true;
        }
        let point = nogood[0];
        self.drop_weaker_bounds(&mut nogood);
        nogood.retain(|&at| {
            let implied = at != point && self.is_implied(at, self.analysis.needs[at as usize], 0, reasons);
            if implied {
                self.analysis.marks[at as usize] = Mark::Implied;
            }
            !implied
        });
        if self.shrink(&mut nogood, reasons) {
            self.forget_bounds();
            self.drop_weaker_bounds(&mut nogood);
        }
        let level = self.write_clause(&nogood);
        self.forget_bounds();

        let analysis = &mut self.analysis;
        for at in analysis.marked.drain(..) {
            analysis.marks[at as usize] = Mark::None;
            analysis.has_level[self.store.trail[at as usize].level as usize] = false;
        }
        analysis.nogood = nogood;
        level
    }

    /// Notes the strongest bound on each signed variable, and drops the atoms that it implies.
    fn drop_weaker_bounds(&mut self, nogood: &mut Vec<Position>) {
        nogood.iter().for_each(|&at| self.note_bounds(at));
        let point = nogood[0];
        nogood.retain(|&at| {
            let weaker = at != point
                && self.stronger(self.analysis.needs[at as usize]).is_some_and(|other| other != at);
            if weaker {
                self.analysis.marks[at as usize] = Mark::None;
            }
            !weaker
        });
    }

    fn forget_bounds(&mut self) {
        let analysis = &mut self.analysis;
        for &at in &analysis.marked {
            let x = analysis.needs[at as usize].var().signed();
            (analysis.strongest[x.index()], analysis.strongest[(-x).index()]) = (0, 0);
        }
    }

    /// The lower bound that the nogood's atom at `at` puts on `x`.
    #[inline]
    fn bound_at(&self, at: Position, x: Signed) -> i64 {
        let need = self.analysis.needs[at as usize];
        if matches!(need.claim(), Claim::Equals(..)) { x.orient(need.value) } else { need.value }
    }

    fn note_bounds(&mut self, at: Position) {
        match self.analysis.needs[at as usize].claim() {
            Claim::AtLeast(x, min) => {
                let other = self.analysis.strongest[x.index()];
                if other == 0 || self.bound_at(other, x) < min {
                    self.analysis.strongest[x.index()] = at;
                }
            }
            Claim::Equals(x, _) => {
                self.analysis.strongest[x.signed().index()] = at;
                self.analysis.strongest[(-x.signed()).index()] = at;
            }
            Claim::Differs(..) => {}
        }
    }

    /// An event of the nogood whose bound implies `atom`.
    #[inline]
    fn stronger(&self, atom: Atom) -> Option<Position> {
        let reaching = |x: Signed, min: i64| {
            let at = self.analysis.strongest[x.index()];
            (at != 0 && self.bound_at(at, x) >= min).then_some(at)
        };
        match atom.claim() {
            Claim::AtLeast(x, min) => reaching(x, min),
            Claim::Differs(x, value) => {
                reaching(x.signed(), value + 1).or_else(|| reaching(-x.signed(), 1 - value))
            }
            Claim::Equals(..) => None,
        }
    }

    /// Whether there is a reason worth looking into. A long explanation costs much, and is seldom implied.
    #[inline]
    pub(super) fn is_cheap(&self, reason: Reason) -> bool {
        match reason {
            Reason::Decision => false,
            Reason::Propagator { id, .. } => {
                self.queue.cost(id) == Cost::Constant && self.scope(id as usize).len() <= MAX_SCOPE
            }
            _ => true,
        }
    }

    /// Whether the nogood's earlier events imply what is needed of the event at `at`.
    fn is_implied(&mut self, at: Position, needed: Atom, depth: u32, reasons: &mut Vec<Atom>) -> bool {
        if !self.is_cheap(self.store.trail[at as usize].reason) {
            return false;
        }
        let start = reasons.len();
        self.explain_event(at, needed, reasons);
        let mut implied = true;
        while implied && reasons.len() > start {
            let Some(atom) = reasons.pop() else { break };
            match self.store.position_of(atom) {
                Some(from) => implied = from == 0 || self.follows(from, atom, at, depth, reasons),
                None => reasons.extend([
                    atom.var().signed().at_least(atom.value),
                    atom.var().signed().at_most(atom.value),
                ]),
            }
        }
        reasons.truncate(start);
        implied
    }

    /// Whether `atom`, made true at `at`, follows from the nogood's events before `limit`.
    #[inline]
    pub(super) fn follows(
        &mut self,
        at: Position,
        atom: Atom,
        limit: Position,
        depth: u32,
        reasons: &mut Vec<Atom>,
    ) -> bool {
        let (event, mark) = (&self.store.trail[at as usize], self.analysis.marks[at as usize]);
        if matches!(mark, Mark::Needed | Mark::Implied) {
            let need = self.analysis.needs[at as usize];
            if need == atom || (need.key == event.atom().key && need.value >= event.covering(atom).value) {
                return true;
            }
        }
        if self.stronger(atom).is_some_and(|other| other < limit) {
            return true;
        }
        if mark != Mark::None || depth == MAX_DEPTH || !self.analysis.has_level[event.level as usize] {
            return false;
        }
        let needed = event.covering(atom);
        let implied = self.is_implied(at, needed, depth + 1, reasons);
        self.analysis.marks[at as usize] = if implied { Mark::Implied } else { Mark::Independent };
        self.analysis.needs[at as usize] = needed;
        self.analysis.marked.push(at);
        implied
    }

    /// Writes the clause and its LBD, and returns the highest level after the asserting atom's.
    fn write_clause(&mut self, nogood: &[Position]) -> u32 {
        let (store, analysis) = (&self.store, &mut self.analysis);
        analysis.clause.clear();
        analysis.lbd = 0;
        let mut highest = (0, 0);
        for &at in nogood {
            let mut atom = analysis.needs[at as usize];
            // Two bounds that meet are one atom, which stands where the later did.
            if let Claim::AtLeast(x, min) = atom.claim() {
                let other = analysis.strongest[(-x).index()];
                if other != 0
                    && analysis.marks[other as usize] == Mark::Needed
                    && analysis.needs[other as usize] == x.at_most(min)
                    && store.root_max(x).abs_diff(store.root_min(x)) < DENSE_SPAN
                {
                    if other > at {
                        continue;
                    }
                    atom = x.equals(min);
                }
            }
            let level = store.trail[at as usize].level;
            analysis.lbd += u32::from(std::mem::take(&mut analysis.has_level[level as usize]));
            if at != nogood[0] && level > highest.0 {
                highest = (level, analysis.clause.len());
            }
            analysis.clause.push(!store.normalize(atom));
        }
        if highest.0 > 0 {
            analysis.clause.swap(1, highest.1);
        }
        highest.0
    }
}

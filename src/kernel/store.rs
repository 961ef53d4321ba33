//! All state that backtracking restores, and the operations that change it.
//!
//! Both bounds of a variable are always in its domain, and a domain is never empty: an update that
//! would empty it changes nothing and returns a [`Conflict`].

use super::cells::{Cell, Cells};
use super::chains::Chains;
use super::flat::Flat;
use super::holes::Holes;
use super::trail::{Event, Position, Reason};
use super::{Atom, Claim, Explanation, Moment, Origin, Signed, State, Var};
use crate::cancel::Cancel;

/// The current domains allow no solution. The store remembers why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict;

pub type Update = Result<(), Conflict>;

/// In place of the running propagator, while a reason is stated for the sum of a cycle or for the search.
pub(super) const BY_CYCLE: u32 = u32::MAX;
pub(super) const BY_SEARCH: u32 = u32::MAX - 1;

/// The lengths to cut back to when a decision is undone.
struct Level {
    trail: usize,
    cells: usize,
    stated: usize,
}

/// What the search has undone so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct History {
    pub backtracks: u64,
    pub undone_events: u64,
}

pub struct Store {
    /// By signed variable, as are the next two.
    pub(super) bounds: Flat<i64>,
    pub(super) root_bounds: Flat<i64>,
    /// The last event on each bound. Kept only while learning.
    pub(super) latest: Flat<Position>,
    pub(super) chains: Chains,
    pub(super) holes: Holes,
    pub(super) trail: Vec<Event>,
    levels: Vec<Level>,
    cells: Cells,
    /// The atoms of reasons that were stated at once. Before each reason stands an entry that only holds its author.
    pub(super) stated: Vec<Atom>,
    /// The reason that the next update records.
    pub(super) reason: Reason,
    /// The propagator that is running.
    pub(super) running: u32,
    /// The last atom that could not be made true, and why it had to be.
    pub(super) conflict: (Atom, Reason),
    pub(super) learning: bool,
    /// Learning is on, and this is not the root, where no change needs a reason.
    explaining: bool,
    /// The effort spent so far, which budgets use in place of the clock. A unit is about 10 ns.
    pub work: u64,
    /// The search is proving a bound, so no filter may sit a run out to save time.
    pub is_thorough: bool,
    history: History,
    pub(super) cancel: Cancel,
}

impl State for Store {
    #[inline]
    fn min(&self, x: Signed) -> i64 {
        self.bounds[x.index()]
    }

    #[inline]
    fn is_hole(&self, x: Var, value: i64) -> bool {
        self.holes.contains(x, value)
    }

    /// Without a branch, as the outcome is hard to predict.
    #[inline(always)]
    fn contains(&self, x: Signed, value: i64) -> bool {
        (self.min(x) <= value) & (value <= self.max(x)) & !self.holes.contains(x.var(), x.orient(value))
    }

    #[inline]
    fn moment(&self) -> Moment<'_> {
        Moment::Now(self)
    }
}

/// Reading.
impl Store {
    /// Every variable but [`Var::ZERO`].
    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (1..self.var_count() as u32).map(Var)
    }

    pub fn var_count(&self) -> usize {
        self.bounds.len() / 2
    }

    /// The number of decisions in force.
    #[inline]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    /// Whether the work on this kernel is no longer wanted. Whatever takes long should ask now and then.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    pub fn cancel_token(&self) -> &Cancel {
        &self.cancel
    }

    pub fn history(&self) -> History {
        self.history
    }

    pub fn is_learning(&self) -> bool {
        self.learning
    }

    #[inline]
    pub fn root_min(&self, x: Signed) -> i64 {
        self.root_bounds[x.index()]
    }

    #[inline]
    pub fn root_max(&self, x: Signed) -> i64 {
        -self.root_min(-x)
    }

    /// The number of values in the domain.
    #[inline]
    pub fn size(&self, x: Var) -> u64 {
        let (min, max) = (self.min(x.signed()), self.max(x.signed()));
        let span = max.abs_diff(min) + 1;
        if span <= 2 { span } else { span - self.holes.count(x, min, max) }
    }

    /// The least value in the domain from `from` on.
    #[inline]
    pub fn next_value(&self, x: Signed, from: i64) -> Option<i64> {
        (from <= self.max(x)).then(|| self.holes.next_value(x, from.max(self.min(x))))
    }

    /// The least hole from `from` on.
    pub fn next_hole(&self, x: Signed, from: i64) -> Option<i64> {
        let (from, max) = (from.max(self.min(x)), self.max(x));
        if !x.is_negated() {
            return self.holes.first(x.var(), from, max);
        }
        // Holes are listed upwards, so find the last one by bisection.
        let (mut low, mut high) = (self.holes.first(x.var(), -max, -from)?, -from);
        while low < high {
            let middle = low.midpoint(high).max(low + 1);
            match self.holes.first(x.var(), middle, high) {
                Some(hole) => low = hole,
                None => high = middle - 1,
            }
        }
        Some(-low)
    }

    /// Bit `i` tells whether `from + i` is in the domain.
    #[inline]
    pub fn window(&self, x: Signed, from: i64) -> u64 {
        let (first, last) = (self.min(x).max(from), self.max(x).min(from + 63));
        if first > last {
            return 0;
        }
        let unused = 63 - (last - first);
        let present = if x.is_negated() {
            (!self.holes.window(x.var(), -last) << unused).reverse_bits()
        } else {
            !self.holes.window(x.var(), first) & u64::MAX >> unused
        };
        present << (first - from)
    }

    /// The simplest atom that means the same within the root's bounds.
    #[inline]
    pub fn normalize(&self, atom: Atom) -> Atom {
        let (x, value, equal) = match atom.claim() {
            Claim::AtLeast(..) => return atom,
            Claim::Equals(x, value) => (x.signed(), value, true),
            Claim::Differs(x, value) => (x.signed(), value, false),
        };
        if value == self.root_min(x) {
            x.at_most(value).is(equal)
        } else if value == self.root_max(x) {
            x.at_least(value).is(equal)
        } else {
            atom
        }
    }

    /// What became true after the first `level` decisions and their consequences, oldest first.
    pub fn changes_above(&self, level: u32) -> impl DoubleEndedIterator<Item = Atom> {
        let start = self.levels.get(level as usize).map_or(self.trail.len(), |level| level.trail);
        self.trail[start..].iter().map(Event::atom)
    }

    /// The place on the trail of the decision that opened a level.
    #[inline]
    pub fn start_of(&self, level: u32) -> usize {
        self.levels[level as usize - 1].trail
    }

    /// A mark for [`Self::changes_from`]. At the root, a fixpoint resets it to 1.
    pub fn trail_len(&self) -> usize {
        self.trail.len()
    }

    pub fn changes_from(&self, mark: usize) -> impl Iterator<Item = Atom> {
        self.trail[mark..].iter().map(Event::atom)
    }

    #[inline]
    pub fn cell(&self, cell: Cell) -> i64 {
        self.cells.get(cell)
    }

    /// The values of `len` cells that were made together.
    #[inline]
    pub fn cells(&self, first: Cell, len: usize) -> &[i64] {
        self.cells.slice(first, len)
    }
}

/// Updating. Each update records the reason in force: at the start of a propagator's run, that it will
/// explain on demand, with the token 0.
impl Store {
    /// The running propagator will explain the following updates on demand, given `token`.
    #[inline]
    pub fn because_of(&mut self, token: u32) {
        self.reason = Reason::Propagator { id: self.running, token };
    }

    /// States the reason of the following updates at once. `state` runs only if a reason is needed.
    #[inline]
    pub fn because(&mut self, state: impl FnOnce(&mut Explanation)) {
        if self.explaining {
            let mut stated = std::mem::take(&mut self.stated);
            stated.push(Atom { key: self.running, value: 0 });
            let start = stated.len() as u32;
            state(&mut Explanation::of_now(self, Atom::FALSE, &mut stated));
            self.reason = Reason::Stated { start, end: stated.len() as u32 };
            self.stated = stated;
        }
    }

    /// The propagator that stated the reason that begins at `start`, or else where that reason comes from.
    pub(super) fn author(&self, start: u32) -> Result<u32, Origin> {
        match self.stated[start as usize - 1].key {
            BY_CYCLE => Err(Origin::Cycle),
            BY_SEARCH => Err(Origin::Search),
            id => Ok(id),
        }
    }

    /// Whether updates need reasons now. Work that only serves an explanation can be left out if not.
    #[inline]
    pub fn is_explaining(&self) -> bool {
        self.explaining
    }

    /// Reports that the reason in force is contradictory.
    #[inline]
    pub fn fail<T>(&mut self) -> Result<T, Conflict> {
        Err(self.refuse(Atom::FALSE))
    }

    #[inline]
    pub fn set(&mut self, atom: Atom) -> Update {
        match atom.claim() {
            Claim::AtLeast(x, min) => self.set_min(x, min),
            Claim::Equals(x, value) => self.fix(x, value),
            Claim::Differs(x, value) => self.remove(x, value),
        }
    }

    #[inline]
    pub fn set_min(&mut self, x: Signed, min: i64) -> Update {
        if min > self.min(x) { self.raise(x, min) } else { Ok(()) }
    }

    #[inline]
    pub fn set_cell(&mut self, cell: Cell, value: i64) {
        self.cells.set(cell, value);
    }

    fn raise(&mut self, x: Signed, min: i64) -> Update {
        let max = self.max(x);
        if min > max {
            return Err(self.refuse(x.at_least(min)));
        }
        let value = if min == max { min } else { self.holes.next_value(x, min) };
        if self.explaining && value > min {
            self.move_bound(x, min, self.reason);
            self.move_bound(x, value, Reason::Holes);
        } else {
            self.move_bound(x, value, self.reason);
        }
        Ok(())
    }

    fn fix(&mut self, var: Var, value: i64) -> Update {
        let x = var.signed();
        if !self.contains(x, value) {
            return Err(self.refuse(x.equals(value)));
        }
        if self.is_fixed(x) {
            return Ok(());
        }
        let mut reason = self.reason;
        // An event of its own lets a nogood speak of `x = v` rather than of two bounds.
        if self.explaining && self.root_min(x) < value && value < self.root_max(x) {
            self.trail.push(Event::new(x.equals(value), false, 0, 0, self.level(), reason));
            reason = Reason::Fixed(self.trail.len() as Position - 1);
        }
        if self.min(x) < value {
            self.move_bound(x, value, reason);
        }
        if self.max(x) > value {
            self.move_bound(-x, -value, reason);
        }
        Ok(())
    }

    #[inline]
    fn remove(&mut self, var: Var, value: i64) -> Update {
        if self.contains(var.signed(), value) { self.remove_present(var, value) } else { Ok(()) }
    }

    fn remove_present(&mut self, var: Var, value: i64) -> Update {
        let x = var.signed();
        let side = match (value == self.min(x), value == self.max(x)) {
            (true, true) => return Err(self.refuse(x.differs(value))),
            (true, false) => x,
            (false, true) => -x,
            (false, false) => {
                self.make_hole(var, value);
                return Ok(());
            }
        };
        let bound = self.min(side);
        if !self.explaining || bound == self.root_min(side) {
            return self.raise(side, bound + 1);
        }
        // The reason implies only `x ≠ v`; the new bound also rests on the old one.
        self.make_hole(var, value);
        self.move_bound(side, self.holes.next_value(side, bound + 1), Reason::Holes);
        Ok(())
    }

    #[inline]
    fn make_hole(&mut self, x: Var, value: i64) {
        if self.holes.is_whole(x) {
            self.holes.prepare(x, self.root_min(x.signed()), self.root_max(x.signed()));
        }
        self.work += self.holes.effort(x);
        self.holes.insert(x, value, value, if self.explaining { self.trail.len() as Position } else { 0 });
        self.trail.push(Event::new(x.signed().differs(value), false, 0, 0, self.level(), self.reason));
    }

    #[inline(always)]
    pub(super) fn move_bound(&mut self, x: Signed, min: i64, reason: Reason) {
        let old = std::mem::replace(&mut self.bounds[x.index()], min);
        let mut previous = 0;
        if self.explaining {
            previous = std::mem::replace(&mut self.latest[x.index()], self.trail.len() as Position);
        } else if self.levels.is_empty() {
            self.root_bounds[x.index()] = min;
        }
        self.trail.push(Event::new(x.at_least(min), min == self.max(x), old, previous, self.level(), reason));
    }

    #[inline]
    fn refuse(&mut self, atom: Atom) -> Conflict {
        self.conflict = (atom, self.reason);
        Conflict
    }
}

/// Building and backtracking.
impl Store {
    pub(super) fn new(learning: bool) -> Self {
        Self {
            bounds: Flat::default(),
            root_bounds: Flat::default(),
            latest: Flat::default(),
            chains: Chains::default(),
            holes: Holes::default(),
            trail: vec![Event::SENTINEL],
            levels: Vec::new(),
            cells: Cells::default(),
            stated: Vec::new(),
            reason: Reason::Decision,
            running: 0,
            conflict: (Atom::FALSE, Reason::Decision),
            learning,
            explaining: false,
            work: 0,
            is_thorough: false,
            history: History::default(),
            cancel: Cancel::default(),
        }
    }

    /// `ranges` are sorted, apart, and at least one.
    pub(super) fn add_var(&mut self, ranges: &[(i64, i64)]) -> Var {
        let (x, min, max) = (Var(self.var_count() as u32), ranges[0].0, ranges[ranges.len() - 1].1);
        self.bounds.extend([min, -max]);
        self.root_bounds.extend([min, -max]);
        self.latest.extend([0, 0]);
        self.holes.add_var();
        if ranges.len() > 1 {
            self.holes.prepare(x, min, max);
        }
        for pair in ranges.windows(2) {
            self.holes.insert(x, pair[0].1 + 1, pair[1].0 - 1, 0);
        }
        x
    }

    pub fn new_cell(&mut self, value: i64) -> Cell {
        self.cells.add([value])
    }

    /// Makes consecutive cells, and returns the first.
    pub fn new_cells(&mut self, values: impl IntoIterator<Item = i64>) -> Cell {
        self.cells.add(values)
    }

    #[inline]
    pub(super) fn push_level(&mut self) {
        self.levels.push(Level {
            trail: self.trail.len(),
            cells: self.cells.mark(),
            stated: self.stated.len(),
        });
        self.explaining = self.learning;
    }

    /// Undoes all but the first `level` decisions.
    pub(super) fn backtrack(&mut self, level: u32) {
        let Some(kept) = self.levels.get(level as usize) else { return };
        for event in self.trail[kept.trail..].iter().rev() {
            match event.claim() {
                Claim::AtLeast(x, _) => {
                    self.bounds[x.index()] = event.old;
                    if self.learning {
                        self.latest[x.index()] = event.previous;
                    }
                }
                Claim::Differs(x, value) => self.holes.restore(x, value),
                Claim::Equals(..) => {}
            }
        }
        self.history.backtracks += 1;
        self.history.undone_events += (self.trail.len() - kept.trail) as u64;
        self.work += 2 * (self.trail.len() - kept.trail) as u64;
        self.trail.truncate(kept.trail);
        self.cells.restore(kept.cells);
        self.stated.truncate(kept.stated);
        self.levels.truncate(level as usize);
        self.explaining = self.learning && level > 0;
    }

    /// Drops the events before `delivered`: changes at the root are never undone.
    pub(super) fn commit_root(&mut self, delivered: usize) {
        debug_assert_eq!(self.level(), 0);
        self.trail.drain(1..delivered);
        self.cells.commit();
    }
}

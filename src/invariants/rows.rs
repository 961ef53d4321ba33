//! The rows of a network: their sums and weights, and which of them are violated.

use super::Requirement;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RowId(pub(super) u32);

impl RowId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub sum: i64,
    /// If `min > max`, the row asks for any sum but 0.
    min: i64,
    max: i64,
    pub weight: f64,
}

impl Row {
    #[inline]
    pub fn requirement(&self) -> Requirement {
        if self.min > self.max { Requirement::NonZero } else { Requirement::Between(self.min, self.max) }
    }

    #[inline]
    pub fn violation_at(&self, sum: i64) -> i64 {
        self.requirement().violation(sum)
    }
}

const NOWHERE: u32 = u32::MAX;

#[derive(Default)]
pub struct Rows {
    pub(super) rows: Vec<Row>,
    /// The rows that have changed since the last commit, with their earlier sums.
    pub(super) trail: Vec<(RowId, i64)>,
    /// `Σ weight · violation`.
    pub(super) penalty: f64,
    /// The number of violated rows.
    pub(super) broken: i64,
    /// Those that were violated at the last commit, and the place of each among them.
    violated: Vec<RowId>,
    places: Vec<u32>,
}

impl Rows {
    pub(super) fn push(&mut self, requirement: Requirement) {
        self.rows.push(Row { sum: 0, min: -Requirement::FAR, max: Requirement::FAR, weight: 1.0 });
        self.places.push(NOWHERE);
        self.require(RowId(self.rows.len() as u32 - 1), requirement);
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = RowId> + use<> {
        (0..self.rows.len() as u32).map(RowId)
    }

    #[inline]
    pub fn sum(&self, id: RowId) -> i64 {
        self.rows[id.index()].sum
    }

    #[inline]
    pub fn violation(&self, id: RowId) -> i64 {
        self.rows[id.index()].violation_at(self.sum(id))
    }

    #[inline]
    pub fn requirement(&self, id: RowId) -> Requirement {
        self.rows[id.index()].requirement()
    }

    #[inline]
    pub fn weight(&self, id: RowId) -> f64 {
        self.rows[id.index()].weight
    }

    /// `Σ weight · violation`.
    #[inline]
    pub fn penalty(&self) -> f64 {
        if self.all_hold() { 0.0 } else { self.penalty }
    }

    #[inline]
    pub fn all_hold(&self) -> bool {
        self.broken == 0
    }

    pub fn all_hold_but(&self, exempt: &[RowId]) -> bool {
        self.broken == exempt.iter().filter(|&&id| self.violation(id) > 0).count() as i64
    }

    /// The rows that were violated at the last commit.
    #[inline]
    pub fn violated(&self) -> &[RowId] {
        &self.violated
    }

    /// Only when all changes are committed.
    pub fn set_weight(&mut self, id: RowId, weight: f64) {
        self.penalty += (weight - self.weight(id)) * self.violation(id) as f64;
        self.rows[id.index()].weight = weight;
    }

    /// Changes what a row asks. Only when all changes are committed.
    pub fn require(&mut self, id: RowId, requirement: Requirement) {
        let before = self.violation(id);
        let row = &mut self.rows[id.index()];
        (row.min, row.max) = match requirement {
            Requirement::Between(min, max) => (min, max),
            Requirement::NonZero => (1, 0),
        };
        self.account(self.weight(id), before, self.violation(id));
        self.file(id);
    }

    /// Clears the rounding errors that the penalty has gathered. Only when all changes are committed.
    pub fn recount(&mut self) {
        self.penalty = self.violated.iter().map(|&id| self.weight(id) * self.violation(id) as f64).sum();
    }

    #[inline]
    fn account(&mut self, weight: f64, before: i64, after: i64) {
        self.penalty += weight * after.wrapping_sub(before) as f64;
        self.broken += i64::from(after > 0) - i64::from(before > 0);
    }

    #[inline(always)]
    pub(super) fn add(&mut self, id: RowId, amount: i64) {
        let row = &mut self.rows[id.index()];
        let old = row.sum;
        row.sum = old.wrapping_add(amount);
        let (weight, before, after) = (row.weight, row.violation_at(old), row.violation_at(row.sum));
        self.trail.push((id, old));
        self.account(weight, before, after);
    }

    pub(super) fn commit(&mut self) {
        for at in 0..self.trail.len() {
            self.file(self.trail[at].0);
        }
        self.trail.clear();
        self.penalty = self.penalty();
    }

    #[inline]
    fn file(&mut self, id: RowId) {
        match (self.violation(id) > 0, self.places[id.index()]) {
            (true, NOWHERE) => {
                self.places[id.index()] = self.violated.len() as u32;
                self.violated.push(id);
            }
            (false, place) if place != NOWHERE => {
                self.places[self.violated[self.violated.len() - 1].index()] = place;
                self.violated.swap_remove(place as usize);
                self.places[id.index()] = NOWHERE;
            }
            _ => {}
        }
    }
}

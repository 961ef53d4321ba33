//! The part of a relaxation that the simplex works on: a row joins when the solution violates it, and
//! leaves when it has long been slack. A column joins with its first row. A cut that has long been out is forgotten.
//!
//! The simplex sees rows and columns scaled by powers of two. Everything outside sees them as they are.

use super::inexact::Coefficients;
use super::proof::product;
use super::simplex::{Entry, NewRow, Outcome, Simplex};
use crate::constraints::relaxation::{Column, EXACT, Relaxation, Row};
use crate::kernel::Store;

/// A value this close to an integer is one.
pub const INTEGRALITY: f64 = 1e-5;
/// Bounds of a greater magnitude count as infinite.
const HUGE: f64 = 1e15;
/// Costs of about this size on all columns break ties, on which the dual simplex would stall.
const PERTURBATION: f64 = 2e-7;
/// A row leaves when this many looks in a row have found it slack.
const MOST_IDLE: u8 = 10;
/// A cut is forgotten when this many looks in a row have found it out of the simplex and satisfied.
const OLDEST_CUT: u8 = 200;
const ABSENT: u32 = u32::MAX;

struct Active {
    row: u32,
    scale: f64,
    idle: u8,
}

pub struct Program {
    pub relaxation: Relaxation,
    pub simplex: Simplex,
    /// By column, as are the next three: its bounds when the search was last at the root.
    pub root: Vec<(i64, i64)>,
    /// The solution, as of the last [`Self::read_point`].
    pub point: Vec<f64>,
    scales: Vec<f64>,
    /// Its number in the simplex.
    slots: Vec<u32>,
    /// By slot.
    pub columns: Vec<u32>,
    active: Vec<Active>,
    /// The rows before this one are the model's own.
    pub first_cut: usize,
    /// The number of terms in the cuts.
    pub cut_terms: usize,
    /// The rows of forgotten cuts.
    vacant: Vec<u32>,
    /// The number of columns that were open when fixed ones were last taken out of the rows.
    open_columns: usize,
    /// For whoever adds up rows.
    pub coefficients: Coefficients,
    /// By row, as are the next two.
    is_active: Vec<bool>,
    ages: Vec<u8>,
    /// The sum of its coefficients' magnitudes.
    pub norms: Vec<f64>,
    /// The number of terms in the rows that are not active.
    pub dormant: usize,
    /// Beside the simplex's.
    pub work: u64,
    pub has_reals: bool,
    is_perturbed: bool,
    /// Those of the objective, before the relaxation had a say.
    first_bounds: (i64, i64),
}

impl Program {
    pub fn new(mut relaxation: Relaxation, store: &Store) -> Self {
        let root: Vec<_> = relaxation.columns.iter().map(|column| column.bounds(store)).collect();
        let ranges: Vec<_> =
            relaxation.columns.iter().zip(&root).map(|(column, &root)| column.reals(root)).collect();
        let (n, scales, work) =
            (root.len(), column_scales(&relaxation.rows, &ranges), 25 * relaxation.size());
        let has_reals = relaxation.rows.iter().any(|row| row.is_real) || !relaxation.reals.is_empty();
        let rows = std::mem::take(&mut relaxation.rows);
        let mut program = Self {
            relaxation,
            simplex: Simplex::default(),
            first_bounds: root[0],
            root,
            point: vec![0.0; n],
            scales,
            slots: vec![ABSENT; n],
            columns: vec![0],
            active: Vec::new(),
            first_cut: rows.len(),
            cut_terms: 0,
            vacant: Vec::new(),
            open_columns: n,
            coefficients: Coefficients::default(),
            is_active: Vec::new(),
            ages: Vec::new(),
            norms: Vec::new(),
            dormant: 0,
            work: work as u64,
            has_reals,
            is_perturbed: true,
        };
        program.simplex.cancel = store.cancel_token().clone();
        rows.into_iter().for_each(|row| program.add(row));
        program.slots[0] = 0;
        program.simplex.reshape(1, |_| true, Vec::new());
        program.simplex.set_cost(0, 1.0);
        program.set_floor();
        if has_reals {
            program.simplex.tolerance = 1e-9;
        }
        program
    }

    pub fn work(&self) -> u64 {
        self.work + self.simplex.work()
    }

    /// At a bound of its own the objective would hide the reduced costs, so it gets one far below. But in the end, values for
    /// continuous variables have to respect it.
    fn set_floor(&mut self) {
        let (min, max) = self.relaxation.columns[0].reals(self.first_bounds);
        let floor =
            if self.is_perturbed { min - 1.0 - (max - min).min(1e3 * (1.0 + min.abs())) } else { min };
        self.simplex.set_bounds(0, widened(floor, -1.0) / self.scales[0], f64::INFINITY);
    }

    fn add(&mut self, row: Row) {
        self.dormant += row.terms.len();
        let (rows, norm) = (&mut self.relaxation.rows, norm(&row));
        if let Some(at) = self.vacant.pop().map(|at| at as usize) {
            (rows[at], self.norms[at], self.ages[at]) = (row, norm, 0);
        } else {
            rows.push(row);
            self.norms.push(norm);
            self.is_active.push(false);
            self.ages.push(0);
        }
    }

    /// Adds a row for [`Self::admit`] to find.
    pub fn add_cut(&mut self, cut: Row) {
        self.cut_terms += cut.terms.len();
        self.add(cut);
    }

    fn age_cuts(&mut self) {
        for i in self.first_cut..self.ages.len() {
            self.ages[i] = if self.is_active[i] { 0 } else { self.ages[i].saturating_add(1) };
            if self.ages[i] == OLDEST_CUT {
                let forgotten = Row::at_most([], f64::INFINITY, false);
                let terms = std::mem::replace(&mut self.relaxation.rows[i], forgotten).terms.len();
                (self.cut_terms, self.dormant) = (self.cut_terms - terms, self.dormant - terms);
                self.vacant.push(i as u32);
            }
        }
    }

    /// A column's bounds at the root, as numbers.
    #[inline]
    pub fn range(&self, column: u32) -> (f64, f64) {
        let (min, max) = self.relaxation.columns[column as usize].reals(self.root[column as usize]);
        (widened(min, -1.0), widened(max, 1.0))
    }

    /// The slots of the integer columns whose values are not whole, but for the objective.
    pub fn fractional(&self) -> impl Iterator<Item = usize> {
        let is_fractional =
            |&slot: &usize| fraction(self.value_at(slot)) > INTEGRALITY && self.column_at(slot).is_integer();
        self.simplex.basic_columns().filter(|&slot| slot > 0).filter(is_fractional)
    }

    /// What the objective rises to within so many iterations, once a fractional value is rounded. It is an estimate.
    pub fn try_rounding(&mut self, slot: usize, is_up: bool, iterations: usize, cutoff: f64) -> f64 {
        let (value, scale) = (self.value_at(slot), self.scales[self.columns[slot] as usize]);
        let bounds = if is_up {
            (value.ceil() / scale, f64::INFINITY)
        } else {
            (f64::NEG_INFINITY, value.floor() / scale)
        };
        self.simplex.try_bounds(slot, bounds, iterations, cutoff / self.scales[0]) * self.scales[0]
    }

    pub fn row_count(&self) -> usize {
        self.active.len()
    }

    pub fn active_rows(&self) -> impl Iterator<Item = u32> {
        self.active.iter().map(|active| active.row)
    }

    pub fn slot(&self, column: u32) -> Option<usize> {
        Some(self.slots[column as usize]).filter(|&slot| slot != ABSENT).map(|slot| slot as usize)
    }

    #[inline]
    pub fn value_at(&self, slot: usize) -> f64 {
        self.simplex.value(slot) * self.scales[self.columns[slot] as usize]
    }

    /// Tells the simplex a column's present bounds.
    #[inline]
    pub fn follow(&mut self, column: u32, store: &Store) {
        if let Some(slot @ 1..) = self.slot(column) {
            let kind = self.relaxation.columns[column as usize];
            let (min, max) = kind.reals(kind.bounds(store));
            let scale = self.scales[column as usize];
            self.simplex.set_bounds(slot, widened(min, -1.0) / scale, widened(max, 1.0) / scale);
        }
    }

    /// Only at the root.
    pub fn follow_all(&mut self, store: &Store) {
        for column in 0..self.root.len() {
            self.root[column] = self.relaxation.columns[column].bounds(store);
            self.follow(column as u32, store);
        }
        self.work += self.root.len() as u64;
        let open = self.root.iter().filter(|bounds| bounds.0 < bounds.1).count();
        if 5 * open < 4 * self.open_columns {
            self.open_columns = open;
            self.drop_fixed_columns();
        }
    }

    /// Moves the fixed columns of the integer rows into their sides. The simplex keeps the rows as they were, which says the same.
    fn drop_fixed_columns(&mut self) {
        let value = |column: u32| {
            Some(self.root[column as usize]).filter(|it| it.0 == it.1 && column > 0).map(|it| it.0)
        };
        for (i, row) in self.relaxation.rows.iter_mut().enumerate().filter(|(_, row)| !row.is_real) {
            let mut fixed =
                row.terms.iter().filter_map(|&(column, a)| Some(product(a as i64, value(column)?)));
            let shift =
                fixed.try_fold(0, i128::checked_add).filter(|shift| shift.abs() < i128::from(EXACT / 2));
            let is_small = |side: f64| side.is_infinite() || side.abs() < (EXACT / 2) as f64;
            let open: Box<[Entry]> =
                row.terms.iter().copied().filter(|term| value(term.0).is_none()).collect();
            self.work += row.terms.len() as u64;
            if let Some(shift) =
                shift.filter(|_| is_small(row.lower) && is_small(row.upper) && !open.is_empty())
            {
                let dropped = row.terms.len() - open.len();
                self.dormant -= if self.is_active[i] { 0 } else { dropped };
                self.cut_terms -= if i < self.first_cut { 0 } else { dropped };
                (row.terms, row.lower, row.upper) =
                    (open, row.lower - shift as f64, row.upper - shift as f64);
                self.norms[i] = norm(row);
            }
        }
        for tour in &mut self.relaxation.tours {
            tour.arcs
                .retain(|arc| arc.2.is_none_or(|taken| value(taken.column) != Some(taken.negated.into())));
        }
    }

    pub fn solve(&mut self, work: u64, cutoff: f64) -> Outcome {
        self.simplex.solve(work, cutoff / self.scales[0])
    }

    /// A column that is in no active row is where it would start: at its lower bound.
    pub fn read_point(&mut self, store: &Store) {
        for column in 0..self.point.len() {
            self.point[column] = match self.slot(column as u32) {
                Some(slot) => self.value_at(slot),
                None => {
                    let kind = self.relaxation.columns[column];
                    let (min, max) = kind.reals(kind.bounds(store));
                    [min, max].into_iter().find(|end| end.abs() < HUGE).unwrap_or(0.0)
                }
            };
        }
        self.work += self.point.len() as u64 / 2;
    }

    pub fn activity(&self, row: &Row) -> f64 {
        row.terms.iter().map(|&(column, a)| a * self.point[column as usize]).sum()
    }

    /// Activates the rows that the point violates most, and tells whether there were any.
    pub fn admit(&mut self, store: &Store) -> bool {
        self.age_cuts();
        let mut violated = Vec::new();
        for (i, row) in self.relaxation.rows.iter().enumerate().filter(|(i, _)| !self.is_active[*i]) {
            let activity = self.activity(row);
            let excess = (row.lower - activity).max(activity - row.upper);
            if excess > if row.is_real { 1e-10 } else { 1e-6 } + 1e-11 * activity.abs() {
                let length =
                    row.terms.iter().map(|&(j, a)| (a * self.scales[j as usize]).powi(2)).sum::<f64>();
                violated.push((excess / length.sqrt(), i as u32));
            }
        }
        self.work += (self.dormant / 5 + self.is_active.len() / 2 + 3 * violated.len()) as u64;
        for (i, active) in self.active.iter_mut().enumerate() {
            active.idle = if self.simplex.is_slack(i) { active.idle.saturating_add(1) } else { 0 };
        }
        let is_spent = |active: &Active| active.idle > MOST_IDLE;
        if violated.is_empty()
            && 4 * self.active.iter().filter(|row| is_spent(row)).count() <= self.active.len()
        {
            return false;
        }
        let most = 200 + self.active.len();
        if violated.len() > most {
            violated.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
            violated.truncate(most);
        }
        let keeps: Vec<bool> = self.active.iter().map(|active| !is_spent(active)).collect();
        for active in self.active.extract_if(.., |active| is_spent(active)) {
            self.is_active[active.row as usize] = false;
            self.dormant += self.relaxation.rows[active.row as usize].terms.len();
        }
        let known = self.columns.len();
        let added = violated.iter().map(|&(_, row)| self.activate(row)).collect();
        self.simplex.reshape(self.columns.len(), |i| keeps[i], added);
        for slot in known..self.columns.len() {
            self.set_cost(slot);
            self.follow(self.columns[slot], store);
        }
        true
    }

    fn set_cost(&mut self, slot: usize) {
        let (min, max) = self.column_at(slot).reals(self.root[self.columns[slot] as usize]);
        let sign = [(min, 1.0), (max, -1.0)].into_iter().find(|end| self.is_perturbed && end.0.abs() < HUGE);
        let size = PERTURBATION * (1.0 + fastrand::Rng::with_seed(slot as u64).f64());
        self.simplex.set_cost(slot, sign.map_or(0.0, |end| end.1 * size));
    }

    /// Tells whether that is a change. A float objective needs the true costs in the end.
    pub fn perturb(&mut self, is_perturbed: bool) -> bool {
        let is_change = std::mem::replace(&mut self.is_perturbed, is_perturbed) != is_perturbed;
        if is_change {
            (1..self.columns.len()).for_each(|slot| self.set_cost(slot));
            self.set_floor();
        }
        is_change
    }

    pub fn column_at(&self, slot: usize) -> Column {
        self.relaxation.columns[self.columns[slot] as usize]
    }

    /// A continuous column's value as its variable's: a maximised objective's column is its negation.
    pub fn orient(&self, column: u32, value: f64) -> f64 {
        match self.relaxation.columns[column as usize] {
            Column::Real(x) if x.is_negated() => -value,
            _ => value,
        }
    }

    fn activate(&mut self, index: u32) -> NewRow {
        let row = &self.relaxation.rows[index as usize];
        let largest =
            row.terms.iter().fold(0.0, |most, &(j, a)| (a * self.scales[j as usize]).abs().max(most));
        let scale = power_of_two(1.0 / largest);
        let mut terms = Vec::with_capacity(row.terms.len());
        for &(column, a) in &row.terms {
            let slot = &mut self.slots[column as usize];
            if *slot == ABSENT {
                *slot = self.columns.len() as u32;
                self.columns.push(column);
            }
            terms.push((*slot, a * scale * self.scales[column as usize]));
        }
        self.active.push(Active { row: index, scale, idle: 0 });
        self.is_active[index as usize] = true;
        self.dormant -= terms.len();
        NewRow { terms, lower: row.lower * scale, upper: row.upper * scale }
    }

    /// The multiples of the relaxation's rows in whose sum a basic variable of the simplex has the sign of
    /// `sign`, and the other basic ones vanish.
    pub fn multipliers(&mut self, variable: usize, sign: f64, multipliers: &mut Vec<Entry>) {
        self.simplex.multipliers(variable, multipliers);
        let unit = self.columns.get(variable).map_or(1.0, |&column| self.scales[column as usize]);
        for entry in multipliers {
            let active = &self.active[entry.0 as usize];
            *entry = (active.row, entry.1 * active.scale * sign * unit);
        }
    }
}

/// The distance to the nearest integer.
#[inline]
pub fn fraction(value: f64) -> f64 {
    (value - value.round()).abs()
}

fn norm(row: &Row) -> f64 {
    row.terms.iter().map(|term| term.1.abs()).sum()
}

/// A lower bound if `side` is -1, an upper one if it is 1.
#[inline]
fn widened(bound: f64, side: f64) -> f64 {
    if bound * side < HUGE { bound } else { side * f64::INFINITY }
}

fn power_of_two(near: f64) -> f64 {
    near.log2().round().exp2()
}

/// Brings the geometric means of the rows' and columns' extreme entries towards 1.
fn column_scales(rows: &[Row], bounds: &[(f64, f64)]) -> Vec<f64> {
    let widen = |range: (f64, f64), a: f64| (range.0.min(a), range.1.max(a));
    let mut scales = vec![1.0; bounds.len()];
    for _ in 0..2 {
        let mut ranges = vec![(f64::INFINITY, 0.0); bounds.len()];
        for row in rows {
            let entries = row.terms.iter().map(|&(j, a)| a.abs() * scales[j as usize]);
            let (least, greatest) = entries.fold((f64::INFINITY, 0.0), widen);
            let scale = 1.0 / (least * greatest).sqrt();
            for &(j, a) in &row.terms {
                ranges[j as usize] = widen(ranges[j as usize], a.abs() * scale);
            }
        }
        for ((scale, range), &(min, max)) in scales.iter_mut().zip(ranges).zip(bounds) {
            // The tolerances must stay small beside a column's whole range.
            let span = (max - min).max(1.0);
            *scale = if range.1 > 0.0 { (1.0 / (range.0 * range.1).sqrt()).min(span) } else { 1.0 };
        }
    }
    scales.into_iter().map(power_of_two).collect()
}

//! Rows that every solution satisfies and the relaxation's does not. All hold at the root, so they stay
//! valid wherever the search goes.

mod clique;
mod cover;
mod rounding;
mod subtour;

use super::branching::INTEGRALITY;
use super::program::Program;
use super::proof::{Combination, product};
use crate::constraints::relaxation::{EXACT, Literal, Row};
use clique::Conflicts;

/// The most rounds of cuts, other than against subtours, in one series.
const MOST_ROUNDS: u32 = 40;
/// A series also ends once this many in a row have hardly raised the bound.
const MOST_STALLS: u32 = 3;
/// The next begins when the relaxation's work has grown by this factor. The root's bounds have then often
/// changed, and another basis gives other cuts.
const RESPITE: u64 = 2;
const CUTS_PER_ROUND: usize = 60;
const TABLEAU_ROWS: usize = 40;
/// The least distance by which a cut must miss the solution.
const LEAST_DEPTH: f64 = 1e-3;

/// `Σ coefficient · column ≤ max`. A column may occur twice.
#[derive(Default)]
struct Cut {
    terms: Vec<(u32, i128)>,
    max: i128,
}

/// An integer that is never negative: how far a column or a row's activity is from one of its bounds.
#[derive(Clone, Copy)]
struct Distance {
    source: Source,
    /// 1 from a lower bound, -1 from an upper one.
    sign: i64,
    bound: i64,
    /// Its greatest value, or about 2^63 if there is none.
    span: u64,
    value: f64,
}

#[derive(Clone, Copy)]
enum Source {
    Column(u32),
    Row(u32),
}

/// `Σ coefficient · distance ≤ max`.
#[derive(Clone, Default)]
struct Knapsack {
    items: Vec<(i128, Distance)>,
    max: i128,
}

impl Knapsack {
    /// Adds `a · source`, whose `value` lies within `bounds`, by its distance from the upper or the lower.
    fn add(&mut self, a: i64, source: Source, bounds: (i64, i64), value: f64, from_upper: bool) {
        let (sign, bound) = if from_upper { (-1, bounds.1) } else { (1, bounds.0) };
        self.max -= product(a, bound);
        if bounds.0 < bounds.1 {
            let (span, value) =
                (bounds.1.abs_diff(bounds.0), (sign as f64 * (value - bound as f64)).max(0.0));
            self.items.push((product(a, sign), Distance { source, sign, bound, span, value }));
        }
    }

    /// Each column and each row is measured from its nearer bound.
    fn of(combination: &Combination, program: &Program) -> Self {
        let mut knapsack = Self::default();
        for &(j, a) in &combination.terms {
            let (bounds, value) = (program.root[j as usize], program.point[j as usize]);
            knapsack.add(
                a,
                Source::Column(j),
                bounds,
                value,
                bounds.1 as f64 - value < value - bounds.0 as f64,
            );
        }
        for &(i, y) in &combination.rows {
            let row = &program.relaxation.rows[i as usize];
            let (bounds, value) = ((row.lower as i64, row.upper as i64), program.activity(row));
            let from_upper = row.lower.is_infinite() || row.upper - value < value - row.lower;
            knapsack.add(-y, Source::Row(i), bounds, value, from_upper);
        }
        knapsack
    }

    fn into_cut(self, program: &Program) -> Option<Cut> {
        let mut cut = Cut { terms: Vec::new(), max: self.max };
        for (a, distance) in self.items.into_iter().filter(|item| item.0 != 0) {
            let a = i64::from(i32::try_from(a).ok()?) * distance.sign;
            cut.max = cut.max.checked_add(product(a, distance.bound))?;
            match distance.source {
                Source::Column(column) => cut.terms.push((column, a.into())),
                Source::Row(row) => {
                    let terms = &program.relaxation.rows[row as usize].terms;
                    cut.terms.extend(terms.iter().map(|&(column, b)| (column, product(a, b as i64))));
                }
            }
        }
        Some(cut)
    }
}

impl Cut {
    /// Adds a multiple of a literal, or of 1.
    fn add(&mut self, a: i128, literal: Option<Literal>) {
        self.terms.extend(literal.map(|literal| (literal.column, if literal.negated { -a } else { a })));
        if literal.is_none_or(|literal| literal.negated) {
            self.max -= a;
        }
    }

    /// The cut's depth and its row, unless it is shallow or its numbers are large.
    fn into_row(mut self, program: &Program) -> Option<(f64, Row)> {
        self.terms.sort_unstable_by_key(|term| term.0);
        let merged =
            self.terms.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|t| t.1).sum()));
        let terms: Vec<(u32, i128)> = merged.filter(|term| term.1 != 0).collect();
        let divisor = terms.iter().fold(0, |divisor, term| num_integer::gcd(divisor, term.1)).max(1);
        let max = self.max.div_euclid(divisor);
        if terms.is_empty()
            || max.abs() > EXACT.into()
            || terms.iter().any(|term| term.1.abs() / divisor > 1 << 24)
        {
            return None;
        }
        let terms = terms.into_iter().map(|(column, a)| (column, (a / divisor) as f64)).collect();
        let row = Row { terms, lower: f64::NEG_INFINITY, upper: max as f64, is_real: false };
        let depth = (program.activity(&row) - row.upper) / length(&row);
        (depth > LEAST_DEPTH).then_some((depth, row))
    }
}

fn length(row: &Row) -> f64 {
    row.terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt()
}

pub struct Separator {
    conflicts: Option<Conflicts>,
    combination: Combination,
    /// The rows before this one are the model's own.
    first_cut: u32,
    /// How many more terms the cuts may have in all.
    room: usize,
    rounds: u32,
    stalls: u32,
    /// The work at the last round.
    worked: u64,
    /// The objective before the first round of the series, and before the last.
    bounds: (f64, f64),
}

impl Separator {
    pub fn new(program: &Program) -> Self {
        Self {
            conflicts: None,
            combination: Combination::default(),
            first_cut: program.relaxation.rows.len() as u32,
            room: 200_000,
            rounds: 0,
            stalls: 0,
            worked: 0,
            bounds: (0.0, 0.0),
        }
    }

    #[cfg(test)]
    pub fn cut_count(&self, program: &Program) -> usize {
        program.relaxation.rows.len() - self.first_cut as usize
    }

    /// Whether it is time for another series of rounds.
    pub fn is_due(&self, program: &Program) -> bool {
        program.work() >= RESPITE * self.worked
    }

    /// Adds cuts that the program's point violates, and tells whether there were any. Only subtours are looked
    /// for, unless this is the root and `gap` tells how far the objective may rise.
    pub fn separate(&mut self, program: &mut Program, gap: Option<f64>) -> bool {
        let mut cuts = Vec::new();
        for tour in &program.relaxation.tours {
            subtour::separate(tour, &program.point, &mut cuts);
            program.work += (tour.arcs.len() + tour.nodes * tour.nodes) as u64;
        }
        if cuts.is_empty() && gap.is_some_and(|gap| self.has_another_round(program, gap)) {
            self.general_cuts(program, &mut cuts);
        }
        program.work += cuts.iter().map(|cut| 6 * cut.terms.len() as u64).sum::<u64>();
        let mut rows: Vec<(f64, Row)> = cuts.into_iter().filter_map(|cut| cut.into_row(program)).collect();
        // A dense cut slows every iteration after it.
        let merit = |(depth, row): &(f64, Row)| depth / (20.0 + row.terms.len() as f64).sqrt();
        rows.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        let (first, mut direction) = (program.relaxation.rows.len(), vec![0.0; program.point.len()]);
        let mut allowance = self.room.min(1000 + program.columns.len());
        for (_, row) in rows {
            let taken = &program.relaxation.rows[first..];
            if taken.len() == CUTS_PER_ROUND || row.terms.len() > allowance {
                continue;
            }
            let scale = 1.0 / length(&row);
            row.terms.iter().for_each(|&(j, a)| direction[j as usize] = a * scale);
            let along =
                |other: &Row| other.terms.iter().map(|&(j, a)| a * direction[j as usize]).sum::<f64>();
            let is_new = taken.iter().all(|other| along(other) < 0.9 * length(other));
            row.terms.iter().for_each(|&(j, _)| direction[j as usize] = 0.0);
            program.work += taken.iter().map(|other| other.terms.len() as u64).sum::<u64>() / 4;
            if is_new {
                allowance -= row.terms.len();
                self.room -= row.terms.len();
                program.add(row);
            }
        }
        program.relaxation.rows.len() > first
    }

    fn has_another_round(&mut self, program: &Program, gap: f64) -> bool {
        if self.rounds == MOST_ROUNDS || self.stalls == MOST_STALLS {
            if !self.is_due(program) {
                return false;
            }
            (self.rounds, self.stalls) = (0, 0);
        }
        self.worked = program.work();
        let objective = program.point[0];
        let (first, last) = if self.rounds == 0 { (objective, objective) } else { self.bounds };
        let has_risen =
            objective - last > 1e-4 + 0.02 * (objective - first) + 0.01 * gap.min(objective.abs());
        self.stalls = if has_risen { 0 } else { self.stalls + 1 };
        (self.rounds, self.bounds) = (self.rounds + 1, (first, objective));
        true
    }

    fn general_cuts(&mut self, program: &mut Program, cuts: &mut Vec<Cut>) {
        let off = |value: f64| (value - value.round()).abs();
        self.conflicts.get_or_insert_with(|| Conflicts::of(program)).separate(program, cuts);
        for i in program.active_rows().filter(|&i| i < self.first_cut).collect::<Vec<_>>() {
            let row = &program.relaxation.rows[i as usize];
            let is_fractional =
                row.terms.iter().any(|term| off(program.point[term.0 as usize]) > INTEGRALITY);
            if !is_fractional || row.is_real || program.norms[i as usize] == row.terms.len() as f64 {
                continue;
            }
            for (sign, _) in [(1, row.upper), (-1, row.lower)].into_iter().filter(|side| side.1.is_finite()) {
                let row = &program.relaxation.rows[i as usize];
                cuts.extend(cover::separate(row, sign, program).and_then(|cover| cover.into_cut(program)));
                self.round(program, &[(i, sign as f64)], None, cuts);
            }
        }
        let mut slots: Vec<usize> = program.simplex.basic_columns().collect();
        slots.retain(|&slot| program.column_at(slot).is_integer() && off(program.value_at(slot)) > 0.02);
        slots.sort_by(|&a, &b| off(program.value_at(b)).total_cmp(&off(program.value_at(a))));
        let mut multipliers = Vec::new();
        for slot in slots.into_iter().take(TABLEAU_ROWS) {
            program.multipliers(slot, 1.0, &mut multipliers);
            self.round(program, &multipliers, Some(program.columns[slot]), cuts);
        }
        // The sum of rows that bounds the objective, rounded by the costs, tells how many items must be paid for.
        if program.simplex.is_basic(0) {
            program.multipliers(0, -1.0, &mut multipliers);
            let rows = &program.relaxation.rows;
            multipliers.retain(|entry| rows[entry.0 as usize].terms.first().is_some_and(|term| term.0 != 0));
            self.round(program, &multipliers, None, cuts);
        }
    }

    fn round(&mut self, program: &mut Program, rows: &[(u32, f64)], basic: Option<u32>, cuts: &mut Vec<Cut>) {
        if rows.iter().any(|entry| program.relaxation.rows[entry.0 as usize].is_real) {
            return;
        }
        self.combination.add_up(program, rows);
        let knapsack = Knapsack::of(&self.combination, program);
        program.work += 30 * knapsack.items.len() as u64;
        cuts.extend(rounding::separate(knapsack, basic).and_then(|rounded| rounded.into_cut(program)));
    }
}

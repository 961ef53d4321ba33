//! From the simplex's multipliers to inferences that do not depend on its accuracy.
//!
//! Any multiples of the rows add up to a valid inequality. The multipliers are rounded to integers and the
//! sum is taken exactly, then propagated and explained like any other linear constraint. Poor multipliers
//! only make it weak.

use super::enclosure;
use super::program::Program;
use super::simplex::Entry;
use crate::constraints::relaxation::Column;
use crate::kernel::{Cell, Explanation, Store, Update};

/// The coefficients' magnitudes add up to less than this, so no activity overflows 128 bits.
const MASS: f64 = (1u64 << 61) as f64;

/// An exact sum of rows.
#[derive(Default)]
pub struct Combination {
    /// The rows, each with its multiplier.
    pub rows: Vec<(u32, i64)>,
    /// The columns, each with its coefficient.
    pub terms: Vec<(u32, i64)>,
    /// By column, and 0 between uses.
    sums: Vec<i64>,
}

impl Combination {
    /// Adds up the rows, with their multipliers all scaled alike.
    pub fn add_up(&mut self, program: &mut Program, multipliers: &[Entry]) {
        let mass: f64 = multipliers.iter().map(|&(row, y)| y.abs() * program.norms[row as usize]).sum();
        // Rounding a multiplier at most doubles it.
        let scale = (MASS / 4.0 / mass).log2().floor().exp2();
        self.rows.clear();
        if scale.is_normal() {
            let rounded = multipliers.iter().map(|&(row, y)| (row, (y * scale).round() as i64));
            self.rows.extend(rounded.filter(|entry| entry.1 != 0));
        }
        self.sums.resize(program.root.len(), 0);
        self.terms.clear();
        let rows = || self.rows.iter().map(|&(row, y)| (&program.relaxation.rows[row as usize].terms, y));
        let mut count = 0;
        for (terms, y) in rows() {
            terms.iter().for_each(|&(column, a)| self.sums[column as usize] += y * a as i64);
            count += terms.len();
        }
        let mut collect = |column: u32| match std::mem::take(&mut self.sums[column as usize]) {
            0 => {}
            sum => self.terms.push((column, sum)),
        };
        if count > program.root.len() {
            (0..program.root.len() as u32).for_each(collect);
        } else {
            rows().flat_map(|row| row.0).for_each(|term| collect(term.0));
        }
        program.work += (10 + count / 4 + 2 * self.rows.len()) as u64;
    }
}

/// A positive multiple of a column.
#[derive(Clone, Copy)]
struct Term {
    coefficient: i64,
    column: Column,
}

/// `Σ terms ≤ max`, where the terms end at this index of the stack.
struct Inequality {
    end: usize,
    max: i128,
}

/// The inequalities behind the inferences on the trail.
pub struct Proofs {
    stack: Vec<Inequality>,
    terms: Vec<Term>,
    /// How much of the stack is still in use.
    len: Cell,
    combination: Combination,
    /// The terms of the inequality at hand, each with its least and greatest value and its least at the root.
    scanned: Vec<(Term, i64, i64, i64)>,
}

impl Proofs {
    pub fn new(store: &mut Store) -> Self {
        let (len, combination) = (store.new_cell(0), Combination::default());
        Self { stack: Vec::new(), terms: Vec::new(), len, combination, scanned: Vec::new() }
    }

    /// Propagates the sum of the rows, each on the side that its multiplier's sign selects.
    pub fn apply(
        &mut self,
        program: &mut Program,
        multipliers: &mut Vec<Entry>,
        store: &mut Store,
    ) -> Update {
        let side = |program: &Program, row: u32, is_upper: bool| {
            let row = &program.relaxation.rows[row as usize];
            if is_upper { row.upper } else { row.lower }
        };
        multipliers.retain(|&(row, y)| side(program, row, y > 0.0).is_finite());
        if multipliers.iter().any(|entry| program.relaxation.rows[entry.0 as usize].is_real) {
            return enclosure::apply(program, multipliers, store);
        }
        self.combination.add_up(program, multipliers);
        let sides =
            self.combination.rows.iter().map(|&(row, y)| product(y, side(program, row, y > 0) as i64));
        let mut max: i128 = sides.sum();
        let mut least = 0;
        self.scanned.clear();
        for &(index, a) in &self.combination.terms {
            let (mut column, root) =
                (program.relaxation.columns[index as usize], program.root[index as usize]);
            let mut floor = root.0;
            if a < 0 {
                let (complement, constant) = column.complement();
                (column, floor, max) = (complement, constant - root.1, max - product(a, constant));
            }
            let bounds = column.bounds(store);
            least += product(a.abs(), bounds.0);
            self.scanned.push((Term { coefficient: a.abs(), column }, bounds.0, bounds.1, floor));
        }
        program.work += 3 * self.scanned.len() as u64 / 2;
        let slack = max - least;
        let is_cut = |&(term, min, max, _): &(Term, i64, i64, i64)| {
            slack >= 0 && product(term.coefficient, max) - product(term.coefficient, min) > slack
        };
        if slack >= 0 && !self.scanned.iter().any(is_cut) {
            return Ok(());
        }
        if store.is_explaining() {
            self.stack.truncate(store.cell(self.len) as usize);
            self.terms.truncate(self.stack.last().map_or(0, |last| last.end));
            for scanned @ &(term, min, _, floor) in &self.scanned {
                if min > floor || is_cut(scanned) {
                    self.terms.push(term);
                } else {
                    max -= product(term.coefficient, min);
                }
            }
            store.because_of(self.stack.len() as u32);
            self.stack.push(Inequality { end: self.terms.len(), max });
            store.set_cell(self.len, self.stack.len() as i64);
        }
        if slack < 0 {
            return store.fail();
        }
        for &(term, min, ..) in self.scanned.iter().filter(|scanned| is_cut(scanned)) {
            let too_much = (i128::from(min) + slack / i128::from(term.coefficient) + 1) as i64;
            term.column.at_least(too_much).map_or(Ok(()), |atom| store.set(!atom))?;
        }
        Ok(())
    }

    /// Leaves out the bounds that add least, for as long as the inequality still fails without them.
    pub fn explain(&self, why: &mut Explanation, token: u32) {
        let start = token.checked_sub(1).map_or(0, |before| self.stack[before as usize].end);
        let Inequality { end, max } = self.stack[token as usize];
        let (mut spare, mut raised) = (-max - 1, Vec::with_capacity(end - start));
        for &term in &self.terms[start..end] {
            let (min, floor) = (term.column.min(why), why.given(|given| term.column.min(given)));
            spare += product(term.coefficient, min);
            if min > floor {
                raised.push((product(term.coefficient, min) - product(term.coefficient, floor), term, min));
            }
        }
        debug_assert!(spare >= 0, "the inequality does not fail");
        raised.sort_unstable_by_key(|raised| raised.0);
        for (gain, Term { coefficient, column }, min) in raised {
            if gain <= spare {
                spare -= gain;
                continue;
            }
            let relaxed = if spare < coefficient.into() { 0 } else { spare / i128::from(coefficient) };
            spare -= relaxed * i128::from(coefficient);
            column.at_least((i128::from(min) - relaxed) as i64).into_iter().for_each(|atom| why.push(atom));
        }
    }
}

#[inline]
pub fn product(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

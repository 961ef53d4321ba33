//! The basis as sparse factors, and solving with them.
//!
//! Each basic column has a *slot*, and both factors are triangular in the order of the slots. A change of basis retires a slot,
//! appends another, and adds a row transformation (Forrest and Tomlin 1972). What the factors held about a retired slot stays and is
//! ignored, so an update removes nothing, and can be taken back.

use super::sparse::{Entry, Vectors, Workspace, dot};

/// Once solutions fill this part of the slots, it no longer pays to note where their entries are.
const DENSE: f64 = 0.15;

#[derive(Default)]
pub struct Factors {
    /// The pivot row of each of the first slots, and the other way round.
    pub row_of_slot: Vec<u32>,
    slot_of_row: Vec<u32>,
    /// `L` and `U` without their diagonals, by columns and by rows.
    pub lower: Vectors,
    lower_rows: Vectors,
    pub upper: Vectors,
    upper_rows: Vec<Vec<Entry>>,
    /// The reciprocals of the diagonal of `U`, and 0 for a retired slot.
    pub reciprocals: Vec<f64>,
    /// For each update: the slot that it retired with its reciprocal, and the row transformation.
    retired: Vec<Entry>,
    etas: Vectors,
    /// What the last [`Self::solve_entering`] and [`Self::solve_leaving`] left for an update.
    spike: Vec<Entry>,
    eliminator: Vec<Entry>,
    pub x: Workspace,
    /// The usual part of the slots that a solution fills: with the basis, and with its transpose.
    densities: [f64; 2],
    /// The steps that the updates have added to solves.
    pub update_steps: usize,
}

impl Factors {
    pub fn clear(&mut self) {
        [&mut self.lower, &mut self.upper, &mut self.etas]
            .into_iter()
            .for_each(|vectors| vectors.truncate(0));
        self.row_of_slot.clear();
        self.reciprocals.clear();
        self.retired.clear();
        self.update_steps = 0;
    }

    /// Completes factors whose columns are all there, but whose entries still name rows rather than slots.
    pub fn finish(&mut self) {
        let len = self.row_of_slot.len();
        self.slot_of_row.resize(len, 0);
        (0..).zip(&self.row_of_slot).for_each(|(slot, &row)| self.slot_of_row[row as usize] = slot);
        for entry in self.lower.entries.iter_mut().chain(&mut self.upper.entries) {
            entry.0 = self.slot_of_row[entry.0 as usize];
        }
        self.lower_rows = self.lower.transposed(len);
        self.upper_rows.iter_mut().for_each(Vec::clear);
        (0..len).for_each(|slot| self.link_column(slot));
        self.x.resize(len);
        self.x.steps += 40 * len + 12 * (self.lower.entries.len() + self.upper.entries.len());
    }

    fn link_column(&mut self, slot: usize) {
        self.upper_rows.resize_with(self.upper_rows.len().max(slot + 1), Vec::new);
        self.upper
            .get(slot)
            .iter()
            .for_each(|&(i, value)| self.upper_rows[i as usize].push((slot as u32, value)));
    }

    pub fn update_count(&self) -> usize {
        self.retired.len()
    }

    /// `B⁻¹ b`, by descending slots, for `b` by rows. A row may occur twice.
    pub fn solve(&mut self, b: &[Entry], solution: &mut Vec<Entry>) {
        self.solve_lower(b);
        self.solve_upper(solution);
    }

    /// [`Self::solve`] for the column that is about to enter.
    pub fn solve_entering(&mut self, b: &[Entry], solution: &mut Vec<Entry>) {
        self.solve_lower(b);
        self.spike.clear();
        self.x.ascend(|_, slot, value| self.spike.push((slot as u32, value)));
        self.solve_upper(solution);
    }

    /// The row of `B⁻¹` for the slot that is about to be retired.
    pub fn solve_leaving(&mut self, slot: u32, solution: &mut Vec<Entry>) {
        self.solve_transposed(&[(slot, 1.0)], solution);
    }

    /// `B⁻ᵀ b`, by rows, for `b` by slots.
    pub fn solve_transposed(&mut self, b: &[Entry], solution: &mut Vec<Entry>) {
        let (x, first) = (&mut self.x, self.row_of_slot.len());
        x.is_dense = self.densities[1] > DENSE;
        b.iter().for_each(|&(slot, value)| x.add(slot, value));
        self.eliminator.clear();
        x.ascend(|x, slot, value| {
            let value = value * self.reciprocals[slot];
            x.values[slot] = value;
            if value != 0.0 {
                self.eliminator.push((slot as u32, value));
                x.subtract(value, &self.upper_rows[slot]);
            }
        });
        let steps = x.steps;
        for (k, &(slot, _)) in self.retired.iter().enumerate().rev() {
            let value = std::mem::take(&mut x.values[first + k]);
            if value != 0.0 {
                x.add(slot, value);
                x.subtract(value, self.etas.get(k));
            }
        }
        x.steps += self.retired.len();
        self.update_steps += x.steps - steps;
        solution.clear();
        x.drain(|x, slot, value| {
            solution.push((self.row_of_slot[slot], value));
            x.subtract(value, self.lower_rows.get(slot));
        });
        self.note_density(1, solution.len());
    }

    fn solve_lower(&mut self, b: &[Entry]) {
        let (x, first) = (&mut self.x, self.row_of_slot.len());
        x.is_dense = self.densities[0] > DENSE;
        b.iter().for_each(|&(row, value)| x.add(self.slot_of_row[row as usize], value));
        x.ascend(|x, slot, value| x.subtract(value, self.lower.get(slot)));
        for (k, &(slot, _)) in self.retired.iter().enumerate() {
            let value = std::mem::take(&mut x.values[slot as usize]) - dot(self.etas.get(k), &x.values);
            if value != 0.0 {
                x.add((first + k) as u32, value);
            }
        }
        let steps = 3 * self.retired.len() + self.etas.entries.len();
        (x.steps, self.update_steps) = (x.steps + steps + b.len(), self.update_steps + steps);
    }

    fn solve_upper(&mut self, solution: &mut Vec<Entry>) {
        solution.clear();
        let (first, mut steps) = (self.row_of_slot.len(), 0);
        self.x.drain(|x, slot, value| {
            let value = value * self.reciprocals[slot];
            if value != 0.0 {
                solution.push((slot as u32, value));
                x.subtract(value, self.upper.get(slot));
                steps += if slot >= first { self.upper.get(slot).len() } else { 0 };
            }
        });
        self.update_steps += steps;
        self.note_density(0, solution.len());
    }

    fn note_density(&mut self, kind: usize, entries: usize) {
        self.densities[kind] +=
            0.05 * (entries as f64 / (1.0 + self.reciprocals.len() as f64) - self.densities[kind]);
    }

    /// Retires the slot, where the entering column's solution has `pivot`. That column gets the next slot.
    pub fn update(&mut self, slot: u32, pivot: f64) {
        let reciprocal = std::mem::take(&mut self.reciprocals[slot as usize]);
        let is_other = |entry: &&Entry| entry.0 != slot;
        self.upper.push(self.spike.iter().filter(is_other).copied());
        self.link_column(self.reciprocals.len());
        self.etas.push(self.eliminator.iter().filter(is_other).map(|&(j, value)| (j, -value / reciprocal)));
        self.retired.push((slot, reciprocal));
        self.reciprocals.push(reciprocal / pivot);
        self.x.resize(self.reciprocals.len());
        self.x.steps += 6 * self.spike.len() + 2 * self.eliminator.len();
    }

    /// Takes back all updates but the first `count`.
    pub fn undo_updates(&mut self, count: usize) {
        for (slot, reciprocal) in self.retired.drain(count..).rev() {
            self.reciprocals.pop();
            self.reciprocals[slot as usize] = reciprocal;
            for &(i, _) in self.upper.get(self.reciprocals.len()) {
                self.upper_rows[i as usize].pop();
            }
        }
        self.upper.truncate(self.reciprocals.len());
        self.etas.truncate(count);
        self.x.resize(self.reciprocals.len());
    }
}

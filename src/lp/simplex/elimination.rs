//! Factorising a basis: singletons first, then Gaussian elimination with pivots that keep the factors
//! sparse (Markowitz 1957; Suhl and Suhl 1990).

use super::lu::Factors;
use super::sparse::{Entry, NOISE, Vectors};

/// A pivot is at least this part of the largest entry left in its column.
const THRESHOLD: f64 = 0.1;
const LEAST_PIVOT: f64 = 1e-9;
/// How many of the shortest columns compete for a pivot.
const CANDIDATES: usize = 3;
/// Longer columns count as this long.
const LONGEST: usize = 63;
const NONE: u32 = u32::MAX;

/// The part of the matrix that is not yet eliminated. It is kept between uses for its memory.
#[derive(Default)]
pub struct Elimination {
    /// By the column's number among the structural ones of the basis, as are the next two.
    columns: Vec<Vec<Entry>>,
    upper: Vec<Vec<Entry>>,
    variables: Vec<u32>,
    /// The columns that each row has an entry in.
    rows: Vec<Vec<u32>>,
    /// By length: the columns that have had it.
    by_length: Vec<Vec<u32>>,
    single_rows: Vec<u32>,
    /// By row: where it is in the column under change.
    places: Vec<u32>,
    /// By row: whether it has had its pivot.
    is_done: Vec<bool>,
}

impl Elimination {
    /// Factorises the basis, and orders it by slots. Variables from `matrix.len()` on are slacks.
    /// Slacks replace the columns that depend on others, which are returned.
    pub fn factorize(&mut self, matrix: &Vectors, basis: &mut Vec<u32>, factors: &mut Factors) -> Vec<u32> {
        let n = matrix.len() as u32;
        self.reset(basis.len());
        factors.clear();
        self.variables.extend(basis.extract_if(.., |variable| *variable < n));
        basis.iter().for_each(|slack| self.add_unit(slack - n, factors));
        self.load(matrix);
        while let Some((row, k)) = self.singleton().or_else(|| self.sparsest(&mut factors.x.steps)) {
            basis.push(std::mem::replace(&mut self.variables[k as usize], NONE));
            self.eliminate(row, k as usize, factors);
        }
        for row in 0..self.is_done.len() as u32 {
            if !self.is_done[row as usize] {
                basis.push(n + row);
                self.add_unit(row, factors);
            }
        }
        factors.finish();
        self.variables.drain(..).filter(|&variable| variable != NONE).collect()
    }

    fn reset(&mut self, rows: usize) {
        fn empty<T>(lists: &mut Vec<Vec<T>>, len: usize) {
            lists.resize_with(len.max(lists.len()), Vec::new);
            lists.iter_mut().for_each(Vec::clear);
        }
        empty(&mut self.columns, rows);
        empty(&mut self.upper, rows);
        empty(&mut self.rows, rows);
        empty(&mut self.by_length, LONGEST + 1);
        self.places.resize(rows, NONE);
        self.is_done.clear();
        self.is_done.resize(rows, false);
    }

    fn add_unit(&mut self, row: u32, factors: &mut Factors) {
        self.is_done[row as usize] = true;
        factors.row_of_slot.push(row);
        factors.reciprocals.push(1.0);
        factors.lower.push([]);
        factors.upper.push([]);
    }

    fn load(&mut self, matrix: &Vectors) {
        for (k, &variable) in self.variables.iter().enumerate() {
            for &(row, value) in matrix.get(variable as usize) {
                if self.is_done[row as usize] {
                    self.upper[k].push((row, value));
                } else {
                    self.columns[k].push((row, value));
                    self.rows[row as usize].push(k as u32);
                }
            }
            self.by_length[self.columns[k].len().min(LONGEST)].push(k as u32);
        }
        self.single_rows
            .extend((0..self.is_done.len() as u32).filter(|&row| self.rows[row as usize].len() == 1));
    }

    fn singleton(&mut self) -> Option<(u32, u32)> {
        while let Some(k) = self.by_length[1].pop() {
            if let [(row, value)] = self.columns[k as usize][..]
                && value.abs() > LEAST_PIVOT
            {
                return Some((row, k));
            }
        }
        while let Some(row) = self.single_rows.pop() {
            if let [k] = self.rows[row as usize][..]
                && self.columns[k as usize].iter().any(|entry| entry.0 == row && entry.1.abs() > 1e-4)
            {
                return Some((row, k));
            }
        }
        None
    }

    /// A column that has no pivot to offer is passed over until it changes.
    fn sparsest(&mut self, steps: &mut usize) -> Option<(u32, u32)> {
        let (mut best, mut seen) = (None, 0);
        for (length, list) in self.by_length.iter_mut().enumerate().skip(2) {
            for at in (0..list.len()).rev() {
                let column = &self.columns[list[at] as usize];
                *steps += 10 + 2 * column.len();
                let least = column.iter().fold(LEAST_PIVOT, |least, e| least.max(THRESHOLD * e.1.abs()));
                let pivots = column.iter().filter(|entry| entry.1.abs() >= least);
                let fill = |entry: &Entry| {
                    ((self.rows[entry.0 as usize].len() - 1) * (length - 1), entry.0, list[at])
                };
                match pivots.map(fill).min().filter(|_| column.len().min(LONGEST) == length) {
                    Some(pivot) => (best, seen) = (Some(pivot.min(best.unwrap_or(pivot))), seen + 1),
                    None => _ = list.swap_remove(at),
                }
                if seen == CANDIDATES {
                    return best.map(|(_, row, k)| (row, k));
                }
            }
        }
        best.map(|(_, row, k)| (row, k))
    }

    /// Takes a column out of the rows' lists.
    fn withdraw(&mut self, k: usize) {
        for &(row, _) in &self.columns[k] {
            let list = &mut self.rows[row as usize];
            if let Some(at) = list.iter().position(|&other| other as usize == k) {
                list.swap_remove(at);
            }
            if list.len() == 1 {
                self.single_rows.push(row);
            }
        }
    }

    fn eliminate(&mut self, row: u32, k: usize, factors: &mut Factors) {
        let take = |column: &mut Vec<Entry>| {
            column.iter().position(|entry| entry.0 == row).map_or(0.0, |at| column.swap_remove(at).1)
        };
        self.withdraw(k);
        let mut multipliers = std::mem::take(&mut self.columns[k]);
        let pivot = take(&mut multipliers);
        multipliers.retain(|entry| entry.1.abs() > NOISE);
        multipliers.iter_mut().for_each(|entry| entry.1 /= pivot);
        let mut others = std::mem::take(&mut self.rows[row as usize]);
        for j in others.drain(..) {
            let column = &mut self.columns[j as usize];
            let value = take(column);
            factors.x.steps += 10 + column.len();
            if value.abs() > NOISE {
                self.upper[j as usize].push((row, value));
            }
            if value.abs() > NOISE && !multipliers.is_empty() {
                (0..).zip(&*column).for_each(|(at, entry)| self.places[entry.0 as usize] = at);
                for &(i, multiplier) in &multipliers {
                    if let Some(entry) = column.get_mut(self.places[i as usize] as usize) {
                        entry.1 -= multiplier * value;
                    } else {
                        column.push((i, -multiplier * value));
                        self.rows[i as usize].push(j);
                    }
                }
                column.iter().for_each(|entry| self.places[entry.0 as usize] = NONE);
                factors.x.steps += 4 * column.len();
            }
            self.by_length[column.len().min(LONGEST)].push(j);
        }
        self.rows[row as usize] = others;
        factors.lower.push(multipliers.drain(..));
        factors.upper.push(self.upper[k].drain(..));
        factors.row_of_slot.push(row);
        factors.reciprocals.push(1.0 / pivot);
        (self.columns[k], self.is_done[row as usize]) = (multipliers, true);
    }
}

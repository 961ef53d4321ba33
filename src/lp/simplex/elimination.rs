//! Factorising a basis: singletons first, then Gaussian elimination with pivots that keep the factors
//! sparse (Markowitz 1957; Suhl and Suhl 1990).

use super::lu::{Entry, Factors, NOISE, Vectors};

/// A pivot is at least this part of the largest entry left in its column.
const THRESHOLD: f64 = 0.1;
const LEAST_PIVOT: f64 = 1e-9;
/// How many of the shortest columns compete for a pivot.
const CANDIDATES: usize = 3;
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
    open: Vec<u32>,
    single_columns: Vec<u32>,
    single_rows: Vec<u32>,
    /// By row: where it is in the column under change.
    places: Vec<u32>,
}

impl Elimination {
    /// Factorises the basis, and orders it by pivot rows. Variables from `matrix.len()` on are slacks.
    /// Slacks replace the columns that depend on others, which are returned.
    pub fn factorize(&mut self, matrix: &Vectors, basis: &mut [u32], factors: &mut Factors) -> Vec<u32> {
        self.load(matrix, basis, factors);
        while let Some((row, k)) = self.singleton().or_else(|| self.sparsest(&mut factors.steps)) {
            basis[row as usize] = std::mem::replace(&mut self.variables[k as usize], NONE);
            self.eliminate(row, k as usize, factors);
        }
        for (row, variable) in basis.iter_mut().enumerate().filter(|(_, variable)| **variable == NONE) {
            *variable = (matrix.len() + row) as u32;
            factors.order.push(row as u32);
        }
        for (p, column) in (0..).zip(&factors.columns) {
            column.iter().for_each(|&(i, value)| factors.rows[i as usize].push((p, value)));
            factors.steps += 20 + 12 * column.len();
        }
        self.variables.iter().copied().filter(|&variable| variable != NONE).collect()
    }

    fn load(&mut self, matrix: &Vectors, basis: &mut [u32], factors: &mut Factors) {
        fn reset<T>(lists: &mut Vec<Vec<T>>, len: usize) {
            lists.resize_with(len.max(lists.len()), Vec::new);
            lists.iter_mut().for_each(Vec::clear);
        }
        let (m, n) = (basis.len(), matrix.len() as u32);
        for lists in [&mut self.columns, &mut self.upper, &mut factors.columns, &mut factors.rows] {
            reset(lists, m);
        }
        reset(&mut self.rows, m);
        factors.lower.clear();
        factors.updates.clear();
        factors.diagonal.clear();
        factors.diagonal.resize(m, 1.0);
        factors.order.clear();
        factors.order.extend(basis.iter().filter_map(|variable| variable.checked_sub(n)));
        factors.units = factors.order.len();
        self.variables.clear();
        self.variables.extend(basis.iter().filter(|&&variable| variable < n));
        basis.fill(NONE);
        factors.order.iter().for_each(|&row| basis[row as usize] = n + row);
        for (k, &variable) in self.variables.iter().enumerate() {
            for &(row, value) in matrix.get(variable as usize) {
                if basis[row as usize] == NONE {
                    self.columns[k].push((row, value));
                    self.rows[row as usize].push(k as u32);
                } else {
                    self.upper[k].push((row, value));
                }
            }
        }
        self.places.resize(m, NONE);
        self.open = (0..self.variables.len() as u32).collect();
        self.single_columns.clone_from(&self.open);
        self.single_rows = (0..m as u32).collect();
    }

    fn singleton(&mut self) -> Option<(u32, u32)> {
        while let Some(k) = self.single_columns.pop() {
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

    fn sparsest(&mut self, steps: &mut usize) -> Option<(u32, u32)> {
        loop {
            self.open.retain(|&k| !self.columns[k as usize].is_empty());
            *steps += 4 * self.open.len();
            let length = |k: &u32| self.columns[*k as usize].len();
            let shortest = self.open.iter().map(length).min()?;
            let candidates = || self.open.iter().filter(|k| length(k) == shortest).take(CANDIDATES);
            let pivots = candidates().flat_map(|&k| {
                let column = &self.columns[k as usize];
                let least = column.iter().fold(LEAST_PIVOT, |least, e| least.max(THRESHOLD * e.1.abs()));
                column.iter().filter(move |entry| entry.1.abs() >= least).map(move |entry| (entry.0, k))
            });
            if let Some(pivot) = pivots.min_by_key(|&(row, _)| self.rows[row as usize].len()) {
                return Some(pivot);
            }
            for k in candidates().copied().collect::<Vec<_>>() {
                self.withdraw(k as usize);
                self.columns[k as usize].clear();
            }
        }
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
            factors.steps += 10 + column.len();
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
                factors.steps += 4 * column.len();
            }
            if column.len() == 1 {
                self.single_columns.push(j);
            }
        }
        self.rows[row as usize] = others;
        if !multipliers.is_empty() {
            factors.lower.push(row, multipliers.drain(..));
        }
        self.columns[k] = multipliers;
        factors.order.push(row);
        factors.diagonal[row as usize] = pivot;
        std::mem::swap(&mut factors.columns[row as usize], &mut self.upper[k]);
    }
}

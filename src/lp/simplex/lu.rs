//! The basis as sparse factors, and solving with them.
//!
//! A column's position in the basis is the row of its pivot, so a solve works in place on one dense
//! vector. A change of basis replaces a column of `U` and adds a row transformation (Forrest and Tomlin
//! 1972).

pub type Entry = (u32, f64);

/// Smaller numbers are rounding noise.
pub const NOISE: f64 = 1e-13;

/// Sparse vectors, one after another.
#[derive(Clone)]
pub struct Vectors {
    starts: Vec<u32>,
    pub entries: Vec<Entry>,
}

impl Default for Vectors {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Vectors {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn get(&self, i: usize) -> &[Entry] {
        &self.entries[self.starts[i] as usize..self.starts[i + 1] as usize]
    }

    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len() as u32);
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }

    /// The same matrix by its other dimension, which has `len` indices.
    pub fn transposed(&self, len: usize) -> Self {
        let mut starts = vec![0; len + 2];
        self.entries.iter().for_each(|entry| starts[entry.0 as usize + 2] += 1);
        (2..len + 2).for_each(|i| starts[i] += starts[i - 1]);
        let mut entries = vec![(0, 0.0); self.entries.len()];
        for i in 0..self.len() {
            for &(j, value) in self.get(i) {
                let next = &mut starts[j as usize + 1];
                entries[*next as usize] = (i as u32, value);
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, entries }
    }
}

/// Elementary transformations, each of one column or of one row.
#[derive(Default)]
pub struct Etas {
    pivots: Vec<u32>,
    vectors: Vectors,
}

impl Etas {
    pub fn push(&mut self, pivot: u32, entries: impl IntoIterator<Item = Entry>) {
        self.pivots.push(pivot);
        self.vectors.push(entries);
    }

    pub fn clear(&mut self) {
        self.pivots.clear();
        self.vectors.clear();
    }

    #[inline]
    fn scatter(&self, k: usize, x: &mut [f64]) -> usize {
        let value = x[self.pivots[k] as usize];
        if value.abs() > NOISE { subtract(x, value, self.vectors.get(k)) } else { 0 }
    }

    #[inline]
    fn gather(&self, k: usize, x: &mut [f64]) -> usize {
        x[self.pivots[k] as usize] -= dot(self.vectors.get(k), x);
        self.vectors.get(k).len()
    }
}

/// `x -= factor · entries`. Returns the number of steps.
#[inline]
pub fn subtract(x: &mut [f64], factor: f64, entries: &[Entry]) -> usize {
    entries.iter().for_each(|&(i, value)| x[i as usize] -= factor * value);
    entries.len()
}

#[inline]
pub fn dot(entries: &[Entry], x: &[f64]) -> f64 {
    entries.iter().map(|&(i, value)| value * x[i as usize]).sum()
}

pub fn nonzeros(x: &[f64], entries: &mut Vec<Entry>) {
    entries.clear();
    entries.extend((0..).zip(x.iter().copied()).filter(|entry| entry.1.abs() > NOISE));
}

#[derive(Default)]
pub struct Factors {
    pub lower: Etas,
    pub updates: Etas,
    /// `U` without its diagonal, both ways.
    pub columns: Vec<Vec<Entry>>,
    pub rows: Vec<Vec<Entry>>,
    pub diagonal: Vec<f64>,
    /// The positions in the order that makes `U` triangular. The first `units` hold unit columns.
    pub order: Vec<u32>,
    pub units: usize,
    /// What the last [`Self::solve_entering`] and [`Self::solve_leaving`] left for an update.
    pub spike: Vec<Entry>,
    pub eliminator: Vec<Entry>,
    /// Arithmetic steps so far.
    pub steps: usize,
}

impl Factors {
    pub fn update_count(&self) -> usize {
        self.updates.pivots.len()
    }

    /// `x ← B⁻¹ x`.
    pub fn solve(&mut self, x: &mut [f64]) {
        self.solve_lower(x);
        self.solve_upper(x);
    }

    /// [`Self::solve`] for the column that is about to enter.
    pub fn solve_entering(&mut self, x: &mut [f64]) {
        self.solve_lower(x);
        nonzeros(x, &mut self.spike);
        self.solve_upper(x);
    }

    /// `x ← B⁻ᵀ x`.
    pub fn solve_transposed(&mut self, x: &mut [f64]) {
        self.solve_upper_transposed(x);
        self.solve_lower_transposed(x);
    }

    /// Sets `x` to the row of `B⁻¹` at the position that is about to be replaced.
    pub fn solve_leaving(&mut self, position: usize, x: &mut [f64]) {
        x.fill(0.0);
        x[position] = 1.0;
        self.solve_upper_transposed(x);
        nonzeros(x, &mut self.eliminator);
        self.solve_lower_transposed(x);
    }

    /// Replaces the leaving column by the entering one, whose solution has `pivot` at that position.
    pub fn update(&mut self, position: usize, pivot: f64) {
        let p = position as u32;
        let unlink = |list: &mut Vec<Entry>| {
            if let Some(at) = list.iter().position(|entry| entry.0 == p) {
                list.swap_remove(at);
            }
        };
        self.columns[position].drain(..).for_each(|(i, _)| unlink(&mut self.rows[i as usize]));
        self.rows[position].drain(..).for_each(|(j, _)| unlink(&mut self.columns[j as usize]));
        for &(i, value) in self.spike.iter().filter(|entry| entry.0 != p) {
            self.columns[position].push((i, value));
            self.rows[i as usize].push((p, value));
        }
        let old = self.diagonal[position];
        let others = self.eliminator.iter().filter(|entry| entry.0 != p);
        self.updates.push(p, others.map(|&(j, value)| (j, -value * old)));
        self.diagonal[position] = old * pivot;
        if let Some(at) = self.order.iter().position(|&other| other == p) {
            self.order[at..].rotate_left(1);
            self.units -= usize::from(at < self.units);
        }
        self.steps += self.order.len() / 2 + 8 * self.spike.len();
    }

    fn solve_lower(&mut self, x: &mut [f64]) {
        let mut steps = 0;
        (0..self.lower.pivots.len()).for_each(|k| steps += 1 + self.lower.scatter(k, x));
        (0..self.updates.pivots.len()).for_each(|k| steps += 2 + self.updates.gather(k, x));
        self.steps += steps;
    }

    fn solve_lower_transposed(&mut self, x: &mut [f64]) {
        let mut steps = 0;
        (0..self.updates.pivots.len()).rev().for_each(|k| steps += 1 + self.updates.scatter(k, x));
        (0..self.lower.pivots.len()).rev().for_each(|k| steps += 2 + self.lower.gather(k, x));
        self.steps += steps;
    }

    fn solve_upper(&mut self, x: &mut [f64]) {
        let order = self.order[self.units..].iter().rev();
        self.steps += substitute(order, &self.diagonal, &self.columns, x);
    }

    fn solve_upper_transposed(&mut self, x: &mut [f64]) {
        self.steps += substitute(self.order.iter(), &self.diagonal, &self.rows, x);
    }
}

#[inline]
fn substitute<'a>(
    order: impl ExactSizeIterator<Item = &'a u32>,
    diagonal: &[f64],
    others: &[Vec<Entry>],
    x: &mut [f64],
) -> usize {
    let mut steps = order.len();
    for &p in order {
        let p = p as usize;
        if x[p].abs() > NOISE {
            x[p] /= diagonal[p];
            steps += 8 + subtract(x, x[p], &others[p]);
        }
    }
    steps
}

//! Sparse vectors: at rest, and while a solve works on them.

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

    pub fn truncate(&mut self, len: usize) {
        self.starts.truncate(len + 1);
        self.entries.truncate(self.starts[len] as usize);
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

#[inline]
pub fn dot(entries: &[Entry], x: &[f64]) -> f64 {
    entries.iter().map(|&(i, value)| value * x[i as usize]).sum()
}

/// A vector that knows where it may be other than 0, so that a pass over it costs what its entries cost, and one step for each
/// 64 places. That keeps a solve with a triangular matrix hypersparse (Hall and McKinnon 2005).
#[derive(Default)]
pub struct Workspace {
    pub values: Vec<f64>,
    marks: Vec<u64>,
    /// No marks are kept, and a pass looks at every place. It may change only while all values are 0.
    pub is_dense: bool,
    pub steps: usize,
}

impl Workspace {
    /// Only while all values are 0.
    pub fn resize(&mut self, len: usize) {
        self.values.resize(len, 0.0);
        self.marks.resize(len.div_ceil(64), 0);
    }

    #[inline]
    pub fn add(&mut self, at: u32, value: f64) {
        self.values[at as usize] += value;
        self.marks[at as usize / 64] |= u64::from(!self.is_dense) << (at % 64);
    }

    /// `self -= factor · entries`.
    #[inline]
    pub fn subtract(&mut self, factor: f64, entries: &[Entry]) {
        if self.is_dense {
            entries.iter().for_each(|&(at, value)| self.values[at as usize] -= factor * value);
        } else {
            entries.iter().for_each(|&(at, value)| self.add(at, -factor * value));
        }
        self.steps += 4 + entries.len();
    }

    /// Visits the entries from the first on. `visit` may change the entry, and those after it.
    #[inline]
    pub fn ascend(&mut self, mut visit: impl FnMut(&mut Self, usize, f64)) {
        let mut look = |this: &mut Self, at: usize| {
            if this.values[at].abs() > NOISE {
                visit(this, at, this.values[at]);
            } else {
                this.values[at] = 0.0;
            }
        };
        if self.is_dense {
            (0..self.values.len()).for_each(|at| look(self, at));
        } else {
            for word in 0..self.marks.len() {
                let mut ahead = u64::MAX;
                while let marks @ 1.. = self.marks[word] & ahead {
                    ahead = (u64::MAX << marks.trailing_zeros()) << 1;
                    look(self, 64 * word + marks.trailing_zeros() as usize);
                }
            }
        }
        self.count_pass();
    }

    /// Takes out the entries from the last on. `visit` may change those before the one that it is given.
    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(&mut Self, usize, f64)) {
        let mut take = |this: &mut Self, at: usize| {
            let value = std::mem::take(&mut this.values[at]);
            if value.abs() > NOISE {
                visit(this, at, value);
            }
        };
        if self.is_dense {
            (0..self.values.len()).rev().for_each(|at| take(self, at));
        } else {
            for word in (0..self.marks.len()).rev() {
                while let Some(bit) = self.marks[word].checked_ilog2() {
                    self.marks[word] ^= 1 << bit;
                    take(self, 64 * word + bit as usize);
                }
            }
        }
        self.count_pass();
    }

    fn count_pass(&mut self) {
        self.steps += if self.is_dense { self.values.len() } else { self.marks.len() };
    }
}

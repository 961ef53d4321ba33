//! Sums of rows in floating point, in which every number carries a bound on its error (Neumaier and Shcherbina 2004). That bound
//! also covers a rounding of each number in the rows, and the ties that the negation of a `<` takes in.

use super::simplex::Entry;
use crate::floats::TIE;

#[derive(Clone, Copy, Default)]
pub struct Inexact {
    pub value: f64,
    /// The sum of its terms' magnitudes.
    pub size: f64,
    count: f64,
}

impl Inexact {
    #[inline]
    pub fn add(&mut self, term: f64) {
        *self = Self { value: self.value + term, size: self.size + term.abs(), count: self.count + 1.0 };
    }

    #[inline]
    pub fn error(self) -> f64 {
        ((self.count + 32.0) * f64::EPSILON + 2.0 * TIE) * self.size + f64::MIN_POSITIVE
    }

    /// The most that it can be.
    pub fn greatest(self) -> f64 {
        self.value + self.error()
    }

    /// The least product with `x`.
    #[inline]
    pub fn times(self, x: f64) -> f64 {
        if x.is_finite() { self.value * x - self.error() * x.abs() } else { f64::NEG_INFINITY }
    }

    #[inline]
    pub fn has_sign(self) -> bool {
        self.value.abs() > 2.0 * self.error()
    }
}

/// The coefficients of a sum of rows.
#[derive(Default)]
pub struct Coefficients {
    by_column: Vec<Inexact>,
    /// The columns that any of the rows has.
    support: Vec<u32>,
}

impl Coefficients {
    /// Makes it the empty sum over so many columns.
    pub fn reset(&mut self, columns: usize) {
        self.support.drain(..).for_each(|column| self.by_column[column as usize] = Inexact::default());
        self.by_column.resize(columns, Inexact::default());
    }

    pub fn add(&mut self, factor: f64, terms: &[Entry]) {
        for &(column, a) in terms {
            let sum = &mut self.by_column[column as usize];
            if sum.count == 0.0 {
                self.support.push(column);
            }
            sum.add(factor * a);
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (u32, Inexact)> {
        self.support.iter().map(|&column| (column, self.by_column[column as usize]))
    }
}

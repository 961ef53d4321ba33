//! Linear expressions over columns, for writing rows as formulas.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Not, Sub};

use smallvec::{SmallVec, smallvec};

use super::Literal;

#[derive(Clone, Debug)]
pub struct Expr {
    terms: SmallVec<[(u32, i64); 2]>,
    /// None once anything has overflowed. No row is made of such an expression.
    constant: Option<i64>,
}

impl Expr {
    pub fn unknown() -> Self {
        Self { terms: SmallVec::new(), constant: None }
    }

    pub fn column(column: u32) -> Self {
        Self { terms: smallvec![(column, 1)], constant: Some(0) }
    }

    pub fn terms(&self) -> &[(u32, i64)] {
        &self.terms
    }

    pub fn constant(&self) -> Option<i64> {
        self.constant
    }

    pub fn value(&self) -> Option<i64> {
        self.constant.filter(|_| self.terms.is_empty())
    }

    /// Its value for these values of the columns.
    pub fn at(&self, point: &[f64]) -> Option<f64> {
        Some(
            self.constant? as f64
                + self.terms.iter().map(|&(column, a)| a as f64 * point[column as usize]).sum::<f64>(),
        )
    }

    pub fn as_literal(&self) -> Option<Literal> {
        match (&self.terms[..], self.constant?) {
            (&[(column, 1)], 0) => Some(Literal { column, negated: false }),
            (&[(column, -1)], 1) => Some(Literal { column, negated: true }),
            _ => None,
        }
    }

    /// Sorted, with no column twice and no coefficient 0.
    pub fn merged(mut self) -> Self {
        self.terms.sort_unstable_by_key(|term| term.0);
        self.terms.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                let (sum, overflows) = kept.1.overflowing_add(next.1);
                (kept.1, self.constant) = (sum, self.constant.filter(|_| !overflows));
            }
            next.0 == kept.0
        });
        self.terms.retain(|term| term.1 != 0);
        self
    }
}

impl From<i64> for Expr {
    fn from(constant: i64) -> Self {
        Self { terms: SmallVec::new(), constant: Some(constant) }
    }
}

impl<T: Into<Self>> Add<T> for Expr {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        let other = other.into();
        self.terms.extend_from_slice(&other.terms);
        self.constant = self.constant.zip(other.constant).and_then(|(a, b)| a.checked_add(b));
        self
    }
}

impl<T: Into<Self>> Sub<T> for Expr {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self.add(-other.into())
    }
}

impl Mul<i64> for Expr {
    type Output = Self;

    fn mul(mut self, factor: i64) -> Self {
        self.constant = self.constant.and_then(|constant| constant.checked_mul(factor));
        for term in &mut self.terms {
            let Some(product) = term.1.checked_mul(factor) else { return Self::unknown() };
            term.1 = product;
        }
        self
    }
}

impl Neg for Expr {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1
    }
}

/// The negation of a 0/1 expression.
impl Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        -self + 1
    }
}

impl Sum for Expr {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(0.into(), Add::add)
    }
}

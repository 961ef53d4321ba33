//! Linear relations in a normal form, with numbers small enough that no sum over one overflows.

use num_integer::Integer;

use super::draft::Draft;
use crate::model::{Comparison, LIMIT, Relation, VarId};

const GREATEST_COEFFICIENT: i128 = 1 << 40;
const MOST_TERMS: usize = 1 << 20;

/// `Σ coefficient · root ⋈ rhs`. The roots ascend and are not fixed, and the coefficients have no common
/// divisor, except in an equation that this divisor refutes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub terms: Vec<(i128, VarId)>,
    pub comparison: Comparison,
    pub rhs: i128,
    /// What the stated coefficients were divided by.
    pub divisor: i128,
}

impl Draft<'_> {
    /// None unless the relation is linear and its numbers are small enough.
    pub fn row(&self, relation: &Relation) -> Option<Row> {
        let Relation::Linear { terms, comparison, rhs } = relation else { return None };
        let sum = self.aliases.sum(terms)?;
        let rhs = i128::from(*rhs).checked_sub(sum.constant)?;
        let is_small = rhs.unsigned_abs() < LIMIT as u128
            && sum.terms.len() <= MOST_TERMS
            && sum.terms.iter().all(|term| term.0.abs() <= GREATEST_COEFFICIENT);
        let mut row =
            is_small.then_some(Row { terms: sum.terms, comparison: *comparison, rhs, divisor: 1 })?;
        row.divide();
        Some(row)
    }

    /// The least and the greatest value of `coefficient · root`.
    pub fn term_range(&self, (a, root): (i128, VarId)) -> (i128, i128) {
        let (min, max) = self.bounds(root);
        let (min, max) = (a * i128::from(min), a * i128::from(max));
        (min.min(max), min.max(max))
    }

    pub fn range(&self, row: &Row) -> (i128, i128) {
        let ranges = row.terms.iter().map(|&term| self.term_range(term));
        ranges.fold((0, 0), |sum, range| (sum.0 + range.0, sum.1 + range.1))
    }
}

impl Row {
    fn common_divisor(&self) -> i128 {
        let mut divisor = 0;
        for term in &self.terms {
            divisor = (term.0 as i64).gcd(&divisor);
            if divisor == 1 {
                break;
            }
        }
        divisor.max(1).into()
    }

    pub fn divide(&mut self) {
        let divisor = self.common_divisor();
        if divisor > 1 && (self.comparison == Comparison::Le || self.rhs % divisor == 0) {
            self.terms.iter_mut().for_each(|term| term.0 /= divisor);
            self.rhs = self.rhs.div_euclid(divisor);
            self.divisor *= divisor;
        }
    }

    /// Whether the sum misses `rhs` for lack of a divisor.
    pub fn is_indivisible(&self) -> bool {
        self.common_divisor() > 1
    }

    /// Multiplies both sides by -1 and keeps the comparison.
    pub fn flip(&mut self) {
        self.terms.iter_mut().for_each(|term| term.0 = -term.0);
        self.rhs = -self.rhs;
    }

    pub fn negate(&mut self) {
        match self.comparison {
            Comparison::Eq => self.comparison = Comparison::Ne,
            Comparison::Ne => self.comparison = Comparison::Eq,
            Comparison::Le => {
                self.flip();
                self.rhs -= 1;
            }
        }
    }

    pub fn holds_for(&self, sum: i128) -> bool {
        match self.comparison {
            Comparison::Eq => sum == self.rhs,
            Comparison::Ne => sum != self.rhs,
            Comparison::Le => sum <= self.rhs,
        }
    }

    /// None if the right-hand side has grown beyond the range of values.
    pub fn relation(&self) -> Option<Relation> {
        (self.rhs.abs() <= LIMIT.into()).then(|| Relation::Linear {
            terms: self.terms.iter().map(|&(a, x)| (a as i64, x)).collect(),
            comparison: self.comparison,
            rhs: self.rhs as i64,
        })
    }
}

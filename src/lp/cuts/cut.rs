//! A cut over integer columns, in exact arithmetic.

use crate::constraints::relaxation::{EXACT, Expr, Literal, Row};
use crate::lp::program::Program;

const GREATEST_COEFFICIENT: i128 = 1 << 26;

/// `Σ coefficient · column ≤ max`. A column may occur twice.
#[derive(Default)]
pub struct Cut {
    pub terms: Vec<(u32, i128)>,
    pub max: i128,
}

impl Cut {
    pub fn at_most(max: i128) -> Self {
        Self { terms: Vec::new(), max }
    }

    /// Adds a multiple of a literal, or of 1.
    pub fn add(&mut self, a: i128, literal: Option<Literal>) {
        self.terms.extend(literal.map(|literal| (literal.column, if literal.negated { -a } else { a })));
        if literal.is_none_or(|literal| literal.negated) {
            self.max -= a;
        }
    }

    pub fn add_expr(&mut self, factor: i64, expr: &Expr) -> Option<()> {
        self.terms
            .extend(expr.terms().iter().map(|&(column, a)| (column, i128::from(a) * i128::from(factor))));
        self.max = self.max.checked_sub(i128::from(expr.constant()?) * i128::from(factor))?;
        Some(())
    }

    /// Without its fixed columns, and rounded. None if its numbers are large.
    pub fn into_row(mut self, program: &Program) -> Option<Row> {
        self.terms.sort_unstable_by_key(|term| term.0);
        let mut terms = Vec::new();
        for same in self.terms.chunk_by(|a, b| a.0 == b.0) {
            let (column, a) = (same[0].0, same.iter().try_fold(0i128, |sum, term| sum.checked_add(term.1))?);
            match program.root[column as usize] {
                (min, max) if min == max => self.max = self.max.checked_sub(a.checked_mul(min.into())?)?,
                _ => terms.extend((a != 0).then_some((column, a))),
            }
        }
        let divisor = terms.iter().fold(0, |divisor, term| num_integer::gcd(divisor, term.1)).max(1);
        let max = self.max.div_euclid(divisor);
        let is_small = max.abs() <= EXACT.into()
            && terms.iter().all(|term| term.1.abs() / divisor <= GREATEST_COEFFICIENT);
        let terms: Vec<_> = terms.into_iter().map(|(column, a)| (column, (a / divisor) as f64)).collect();
        (is_small && !terms.is_empty()).then(|| Row::at_most(terms, max as f64, false))
    }
}

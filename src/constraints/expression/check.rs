//! The meaning of a typed expression, from its term and not from its view.

use super::{Expression, Meaning, Term};
use crate::model::{Check, Solution};

impl Check for Expression {
    fn holds(&self, solution: &Solution) -> bool {
        let value = |term: &Term| self.value(term, solution);
        match &*self.meaning {
            Meaning::AtMostZero(term) => value(term).is_some_and(|value| value <= 0),
            Meaning::Distinct(terms) => {
                terms.iter().map(value).collect::<Option<Vec<i128>>>().is_some_and(|mut values| {
                    values.sort_unstable();
                    values.windows(2).all(|pair| pair[0] != pair[1])
                })
            }
        }
    }
}

impl Expression {
    /// None on overflow, which no values within the domains cause.
    fn value(&self, term: &Term, solution: &Solution) -> Option<i128> {
        let value = |term: &Term| self.value(term, solution);
        match term {
            &Term::Constant(constant) => Some(constant.into()),
            &Term::Leaf(at) => Some(solution[self.vars[at]].into()),
            Term::Sum(terms) => terms.iter().try_fold(0i128, |sum, term| sum.checked_add(value(term)?)),
            Term::Scaled(factor, term) => value(term)?.checked_mul((*factor).into()),
            Term::Product(pair) => value(&pair[0])?.checked_mul(value(&pair[1])?),
            Term::Max(pair) => Some(value(&pair[0])?.max(value(&pair[1])?)),
            Term::Abs(term) => value(term)?.checked_abs(),
            Term::AtMostZero(term) => Some((value(term)? <= 0).into()),
        }
    }
}

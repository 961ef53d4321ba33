//! The tree of a typed expression as data.

use crate::model::{Model, VarId};

#[derive(Clone, Debug)]
pub enum Term {
    Constant(i64),
    /// The variable at this place in the list that goes with the term.
    Leaf(usize),
    Sum(Vec<Term>),
    Scaled(i64, Box<Term>),
    Product(Box<[Term; 2]>),
    Max(Box<[Term; 2]>),
    Abs(Box<Term>),
    /// 1 if the operand is at most 0, and else 0.
    AtMostZero(Box<Term>),
}

impl Term {
    pub(super) fn scaled(self, factor: i64) -> Self {
        if factor == 1 { self } else { Self::Scaled(factor, self.into()) }
    }

    /// A range that holds all its values.
    pub fn bounds(&self, vars: &[VarId], model: &Model) -> (i64, i64) {
        let bounds = |term: &Self| term.bounds(vars, model);
        let product = |(a, b): (i64, i64), (c, d): (i64, i64)| {
            [a * d, b * c, b * d]
                .into_iter()
                .fold((a * c, a * c), |(min, max), value| (min.min(value), max.max(value)))
        };
        match self {
            &Self::Constant(constant) => (constant, constant),
            &Self::Leaf(at) => model[vars[at]].domain.bounds().unwrap_or_default(),
            Self::Sum(terms) => {
                terms.iter().map(bounds).fold((0, 0), |sum, (min, max)| (sum.0 + min, sum.1 + max))
            }
            Self::Scaled(factor, term) => product((*factor, *factor), bounds(term)),
            Self::Product(pair) => product(bounds(&pair[0]), bounds(&pair[1])),
            Self::Max(pair) => {
                let [a, b] = pair.each_ref().map(bounds);
                (a.0.max(b.0), a.1.max(b.1))
            }
            Self::Abs(term) => {
                let (min, max) = bounds(term);
                (min.max(-max).max(0), max.max(-min))
            }
            Self::AtMostZero(_) => (0, 1),
        }
    }

    /// Appends numbers in prefix order, which are the same only for the same term.
    pub(super) fn encode(&self, code: &mut Vec<i64>) {
        use std::slice::from_ref;
        let (operator, number, operands): (i64, i64, &[Self]) = match self {
            &Self::Constant(constant) => (0, constant, &[]),
            &Self::Leaf(at) => (1, at as i64, &[]),
            Self::Sum(terms) => (2, terms.len() as i64, terms),
            Self::Scaled(factor, term) => (3, *factor, from_ref(term)),
            Self::Product(pair) => (4, 0, &pair[..]),
            Self::Max(pair) => (5, 0, &pair[..]),
            Self::Abs(term) => (6, 0, from_ref(term)),
            Self::AtMostZero(term) => (7, 0, from_ref(term)),
        };
        code.extend([operator, number]);
        operands.iter().for_each(|operand| operand.encode(code));
    }
}

//! The linear constraints and clauses in a typed expression. Stated as such, they reach presolve and the linear
//! relaxation, and get the propagators for long sums.

use super::{Expression, Meaning, Term};
use crate::model::{Comparison, IntSet, Model, Relation, VarId};

/// Relations that all follow from an [`Expression`].
#[derive(Debug)]
pub struct Plain {
    pub relations: Vec<Relation>,
    /// Together they say all that it does.
    pub is_complete: bool,
}

/// `Σ linear + Σ others + constant`. A fixed variable counts as a constant, so no coefficient exceeds the magnitude that
/// the expression can reach.
#[derive(Clone, Default)]
struct Sum<'t> {
    linear: Vec<(i64, VarId)>,
    others: Vec<(i64, &'t Term)>,
    constant: i64,
}

impl Sum<'_> {
    fn compared_with_zero(self, comparison: Comparison) -> Relation {
        Relation::Linear { terms: self.linear.into(), comparison, rhs: -self.constant }
    }
}

struct Reader<'a> {
    vars: &'a [VarId],
    model: &'a Model,
}

impl Expression {
    pub fn plain(&self, model: &Model) -> Plain {
        let (reader, mut relations) = (Reader { vars: &self.vars, model }, Vec::new());
        let is_complete = match &*self.meaning {
            Meaning::AtMostZero(term) => {
                reader.at_most_zero(reader.plus(Sum::default(), 1, term), &mut relations)
            }
            Meaning::Distinct(_) => false,
        };
        Plain { relations, is_complete }
    }
}

impl Reader<'_> {
    /// `sum + factor · term`.
    fn plus<'t>(&self, mut sum: Sum<'t>, factor: i64, term: &'t Term) -> Sum<'t> {
        match *term {
            Term::Constant(constant) => sum.constant += factor * constant,
            Term::Leaf(at) => match self.model[self.vars[at]].domain.value() {
                Some(value) => sum.constant += factor * value,
                None => sum.linear.push((factor, self.vars[at])),
            },
            Term::Sum(ref terms) => return terms.iter().fold(sum, |sum, term| self.plus(sum, factor, term)),
            Term::Scaled(scale, ref term) => return self.plus(sum, factor * scale, term),
            Term::Product(_) | Term::Max(_) | Term::Abs(_) | Term::AtMostZero(_) => {
                sum.others.push((factor, term))
            }
        }
        sum
    }

    /// Adds relations that follow from `sum ≤ 0`, and tells whether they say all of it.
    fn at_most_zero(&self, sum: Sum, relations: &mut Vec<Relation>) -> bool {
        let (factor, other) = match sum.others[..] {
            [] => {
                relations.push(sum.compared_with_zero(Comparison::Le));
                return true;
            }
            [only] => only,
            _ => return false,
        };
        let rest = Sum { others: Vec::new(), ..sum.clone() };
        match other {
            Term::Max(pair) if factor > 0 => {
                pair.each_ref()
                    .map(|term| self.at_most_zero(self.plus(rest.clone(), factor, term), relations))
                    == [true; 2]
            }
            Term::Max(_) => {
                let clause = self.disjuncts(sum);
                let is_clause = clause.is_some();
                relations.extend(clause.map(|literals| Relation::Any(literals.into())));
                is_clause
            }
            Term::Abs(term) => {
                let inner = self.plus(Sum::default(), 1, term);
                let constant = rest.linear.is_empty().then_some(rest.constant);
                match (factor, constant) {
                    _ if !inner.others.is_empty() => return false,
                    (1, Some(0)) => relations.push(inner.compared_with_zero(Comparison::Eq)),
                    (-1, Some(1)) => relations.push(inner.compared_with_zero(Comparison::Ne)),
                    (1.., _) => relations.extend([factor, -factor].map(|factor| {
                        self.plus(rest.clone(), factor, term).compared_with_zero(Comparison::Le)
                    })),
                    _ => return false,
                }
                true
            }
            Term::Constant(_)
            | Term::Leaf(_)
            | Term::Sum(_)
            | Term::Scaled(..)
            | Term::Product(_)
            | Term::AtMostZero(_) => false,
        }
    }

    /// The literals of `sum ≤ 0`, if that is a disjunction of 0/1 variables and their negations.
    fn disjuncts(&self, sum: Sum) -> Option<Vec<(VarId, bool)>> {
        match (&sum.linear[..], &sum.others[..]) {
            (&[(a, x)], []) if self.model[x].domain == IntSet::range(0, 1) => {
                let (if_false, if_true) = (sum.constant <= 0, sum.constant + a <= 0);
                (if_false != if_true).then(|| vec![(x, if_true)])
            }
            ([], &[(factor @ ..0, Term::Max(pair))]) => {
                let rest = Sum { constant: sum.constant, ..Sum::default() };
                let [first, second] =
                    pair.each_ref().map(|term| self.disjuncts(self.plus(rest.clone(), factor, term)));
                Some([first?, second?].concat())
            }
            _ => None,
        }
    }
}

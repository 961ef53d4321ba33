//! Rows for the relations on sets, over the atoms of their members. An implicit set has no atoms, and its relations no rows.

use std::sync::Arc;

use super::layout::{Members, Span, align, size, spans};
use crate::constraints::relaxation::{Conditions, Expr, MOST_TERMS, RowWriter};
use crate::model::{SetId, SetOperator, SetRelation};

impl RowWriter<'_> {
    /// `members` is by set.
    pub fn set_relation(
        &mut self,
        relation: &SetRelation,
        members: &[Option<Members>],
        when: Conditions,
    ) -> Option<()> {
        let of = |set: &SetId| members[set.index()].as_ref();
        let all_of = |sets: &Arc<[SetId]>| sets.iter().map(of).collect::<Option<Vec<_>>>();
        match relation {
            _ if self.terms > MOST_TERMS => {}
            SetRelation::Contains(set, x) => {
                let element = self.value(*x).value()?;
                let holds = self.atom(of(set)?.get(element));
                self.tie(holds, when);
            }
            SetRelation::Subset(x, y) => self.subset(of(x)?, of(y)?, &when.if_true),
            SetRelation::Equal(x, y) => {
                self.subset(of(x)?, of(y)?, &when.if_true);
                self.subset(of(y)?, of(x)?, &when.if_true);
            }
            _ if when.if_true.value() != Some(1) => {}
            SetRelation::Cardinality(set, count) => {
                let parts = of(set)?
                    .parts()
                    .iter()
                    .map(|&(span, atom)| Some(self.atom(atom) * size(span).try_into().ok()?));
                let (sum, count) = (parts.sum::<Option<Expr>>()?, self.value(*count));
                self.equal(sum, count);
            }
            SetRelation::Sum { weights, set, total } => {
                let set = of(set)?;
                let (sum, total) = (
                    weights.iter().map(|&(element, weight)| self.atom(set.get(element)) * weight).sum(),
                    self.value(*total),
                );
                self.equal(sum, total);
            }
            SetRelation::Operation(operator, [x, y, result]) => {
                for (_, atoms) in align([of(x)?, of(y)?, of(result)?]) {
                    let members = atoms.map(|atom| self.atom(atom));
                    self.operation(*operator, members);
                }
            }
            SetRelation::Disjoint(sets) => {
                let sets = all_of(sets)?;
                for span in spans(sets.iter().copied()) {
                    let holders = self.holders(&sets, span)?;
                    self.at_most(holders, 1.into());
                }
            }
            SetRelation::Partition(sets, whole) => {
                let (sets, whole) = (all_of(sets)?, of(whole)?);
                for span in spans(sets.iter().copied().chain([whole])) {
                    let (holders, is_member) = (self.holders(&sets, span)?, self.atom(whole.get(span.0)));
                    self.equal(holders, is_member);
                }
            }
            SetRelation::Channel { ints, first_int, sets, first_set } => {
                for (index, set) in (*first_set..).zip(all_of(sets)?) {
                    for (element, &x) in (*first_int..).zip(ints) {
                        let is_member =
                            Some(self.atom(set.get(element))).filter(|_| self.terms <= MOST_TERMS)?;
                        self.identify(x, index, is_member);
                    }
                }
            }
            SetRelation::Link { set, first, bools } => {
                for (element, &b) in (*first..).zip(bools) {
                    let (is_member, b) = (self.atom(of(set)?.get(element)), self.value(b));
                    self.equal(is_member, b);
                }
            }
            SetRelation::Unequal(..) | SetRelation::Before { .. } | SetRelation::Element { .. } => {}
        }
        Some(())
    }

    fn subset(&mut self, x: &Members, y: &Members, condition: &Expr) {
        for (_, atoms) in align([x, y]) {
            let [inner, outer] = atoms.map(|atom| self.atom(atom));
            self.at_most(inner - outer, !condition.clone());
        }
    }

    /// How many of the sets hold the elements of a span. None once there are too many rows.
    fn holders(&mut self, sets: &[&Members], span: Span) -> Option<Expr> {
        (self.terms <= MOST_TERMS).then(|| sets.iter().map(|set| self.atom(set.get(span.0))).sum())
    }

    /// For one element, in the two operands and the result.
    fn operation(&mut self, operator: SetOperator, [x, y, z]: [Expr; 3]) {
        let [a, b, both] = match operator {
            SetOperator::Intersection => [x, y, z],
            SetOperator::Union => [!x, !y, !z],
            SetOperator::Difference => [x, !y, z],
            SetOperator::SymmetricDifference => {
                let all = x.clone() + y.clone() + z.clone();
                [x, y, z].into_iter().for_each(|one| self.at_most(one * 2, all.clone()));
                return self.at_most(all, 2.into());
            }
        };
        self.at_most(a.clone() + b.clone() - 1, both.clone());
        self.at_most(both.clone(), a);
        self.at_most(both, b);
    }
}

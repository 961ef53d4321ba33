//! Posts a count as a tally of one atom for each variable.

use super::tally::Tally;
use super::{Among, Count};
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::{Atom, State};
use crate::model::{Comparison, IntSet, Strength};
use crate::views::IntVar;

impl Post for Count {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let (vars, value, count) = (cx.ints(&self.vars), cx.int(self.value), cx.int(self.count));
        let items = vars.iter().map(|&x| Ok((cx.equality(x, value)?, 1))).collect::<Posted<_>>()?;
        cx.tally(items, count)
    }
}

impl Post for Among {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let (vars, count) = (cx.ints(&self.vars), cx.int(self.count));
        let items = vars.iter().map(|&x| Ok((cx.membership(x, &self.values)?, 1))).collect::<Posted<_>>()?;
        cx.tally(items, count)
    }
}

impl Poster {
    /// An atom for `x = y`.
    pub fn equality(&mut self, x: IntVar, y: IntVar) -> Posted<Atom> {
        if let Some(value) = y.value(self.store()) {
            return Ok(x.equals(value));
        }
        if let Some(value) = x.value(self.store()) {
            return Ok(y.equals(value));
        }
        let atom = self.new_atom();
        self.linear([(1, x), (-1, y)], Comparison::Eq, 0, Reification::iff(atom))?;
        Ok(atom)
    }

    /// An atom for `x ∈ values`.
    fn membership(&mut self, x: IntVar, values: &IntSet) -> Posted<Atom> {
        if let Some(atom) = self.member_atom(x, values) {
            return Ok(atom);
        }
        let atom = self.new_atom();
        self.member(x, values, Reification::iff(atom))?;
        Ok(atom)
    }

    /// `total = Σ weight · [atom]`, for positive weights.
    pub fn tally(&mut self, mut items: Vec<(Atom, i64)>, total: IntVar) -> Posted {
        items.retain(|item| !self.store().is_false(item.0));
        let Some(weight) = narrow_sum(&items) else {
            let terms: Vec<_> =
                items.iter().map(|&(atom, weight)| (weight.into(), self.indicator(atom))).collect();
            return self.linear(
                terms.into_iter().chain([(-1, total)]),
                Comparison::Eq,
                0,
                Reification::ALWAYS,
            );
        };
        self.confine(total, 0, weight)?;
        items.iter_mut().for_each(|item| item.0 = self.settled(item.0));
        self.post_with(|store| Tally::new(store, &items, total))
    }
}

/// The sum of the weights, unless it is too great for a [`Tally`].
pub fn narrow_sum<T>(items: &[(T, i64)]) -> Option<i64> {
    items
        .iter()
        .try_fold(0, |sum: i64, item| sum.checked_add(item.1).filter(|&sum| sum <= Tally::MOST_WEIGHT))
}

//! Posts a lexicographic order on the positions that the domains leave undecided, as a propagator or as clauses.

use super::Lex;
use super::propagator::LexPropagator;
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::{Atom, State};
use crate::model::{Comparison, Strength};
use crate::views::{IntVar, View};

impl Post for Lex {
    fn post(&self, cx: &mut dyn Context, reified: Reification, _: Strength) -> Posted {
        let (x, y) = (cx.ints(&self.x), cx.ints(&self.y));
        cx.lex(reified.if_true, &x, &y, self.strict)?;
        cx.lex(reified.if_false, &y, &x, !self.strict)
    }
}

impl Poster {
    /// `condition → x ≤ y`, or `x < y`, in lexicographic order.
    pub fn lex(&mut self, condition: Atom, x: &[IntVar], y: &[IntVar], strict: bool) -> Posted {
        let store = self.store();
        if store.is_false(condition) {
            return Ok(());
        }
        let mut strict = if x.len() == y.len() { strict } else { x.len() > y.len() };
        let mut pairs = Vec::new();
        for (&x, &y) in x.iter().zip(y) {
            let (a, b) = (x.bounds(store), y.bounds(store));
            let known = if x.signed() == y.signed() || !a.overlaps(b) || (a == b && a.min == a.max) {
                a.min.cmp(&b.min)
            } else {
                pairs.push((x, y));
                continue;
            };
            if known.is_ne() {
                strict = known.is_gt();
                break;
            }
        }
        let is_boolean = |&(x, y): &(IntVar, IntVar)| x.bounds(store).hull(y.bounds(store)).width() == 1;
        if store.is_learning() && pairs.len() > self.tuning.most_lex_booleans && pairs.iter().all(is_boolean)
        {
            return self.lex_by_clauses(condition, &pairs, strict);
        }
        match pairs[..] {
            [] => self.require(if strict { !condition } else { Atom::TRUE }),
            [(x, y)] => {
                let reified = Reification { if_true: condition, if_false: Atom::FALSE };
                self.linear([(1, x), (-1, y)], Comparison::Le, -i128::from(strict), reified)
            }
            _ => self.post_with(|store| LexPropagator::new(store, condition, pairs.into(), strict)),
        }
    }

    /// A Boolean for each position says that all before it are tied. Each pair has two values between them.
    fn lex_by_clauses(&mut self, condition: Atom, pairs: &[(IntVar, IntVar)], strict: bool) -> Posted {
        let mut is_tied = condition;
        let highs = Vec::from_iter(pairs.iter().map(|(x, y)| x.max(self.store()).max(y.max(self.store()))));
        for (&(x, y), high) in pairs.iter().zip(highs) {
            let (x_is_low, y_is_high, stays_tied) = (x.at_most(high - 1), y.at_least(high), self.new_atom());
            self.clause([!is_tied, x_is_low, y_is_high])?;
            self.clause([!is_tied, x_is_low, stays_tied])?;
            self.clause([!is_tied, y_is_high, stays_tied])?;
            is_tied = stays_tied;
        }
        self.require(if strict { !is_tied } else { Atom::TRUE })
    }
}

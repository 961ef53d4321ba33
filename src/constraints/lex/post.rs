//! Posts a lexicographic order on the positions that the domains leave undecided.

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
        match pairs[..] {
            [] => self.require(if strict { !condition } else { Atom::TRUE }),
            [(x, y)] => {
                let reified = Reification { if_true: condition, if_false: Atom::FALSE };
                self.linear([(1, x), (-1, y)], Comparison::Le, -i128::from(strict), reified)
            }
            _ => self.post_with(|store| LexPropagator::new(store, condition, pairs.into(), strict)),
        }
    }
}

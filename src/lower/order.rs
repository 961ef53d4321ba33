//! Constraints on the order of values in a sequence.

use super::{Halt, Lowering, Posted, Reification};
use crate::HashMap;
use crate::kernel::{Atom, LIMIT, State};
use crate::model::{Comparison, Order};
use crate::propagators::order::{ArgMax, Lex, Listed, Naturals, PrecedeChain};
use crate::views::{IntVar, View};

impl Lowering<'_> {
    /// Only a lexicographic order may be reified.
    pub(super) fn order(&mut self, order: &Order, reified: Reification) -> Posted {
        match order {
            Order::Lex { x, y, strict } => {
                let (x, y) = (self.ints(x), self.ints(y));
                self.lex(reified.if_true, &x, &y, *strict)?;
                self.lex(reified.if_false, &y, &x, !strict)
            }
            Order::Increasing(vars) => {
                let vars = self.ints(vars);
                self.increasing(&vars)
            }
            Order::ValuePrecede { values, vars } => {
                let vars = self.ints(vars);
                self.value_precede(values, vars)
            }
            Order::SeqPrecede(vars) => {
                let vars = self.ints(vars);
                self.seq_precede(vars)
            }
            Order::Extreme { array, first, index, greatest } => {
                let array = self.ints(array).into_iter().map(|x| if *greatest { x } else { -x }).collect();
                let index = self.int(*index);
                self.arg_max(array, *first, index)
            }
        }
    }

    /// `condition → x ≤ y`, or `x < y`, in lexicographic order.
    pub(super) fn lex(&mut self, condition: Atom, x: &[IntVar], y: &[IntVar], strict: bool) -> Posted {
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
            _ => self.post_with(|store| Lex::new(store, condition, pairs.into(), strict)),
        }
    }

    /// A chain of inequalities is domain consistent, and a change wakes only the links that it reaches.
    fn increasing(&mut self, vars: &[IntVar]) -> Posted {
        // Left to the queue, the first fixpoint could take quadratic time.
        for pair in vars.windows(2) {
            self.require(pair[1].at_least(pair[0].min(self.store())))?;
        }
        for pair in vars.windows(2).rev() {
            self.require(pair[0].at_most(pair[1].max(self.store())))?;
        }
        vars.windows(2).try_for_each(|pair| {
            self.linear([(1, pair[0]), (-1, pair[1])], Comparison::Le, 0, Reification::ALWAYS)
        })
    }

    fn value_precede(&mut self, values: &[i64], vars: Vec<IntVar>) -> Posted {
        let mut counts = HashMap::<i64, usize>::default();
        values.iter().for_each(|&value| *counts.entry(value).or_default() += 1);
        // A value that is listed twice would have to precede itself, so the chain cannot get that far.
        let (chain, unreachable) = values.split_at(values.iter().take_while(|v| counts[v] == 1).count());
        for &value in unreachable {
            vars.iter().try_for_each(|x| self.require(x.differs(value)))?;
        }
        if vars.is_empty() || chain.len() < 2 {
            return Ok(());
        }
        // A run of values that ends with the domains is a sequential chain, which needs only bounds.
        let shift = chain[0] - 1;
        let is_run = chain.iter().zip(chain[0]..).all(|(&value, next)| value == next);
        let shifted = |x: &IntVar| {
            let bounds = x.bounds(self.store());
            x.plus(-shift).filter(|_| bounds.max <= chain[chain.len() - 1] && bounds.min > -LIMIT / 2)
        };
        match vars.iter().map(shifted).collect() {
            Some(vars) if is_run => self.seq_precede(vars),
            _ => self.post_with(|store| PrecedeChain::new(store, vars.into(), Listed::new(chain))),
        }
    }

    fn seq_precede(&mut self, vars: Vec<IntVar>) -> Posted {
        (1..).zip(&vars).try_for_each(|(position, x)| self.require(x.at_most(position)))?;
        match vars.iter().map(|x| x.max(self.store())).max() {
            Some(top @ 2..) => self.post_with(|store| PrecedeChain::new(store, vars.into(), Naturals(top))),
            _ => Ok(()),
        }
    }

    fn arg_max(&mut self, array: Box<[IntVar]>, first: i64, index: IntVar) -> Posted {
        let Some(from_zero) = index.plus(-first) else {
            return Err(Halt::Refused("the array's indices are beyond ±2^58"));
        };
        self.confine(index, first, first + array.len() as i64 - 1)?;
        self.post_with(|store| ArgMax::new(store, array, from_zero))
    }
}

//! Posts the precedence chains.

use super::chain::{Listed, Naturals, PrecedeChain};
use super::{SeqPrecede, ValuePrecede};
use crate::HashMap;
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::LIMIT;
use crate::model::Strength;
use crate::views::{IntVar, View};

impl Post for ValuePrecede {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let vars = cx.ints(&self.vars);
        cx.value_precede(&self.values, vars)
    }
}

impl Post for SeqPrecede {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let vars = cx.ints(&self.vars);
        cx.seq_precede(vars)
    }
}

impl Poster {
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
}

//! Posts a tally of the values that are taken, unless they are too many, and a propagator on bounds.

use super::NValue;
use super::distinct_values::DistinctValues;
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::model::{IntSet, Strength};
use crate::views::{IntVar, View};

impl Post for NValue {
    fn post(&self, cx: &mut dyn Context, _: Reification, strength: Strength) -> Posted {
        let (vars, count) = (cx.ints(&self.vars), cx.int(self.count));
        cx.distinct_values(&vars, count, strength)
    }
}

impl Poster {
    fn distinct_values(&mut self, vars: &[IntVar], count: IntVar, strength: Strength) -> Posted {
        let n = vars.len() as i64;
        self.confine(count, n.min(1), n)?;
        if count.min(self.store()) == n {
            return self.all_different(vars, &IntSet::default(), strength);
        }
        let values = self.union_of(vars);
        if values.len().saturating_mul(n as u64) <= Self::MOST_PAIRS {
            let mut taken = Vec::new();
            for value in values.iter() {
                let atom = self.new_atom();
                self.any(&vars.iter().map(|x| x.equals(value)).collect::<Vec<_>>(), Reification::iff(atom))?;
                taken.push((atom, 1));
            }
            self.tally(taken, count)?;
        }
        self.post(DistinctValues::new(vars, count))
    }
}

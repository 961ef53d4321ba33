//! Posts `increasing`.

use super::Increasing;
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::model::{Comparison, Strength};
use crate::views::{IntVar, View};

impl Post for Increasing {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let vars = cx.ints(&self.vars);
        cx.increasing(&vars)
    }
}

impl Poster {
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
}

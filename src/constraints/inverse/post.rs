//! Posts `inverse` as a channel, with Hall sets if an annotation asks for them.

use super::Inverse;
use super::channel::Channel;
use super::propagator::InversePropagator;
use crate::constraints::deferred::Deferred;
use crate::constraints::{Context, Halt, Post, Posted, Reification};
use crate::model::{IntSet, Strength};

impl Post for Inverse {
    fn post(&self, cx: &mut dyn Context, _: Reification, strength: Strength) -> Posted {
        if self.f.len() != self.g.len() {
            return Err(Halt::Infeasible);
        }
        let f = cx.positions(&self.f, self.g_first, self.g.len())?;
        let g = cx.positions(&self.g, self.f_first, self.f.len())?;
        if cx.defers_removals(&f, strength) {
            return cx.post_with(|store| Deferred::new(store, &[f, g].concat(), Channel));
        }
        cx.post_with(|store| InversePropagator::new(store, &f, &g))?;
        cx.hall_sets(&f, &IntSet::default(), strength)
    }
}

//! Posts a circuit as an `all_different`, with propagators against subtours and for strong connectivity.

use super::Circuit;
use super::connected::Connected;
use super::subtours::Subtours;
use crate::constraints::graph::{Frame, post_on_bit_rows};
use crate::constraints::{Context, Post, Posted, Reification};
use crate::model::{IntSet, Strength};

impl Post for Circuit {
    fn post(&self, cx: &mut dyn Context, _: Reification, strength: Strength) -> Posted {
        let (next, optional) = (cx.positions(&self.next, self.first, self.next.len())?, self.optional);
        if !optional {
            (0..).zip(&next).try_for_each(|(node, x)| cx.require(x.differs(node)))?;
        }
        let is_large = cx.defers_removals(&next, strength);
        cx.all_different(&next, &IntSet::default(), strength)?;
        cx.post_with(|store| Subtours::new(store, &next, optional))?;
        if strength == Strength::Value || is_large {
            return Ok(());
        }
        post_on_bit_rows!(cx, next.len(), Connected::new(&next, optional))
    }
}

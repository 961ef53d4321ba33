//! Keeps the rectangles apart in pairs, and adds a cumulative resource along each axis.

use super::Diffn;
use crate::constraints::scheduling::{Activity, Block};
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::{Atom, State};
use crate::model::Strength;
use crate::views::View;

impl Post for Diffn {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let mut blocks = Vec::new();
        for rectangle in &self.rectangles {
            let (origin, size) = (rectangle.origin.map(|x| cx.int(x)), rectangle.size.map(|x| cx.int(x)));
            let present = if self.strict { Atom::TRUE } else { cx.conjunction(&size.map(|x| x.differs(0)))? };
            blocks.push(Block { origin, size, present });
        }
        cx.diffn(blocks)
    }
}

impl Poster {
    fn diffn(&mut self, mut blocks: Vec<Block<2>>) -> Posted {
        blocks.retain(|block| !self.store().is_false(block.present));
        self.keep_apart(&blocks)?;
        let sizes = || blocks.iter().flat_map(|block| block.size);
        if blocks.len() < 3 || !self.are_moderate(sizes()) || sizes().any(|size| size.min(self.store()) < 0) {
            return Ok(());
        }
        // Seen along one axis, the rectangles are tasks that share the extent of the other.
        for (along, across) in [(0, 1), (1, 0)] {
            let (from, to) =
                self.extent(blocks.iter().map(|block| (block.origin[across], block.size[across])));
            if to - from < blocks.iter().map(|block| i128::from(block.size[across].max(self.store()))).sum() {
                let task = |&Block { origin, size, present }: &Block<2>| Activity {
                    start: origin[along],
                    duration: size[along],
                    demand: size[across],
                    present,
                };
                let capacity = self.constant((to - from) as i64);
                self.resource(&blocks.iter().map(task).collect::<Vec<_>>(), capacity)?;
            }
        }
        Ok(())
    }
}

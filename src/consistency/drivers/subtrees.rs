//! Measures subtrees of the search from inside a propagator: an entry is opened at a node, and comes out
//! once the search has backtracked above it.

use crate::consistency::{Context, Setup};
use crate::kernel::Cell;

pub struct Subtrees<T> {
    open: Vec<T>,
    /// How many of them lie on the path to this node.
    on_path: Cell,
    /// About what the other propagators do for each change to a domain, in the algorithms' units.
    work_per_event: u64,
}

impl<T> Subtrees<T> {
    pub fn new(setup: &mut Setup) -> Self {
        let network = setup.network;
        let rounds = network.relations.iter().map(|r| r.arity() * (4 + r.word_count() / 4)).sum::<usize>();
        let work_per_event = (rounds / network.variables.len().max(1) / 2).max(8) as u64;
        Self { open: Vec::new(), on_path: setup.store.new_cell(0), work_per_event }
    }

    /// The work of the search so far, apart from the network's.
    pub fn effort(&self, cx: &Context) -> u64 {
        cx.store.history().undone_events.saturating_mul(self.work_per_event)
    }

    /// The next entry whose subtree is finished, the deepest first.
    pub fn close(&mut self, cx: &Context) -> Option<T> {
        (self.open.len() as i64 > cx.store.cell(self.on_path)).then(|| self.open.pop()).flatten()
    }

    /// The deepest entry on the path. All others must have been closed, as for [`Self::open`].
    pub fn last(&self) -> Option<&T> {
        self.open.last()
    }

    pub fn open(&mut self, cx: &mut Context, entry: T) {
        self.open.push(entry);
        cx.store.set_cell(self.on_path, self.open.len() as i64);
    }
}

//! The nodes of a `circuit` or `subcircuit` lie in one strongly connected component (Schulte and Tack 2009;
//! Francis and Stuckey 2014).
//!
//! Every reason is a set of nodes whose arcs cannot leave some set. [`Subtours`](super::subtours::Subtours) must be posted too.

use crate::constraints::graph::{Bits, Components, Frame, ValueGraph};
use crate::kernel::{Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions, Update};
use crate::views::IntVar;

/// In a token: the reason includes the record before the one named.
const AND_PREVIOUS: u32 = 1;

pub struct Connected<const W: usize> {
    /// Successors, counted from 0 and within the array.
    graph: ValueGraph<W>,
    /// A node may stay out of the circuit, as its own successor.
    optional: bool,
    nodes: Bits<W>,
    components: Components<W>,
}

impl<const W: usize> Connected<W> {
    pub fn new(store: &mut Store, next: &[IntVar], optional: bool) -> Self {
        Self {
            graph: ValueGraph::new(store, next, Frame::from_zero(next.len())),
            optional,
            nodes: (0..next.len()).collect(),
            components: Components::default(),
        }
    }

    /// The reason of the next updates: for each pair, the arcs from the first set stay in the second.
    fn because_confined(&mut self, store: &mut Store, pairs: &[(Bits<W>, Bits<W>)]) {
        if store.is_explaining() {
            let last = pairs.iter().fold(0, |_, &(from, to)| self.graph.record(store, from, to));
            store.because_of(last << 1 | if pairs.len() > 1 { AND_PREVIOUS } else { 0 });
        }
    }

    fn has_arc(&self, from: Bits<W>, to: Bits<W>) -> bool {
        from.into_iter().any(|node| self.graph.domains[node].meets(to))
    }

    fn remove_arcs(&mut self, store: &mut Store, from: Bits<W>, to: Bits<W>) -> Update {
        for node in from {
            (self.graph.domains[node] & to).try_for_each(|target| self.graph.remove(store, node, target))?;
            self.graph.domains[node] = self.graph.domains[node] - to;
        }
        Ok(())
    }

    /// The nodes that `root` does not reach, or that do not reach it, stay out.
    fn isolate(&mut self, store: &mut Store, root: usize) -> Update {
        let (mut reached, mut own) = (Bits::EMPTY, Bits::EMPTY);
        self.components.start(self.nodes - Bits::of(root), Bits::of(root), self.graph.domains[root]);
        while let Some((members, _)) = self.components.next(|node| self.graph.domains[node]) {
            if !self.optional && members != self.nodes {
                self.because_confined(store, &[(members, members)]);
                return store.fail();
            }
            reached |= members;
            own = members;
        }
        for (closed, out) in [(reached, self.nodes - reached), (reached - own, reached - own)] {
            let out: Bits<W> = out.filter(|&node| self.graph.domains[node] != Bits::of(node)).collect();
            if !out.is_empty() {
                self.because_confined(
                    store,
                    &[(closed, closed), (Bits::of(root), self.nodes - Bits::of(root))],
                );
                out.into_iter().try_for_each(|node| self.graph.vars[node].fix(store, node as i64))?;
            }
        }
        Ok(())
    }

    /// Without `root`, the graph falls into layers, each reached from the root and with arcs only to
    /// earlier ones. A circuit takes them whole, from the last to the first.
    fn order_layers(&mut self, store: &mut Store, root: usize) -> Update {
        let (home, mut earlier, mut previous) = (Bits::of(root), Bits::EMPTY, Bits::EMPTY);
        while let Some(entry) = (self.graph.domains[root] - earlier - previous).first() {
            let below = earlier | previous;
            let layer = Bits::of(entry).closure(below | home, |node| self.graph.domains[node]);
            if layer | home == self.nodes {
                return Ok(());
            }
            if !below.is_empty() {
                self.because_confined(store, &[(below, below | home)]);
                self.remove_arcs(store, home, previous)?;
                self.remove_arcs(store, layer, home)?;
            }
            if self.has_arc(layer, earlier) {
                self.because_confined(store, &[(earlier, earlier | home), (previous, below | home)]);
                self.remove_arcs(store, layer, earlier)?;
            }
            let mut exits =
                layer.flat_map(|from| (self.graph.domains[from] - layer).map(move |to| (from, to)));
            if let (Some((from, to)), None) = (exits.next(), exits.next())
                && !self.graph.vars[from].is_fixed(store)
            {
                self.because_confined(store, &[(layer, layer)]);
                self.graph.vars[from].fix(store, to as i64)?;
            }
            (earlier, previous) = (below, layer);
        }
        Ok(())
    }
}

impl<const W: usize> Propagator for Connected<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.graph.subscribe(on);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let mut root = None;
        for node in (0..self.graph.vars.len()).rev() {
            if !self.graph.read(store, node).contains(node) && !self.graph.vars[node].is_fixed(store) {
                root = Some(node);
            }
        }
        if let Some(root) = root {
            self.isolate(store, root)?;
            if !self.optional {
                self.order_layers(store, root)?;
            }
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        self.graph.recall(why, token >> 1);
        if token & AND_PREVIOUS != 0 {
            self.graph.recall(why, (token >> 1) - 1);
        }
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }
}

//! The chosen edges close no cycle. Each new one rules out the edges from what it leads to, back to what leads to it. That takes
//! time linear in those two parts.
//!
//! Each reason is a path of chosen edges between the ends of the edge that the token names.

use std::cell::RefCell;
use std::rc::Rc;

use super::topology::{Link, Search, Topology};
use crate::kernel::{Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions};

/// The graph has no loop that can be chosen.
pub struct Acyclic {
    graph: Rc<Topology>,
    /// The chosen edges that have not been followed yet.
    pending: Vec<usize>,
    searches: RefCell<[Search; 2]>,
}

impl Acyclic {
    pub fn new(store: &Store, graph: Rc<Topology>) -> Self {
        let pending = (0..graph.edges.len()).filter(|&edge| store.is_true(graph.edges[edge])).collect();
        Self { searches: [(); 2].map(|()| Search::new(graph.nodes.len())).into(), graph, pending }
    }
}

impl Propagator for Acyclic {
    fn subscribe(&self, on: &mut Subscriptions) {
        (0..).zip(&self.graph.edges).for_each(|(edge, &atom)| on.tagged(edge, |on| on.atom(atom)));
    }

    fn notify(&mut self, _: &mut Store, edge: u32) -> bool {
        self.pending.push(edge as usize);
        true
    }

    fn cancel(&mut self) {
        self.pending.clear();
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let (graph, [before, after]) = (&*self.graph, self.searches.get_mut());
        while let Some(edge) = self.pending.pop() {
            let ([tail, head], is_chosen) =
                (graph.ends[edge], |link: Link| link.edge != edge && store.is_true(graph.edges[link.edge]));
            before.run([tail], &graph.entering, is_chosen);
            if before.has(head) {
                store.because_of(edge as u32);
                return store.fail();
            }
            after.run([head], &graph.leaving, is_chosen);
            store.work += 6 * (before.order.len() + after.order.len()) as u64;
            for link in after.order.iter().flat_map(|&node| &graph.leaving[node]) {
                if link.edge != edge && before.has(link.node) {
                    store.because_of(link.edge as u32);
                    store.set(!graph.edges[link.edge])?;
                }
            }
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        let (graph, edge, search) = (&*self.graph, token as usize, &mut self.searches.borrow_mut()[0]);
        let [mut node, head] = graph.ends[edge];
        search.run([head], &graph.leaving, |link| link.edge != edge && why.is_true(graph.edges[link.edge]));
        why.push(graph.edges[edge]);
        while let Some(link) = search.back(node) {
            why.push(graph.edges[link.edge]);
            node = link.node;
        }
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}

//! A tree costs at least its chosen edges and the rest of the way to its furthest chosen node (Dijkstra 1959). A node that lies too
//! far is left out. A run takes time `O(m log n)`.
//!
//! Each reason is the chosen edges, the node that the token names, and the closed links that would have shortened the way to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::connectivity::{explain_sources, sources};
use super::topology::Topology;
use crate::kernel::{Atom, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions};
use crate::views::{IntVar, Side, View};

/// The distance of a node that cannot be reached. A weight can be added to it.
const UNREACHED: i64 = i64::MAX / 2 + (1 << 61);

/// No weight is negative, and they add up to at most 2^60.
pub struct ShortestPaths {
    pub graph: Rc<Topology>,
    /// As for [`Connectivity`](super::connectivity::Connectivity).
    pub roots: Box<[Atom]>,
    pub weights: Rc<[i64]>,
    pub cost: IntVar,
}

impl ShortestPaths {
    /// What an edge would add to the chosen ones.
    fn price(&self, edge: usize, state: &impl State) -> i64 {
        if state.is_true(self.graph.edges[edge]) { 0 } else { self.weights[edge] }
    }

    /// By node: the least cost of a tree that has it.
    fn costs(&self, sources: &[usize], state: &impl State) -> Vec<i64> {
        let chosen = (0..self.weights.len()).map(|edge| self.weights[edge] - self.price(edge, state)).sum();
        let mut costs = vec![UNREACHED; self.graph.nodes.len()];
        sources.iter().for_each(|&node| costs[node] = chosen);
        let mut open = BinaryHeap::from_iter(sources.iter().map(|&node| Reverse((chosen, node))));
        while let Some(Reverse((cost, node))) = open.pop() {
            for &link in
                self.graph.leaving[node].iter().take(if cost == costs[node] { usize::MAX } else { 0 })
            {
                let further = cost + self.price(link.edge, state);
                if further < costs[link.node] && self.graph.is_open(link, state) {
                    costs[link.node] = further;
                    open.push(Reverse((further, link.node)));
                }
            }
        }
        costs
    }
}

impl Propagator for ShortestPaths {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.graph.edges.iter().flat_map(|&atom| [atom, !atom]).for_each(|atom| on.atom(atom));
        self.graph
            .nodes
            .iter()
            .copied()
            .chain(self.roots.iter().map(|&atom| !atom))
            .for_each(|atom| on.atom(atom));
        self.cost.watch(on, Side::Max);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let sources = sources(&self.graph, &self.roots, store, |_| true);
        if sources.is_empty() {
            return Ok(Status::Fixpoint);
        }
        store.work += 4 * self.graph.work();
        let (costs, nodes) = (self.costs(&sources, store), &self.graph.nodes);
        // An undirected graph's source is in the token too, since an earlier node may be chosen by the time of the reason.
        let token = |node: usize| (node * nodes.len() + sources[0]) as u32;
        let reached = (0..nodes.len()).filter(|&node| costs[node] < UNREACHED);
        if let Some(furthest) =
            reached.clone().filter(|&node| store.is_true(nodes[node])).max_by_key(|&node| costs[node])
        {
            store.because_of(token(furthest));
            self.cost.set_min(store, costs[furthest])?;
        }
        for node in reached {
            if costs[node] > self.cost.max(store) {
                store.because_of(token(node));
                store.set(!nodes[node])?;
            }
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        let (graph, count) = (&*self.graph, self.graph.nodes.len());
        let (target, source) = (token as usize / count, token as usize % count);
        let sources = sources(graph, &self.roots, why, |node| node == source);
        let (costs, max) = (self.costs(&sources, why), self.cost.max(why));
        why.push(graph.nodes[target]);
        why.push(self.cost.at_most(max));
        explain_sources(graph, &self.roots, &sources, |node| sources.binary_search(&node).is_ok(), why);
        for &atom in &graph.edges {
            if why.is_true(atom) {
                why.push(atom);
            }
        }
        for (node, links) in graph.leaving.iter().enumerate() {
            for &link in links {
                if costs[node] + self.price(link.edge, why) < costs[link.node].min(max + 1) {
                    graph.explain_closed(link, why);
                }
            }
        }
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }
}

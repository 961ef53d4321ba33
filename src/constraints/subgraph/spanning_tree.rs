//! A spanning tree costs at least the lightest that has the chosen edges (Kruskal 1956), and an edge that would replace too light a
//! one is left out (Régin 2008). A run takes time `O(m log n)`.
//!
//! Each reason is the chosen edges, and those left out that the lightest tree would otherwise have taken.

use std::rc::Rc;

use super::topology::Topology;
use crate::kernel::{Atom, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions};
use crate::views::{IntVar, Side, View};

/// All nodes of the undirected graph are chosen, and no sum of the weights overflows.
pub struct SpanningTree {
    graph: Rc<Topology>,
    weights: Rc<[i64]>,
    /// The edges, by ascending weight.
    order: Vec<usize>,
    cost: IntVar,
}

/// The parts of a growing forest. Paths are not compressed, so they tell when two nodes were joined.
struct Forest {
    /// By node: its parent, with the weight of the edge that joined them. A chosen edge counts as lighter than any.
    parents: Vec<Option<(usize, i64)>>,
    sizes: Vec<usize>,
    parts: usize,
}

impl Forest {
    fn top(&self, mut node: usize) -> usize {
        while let Some((parent, _)) = self.parents[node] {
            node = parent;
        }
        node
    }

    /// Tells whether they were apart.
    fn join(&mut self, ends: [usize; 2], weight: i64) -> bool {
        let [a, b] = ends.map(|node| self.top(node));
        let (small, large) = if self.sizes[a] < self.sizes[b] { (a, b) } else { (b, a) };
        if small != large {
            (self.parents[small], self.parts) = (Some((large, weight)), self.parts - 1);
            self.sizes[large] += self.sizes[small];
        }
        small != large
    }

    /// The greatest weight on the path between two nodes of one part.
    fn heaviest_between(&self, [mut a, mut b]: [usize; 2]) -> i64 {
        let mut heaviest = i64::MIN;
        while a != b {
            // A node is smaller than its ancestors, so the smaller one is not above the other.
            let lower = if self.sizes[a] < self.sizes[b] { &mut a } else { &mut b };
            let Some((parent, weight)) = self.parents[*lower] else { break };
            (*lower, heaviest) = (parent, heaviest.max(weight));
        }
        heaviest
    }
}

impl SpanningTree {
    pub fn new(graph: Rc<Topology>, weights: Rc<[i64]>, cost: IntVar) -> Self {
        let mut order = Vec::from_iter(0..weights.len());
        order.sort_by_key(|&edge| weights[edge]);
        Self { graph, weights, order, cost }
    }

    /// The lightest tree and its weight, unless there is none. `rest_on` hears of the atoms that this depends on.
    fn lightest(&self, state: &impl State, mut rest_on: impl FnMut(Atom)) -> Option<(Forest, i64)> {
        let (Topology { nodes, edges, ends, .. }, mut total) = (&*self.graph, 0);
        let mut forest =
            Forest { parents: vec![None; nodes.len()], sizes: vec![1; nodes.len()], parts: nodes.len() };
        for edge in (0..edges.len()).filter(|&edge| state.is_true(edges[edge])) {
            rest_on(edges[edge]);
            total += forest.join(ends[edge], i64::MIN).then_some(self.weights[edge])?;
        }
        for &edge in &self.order {
            if forest.parts == 1 {
                break;
            } else if !state.is_false(edges[edge]) {
                total += self.weights[edge] * i64::from(forest.join(ends[edge], self.weights[edge]));
            } else if forest.top(ends[edge][0]) != forest.top(ends[edge][1]) {
                rest_on(!edges[edge]);
            }
        }
        (forest.parts == 1).then_some((forest, total))
    }
}

impl Propagator for SpanningTree {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.graph.edges.iter().flat_map(|&atom| [atom, !atom]).for_each(|atom| on.atom(atom));
        self.cost.watch(on, Side::Max);
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        store.work += 3 * self.graph.work();
        let Some((forest, total)) = self.lightest(store, |_| {}) else { return store.fail() };
        self.cost.set_min(store, total)?;
        let spare = self.cost.max(store) - total;
        for (edge, &atom) in self.graph.edges.iter().enumerate() {
            if store.truth(atom).is_none()
                && self.weights[edge].saturating_sub(forest.heaviest_between(self.graph.ends[edge])) > spare
            {
                store.set(!atom)?;
            }
        }
        Ok(Status::Unsure)
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        let mut atoms = Vec::new();
        if let Some((_, total)) = self.lightest(why, |atom| atoms.push(atom)) {
            self.cost.explain_max(why, total - 1);
        }
        atoms.into_iter().for_each(|atom| why.push(atom));
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }
}

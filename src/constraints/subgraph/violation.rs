//! Rows for the ends of the edges, the degrees and the cost, and a count of the nodes that are cut off or lie behind a cycle.
//!
//! That count costs a walk over the whole graph at each change.

use super::topology::{Search, Topology};
use super::{Dag, Graph, Reachable};
use crate::constraints::Measure;
use crate::invariants::{Expr, Invariant, Scope, Value};
use crate::kernel::Atom;
use crate::model::VarId;

impl Measure for Reachable {
    fn require(&self, scope: &mut dyn Scope) {
        let [nodes, edges] = [&self.graph.nodes, &self.graph.edges].map(|vars| scope.values(vars));
        let [root, sink] = [self.root, self.sink].map(|x| x.map(|x| scope.value(x) - self.graph.first));
        if let Some(cost) = self.cost {
            scope.equate(cost, edges.iter().zip(&self.weights).map(|(&edge, &weight)| edge * weight).sum());
        }
        let builder = scope.builder();
        for (&edge, ends) in edges.iter().zip(&*self.graph.ends) {
            ends.iter().for_each(|&end| builder.require_at_most(edge, nodes[end]));
        }
        let [node_count, edge_count]: [Expr; 2] = [&nodes, &edges].map(|values| values.iter().copied().sum());
        builder.require_at_most(1, node_count.clone());
        if self.cost.is_some() {
            builder.require_zero(node_count - edge_count - 1);
        }
        let [root, sink] = [root, sink].map(|x| x.map(|x| builder.sum(x)));
        for end in root.into_iter().chain(sink) {
            let is_chosen = builder.element(end, &nodes[..].into());
            builder.require_at_most(1, is_chosen);
        }
        let walk = Walk::new(&self.graph, self.is_directed);
        if let Some((root, sink)) = root.zip(sink) {
            // In a tree, that makes the root and the sink the only leaves.
            for (node, (&is_chosen, links)) in nodes.iter().zip(&walk.graph.leaving).enumerate() {
                let ends = if self.is_directed { &[sink][..] } else { &[root, sink] };
                let named = Vec::from_iter(ends.iter().map(|&end| builder.is_zero(end - node as i64)));
                let degree: Expr = links.iter().map(|link| edges[link.edge]).chain(named).sum();
                builder.require_zero(degree - is_chosen * ends.len() as i64);
            }
        }
        let inputs = nodes.iter().chain(&edges).copied().chain(root).collect();
        let unreached = builder.custom(
            Unreached { search: Search::new(nodes.len()), walk, root: None },
            inputs,
            nodes.len() as i128,
        );
        builder.require_zero(unreached);
    }

    fn results(&self) -> Vec<VarId> {
        Vec::from_iter(self.cost)
    }
}

impl Measure for Dag {
    fn require(&self, scope: &mut dyn Scope) {
        let ([nodes, edges], builder): ([Vec<Value>; 2], _) =
            ([&self.graph.nodes, &self.graph.edges].map(|vars| scope.values(vars)), scope.builder());
        edges
            .iter()
            .zip(&*self.graph.ends)
            .for_each(|(&edge, &[_, head])| builder.require_at_most(edge, nodes[head]));
        let unsorted = builder.custom(Unsorted(Walk::new(&self.graph, true)), edges, nodes.len() as i128);
        builder.require_zero(unsorted);
    }
}

/// A graph, and what is chosen of it.
struct Walk {
    /// Only its links count.
    graph: Topology,
    nodes: Vec<bool>,
    edges: Vec<bool>,
}

impl Walk {
    fn new(Graph { nodes, edges, ends, .. }: &Graph, is_directed: bool) -> Self {
        let atoms = |count: usize| vec![Atom::TRUE; count].into();
        let graph = Topology::new(atoms(nodes.len()), atoms(edges.len()), ends.clone(), is_directed);
        Self { graph, nodes: vec![false; nodes.len()], edges: vec![false; edges.len()] }
    }

    fn steps(&self) -> usize {
        self.graph.work() as usize / 8
    }
}

/// The chosen nodes that the root does not reach. Its inputs are the nodes, the edges and any root.
struct Unreached {
    walk: Walk,
    root: Option<usize>,
    search: Search,
}

impl Invariant for Unreached {
    fn set(&mut self, input: usize, value: i64) -> usize {
        match self.walk.nodes.iter_mut().chain(&mut self.walk.edges).nth(input) {
            Some(is_chosen) => *is_chosen = value != 0,
            None => self.root = Some(value as usize).filter(|&root| root < self.walk.nodes.len()),
        }
        self.walk.steps()
    }

    fn value(&mut self) -> i64 {
        let Walk { graph, nodes, edges } = &self.walk;
        self.search.run(
            self.root.or_else(|| nodes.iter().position(|&is_chosen| is_chosen)),
            &graph.leaving,
            |link| edges[link.edge],
        );
        (0..nodes.len()).filter(|&node| nodes[node] && !self.search.has(node)).count() as i64
    }
}

/// The nodes that a topological sort does not get to. Its inputs are the edges.
struct Unsorted(Walk);

impl Invariant for Unsorted {
    fn set(&mut self, input: usize, value: i64) -> usize {
        self.0.edges[input] = value != 0;
        self.0.steps()
    }

    fn value(&mut self) -> i64 {
        let Walk { graph, edges, .. } = &self.0;
        let mut waiting = Vec::from_iter(
            graph.entering.iter().map(|links| links.iter().filter(|link| edges[link.edge]).count()),
        );
        let (mut search, sources) = (
            Search::new(waiting.len()),
            Vec::from_iter((0..waiting.len()).filter(|&node| waiting[node] == 0)),
        );
        search.run(sources, &graph.leaving, |link| {
            waiting[link.node] -= usize::from(edges[link.edge]);
            waiting[link.node] == 0
        });
        (waiting.len() - search.order.len()) as i64
    }
}

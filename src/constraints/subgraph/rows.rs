//! The chosen edges hold a tree that is directed away from the root, and the LP separates subtour cuts among its arcs (Wong 1984).
//! That is exact for a spanning tree and for a shortest path.

use super::Reachable;
use crate::constraints::relaxation::{Expr, Relax, RowWriter};
use crate::model::VarId;

/// Among at most so many nodes, a root that nothing else names is said to be the first chosen one.
const MOST_ORDERED: usize = 300;

impl Relax for Reachable {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let [nodes, edges] = [&self.graph.nodes, &self.graph.edges]
            .map(|vars| Vec::from_iter(vars.iter().map(|&b| rows.value(b))));
        if let Some(cost) = self.cost.map(|cost| rows.value(cost)) {
            rows.equal(
                edges.iter().zip(&self.weights).map(|(edge, &weight)| edge.clone() * weight).sum(),
                cost,
            );
        }
        let roots = match self.root {
            Some(root) => self.named(root, rows),
            None => any_root(&nodes, rows),
        };
        let mut arcs = self.arcs(edges, &nodes, rows);
        if let Some(sink) = self.sink {
            let sinks = self.named(sink, rows);
            degrees(arcs.iter().map(|arc| (arc.0, &arc.2)), sinks, &nodes, rows);
        }
        degrees(arcs.iter().map(|arc| (arc.1, &arc.2)), roots.clone(), &nodes, rows);
        rows.equal(roots.iter().cloned().sum(), 1.into());

        // One more node leads to the root.
        arcs.extend(roots.into_iter().enumerate().map(|(node, is_root)| (nodes.len(), node, is_root)));
        arcs.extend(nodes.iter().enumerate().map(|(node, is_chosen)| (node, node, !is_chosen.clone())));
        rows.add_tour(nodes.len() + 1, arcs, Some(nodes.len()))
    }
}

impl Reachable {
    /// By node: 1 if the variable names it.
    fn named(&self, x: VarId, rows: &mut RowWriter) -> Vec<Expr> {
        (self.graph.first..).take(self.graph.nodes.len()).map(|node| rows.equals(x, node)).collect()
    }

    /// The tail and the head of each arc, and whether the tree has it.
    fn arcs(&self, edges: Vec<Expr>, nodes: &[Expr], rows: &mut RowWriter) -> Vec<(usize, usize, Expr)> {
        let (mut arcs, is_tree) = (Vec::new(), self.cost.is_some());
        for (edge, &[tail, head]) in edges.into_iter().zip(&*self.graph.ends) {
            [tail, head].into_iter().for_each(|end| rows.at_most(edge.clone(), nodes[end].clone()));
            if tail == head || edge.value() == Some(0) {
            } else if self.is_directed && is_tree {
                arcs.push((tail, head, edge));
            } else {
                let ways =
                    [(tail, head), (head, tail)].into_iter().take(if self.is_directed { 1 } else { 2 });
                let ways = Vec::from_iter(ways.map(|(from, to)| (from, to, rows.hidden(0, 1))));
                let used: Expr = ways.iter().map(|way| way.2.clone()).sum();
                rows.between(is_tree.then_some(0), used - edge, Some(0));
                arcs.extend(ways);
            }
        }
        arcs
    }
}

/// By node: whether it is the first of those that are certain to be chosen, or if none is, the first that is chosen.
fn any_root(nodes: &[Expr], rows: &mut RowWriter) -> Vec<Expr> {
    if let Some(root) = nodes.iter().position(|node| node.value() == Some(1)) {
        return (0..nodes.len()).map(|node| i64::from(node == root).into()).collect();
    }
    let roots = Vec::from_iter(nodes.iter().map(|_| rows.hidden(0, 1)));
    for (at, node) in nodes.iter().enumerate().filter(|_| nodes.len() <= MOST_ORDERED) {
        rows.at_most(node.clone(), roots[..=at].iter().cloned().sum());
    }
    roots
}

/// Each chosen node has one of the arcs, unless it is the exception.
fn degrees<'a>(
    arcs: impl Iterator<Item = (usize, &'a Expr)>,
    mut exceptions: Vec<Expr>,
    nodes: &[Expr],
    rows: &mut RowWriter,
) {
    for (node, arc) in arcs {
        exceptions[node] = std::mem::replace(&mut exceptions[node], Expr::unknown()) + arc.clone();
    }
    exceptions.into_iter().zip(nodes).for_each(|(degree, node)| rows.equal(degree, node.clone()));
}

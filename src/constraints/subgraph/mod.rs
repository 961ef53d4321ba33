//! `connected`, `reachable`, trees, paths and `dag`: the chosen nodes and edges of a graph have a shape.

mod acyclic;
mod check;
mod connectivity;
mod dominators;
mod graph;
mod post;
mod rows;
mod separators;
mod shortest_paths;
mod spanning_tree;
#[cfg(test)]
mod tests;
mod topology;
mod violation;

use super::{Predicate, Reading, Relax, Signature, Sort, Source, arguments};
use crate::model::{Global, VarId};
use graph::Graph;

arguments! {
    /// Some node is chosen, and so are the ends of each chosen edge. The chosen edges lead from the root to all chosen nodes.
    pub struct Reachable {
        pub graph: Graph,
        pub is_directed: bool,
        /// A chosen node. An undirected graph needs none, but for a path.
        pub root: Option<VarId> as by_value,
        /// The edges form one path, which ends here. There is a root and a cost.
        pub sink: Option<VarId> as by_value,
        /// By edge, if there is a cost.
        pub weights: Box<[i64]>,
        /// The edges form a tree, and this is their weight.
        pub cost: Option<VarId>,
    }
}

arguments! {
    /// The chosen edges form no directed cycle, and the head of each is chosen.
    pub struct Dag {
        pub graph: Graph,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<Reachable>::new("oriel_connected").read_by(5, |source| read(source, 0, false)),
    &Predicate::<Reachable>::new("oriel_dreachable").read_by(6, |source| read(source, 1, false)).with(direct),
    &Predicate::<Reachable>::new("oriel_tree").read_by(7, |source| read(source, 0, true)),
    &Predicate::<Reachable>::new("oriel_dtree").read_by(8, |source| read(source, 1, true)).with(direct),
    &Predicate::<Reachable>::new("oriel_path").read_by(9, |source| read(source, 2, true)),
    &Predicate::<Reachable>::new("oriel_dpath").read_by(9, |source| read(source, 2, true)).with(direct),
    &Predicate::<Dag>::new("oriel_dag"),
];

impl Global for Reachable {}

impl Global for Dag {}

impl Relax for Dag {}

fn direct(reachable: &mut Reachable) {
    reachable.is_directed = true;
}

/// Reads the graph, so many of the root and the sink, and for a tree its weights and its cost.
fn read(source: &mut dyn Source, ends: usize, is_tree: bool) -> Reading<Reachable> {
    let graph = Graph::read_from(source)?;
    let root = (ends > 0).then(|| source.var()).transpose()?;
    let sink = (ends > 1).then(|| source.var()).transpose()?;
    let weights = if is_tree {
        source.constants(Sort::Int, Some(graph.edges.len()))?[..].into()
    } else {
        Box::default()
    };
    let cost = is_tree.then(|| source.var()).transpose()?;
    Ok(Reachable { graph, is_directed: false, root, sink, weights, cost })
}

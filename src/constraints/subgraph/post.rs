//! Posts clauses for the ends of the edges, sums for the degrees and the cost, and propagators for what lies further apart.

use std::rc::Rc;

use super::acyclic::Acyclic;
use super::connectivity::Connectivity;
use super::shortest_paths::ShortestPaths;
use super::spanning_tree::SpanningTree;
use super::topology::{Link, Topology};
use super::{Dag, Graph, Reachable};
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::{Atom, State};
use crate::model::{Comparison, Strength, VarId};
use crate::views::IntVar;

/// The bounds on the cost read the whole graph at each change, so a graph with more edges or nodes has only their sum.
const MOST_BOUNDED: usize = 5000;
const MOST_WEIGHT: u128 = 1 << 60;

impl Post for Reachable {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let graph = topology(cx, &self.graph, self.is_directed);
        for (&edge, ends) in graph.edges.iter().zip(&*graph.ends) {
            ends.iter().try_for_each(|&end| cx.clause([!edge, graph.nodes[end]]))?;
        }
        cx.clause(graph.nodes.iter().copied())?;
        let (roots, sinks) =
            (self.chosen_node(cx, self.root, &graph)?, self.chosen_node(cx, self.sink, &graph)?);
        if self.cost.is_some() {
            cx.tree_degrees(&graph, &roots, &sinks)?;
            cx.acyclic(&graph)?;
        }
        let roots = if self.is_directed { roots } else { Box::default() };
        let patience = graph.edges.len() / cx.tuning.most_eager_edges;
        cx.post_with(|store| Connectivity::new(store, Rc::clone(&graph), roots.clone(), patience))?;
        let Some(cost) = self.cost.map(|cost| cx.int(cost)) else { return Ok(()) };
        cx.tree_cost(graph, roots, self.weights[..].into(), cost)
    }
}

impl Reachable {
    /// By node: that the variable names it, which then is chosen. Empty if there is no variable.
    fn chosen_node(&self, cx: &mut dyn Context, x: Option<VarId>, graph: &Topology) -> Posted<Box<[Atom]>> {
        let Some(x) = x else { return Ok(Box::default()) };
        let x = cx.positions(&[x], self.graph.first, graph.nodes.len())?[0];
        let named = |(node, &is_chosen): (i64, &Atom)| {
            cx.clause([x.differs(node), is_chosen]).map(|()| cx.settled(x.equals(node)))
        };
        (0..).zip(&graph.nodes).map(named).collect()
    }
}

impl Post for Dag {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let graph = topology(cx, &self.graph, true);
        graph
            .edges
            .iter()
            .zip(&*graph.ends)
            .try_for_each(|(&edge, &[_, head])| cx.clause([!edge, graph.nodes[head]]))?;
        cx.acyclic(&graph)
    }
}

fn topology(cx: &mut dyn Context, graph: &Graph, is_directed: bool) -> Rc<Topology> {
    let [nodes, edges] = [&graph.nodes, &graph.edges].map(|vars| vars.iter().map(|&b| cx.atom(b)).collect());
    Rc::new(Topology::new(nodes, edges, graph.ends.clone(), is_directed))
}

impl Poster {
    fn acyclic(&mut self, graph: &Rc<Topology>) -> Posted {
        let mut loops = graph.edges.iter().zip(&*graph.ends).filter(|(_, ends)| ends[0] == ends[1]);
        loops.try_for_each(|(&edge, _)| self.require(!edge))?;
        self.post_with(|store| Acyclic::new(store, Rc::clone(graph)))
    }

    /// A tree has one edge fewer than nodes. If it is directed, one edge enters each node but the root, and on a path one leaves
    /// each but the sink.
    fn tree_degrees(&mut self, graph: &Topology, roots: &[Atom], sinks: &[Atom]) -> Posted {
        let count =
            graph.nodes.iter().map(|&node| (1, node)).chain(graph.edges.iter().map(|&edge| (-1, edge)));
        self.sum_of_atoms(count, 1)?;
        for (node, &is_chosen) in graph.nodes.iter().enumerate() {
            let mut degree = |links: &[Link], ends: &[&[Atom]]| {
                let atoms =
                    links.iter().map(|link| graph.edges[link.edge]).chain(ends.iter().map(|ends| ends[node]));
                self.sum_of_atoms(atoms.map(|atom| (1, atom)).chain([(-(ends.len() as i128), is_chosen)]), 0)
            };
            match (graph.is_directed, sinks.is_empty()) {
                (false, true) => {}
                (false, false) => degree(&graph.leaving[node], &[roots, sinks])?,
                (true, true) => degree(&graph.entering[node], &[roots])?,
                (true, false) => degree(&graph.entering[node], &[roots])
                    .and_then(|()| degree(&graph.leaving[node], &[sinks]))?,
            }
        }
        Ok(())
    }

    fn sum_of_atoms(&mut self, terms: impl Iterator<Item = (i128, Atom)>, sum: i128) -> Posted {
        let terms = Vec::from_iter(terms.map(|(a, atom)| (a, self.indicator(atom))));
        self.linear(terms, Comparison::Eq, sum, Reification::ALWAYS)
    }

    fn tree_cost(
        &mut self,
        graph: Rc<Topology>,
        roots: Box<[Atom]>,
        weights: Rc<[i64]>,
        cost: IntVar,
    ) -> Posted {
        let weighted = weights.iter().zip(&graph.edges).filter(|term| *term.0 != 0);
        let terms =
            Vec::from_iter(weighted.map(|(&weight, &edge)| (i128::from(weight), self.indicator(edge))));
        let mass: u128 = terms.iter().map(|term| term.0.unsigned_abs()).sum();
        self.linear(terms.into_iter().chain([(-1, cost)]), Comparison::Eq, 0, Reification::ALWAYS)?;
        if !(1..=MOST_WEIGHT).contains(&mass) || graph.edges.len().max(graph.nodes.len()) > MOST_BOUNDED {
            Ok(())
        } else if !graph.is_directed && graph.nodes.iter().all(|&node| self.store().is_true(node)) {
            self.post(SpanningTree::new(graph, weights, cost))
        } else if weights.iter().all(|&weight| weight >= 0) {
            self.post(ShortestPaths { graph, roots, weights, cost })
        } else {
            Ok(())
        }
    }
}

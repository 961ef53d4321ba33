//! The constraints on subgraphs against brute force.

use super::{Dag, Graph, Reachable};
use crate::harness::{Case, Generator};
use crate::model::IntSet;

/// Most edges can be part of one tree from the first node, so that there are solutions.
fn graph(g: &mut Generator, is_spanning: bool) -> Graph {
    g.space = 1 << 13;
    let count = g.size(1..=5);
    let mut ends = Vec::from_iter((1..count).map(|head| [g.size(0..head), head]));
    ends.extend(g.several::<_, Vec<_>>(0..=4, |g| [g.size(0..count), g.size(0..count)]));
    g.rng.shuffle(&mut ends);
    let choice = |g: &mut Generator| if g.one_in(4) { g.bool() } else { g.fresh(IntSet::range(0, 1)) };
    let nodes =
        (0..count).map(|_| if is_spanning || g.one_in(5) { g.constant(1) } else { choice(g) }).collect();
    Graph {
        nodes,
        edges: ends.iter().map(|_| choice(g)).collect(),
        ends: ends.into(),
        first: g.value(-1..=1),
    }
}

/// With so many of a root and a sink.
fn reachable(g: &mut Generator, is_directed: bool, ends: usize, is_spanning: bool) -> Reachable {
    let graph = graph(g, is_spanning);
    let (first, last) = (graph.first, graph.first + graph.nodes.len() as i64);
    let root = (ends > 0).then(|| if g.one_in(2) { g.constant(first) } else { g.int_in(first - 1..=last) });
    let sink = (ends > 1).then(|| g.int_in(first..=last));
    Reachable { graph, is_directed, root, sink, weights: Box::default(), cost: None }
}

fn check_trees(name: &str, is_directed: bool, ends: usize, is_spanning: bool) {
    Case::new(name).instances(300).check(|g| {
        let shape = reachable(g, is_directed, ends, is_spanning);
        let least = g.pick(&[-2, 0, 0, 1]);
        let weights = shape.graph.edges.iter().map(|_| g.value(least..=3)).collect();
        g.space = 1 << 15;
        Reachable { weights, cost: Some(g.int_in(-1..=7)), ..shape }
    });
}

#[test]
fn connected() {
    Case::new("connected").check(|g| reachable(g, false, 0, false));
}

#[test]
fn dreachable() {
    Case::new("dreachable").check(|g| reachable(g, true, 1, false));
}

#[test]
fn trees() {
    check_trees("tree", false, 0, false);
    check_trees("dtree", true, 1, false);
}

#[test]
fn spanning_trees() {
    check_trees("spanning tree", false, 0, true);
}

#[test]
fn paths() {
    check_trees("path", false, 2, false);
    check_trees("dpath", true, 2, false);
}

#[test]
fn dag() {
    Case::new("dag").check(|g| Dag { graph: graph(g, false) });
}

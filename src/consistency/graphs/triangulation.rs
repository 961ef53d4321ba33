//! Makes a graph chordal by the min-fill heuristic (Kjærulff 1990).

use std::collections::BTreeSet;

use super::Graph;
use crate::consistency::Setup;
use crate::consistency::setup::TooLarge;

/// What an edge takes, here and in the graph that results.
const EDGE_BYTES: u64 = 64;

pub struct Triangulation {
    /// The graph with its fill edges.
    pub graph: Graph,
    /// A perfect elimination ordering: the neighbours that come after a vertex form a clique.
    pub order: Vec<usize>,
    /// By vertex: its place in `order`.
    pub position: Vec<usize>,
}

impl Triangulation {
    /// Eliminates, each time, the vertex whose neighbours lack the fewest edges.
    pub fn min_fill(graph: &Graph, setup: &mut Setup) -> Result<Self, TooLarge> {
        setup.reserve(EDGE_BYTES * (graph.len() + graph.edges().count()) as u64)?;
        let mut left = graph.clone();
        let missing = |v: usize| {
            let around = graph.neighbours(v);
            let present: usize = around.iter().map(|&u| common(around, graph.neighbours(u)).count()).sum();
            (around.len() * around.len().saturating_sub(1) - present) / 2
        };
        let mut fills: Vec<usize> = (0..graph.len()).map(missing).collect();
        // The fill under which each vertex stands in `waiting`.
        let mut filed = fills.clone();
        let mut waiting: BTreeSet<(usize, usize)> = fills.iter().copied().zip(0..).collect();
        let (mut order, mut edges, mut touched) = (Vec::new(), Vec::new(), Vec::new());
        while let Some((fill, v)) = waiting.pop_first() {
            setup.reserve(EDGE_BYTES * fill as u64)?;
            let around = left.neighbours[v].clone();
            for (i, &a) in around.iter().enumerate().filter(|_| fill > 0) {
                for &b in &around[..i] {
                    if left.has_edge(a, b) {
                        continue;
                    }
                    let mut shared = 0;
                    for u in common(left.neighbours(a), left.neighbours(b)) {
                        fills[u] -= 1;
                        shared += 1;
                        touched.push(u);
                    }
                    for (a, b) in [(a, b), (b, a)] {
                        let list = &mut left.neighbours[a];
                        fills[a] += list.len() - shared;
                        list.insert(list.partition_point(|&u| u < b), b);
                    }
                }
                touched.sort_unstable();
                touched.dedup();
            }
            for &u in &around {
                // Its neighbours outside the clique each lacked an edge to `v`.
                fills[u] -= left.neighbours[u].len() - around.len();
                left.neighbours[u].retain(|&w| w != v);
                edges.push((u, v));
            }
            for u in touched.drain(..).chain(around).filter(|&u| u != v) {
                waiting.remove(&(std::mem::replace(&mut filed[u], fills[u]), u));
                waiting.insert((fills[u], u));
            }
            order.push(v);
        }
        let mut position = vec![0; graph.len()];
        order.iter().enumerate().for_each(|(at, &v)| position[v] = at);
        Ok(Self { graph: Graph::new(graph.len(), edges), order, position })
    }

    /// The neighbours that are eliminated after `v`, ascending.
    pub fn later(&self, v: usize) -> impl Iterator<Item = usize> {
        self.graph.neighbours(v).iter().copied().filter(move |&u| self.position[u] > self.position[v])
    }
}

/// What two ascending lists share.
fn common<'a>(a: &'a [usize], b: &'a [usize]) -> impl Iterator<Item = usize> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    short.iter().copied().filter(|u| long.binary_search(u).is_ok())
}

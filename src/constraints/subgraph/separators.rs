//! The cut nodes and bridges of an undirected graph that lie between chosen nodes (Hopcroft and Tarjan 1973).

use super::connectivity::Needed;
use super::topology::{Link, Topology};
use crate::kernel::{State, Store};

/// A node on the path of the depth-first search.
struct Visit {
    /// The node, and the edge by which the search came to it.
    link: Link,
    /// How many of its links have been followed.
    followed: usize,
    /// The least number that an edge from its subtree leads to.
    low: u32,
    /// Some chosen node of its subtree.
    chosen: Option<usize>,
}

#[derive(Default)]
pub struct Separators {
    /// By node: its number in the order of the search, from 1, or 0.
    numbers: Vec<u32>,
    path: Vec<Visit>,
}

impl Separators {
    /// The source is chosen.
    pub fn find(&mut self, graph: &Topology, source: usize, store: &Store) -> Vec<Needed> {
        self.numbers.clear();
        self.numbers.resize(graph.nodes.len(), 0);
        let (mut needed, mut count) = (Vec::new(), 1);
        self.numbers[source] = 1;
        let mut visit =
            Visit { link: Link { edge: usize::MAX, node: source }, followed: 0, low: 1, chosen: None };
        loop {
            if let Some(&link) = graph.leaving[visit.link.node].get(visit.followed) {
                visit.followed += 1;
                if link.edge == visit.link.edge || !graph.is_open(link, store) {
                } else if self.has_reached(link.node) {
                    visit.low = visit.low.min(self.numbers[link.node]);
                } else {
                    count += 1;
                    self.numbers[link.node] = count;
                    let chosen = store.is_true(graph.nodes[link.node]).then_some(link.node);
                    self.path
                        .push(std::mem::replace(&mut visit, Visit { link, followed: 0, low: count, chosen }));
                }
                continue;
            }
            let Some(parent) = self.path.pop() else { return needed };
            let number = self.numbers[parent.link.node];
            if let Some(chosen) = visit.chosen.filter(|_| visit.low >= number) {
                let atom = if visit.low > number {
                    graph.edges[visit.link.edge]
                } else {
                    graph.nodes[parent.link.node]
                };
                needed.extend((!store.is_true(atom)).then_some((atom, chosen)));
            }
            visit =
                Visit { low: parent.low.min(visit.low), chosen: parent.chosen.or(visit.chosen), ..parent };
        }
    }

    pub fn has_reached(&self, node: usize) -> bool {
        self.numbers[node] > 0
    }
}

//! The nodes and edges of a directed graph that lie on every way to a chosen node (Cooper, Harvey and Kennedy 2001).

use super::connectivity::Needed;
use super::topology::{Link, Search, Topology};
use crate::kernel::{State, Store};

#[derive(Default)]
pub struct Dominators {
    /// By rank: that of the nearest dominator. Rank 0 is a node above all sources, and the others follow the order of the search.
    parents: Vec<usize>,
    steps: u64,
}

impl Dominators {
    /// The search has followed the open links from the sources.
    pub fn find(&mut self, graph: &Topology, search: &Search, store: &mut Store) -> Vec<Needed> {
        let rank = |node: usize| search.place(node).map(|place| place + 1);
        let ways_into = |node: usize| {
            let open = graph.entering[node].iter().filter(|link| !store.is_false(graph.edges[link.edge]));
            open.filter_map(|&link: &Link| Some((link.edge, rank(link.node)?)))
        };
        self.parents.clear();
        self.parents.push(0);
        self.parents.extend(
            search.order.iter().map(|&node| search.back(node).and_then(|link| rank(link.node)).unwrap_or(0)),
        );
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (own, &node) in (1..).zip(&search.order) {
                let common = ways_into(node)
                    .fold(self.parents[own], |common, (_, tail)| self.common_dominator(common, tail));
                has_changed |= std::mem::replace(&mut self.parents[own], common) != common;
            }
        }
        let mut needed = Vec::new();
        for (own, &node) in (1..).zip(&search.order).filter(|&(_, &node)| store.is_true(graph.nodes[node])) {
            let Some(parent) = self.parents[own].checked_sub(1) else { continue };
            let mut first_ways = ways_into(node).filter(|&(_, tail)| self.common_dominator(own, tail) != own);
            let atom = match (first_ways.next(), first_ways.next()) {
                (Some((edge, _)), None) => graph.edges[edge],
                _ => graph.nodes[search.order[parent]],
            };
            needed.extend((!store.is_true(atom)).then_some((atom, node)));
        }
        store.work += std::mem::take(&mut self.steps) / 2;
        needed
    }

    fn common_dominator(&mut self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            (a, b, self.steps) = (self.parents[a.max(b)], a.min(b), self.steps + 1);
        }
        self.steps += 2;
        a
    }
}

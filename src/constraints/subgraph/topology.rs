//! A graph over the kernel's atoms, which its propagators share.

use std::sync::Arc;

use crate::kernel::{Atom, Explanation, State};

/// A way along an edge, seen from one end.
#[derive(Clone, Copy)]
pub struct Link {
    pub edge: usize,
    /// The other end.
    pub node: usize,
}

pub struct Topology {
    pub nodes: Box<[Atom]>,
    pub edges: Box<[Atom]>,
    pub ends: Arc<[[usize; 2]]>,
    pub is_directed: bool,
    /// By node. An undirected edge leaves and enters both its ends.
    pub leaving: Vec<Vec<Link>>,
    pub entering: Vec<Vec<Link>>,
}

impl Topology {
    pub fn new(nodes: Box<[Atom]>, edges: Box<[Atom]>, ends: Arc<[[usize; 2]]>, is_directed: bool) -> Self {
        let (mut leaving, mut entering) = (vec![Vec::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
        for (edge, &[tail, head]) in ends.iter().enumerate() {
            for (from, to) in [(tail, head), (head, tail)].into_iter().take(if is_directed { 1 } else { 2 }) {
                leaving[from].push(Link { edge, node: to });
                entering[to].push(Link { edge, node: from });
            }
        }
        Self { nodes, edges, ends, is_directed, leaving, entering }
    }

    /// The work of one pass over it.
    pub fn work(&self) -> u64 {
        (self.nodes.len() + 2 * self.edges.len()) as u64
    }

    /// Whether the edge and the node that it leads to may still be chosen.
    #[inline]
    pub fn is_open(&self, link: Link, state: &impl State) -> bool {
        !state.is_false(self.edges[link.edge]) && !state.is_false(self.nodes[link.node])
    }

    /// Says why a link is not open.
    pub fn explain_closed(&self, link: Link, why: &mut Explanation) {
        let node = self.nodes[link.node];
        why.push(if why.is_false(node) { !node } else { !self.edges[link.edge] });
    }
}

/// The nodes that a breadth-first search has reached.
pub struct Search {
    /// In the order in which they were reached.
    pub order: Vec<usize>,
    /// By node: its place in that order, and unless it is a start, the link back.
    places: Vec<Option<(usize, Option<Link>)>>,
}

impl Search {
    pub fn new(nodes: usize) -> Self {
        Self { order: Vec::new(), places: vec![None; nodes] }
    }

    /// Searches anew, along those of the `links` that `follows` approves of.
    #[inline]
    pub fn run(
        &mut self,
        starts: impl IntoIterator<Item = usize>,
        links: &[Vec<Link>],
        mut follows: impl FnMut(Link) -> bool,
    ) {
        self.order.drain(..).for_each(|node| self.places[node] = None);
        starts.into_iter().for_each(|node| self.reach(node, None));
        let mut next = 0;
        while let Some(&node) = self.order.get(next) {
            for &link in &links[node] {
                if !self.has(link.node) && follows(link) {
                    self.reach(link.node, Some(Link { node, ..link }));
                }
            }
            next += 1;
        }
    }

    fn reach(&mut self, node: usize, back: Option<Link>) {
        self.places[node] = Some((self.order.len(), back));
        self.order.push(node);
    }

    #[inline]
    pub fn has(&self, node: usize) -> bool {
        self.places[node].is_some()
    }

    #[inline]
    pub fn place(&self, node: usize) -> Option<usize> {
        Some(self.places[node]?.0)
    }

    pub fn back(&self, node: usize) -> Option<Link> {
        self.places[node]?.1
    }
}

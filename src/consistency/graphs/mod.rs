//! The graphs of a network: primal, dual and minimal dual, triangulated, and decomposed into a tree.

mod decomposition;
mod dual;
#[cfg(test)]
mod tests;
mod triangulation;

pub use decomposition::clusters;
pub use dual::{DualGraph, Subscope};
pub use triangulation::Triangulation;

use super::Network;

/// Undirected, with no loops, on the vertices `0..len`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// An edge may be given twice.
    pub fn new(len: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut neighbours = vec![Vec::new(); len];
        for (u, v) in edges {
            neighbours[u].push(v);
            neighbours[v].push(u);
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Self { neighbours }
    }

    /// Joins the variables that share a relation of `part`. Vertex `i` is the variable `vars[i]`, where
    /// `vars` is [`Network::variables_of`] the part.
    pub fn primal(network: &Network, part: &[usize], vars: &[usize]) -> Self {
        let vertex = |x: &usize| vars.partition_point(|y| y < x);
        let pairs = |&r: &usize| {
            let scope = &network.relations[r].scope;
            (0..scope.len()).flat_map(move |c| scope[..c].iter().map(move |x| (vertex(x), vertex(&scope[c]))))
        };
        Self::new(vars.len(), part.iter().flat_map(pairs))
    }

    pub fn len(&self) -> usize {
        self.neighbours.len()
    }

    /// Ascending.
    #[inline]
    pub fn neighbours(&self, v: usize) -> &[usize] {
        &self.neighbours[v]
    }

    pub fn has_edge(&self, u: usize, v: usize) -> bool {
        self.neighbours[u].binary_search(&v).is_ok()
    }

    /// The vertices of each connected component.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let (mut is_seen, mut components) = (vec![false; self.len()], Vec::new());
        for first in 0..self.len() {
            let (mut component, mut stack) = (Vec::new(), vec![first]);
            while let Some(v) = stack.pop() {
                if !std::mem::replace(&mut is_seen[v], true) {
                    component.push(v);
                    stack.extend(self.neighbours(v));
                }
            }
            components.extend((!component.is_empty()).then_some(component));
        }
        components
    }

    /// Each once, the lesser vertex first.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.len()).flat_map(|v| self.neighbours[v].iter().filter(move |&&u| u < v).map(move |&u| (u, v)))
    }
}

//! A greedy cover of a graph's edges by cliques.
//!
//! An edge may carry a shift: it then joins `from + k` and `to + shift + k` for every `k`, so that the
//! members of a clique have offsets, as the queens on a diagonal do.

use super::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub shift: i64,
}

pub struct Clique {
    /// Nodes with their offsets.
    pub members: Vec<(u32, i64)>,
    /// The index of an edge for each pair of members.
    pub edges: Vec<usize>,
}

/// Both directions of each edge, sorted, with its index.
struct Arcs {
    arcs: Vec<(Edge, usize)>,
    /// By node: where its arcs begin.
    starts: Vec<u32>,
}

impl Arcs {
    fn new(edges: &[Edge]) -> Self {
        let both = |(index, &edge): (usize, &Edge)| {
            [(edge, index), (Edge { from: edge.to, to: edge.from, shift: -edge.shift }, index)]
        };
        let mut arcs: Vec<_> = edges.iter().enumerate().flat_map(both).collect();
        arcs.sort_unstable();
        arcs.dedup_by_key(|arc| arc.0);
        let mut starts = Vec::new();
        (0..).zip(&arcs).for_each(|(at, arc)| starts.resize(arc.0.from as usize + 1, at));
        starts.push(arcs.len() as u32);
        Self { arcs, starts }
    }

    fn from(&self, node: u32) -> &[(Edge, usize)] {
        &self.arcs[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    fn between(&self, a: (u32, i64), b: (u32, i64)) -> Option<usize> {
        let arcs = self.from(a.0);
        let at = arcs.binary_search_by_key(&(b.0, b.1 - a.1), |arc| (arc.0.to, arc.0.shift)).ok()?;
        Some(arcs[at].1)
    }
}

/// Cliques of at least `least` nodes, each mostly of edges that no earlier one has. No edge is a loop, and
/// shifts are moderate.
pub fn cover(edges: &[Edge], least: usize, budget: &mut Budget) -> Vec<Clique> {
    let arcs = Arcs::new(edges);
    let mut seeds: Vec<_> = arcs.arcs.iter().filter(|arc| arc.0.from < arc.0.to).collect();
    seeds.sort_by_key(|arc| arc.0.shift != 0);
    let (mut covered, mut tried) = (vec![false; edges.len()], vec![false; edges.len()]);
    let mut cliques = Vec::new();
    for &(seed, index) in seeds {
        if tried[index] || arcs.from(seed.from).len().min(arcs.from(seed.to).len()) + 1 < least {
            continue;
        }
        let mut candidates = arcs.from(seed.from).to_vec();
        candidates.sort_by_key(|arc| covered[arc.1]);
        let mut clique = Clique { members: vec![(seed.from, 0)], edges: Vec::new() };
        let mut next = Some((seed.to, seed.shift));
        while let Some(member) = next {
            if !budget.spend(candidates.len() + clique.members.len()) {
                return cliques;
            }
            clique.edges.extend(clique.members.iter().filter_map(|&other| arcs.between(other, member)));
            clique.members.push(member);
            candidates.retain(|arc| arcs.between(member, (arc.0.to, arc.0.shift)).is_some());
            next = candidates.first().map(|arc| (arc.0.to, arc.0.shift));
        }
        clique.edges.iter().for_each(|&edge| tried[edge] = true);
        let new = clique.edges.iter().filter(|&&edge| !covered[edge]).count();
        if clique.members.len() >= least && 2 * new >= clique.edges.len() {
            clique.edges.iter().for_each(|&edge| covered[edge] = true);
            cliques.push(clique);
        }
    }
    cliques
}

//! An undirected graph with coloured vertices and labelled edges.

use crate::presolve::lists::Lists;

/// Colours and labels are hashes, so an automorphism is only a candidate for a symmetry.
pub struct Graph {
    pub colours: Vec<u64>,
    /// Neighbours, each with the label of its edge.
    pub neighbours: Lists<(u32, u32)>,
    /// The first so many vertices are the variables.
    pub variables: u32,
}

impl Graph {
    pub fn new(colours: Vec<u64>, edges: &[(u32, u32, u32)], variables: u32) -> Self {
        let arcs = edges.iter().flat_map(|&(a, b, label)| [(a, (b, label)), (b, (a, label))]);
        Self { neighbours: Lists::new(colours.len(), arcs), colours, variables }
    }
}

/// Spreads the bits, so that sums of different hashes rarely agree.
pub fn mix(hash: u64) -> u64 {
    let hash = (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) ^ hash >> 32
}

//! An undirected graph with coloured vertices and labelled edges.

/// Lists by number, in one allocation.
pub struct Lists<T> {
    items: Vec<T>,
    starts: Vec<u32>,
}

impl<T: Copy + Default> Lists<T> {
    /// Puts each item in the list that it is paired with, in the order given.
    pub fn new(count: usize, pairs: impl DoubleEndedIterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        pairs.clone().for_each(|pair| starts[pair.0 as usize] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        let mut items = vec![T::default(); starts[count] as usize];
        for (list, item) in pairs.rev() {
            starts[list as usize] -= 1;
            items[starts[list as usize] as usize] = item;
        }
        Self { items, starts }
    }

    pub fn of(&self, list: u32) -> &[T] {
        &self.items[self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize]
    }
}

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

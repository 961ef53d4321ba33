//! Which pairs of a structure are allowed, and what it costs for one node to follow another.

use crate::workers::local_search::formulation::Arrangement;
use crate::workers::local_search::state::State;

/// A structure with more nodes gets no table of costs, which would take too much memory.
pub const MOST_NODES: usize = 4_000;
/// The length of each node's list of neighbours, and of the part of it that simple moves draw from.
const NEIGHBOURS: usize = 50;
const NEAR: usize = 10;

/// A bit for each pair of a slot and an item.
#[derive(Clone)]
pub struct Allowed {
    /// Empty if all are.
    bits: Vec<u64>,
    count: usize,
}

impl Allowed {
    pub fn new(arrangement: &Arrangement, is_transposed: bool) -> Self {
        let (count, domains) = (arrangement.items.len(), &arrangement.domains);
        let is_full = domains.iter().all(|domain| domain.0.len() == count as u64);
        let mut bits = vec![0; if is_full { 0 } else { (count * count).div_ceil(64) }];
        for slot in (0..count).filter(|_| !is_full) {
            let all = [(0, count as i64 - 1)];
            let ranges = domains.get(slot).map_or(&all[..], |domain| domain.0.ranges());
            for item in ranges.iter().flat_map(|&(min, max)| min as usize..=max as usize) {
                let at = if is_transposed { item * count + slot } else { slot * count + item };
                bits[at / 64] |= 1 << (at % 64);
            }
        }
        Self { bits, count }
    }

    #[inline]
    pub fn has(&self, slot: usize, item: usize) -> bool {
        let at = slot * self.count + item;
        self.bits.get(at / 64).is_none_or(|word| word >> (at % 64) & 1 == 1)
    }
}

pub struct ArcCosts {
    costs: Vec<i64>,
    count: usize,
    /// The objective is these costs and nothing else, so they alone can rule out a move.
    pub is_objective: bool,
    pub is_symmetric: bool,
    /// By node: the nearest others, nearest first, without the depots.
    neighbours: Vec<Box<[u32]>>,
}

impl ArcCosts {
    /// `costs` is by the node that an arc leaves, and then by the one that it reaches.
    pub fn new(costs: Vec<i64>, count: usize, is_objective: bool) -> Self {
        Self { costs, count, is_objective, is_symmetric: false, neighbours: Vec::new() }
    }

    /// The nodes whose costs are those of another, as the copies of a depot have.
    pub fn twins(&self) -> Vec<bool> {
        let are_alike = |a: usize, b: usize| {
            (0..self.count).all(|c| c == a || c == b || self.of(a, c) == self.of(b, c))
                && self.of(a, b) == self.of(b, a)
        };
        (0..self.count)
            .map(|a| [a.wrapping_sub(1), a + 1].into_iter().any(|b| b < self.count && are_alike(a, b)))
            .collect()
    }

    pub fn with_neighbours(mut self, is_depot: &[bool], may_follow: impl Fn(usize, usize) -> bool) -> Self {
        let others = |a: usize| (0..self.count).filter(move |&b| a != b && !is_depot[b]);
        let is_mirrored = |a, b| !may_follow(a, b) || !may_follow(b, a) || self.of(a, b) == self.of(b, a);
        let is_symmetric =
            (0..self.count).filter(|&a| !is_depot[a]).all(|a| others(a).all(|b| is_mirrored(a, b)));
        let list = |a: usize| {
            let cost = |a, b| may_follow(a, b).then(|| self.of(a, b));
            let nearness = |b: usize| Some((cost(a, b).into_iter().chain(cost(b, a)).min()?, b as u32));
            let mut near: Vec<(i64, u32)> = others(a).filter_map(nearness).collect();
            near.sort_unstable();
            near.into_iter().take(NEIGHBOURS).map(|entry| entry.1).collect()
        };
        (self.neighbours, self.is_symmetric) = ((0..self.count).map(list).collect(), is_symmetric);
        self
    }

    #[inline]
    pub fn of(&self, from: usize, to: usize) -> i64 {
        self.costs[from * self.count + to]
    }

    pub fn neighbours(&self, node: usize) -> &[u32] {
        &self.neighbours[node]
    }

    #[inline]
    pub fn random_neighbour(&self, node: usize, state: &mut State) -> Option<usize> {
        let neighbours = &self.neighbours[node];
        neighbours.get(state.rng.usize(..neighbours.len().clamp(1, NEAR))).map(|&other| other as usize)
    }

    /// Whether a move that changes the arcs' costs by this much may still raise the energy by no more than `limit`.
    #[inline]
    pub fn may_pay(&self, change: i64, limit: f64, state: &State) -> bool {
        !self.is_objective || change as f64 <= limit + state.penalty()
    }
}

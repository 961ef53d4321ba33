//! `sliding_sum` as a system of difference constraints on the sums of the prefixes.
//!
//! Node `i` stands for the sum of the first `i` items, and an edge of weight `w` says that its head exceeds its tail by
//! at most `w`. The system has a solution just when no cycle is negative. One solution, the *potential*, is kept and
//! repaired as bounds tighten (Cotton and Maler 2006). Measured against it no edge is negative, so Dijkstra's algorithm
//! applies. Backtracking only loosens bounds, and the potential stays a solution.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// An edge across one item or one window.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub tail: usize,
    pub head: usize,
    pub weight: i128,
    /// Its weight is a bound of the item between its ends, not a limit of a window.
    pub is_item: bool,
}

#[derive(Clone)]
pub struct PrefixGraph {
    window: usize,
    limits: (i128, i128),
    /// The least and the greatest value of each item.
    pub bounds: Vec<(i128, i128)>,
    potential: Vec<i128>,
    /// By node, from the last search: its distance in slack, or `i128::MAX`, and the edge that led to it.
    distance: Vec<i128>,
    parent: Vec<Edge>,
    reached: Vec<usize>,
    heap: BinaryHeap<Reverse<(i128, usize)>>,
    /// The nodes visited since the owner last reset this.
    pub steps: u64,
}

impl PrefixGraph {
    /// The window is between 1 and the number of items.
    pub fn new(items: usize, window: usize, low: i64, up: i64) -> Self {
        Self {
            window,
            limits: (low.into(), up.into()),
            bounds: vec![(0, 0); items],
            potential: vec![0; items + 1],
            distance: vec![i128::MAX; items + 1],
            parent: vec![Edge::default(); items + 1],
            reached: Vec::new(),
            heap: BinaryHeap::new(),
            steps: 0,
        }
    }

    /// The value that the potential gives to an item.
    pub fn value(&self, item: usize) -> i128 {
        self.potential[item + 1] - self.potential[item]
    }

    /// One of the four edges that may leave a node. That of the kind `kind ^ 1` leads back from its head.
    fn edge(&self, tail: usize, kind: usize) -> Option<Edge> {
        let within = |head: usize| (head < self.potential.len()).then_some(head);
        let (head, weight) = match kind {
            0 => (within(tail + 1)?, self.bounds[tail].1),
            1 => (tail.checked_sub(1)?, -self.bounds[tail - 1].0),
            2 => (within(tail + self.window)?, self.limits.1),
            _ => (tail.checked_sub(self.window)?, -self.limits.0),
        };
        Some(Edge { tail, head, weight, is_item: kind < 2 })
    }

    /// By how much the potential satisfies an edge.
    fn slack(&self, edge: Edge) -> i128 {
        self.potential[edge.tail] + edge.weight - self.potential[edge.head]
    }

    /// The least slack of a path between two nodes, if that is below `limit`. Violated edges are left out.
    pub fn shortest_path(&mut self, from: usize, to: usize, limit: i128) -> Option<i128> {
        self.reached.drain(..).for_each(|node| self.distance[node] = i128::MAX);
        self.heap.clear();
        if limit > 0 {
            self.reach(from, 0);
        }
        while let Some(Reverse((distance, node))) = self.heap.pop() {
            self.steps += 1;
            if node == to {
                return Some(distance);
            }
            if distance > self.distance[node] {
                continue;
            }
            for kind in 0..4 {
                let Some(edge) = self.edge(node, kind) else { continue };
                let further = distance + self.slack(edge);
                if further >= distance && further < limit.min(self.distance[edge.head]) {
                    self.parent[edge.head] = edge;
                    self.reach(edge.head, further);
                }
            }
        }
        None
    }

    fn reach(&mut self, node: usize, distance: i128) {
        if std::mem::replace(&mut self.distance[node], distance) == i128::MAX {
            self.reached.push(node);
        }
        self.heap.push(Reverse((distance, node)));
    }

    /// Makes the potential a solution within the present bounds, or else gives a negative cycle.
    pub fn repair(&mut self) -> Result<(), Vec<Edge>> {
        for (tail, kind) in (0..self.potential.len()).flat_map(|tail| (0..4).map(move |kind| (tail, kind))) {
            let Some(edge) = self.edge(tail, kind).filter(|&edge| self.slack(edge) < 0) else { continue };
            let excess = -self.slack(edge);
            if self.shortest_path(edge.head, tail, excess).is_some() {
                let earlier = |later: &Edge| (later.tail != edge.head).then(|| self.parent[later.tail]);
                return Err(std::iter::successors(Some(edge), earlier).collect());
            }
            // Lowering the head lowers what it reaches, which violates no edge that held.
            self.reached.iter().for_each(|&node| self.potential[node] -= excess - self.distance[node]);
        }
        let origin = self.potential[0];
        self.potential.iter_mut().for_each(|value| *value -= origin);
        Ok(())
    }

    /// For each node, a name of its strongly connected component among the edges with no slack (Kosaraju's
    /// algorithm). Every solution gives two nodes of one component the same difference as the potential does.
    pub fn rigid_components(&self) -> Vec<usize> {
        let nodes = self.potential.len();
        let (mut finished, mut is_seen, mut path) =
            (Vec::with_capacity(nodes), vec![false; nodes], Vec::new());
        for root in 0..nodes {
            path.extend((!std::mem::replace(&mut is_seen[root], true)).then_some((root, 0)));
            while let Some((node, kind)) = path.pop() {
                if kind == 4 {
                    finished.push(node);
                    continue;
                }
                path.push((node, kind + 1));
                if let Some(edge) = self.edge(node, kind)
                    && self.slack(edge) == 0
                    && !std::mem::replace(&mut is_seen[edge.head], true)
                {
                    path.push((edge.head, 0));
                }
            }
        }
        let (mut components, mut waiting) = (vec![usize::MAX; nodes], Vec::new());
        for &root in finished.iter().rev() {
            waiting.push(root);
            while let Some(node) = waiting.pop() {
                if components[node] == usize::MAX {
                    components[node] = root;
                    let entering = (0..4).filter_map(|kind| self.edge(self.edge(node, kind)?.head, kind ^ 1));
                    waiting.extend(entering.filter(|&edge| self.slack(edge) == 0).map(|edge| edge.tail));
                }
            }
        }
        components
    }
}

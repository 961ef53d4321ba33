//! Strongly connected components by a path-based search (Gabow 2000) that follows all arcs of a node at
//! once, so it takes a few operations on sets for each node.

use super::Bits;

pub struct Components<const W: usize> {
    /// Nodes known to be strongly connected, with their successors. Each group has an arc to the next.
    path: Vec<(Bits<W>, Bits<W>)>,
    on_path: Bits<W>,
    unvisited: Bits<W>,
}

impl<const W: usize> Default for Components<W> {
    fn default() -> Self {
        Self { path: Vec::new(), on_path: Bits::EMPTY, unvisited: Bits::EMPTY }
    }
}

impl<const W: usize> Components<W> {
    /// Starts to search `others` from `origin`, which counts as one node with the given successors.
    #[inline]
    pub fn start(&mut self, others: Bits<W>, origin: Bits<W>, successors: Bits<W>) {
        self.path.clear();
        self.path.push((origin, successors));
        (self.on_path, self.unvisited) = (origin, others);
    }

    /// Whether the origin's component, which is the last, has been given.
    #[inline]
    pub fn is_finished(&self) -> bool {
        self.path.is_empty()
    }

    /// The members and the successors of a component whose arcs lead only to itself and to earlier ones.
    #[inline]
    pub fn next(&mut self, successors_of: impl Fn(usize) -> Bits<W>) -> Option<(Bits<W>, Bits<W>)> {
        let (mut members, mut successors) = self.path.pop()?;
        while let Some(node) = (successors & self.unvisited).first() {
            let (own, before) = (Bits::of(node), self.on_path - members);
            let reached = successors_of(node);
            self.unvisited = self.unvisited - own;
            self.on_path |= own;
            if reached.meets(members | before) {
                members |= own;
                successors |= reached;
                while reached.meets(self.on_path - members)
                    && let Some(group) = self.path.pop()
                {
                    members |= group.0;
                    successors |= group.1;
                }
            } else {
                self.path.push((members, successors));
                (members, successors) = (own, reached);
            }
        }
        self.on_path = self.on_path - members;
        Some((members, successors))
    }
}

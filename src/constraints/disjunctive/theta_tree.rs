//! The earliest completion of a set of tasks on one machine, under insertion and removal (Vilím 2004).
//! Leaves are in the order of earliest starts.

use crate::constraints::scheduling::Span;

/// The completion of no task. Any total of durations can be added, and it stays below every time.
const NEVER: i64 = i64::MIN;

pub(super) trait Node: Copy {
    const EMPTY: Self;

    fn join(left: Self, right: Self) -> Self;
}

#[derive(Clone, Copy)]
pub(super) struct Theta {
    length: i64,
    pub ect: i64,
}

impl Theta {
    #[inline]
    pub fn of(span: Span) -> Self {
        Self { length: span.length, ect: span.ect() }
    }
}

impl Node for Theta {
    const EMPTY: Self = Self { length: 0, ect: NEVER };

    #[inline]
    fn join(left: Self, right: Self) -> Self {
        Self { length: left.length + right.length, ect: right.ect.max(left.ect + right.length) }
    }
}

/// The tasks of the set, and the worst that adding one grey task can do.
#[derive(Clone, Copy)]
pub(super) struct Lambda {
    pub white: Theta,
    pub grey: Theta,
}

impl Node for Lambda {
    const EMPTY: Self = Self { white: Theta::EMPTY, grey: Theta::EMPTY };

    #[inline]
    fn join(left: Self, right: Self) -> Self {
        let (a, b) = (Theta::join(left.grey, right.white), Theta::join(left.white, right.grey));
        let grey = Theta { length: a.length.max(b.length), ect: a.ect.max(b.ect) };
        Self { white: Theta::join(left.white, right.white), grey }
    }
}

/// Node `k` has the children `2k` and `2k + 1`, and the leaves are the second half.
pub(super) struct Tree<N>(Vec<N>);

impl<N: Node> Tree<N> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn clear(&mut self, leaves: usize) {
        self.0.clear();
        self.0.resize(2 * leaves.next_power_of_two(), N::EMPTY);
    }

    pub fn fill(&mut self, leaves: impl ExactSizeIterator<Item = N>) {
        self.clear(leaves.len());
        let first = self.0.len() / 2;
        self.0[first..].iter_mut().zip(leaves).for_each(|(node, leaf)| *node = leaf);
        (1..first).rev().for_each(|k| self.0[k] = N::join(self.0[2 * k], self.0[2 * k + 1]));
    }

    #[inline]
    pub fn root(&self) -> N {
        self.0[1]
    }

    #[inline]
    pub fn set(&mut self, leaf: usize, node: N) {
        let mut k = self.0.len() / 2 + leaf;
        self.0[k] = node;
        while k > 1 {
            k /= 2;
            self.0[k] = N::join(self.0[2 * k], self.0[2 * k + 1]);
        }
    }

    /// The root as it would be without one leaf.
    #[inline]
    pub fn without(&self, leaf: usize) -> N {
        let (mut k, mut node) = (self.0.len() / 2 + leaf, N::EMPTY);
        while k > 1 {
            node = if k & 1 == 0 { N::join(node, self.0[k + 1]) } else { N::join(self.0[k - 1], node) };
            k /= 2;
        }
        node
    }
}

impl Tree<Lambda> {
    /// The grey leaf that delays the completion most. One must delay it.
    pub fn culprit(&self) -> usize {
        let (mut k, mut by_length) = (1, false);
        while 2 * k < self.0.len() {
            let (node, left, right) = (self.0[k].grey, self.0[2 * k], self.0[2 * k + 1]);
            let is_left = if by_length {
                node.length == left.grey.length + right.white.length
            } else {
                node.ect == left.grey.ect + right.white.length
            };
            by_length |= !is_left && node.ect != right.grey.ect;
            k = 2 * k + usize::from(!is_left);
        }
        k - self.0.len() / 2
    }
}

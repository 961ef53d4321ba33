//! The nodes that wait to be evaluated.

use super::Node;

/// A set of nodes that gives up its least first: a bit for each node, and a bit for each word of those.
#[derive(Default)]
pub(super) struct Queue {
    words: Vec<u64>,
    summary: Vec<u64>,
    /// No word of the summary outside this range has a bit.
    first: usize,
    end: usize,
}

impl Queue {
    pub fn new(nodes: usize) -> Self {
        let words = nodes.div_ceil(64);
        Self { words: vec![0; words], summary: vec![0; words.div_ceil(64)], first: usize::MAX, end: 0 }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.end == 0
    }

    #[inline(always)]
    pub fn push(&mut self, node: Node) {
        let word = node.index() / 64;
        self.words[word] |= 1 << (node.index() % 64);
        self.summary[word / 64] |= 1 << (word % 64);
        (self.first, self.end) = (self.first.min(word / 64), self.end.max(word / 64 + 1));
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Node> {
        while self.first < self.end {
            let summary = &mut self.summary[self.first];
            if *summary != 0 {
                let at = 64 * self.first + summary.trailing_zeros() as usize;
                let word = &mut self.words[at];
                let node = 64 * at as u32 + word.trailing_zeros();
                *word &= *word - 1;
                *summary &= *summary - u64::from(*word == 0);
                return Some(Node(node));
            }
            self.first += 1;
        }
        (self.first, self.end) = (usize::MAX, 0);
        None
    }
}

//! Binary relations as bit matrices, over variables and values that are numbered from 0.
//!
//! Edge `e` is held twice, as the arcs `2e` and `2e + 1`, and each is always the transpose of the other.
//! A matrix is not cleared of the values that leave a domain: readers mask it with the domains.

use std::ops::Range;

use crate::constraints::table::ones;

/// One direction of an edge.
#[derive(Clone, Copy)]
pub struct Arc {
    pub from: usize,
    pub to: usize,
    start: usize,
    /// The number of words in a row.
    width: usize,
}

impl Arc {
    /// Where the partners of `a` are, in any array that is laid out like the matrices.
    #[inline]
    pub fn row(&self, a: usize) -> Range<usize> {
        let start = self.start + a * self.width;
        start..start + self.width
    }

    /// The word and the bit of a pair, in such an array.
    #[inline]
    pub fn place(&self, a: usize, b: usize) -> (usize, u64) {
        (self.start + a * self.width + b / 64, 1 << (b % 64))
    }
}

pub struct Matrices {
    /// The number of values, by variable.
    pub sizes: Vec<usize>,
    pub arcs: Vec<Arc>,
    /// By variable: the arcs that leave it, in the order of their other ends.
    pub leaving: Vec<Vec<usize>>,
    /// By variable: those of its arcs that have ever lost a pair. The others constrain nothing.
    pub constraining: Vec<Vec<usize>>,
    constrains: Vec<bool>,
    /// The words of domain `x` are `starts[x]..starts[x + 1]`.
    starts: Vec<usize>,
    /// One set of domains, then the rows.
    bits: Vec<u64>,
    /// Words as they were before their first change in an epoch.
    saved: Vec<(usize, u64)>,
    saved_in: Vec<u64>,
    /// Zero while changes are for good.
    epoch: u64,
    epochs: u64,
}

impl Matrices {
    /// Each edge, of which none is repeated, allows every pair.
    pub fn universal(sizes: Vec<usize>, edges: &[(usize, usize)]) -> Self {
        let (mut starts, mut bits) = (vec![0], Vec::new());
        for &size in &sizes {
            bits.extend(full(size));
            starts.push(bits.len());
        }
        let (mut arcs, mut leaving) = (Vec::new(), vec![Vec::new(); sizes.len()]);
        for (from, to) in edges.iter().flat_map(|&(x, y)| [(x, y), (y, x)]) {
            leaving[from].push(arcs.len());
            arcs.push(Arc { from, to, start: bits.len(), width: sizes[to].div_ceil(64) });
            bits.extend((0..sizes[from]).flat_map(|_| full(sizes[to])));
        }
        leaving.iter_mut().for_each(|list| list.sort_unstable_by_key(|&arc| arcs[arc].to));
        Self {
            constraining: vec![Vec::new(); sizes.len()],
            constrains: vec![false; edges.len()],
            saved: Vec::new(),
            saved_in: vec![0; bits.len()],
            epoch: 0,
            epochs: 0,
            sizes,
            arcs,
            leaving,
            starts,
            bits,
        }
    }

    /// Where the domain of `x` is, in an array of all domains.
    #[inline]
    pub fn domain(&self, x: usize) -> Range<usize> {
        self.starts[x]..self.starts[x + 1]
    }

    pub fn arc_between(&self, x: usize, y: usize) -> Option<usize> {
        let list = &self.leaving[x];
        if list.len() + 1 == self.sizes.len() && x != y {
            return Some(list[y - usize::from(y > x)]);
        }
        list.binary_search_by_key(&y, |&arc| self.arcs[arc].to).ok().map(|at| list[at])
    }

    #[inline]
    pub fn bits(&self) -> &[u64] {
        &self.bits
    }

    #[inline]
    pub fn allows(&self, arc: usize, a: usize, b: usize) -> bool {
        let (at, bit) = self.arcs[arc].place(a, b);
        self.bits[at] & bit != 0
    }

    /// The domains up to which an algorithm has dealt with lost values. They are undone with the rows.
    #[inline]
    pub fn seen(&self) -> &[u64] {
        &self.bits[..self.starts[self.sizes.len()]]
    }

    /// Takes the values `lost` from word `at` of the seen domains.
    pub fn see(&mut self, at: usize, lost: u64) {
        self.clear(at, lost);
    }

    /// Removes the pairs of `a` with the values `lost` of word `word`.
    #[inline]
    pub fn forbid(&mut self, arc: usize, a: usize, word: usize, lost: u64) {
        self.clear(self.arcs[arc].row(a).start + word, lost);
        let back = self.arcs[arc ^ 1];
        for b in ones(lost) {
            let (at, bit) = back.place(64 * word + b, a);
            self.clear(at, bit);
        }
        if !std::mem::replace(&mut self.constrains[arc / 2], true) {
            self.constraining[back.to].push(arc);
            self.constraining[back.from].push(arc ^ 1);
        }
    }

    #[inline]
    fn clear(&mut self, at: usize, lost: u64) {
        if self.epoch != 0 && std::mem::replace(&mut self.saved_in[at], self.epoch) != self.epoch {
            self.saved.push((at, self.bits[at]));
        }
        self.bits[at] &= !lost;
    }

    /// A mark to `restore` to.
    pub fn mark(&self) -> usize {
        self.saved.len()
    }

    /// Undoes the changes since a mark, and says whether the coming ones may have to be undone.
    pub fn restore(&mut self, mark: usize, undoable: bool) {
        for (at, word) in self.saved.drain(mark..).rev() {
            self.bits[at] = word;
        }
        self.epochs += 1;
        self.epoch = if undoable { self.epochs } else { 0 };
    }
}

fn full(size: usize) -> impl Iterator<Item = u64> {
    (0..size.div_ceil(64)).map(move |word| u64::MAX >> (64 * (word + 1)).saturating_sub(size))
}

//! The one step of path consistency: a pair of `i` and `j` stays if some value of `k`, its *witness*, goes
//! with both.
//!
//! Stored witnesses and flags are never undone. A witness is only a hint, and a flag too many only costs
//! a second look.

use super::matrices::Arc;
use super::network::BitNetwork;
use crate::constraints::table::ones;

/// What is remembered of witnesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supports {
    /// Nothing: a word of pairs is revised at a time, as in a product of Boolean matrices.
    None,
    /// Each pair's last witness, from which the search goes on (PC-2001). It wraps round, which spares
    /// undoing it and at most doubles the work on a branch.
    Last,
    /// The same, and the three pairs of a triple that was found support each other (Reeson 2016, §4.3.3).
    Shared,
}

/// The arcs `i → j`, `i → k` and `k → j`, and where the witnesses of each in this triangle start.
#[derive(Clone, Copy)]
pub struct Path {
    pub arcs: [usize; 3],
    pub slots: [usize; 3],
}

pub struct Reviser {
    supports: Supports,
    witnesses: Vec<u16>,
    /// Laid out like the matrices: row `c` has the values for one of whose pairs `c` has been a witness.
    pub served: Option<Vec<u64>>,
}

impl Reviser {
    pub fn new(supports: Supports, slots: usize, served: Option<Vec<u64>>) -> Self {
        Self { supports, witnesses: vec![0; if supports == Supports::None { 0 } else { slots }], served }
    }

    /// Removes the pairs of `a` with the values in one word of `j` that have no witness, and returns them.
    #[inline]
    pub fn revise(&mut self, network: &mut BitNetwork, path: &Path, a: usize, word: usize) -> u64 {
        let ij = &network.matrices.arcs[path.arcs[0]];
        let pairs = network.matrices.bits()[ij.row(a).start + word] & network.domain(ij.to)[word];
        if pairs == 0 {
            return 0;
        }
        let lost = match self.supports {
            Supports::None => self.uncovered(network, path, a, word, pairs),
            _ => self.unwitnessed(network, path, a, word, pairs),
        };
        if lost != 0 {
            network.forbid(path.arcs[0], a, word, lost);
        }
        lost
    }

    #[inline]
    fn uncovered(
        &mut self,
        network: &mut BitNetwork,
        path: &Path,
        a: usize,
        word: usize,
        mut pairs: u64,
    ) -> u64 {
        let (arcs, bits) = (&network.matrices.arcs, network.matrices.bits());
        let (ik, ki, kj) = (&arcs[path.arcs[1]], &arcs[path.arcs[1] ^ 1], &arcs[path.arcs[2]]);
        let mut work = 1;
        'witnesses: for (k_word, (row, domain)) in
            bits[ik.row(a)].iter().zip(network.domain(ik.to)).enumerate()
        {
            for c in ones(row & domain).map(|bit| 64 * k_word + bit) {
                let at = kj.row(c).start + word;
                let covered = pairs & bits[at];
                if let Some(served) = &mut self.served {
                    served[at] |= covered;
                    served[ki.place(c, a).0] |= u64::from(covered != 0) << (a % 64);
                }
                work += 1;
                pairs ^= covered;
                if pairs == 0 {
                    break 'witnesses;
                }
            }
        }
        network.work += work;
        pairs
    }

    fn unwitnessed(
        &mut self,
        network: &mut BitNetwork,
        path: &Path,
        a: usize,
        word: usize,
        pairs: u64,
    ) -> u64 {
        let (matrices, bits) = (&network.matrices, network.matrices.bits());
        let [ij, ik, kj] = path.arcs.map(|arc| &matrices.arcs[arc]);
        let (ki, jk) = (&matrices.arcs[path.arcs[1] ^ 1], &matrices.arcs[path.arcs[2] ^ 1]);
        let slot = |side: usize, arc: &Arc, a: usize, b: usize| {
            let forward = path.arcs[side].is_multiple_of(2);
            path.slots[side]
                + if forward { a * matrices.sizes[arc.to] + b } else { b * matrices.sizes[arc.from] + a }
        };
        let (of_a, domain, mut lost) = (&bits[ik.row(a)], network.domain(ik.to), 0);
        for b in ones(pairs).map(|bit| 64 * word + bit) {
            let (at, of_b) = (slot(0, ij, a, b), &bits[jk.row(b)]);
            let common = |word: usize| of_a[word] & of_b[word] & domain[word];
            let mut c = usize::from(self.witnesses[at]);
            if common(c / 64) >> (c % 64) & 1 == 0 {
                let Some(word) = (c / 64..domain.len()).chain(0..c / 64).find(|&word| common(word) != 0)
                else {
                    lost |= 1 << (b % 64);
                    continue;
                };
                c = 64 * word + common(word).trailing_zeros() as usize;
                self.witnesses[at] = c as u16;
                if self.supports == Supports::Shared {
                    self.witnesses[slot(1, ik, a, c)] = b as u16;
                    self.witnesses[slot(2, kj, c, b)] = a as u16;
                }
            }
            if let Some(served) = &mut self.served {
                for (at, bit) in [ki.place(c, a), kj.place(c, b)] {
                    served[at] |= bit;
                }
            }
        }
        network.work += 2 * u64::from(pairs.count_ones());
        lost
    }
}

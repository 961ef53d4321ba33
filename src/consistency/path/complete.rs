//! Path consistency on the complete graph: PC-8 (Chmeiss and Jégou 1998) and, with stored witnesses, PC-2001
//! (Bessière et al. 2005), with the flags and the ordering of Reeson 2016, §4.4.
//!
//! The queue holds a value `a` of `i` with an arc `i → k`: the pairs of `a` may have lost witnesses in `k`.

use super::matrices::Matrices;
use super::network::{BitNetwork, Step};
use super::revise::{Path, Reviser, Supports};
use crate::consistency::agenda::Queue;
use crate::constraints::table::ones;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Switches {
    /// PC-2001 rather than PC-8.
    pub last: bool,
    /// A pair that never served a witness is lost without consequence.
    pub flag: bool,
    /// What the first pass removes matters only to the edges that the pass had already left behind.
    pub ordering: bool,
}

/// Arcs, each with a set of values of its near end.
struct Pending {
    arcs: Queue,
    values: Vec<u64>,
    width: usize,
}

impl Pending {
    fn new(matrices: &Matrices) -> Self {
        let (arcs, width) = (matrices.arcs.len(), matrices.sizes.iter().max().map_or(0, |d| d.div_ceil(64)));
        Self { arcs: Queue::new(arcs), values: vec![0; arcs * width], width }
    }

    #[inline]
    fn push(&mut self, arc: usize, word: usize, values: u64) {
        if values != 0 {
            self.values[arc * self.width + word] |= values;
            self.arcs.push(arc);
        }
    }

    fn pop(&mut self, values: &mut Vec<u64>) -> Option<usize> {
        let arc = self.arcs.pop()?;
        values.clear();
        values.extend(self.values[arc * self.width..][..self.width].iter_mut().map(std::mem::take));
        Some(arc)
    }
}

pub struct Complete {
    reviser: Reviser,
    ordering: bool,
    /// By edge: where its witnesses start. They are filed by third variable.
    slots: Vec<usize>,
    /// What the first pass left, under the ordering.
    early: Pending,
    queue: Pending,
    values: Vec<u64>,
}

impl Complete {
    pub fn new(matrices: &Matrices, switches: Switches) -> Self {
        let (sizes, mut slots, mut count) = (&matrices.sizes, Vec::new(), 0);
        for arc in matrices.arcs.iter().step_by(2) {
            slots.push(count);
            count += sizes.len() * sizes[arc.from] * sizes[arc.to];
        }
        let supports = if switches.last { Supports::Last } else { Supports::None };
        Self {
            reviser: Reviser::new(supports, count, switches.flag.then(|| vec![0; matrices.bits().len()])),
            ordering: switches.ordering,
            slots,
            early: Pending::new(matrices),
            queue: Pending::new(matrices),
            values: Vec::new(),
        }
    }

    pub fn enforce(&mut self, network: &mut BitNetwork, afresh: bool) -> Step {
        let mut values = std::mem::take(&mut self.values);
        while self.early.pop(&mut values).or_else(|| self.queue.pop(&mut values)).is_some() {}
        network.settle()?;
        if afresh {
            self.first_pass(network, &mut values)?;
        }
        while let Some(edge) = network.imported.pop() {
            for arc in [2 * edge, 2 * edge + 1].into_iter().filter(|_| !afresh) {
                let domain = network.domain(network.matrices.arcs[arc].from);
                domain.iter().enumerate().for_each(|(word, &all)| self.queue.push(arc, word, all));
            }
        }
        loop {
            self.queue_lost_values(network);
            let early = self.early.pop(&mut values);
            let Some(ik) = early.or_else(|| self.queue.pop(&mut values)) else { break };
            let (i, k) = (network.matrices.arcs[ik].from, network.matrices.arcs[ik].to);
            for j in (0..if early.is_some() { k } else { network.var_count() }).filter(|&j| j != i && j != k)
            {
                self.revise(network, [i, j, k], &values, false);
            }
            network.settle()?;
        }
        self.values = values;
        Ok(())
    }

    fn first_pass(&mut self, network: &mut BitNetwork, values: &mut Vec<u64>) -> Step {
        while network.next_narrowed().is_some() {}
        let n = network.var_count();
        for (i, j) in (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))) {
            values.clear();
            values.extend(network.domain(i));
            for k in (0..n).filter(|&k| k != i && k != j) {
                self.revise(network, [i, j, k], values, self.ordering);
            }
            network.settle()?;
        }
        Ok(())
    }

    /// A lost value takes all its pairs with it.
    fn queue_lost_values(&mut self, network: &mut BitNetwork) {
        while let Some(k) = network.narrowed.pop() {
            for (k_word, at) in network.matrices.domain(k).enumerate() {
                for c in ones(network.see(at)).map(|bit| 64 * k_word + bit) {
                    let matrices = &network.matrices;
                    let affected = self.reviser.served.as_deref().unwrap_or(matrices.bits());
                    for &ki in &matrices.leaving[k] {
                        for (word, at) in matrices.arcs[ki].row(c).enumerate() {
                            self.queue.push(ki ^ 1, word, affected[at] & matrices.bits()[at]);
                        }
                    }
                    network.work += network.var_count() as u64;
                }
            }
        }
    }

    /// Revises the pairs that some values of `i` form with `j`, against `k`.
    #[inline]
    fn revise(&mut self, network: &mut BitNetwork, [i, j, k]: [usize; 3], values: &[u64], early: bool) {
        let matrices = &network.matrices;
        let between = |x: usize, y: usize| matrices.leaving[x][y - usize::from(y > x)];
        let ij = between(i, j);
        let slot = self.slots[ij / 2] + k * matrices.sizes[i] * matrices.sizes[j];
        let path = Path { arcs: [ij, between(i, k), between(k, j)], slots: [slot, 0, 0] };
        let (forth, back, width) = (matrices.arcs[ij], matrices.arcs[ij ^ 1], matrices.domain(j).len());
        let queue = if early { &mut self.early } else { &mut self.queue };
        for (i_word, at) in matrices.domain(i).enumerate() {
            for a in ones(values[i_word] & network.domains[at]).map(|bit| 64 * i_word + bit) {
                for word in 0..width {
                    let lost = self.reviser.revise(network, &path, a, word);
                    if lost == 0 {
                        continue;
                    }
                    let served = self.reviser.served.as_deref();
                    queue.push(ij ^ 1, word, served.map_or(lost, |s| lost & s[forth.row(a).start + word]));
                    let served_a = |b: usize| {
                        let (at, bit) = back.place(64 * word + b, a);
                        served.is_none_or(|served| served[at] & bit != 0)
                    };
                    queue.push(ij, i_word, u64::from(ones(lost).any(served_a)) << (a % 64));
                }
            }
        }
    }
}

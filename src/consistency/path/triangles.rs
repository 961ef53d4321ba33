//! Path consistency within the triangles of a chordal graph: DPC (Dechter and Pearl 1988), and PPC+AP, ΔPPC
//! and σ-ΔPPC (Reeson 2016, §4.1 to §4.3), which differ in the order in which they visit the triangles.

use super::matrices::Matrices;
use super::network::{BitNetwork, Step};
use super::revise::{Path, Reviser, Supports};
use crate::consistency::agenda::Queue;
use crate::constraints::table::ones;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Schedule {
    /// DPC: along the elimination order, revising only the edge opposite the variable that goes first.
    Directional,
    /// PPC+AP: a queue of edges, each of which has all its triangles revised.
    Edges,
    /// ΔPPC: a queue of triangles.
    Triangles,
    /// σ-ΔPPC: along the elimination order and back, over the triangles that are flagged.
    Sweeps,
}

/// Of three variables, `k` is eliminated first.
struct Triangle {
    /// `i → j`, `i → k` and `k → j`.
    arcs: [u32; 3],
    /// Where the witnesses of the three edges start, one after the other.
    slot: usize,
}

pub struct Triangles {
    schedule: Schedule,
    reviser: Reviser,
    /// In the order of elimination.
    triangles: Vec<Triangle>,
    of_edge: Vec<Vec<u32>>,
    /// Edges or triangles, for the schedules with a queue.
    queue: Queue,
    /// A bit a triangle, for the others.
    flags: Vec<u64>,
}

impl Triangles {
    /// `order` is a perfect elimination order of the matrices' graph.
    pub fn new(matrices: &Matrices, order: &[usize], schedule: Schedule, supports: Supports) -> Self {
        let (mut triangles, mut of_edge) = (Vec::new(), vec![Vec::new(); matrices.arcs.len() / 2]);
        let (mut eliminated, mut slot) = (vec![false; order.len()], 0);
        for &k in order {
            eliminated[k] = true;
            let later: Vec<usize> = matrices.leaving[k]
                .iter()
                .copied()
                .filter(|&arc| !eliminated[matrices.arcs[arc].to])
                .collect();
            for (at, &ki) in later.iter().enumerate() {
                for &kj in &later[at + 1..] {
                    let ij = matrices.arc_between(matrices.arcs[ki].to, matrices.arcs[kj].to);
                    let arcs = [ij.expect("the graph is chordal"), ki ^ 1, kj];
                    // An edge that is only ever revised cannot make the triangle inconsistent.
                    let read = &arcs[usize::from(schedule == Schedule::Directional)..];
                    read.iter().for_each(|arc| of_edge[arc / 2].push(triangles.len() as u32));
                    triangles.push(Triangle { arcs: arcs.map(|arc| arc as u32), slot });
                    slot += arcs.iter().map(|&arc| pair_count(matrices, arc)).sum::<usize>();
                }
            }
        }
        Self {
            schedule,
            reviser: Reviser::new(supports, slot, None),
            queue: Queue::new(triangles.len().max(of_edge.len())),
            flags: vec![0; triangles.len().div_ceil(64)],
            triangles,
            of_edge,
        }
    }

    pub fn enforce(&mut self, network: &mut BitNetwork) -> Step {
        self.queue.clear();
        self.flags.fill(0);
        while let Some(edge) = network.imported.pop() {
            self.wake(edge, None);
        }
        self.settle(network)?;
        match self.schedule {
            Schedule::Edges => {
                while let Some(edge) = self.queue.pop() {
                    for at in 0..self.of_edge[edge].len() {
                        self.revise(network, self.of_edge[edge][at] as usize)?;
                    }
                }
            }
            Schedule::Triangles => {
                while let Some(triangle) = self.queue.pop() {
                    self.revise(network, triangle)?;
                }
            }
            Schedule::Directional => while self.sweep(network, true)? {},
            Schedule::Sweeps => while self.sweep(network, true)? && self.sweep(network, false)? {},
        }
        Ok(())
    }

    /// Revises the flagged triangles, those flagged on the way included. Tells whether there was any.
    fn sweep(&mut self, network: &mut BitNetwork, forward: bool) -> Step<bool> {
        let (words, mut any) = (self.flags.len(), false);
        network.work += words as u64;
        for word in (0..words).map(|word| if forward { word } else { words - 1 - word }) {
            let mut ahead = u64::MAX;
            while self.flags[word] & ahead != 0 {
                let flagged = self.flags[word] & ahead;
                let bit = if forward { flagged.trailing_zeros() } else { flagged.ilog2() };
                ahead = if forward { u64::MAX << bit << 1 } else { (1 << bit) - 1 };
                self.flags[word] &= !(1 << bit);
                self.revise(network, 64 * word + bit as usize)?;
                any = true;
            }
        }
        Ok(any)
    }

    /// One round leaves a triangle consistent, as a pair that goes was in no triple.
    fn revise(&mut self, network: &mut BitNetwork, triangle: usize) -> Step {
        let Triangle { arcs, slot } = self.triangles[triangle];
        let [ij, ik, kj] = arcs.map(|arc| arc as usize);
        let of_ik = slot + pair_count(&network.matrices, ij);
        let of_kj = of_ik + pair_count(&network.matrices, ik);
        let paths = [
            Path { arcs: [ij, ik, kj], slots: [slot, of_ik, of_kj] },
            Path { arcs: [ik, ij, kj ^ 1], slots: [of_ik, slot, of_kj] },
            Path { arcs: [kj, ik ^ 1, ij], slots: [of_kj, of_ik, slot] },
        ];
        for path in &paths[..if self.schedule == Schedule::Directional { 1 } else { 3 }] {
            let (arc, mut lost) = (network.matrices.arcs[path.arcs[0]], 0);
            let width = network.matrices.domain(arc.to).len();
            for (i_word, at) in network.matrices.domain(arc.from).enumerate() {
                for a in ones(network.domains[at]).map(|bit| 64 * i_word + bit) {
                    (0..width).for_each(|word| lost |= self.reviser.revise(network, path, a, word));
                }
            }
            if lost != 0 {
                self.wake(path.arcs[0] / 2, Some(triangle));
            }
        }
        self.settle(network)
    }

    /// A variable that loses values loses pairs on all its edges.
    fn settle(&mut self, network: &mut BitNetwork) -> Step {
        network.settle()?;
        while let Some(x) = network.next_narrowed() {
            for &arc in &network.matrices.leaving[x] {
                network.work += self.of_edge[arc / 2].len() as u64;
                self.wake(arc / 2, None);
            }
        }
        Ok(())
    }

    fn wake(&mut self, edge: usize, except: Option<usize>) {
        let others = self.of_edge[edge].iter().map(|&t| t as usize).filter(|&t| Some(t) != except);
        match self.schedule {
            Schedule::Edges => self.queue.push(edge),
            Schedule::Triangles => others.for_each(|t| self.queue.push(t)),
            Schedule::Directional | Schedule::Sweeps => {
                others.for_each(|t| self.flags[t / 64] |= 1 << (t % 64))
            }
        }
    }
}

fn pair_count(matrices: &Matrices, arc: usize) -> usize {
    matrices.sizes[matrices.arcs[arc].from] * matrices.sizes[matrices.arcs[arc].to]
}

//! The connected sets of m vertices, each once (Wernicke 2006).

use crate::consistency::Setup;
use crate::consistency::graphs::Graph;
use crate::consistency::setup::TooLarge;

/// A component of 2 to `m` vertices counts as one set.
pub fn connected(graph: &Graph, m: usize, setup: &mut Setup) -> Result<Vec<Box<[usize]>>, TooLarge> {
    let mut walk =
        Walk { graph, m, chosen: Vec::new(), is_near: vec![false; graph.len()], found: Vec::new() };
    for component in graph.components() {
        if component.len() <= m {
            walk.found.extend((component.len() > 1).then(|| component.into()));
            continue;
        }
        for &first in &component {
            // It stays near, so that no later set has it.
            walk.is_near[first] = true;
            walk.extend(first, &[], setup)?;
        }
    }
    Ok(walk.found)
}

struct Walk<'a> {
    graph: &'a Graph,
    m: usize,
    chosen: Vec<usize>,
    /// By vertex: it is chosen, or next to one that is.
    is_near: Vec<bool>,
    found: Vec<Box<[usize]>>,
}

impl Walk<'_> {
    /// Chooses `v`, and goes on with `candidates` and the neighbours that only `v` brings.
    fn extend(&mut self, v: usize, candidates: &[usize], setup: &mut Setup) -> Result<(), TooLarge> {
        // Charging for the smaller sets too bounds the time that dead ends take.
        setup.reserve(64 + 12 * self.chosen.len() as u64)?;
        self.chosen.push(v);
        if self.chosen.len() == self.m {
            self.found.push(self.chosen[..].into());
        } else {
            let mut next = candidates.to_vec();
            let fresh = |&&u: &&usize| !std::mem::replace(&mut self.is_near[u], true);
            next.extend(self.graph.neighbours(v).iter().filter(fresh));
            for at in 0..next.len() {
                self.extend(next[at], &next[..at], setup)?;
            }
            next[candidates.len()..].iter().for_each(|&u| self.is_near[u] = false);
        }
        self.chosen.pop();
        Ok(())
    }
}

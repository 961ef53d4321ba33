//! Dual consistency (Lecoutre, Cardon and Vion 2007; Reeson 2016, §2.8.6 and §2.8.7): a pair stays if fixing
//! either value and restoring arc consistency leaves the other.
//!
//! sCDC1 keeps to the edges that the model has. sDC2 works on the complete graph, where it reaches strong path
//! consistency, and where a value's rows hold the outcome of its last test, from which the next goes on.

use super::network::{BitNetwork, Halt, Step};

pub struct Singleton {
    /// sDC2 rather than sCDC1.
    resumes: bool,
    /// By variable: the turn in which its domain or one of its edges last changed.
    modified: Vec<u64>,
    /// By variable: the turn in which its values were last tested, or 0 for never.
    tested: Vec<u64>,
    /// The domains outside the test.
    outside: Vec<u64>,
}

impl Singleton {
    pub fn new(vars: usize, resumes: bool) -> Self {
        Self { resumes, modified: vec![0; vars], tested: vec![0; vars], outside: Vec::new() }
    }

    /// Takes the variables in turn until a whole round changes nothing.
    pub fn enforce(&mut self, network: &mut BitNetwork, afresh: bool) -> Step {
        let (n, mut turn) = (network.var_count(), 2);
        self.modified.fill(0);
        self.tested.fill(u64::from(!afresh));
        while let Some(edge) = network.imported.pop() {
            let arc = network.matrices.arcs[2 * edge];
            (self.modified[arc.from], self.modified[arc.to]) = (turn, turn);
        }
        self.settle(network, turn)?;
        let mut left = if self.modified.contains(&turn) { n } else { 0 };
        for x in (0..n).cycle() {
            if left == 0 {
                break;
            }
            turn += 1;
            // What the tests of a variable remove is in none of their own outcomes.
            left = if self.test_values(network, x, turn)? { n - 1 } else { left - 1 };
            self.tested[x] = turn;
            self.settle(network, turn)?;
        }
        Ok(())
    }

    fn settle(&mut self, network: &mut BitNetwork, turn: u64) -> Step {
        network.settle()?;
        while let Some(x) = network.next_narrowed() {
            self.modified[x] = turn;
        }
        Ok(())
    }

    /// Tells whether anything was removed.
    fn test_values(&mut self, network: &mut BitNetwork, x: usize, turn: u64) -> Step<bool> {
        if network.domain(x).iter().map(|word| word.count_ones()).sum::<u32>() == 1 {
            return Ok(false);
        }
        let (mut next, mut changed) = (0, false);
        while let Some(a) = network.next_value(x, next) {
            next = a + 1;
            self.outside.clone_from(&network.domains);
            let outcome = self.assume(network, x, a);
            std::mem::swap(&mut self.outside, &mut network.domains);
            network.work += network.domains.len() as u64;
            network.narrowed.clear();
            network.unsettled.clear();
            match outcome {
                Ok(()) => changed |= self.keep_partners(network, x, a, turn),
                Err(Halt::Wipeout) => {
                    network.remove(x, a)?;
                    changed = true;
                }
                Err(halt) => return Err(halt),
            }
            self.settle(network, turn)?;
        }
        Ok(changed)
    }

    fn assume(&self, network: &mut BitNetwork, x: usize, a: usize) -> Step {
        let words = network.matrices.domain(x);
        network.domains[words.clone()].fill(0);
        network.domains[words.start + a / 64] = 1 << (a % 64);
        if !self.resumes || self.tested[x] == 0 {
            network.unsettled.push(x);
            return network.settle();
        }
        for &arc in &network.matrices.constraining[x] {
            let arc = network.matrices.arcs[arc];
            for (at, partners) in network.matrices.domain(arc.to).zip(arc.row(a)) {
                network.domains[at] &= network.matrices.bits()[partners];
            }
        }
        for y in (0..network.var_count()).filter(|&y| y != x && self.modified[y] > self.tested[x]) {
            network.unsettled.push(y);
        }
        network.settle()
    }

    /// Leaves `a` only the partners that its test has left, which are in `outside` by now.
    fn keep_partners(&mut self, network: &mut BitNetwork, x: usize, a: usize, turn: u64) -> bool {
        let mut changed = false;
        for at in 0..network.matrices.leaving[x].len() {
            let xy = network.matrices.leaving[x][at];
            let arc = network.matrices.arcs[xy];
            for (word, (at, row)) in network.matrices.domain(arc.to).zip(arc.row(a)).enumerate() {
                let lost = network.matrices.bits()[row] & network.domains[at] & !self.outside[at];
                if lost != 0 {
                    network.forbid(xy, a, word, lost);
                    (self.modified[x], self.modified[arc.to], changed) = (turn, turn, true);
                }
            }
        }
        changed
    }
}

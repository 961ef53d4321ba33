//! Chooses among algorithms by a multi-armed bandit for each depth (Balafrej et al. 2015): UCB1, with a
//! reward for keeping the work in the node's whole subtree low.

use super::subtrees::Subtrees;
use crate::consistency::{Algorithm, Built, Context, Run, Setup, Spec};

#[derive(Clone, Copy, Default)]
struct Arm {
    pulls: f64,
    /// The sum of the logarithms of its subtrees' work, which has a heavy tail.
    cost: f64,
}

struct Pull {
    level: usize,
    arm: usize,
    start: u64,
}

struct Bandit {
    algorithms: Vec<Box<dyn Algorithm>>,
    /// By level and algorithm.
    arms: Vec<Vec<Arm>>,
    pulls: Subtrees<Pull>,
}

pub fn build(setup: &mut Setup, spec: &Spec) -> Built {
    Ok(Box::new(Bandit {
        algorithms: super::children(setup, spec),
        arms: Vec::new(),
        pulls: Subtrees::new(setup),
    }))
}

/// The arm with the lowest bound on its cost. One that was never pulled has none.
fn choose(arms: &[Arm]) -> usize {
    let total: f64 = arms.iter().map(|arm| arm.pulls).sum();
    let bound = |&Arm { pulls, cost }: &Arm| {
        if pulls == 0.0 { f64::MIN } else { cost / pulls - (2.0 * total.ln() / pulls).sqrt() }
    };
    (0..arms.len()).min_by(|&a, &b| bound(&arms[a]).total_cmp(&bound(&arms[b]))).unwrap_or(0)
}

impl Algorithm for Bandit {
    fn enforce(&mut self, cx: &mut Context) -> Run {
        let (level, now) = (cx.store.level() as usize, self.pulls.effort(cx) + cx.shared.counts.work);
        while let Some(pull) = self.pulls.close(cx) {
            let arm = &mut self.arms[pull.level][pull.arm];
            *arm = Arm { pulls: arm.pulls + 1.0, cost: arm.cost + ((now - pull.start) as f64).ln_1p() };
        }
        if self.arms.len() <= level {
            self.arms.resize(level + 1, vec![Arm::default(); self.algorithms.len()]);
        }
        // A level keeps its arm until it is undone.
        let arm =
            self.pulls.last().filter(|pull| pull.level == level).map(|pull| pull.arm).unwrap_or_else(|| {
                let arm = choose(&self.arms[level]);
                self.pulls.open(cx, Pull { level, arm, start: now });
                arm
            });
        self.algorithms[arm].enforce(cx)
    }

    fn maintain(&mut self, cx: &mut Context) -> Run {
        super::maintain_all(&mut self.algorithms, cx)
    }
}

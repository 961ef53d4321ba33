//! Shares work between strategies by the progress that each makes (after Correia 2010, §11.4.2).
//!
//! Every arm keeps a base share, so none starves and a complete one stays complete. An arm that has lately
//! made progress gets more, the more so the more it gained for its work.

/// What a turn achieved.
#[derive(Clone, Copy, Default)]
pub struct Reward {
    /// In units that all arms have in common.
    pub gain: f64,
    /// 1 for a success that is reason enough to try again soon.
    pub success: f64,
    /// A new base share, from an arm that can judge its own worth.
    pub base_share: Option<f64>,
}

struct Arm<T> {
    strategy: T,
    base: f64,
    share: f64,
    /// The virtual time up to which it has had its share.
    served: f64,
    /// The work of its last turn.
    last_work: Option<f64>,
    /// Sums over its recent turns.
    work: f64,
    reward: Reward,
}

pub struct Bandit<T> {
    arms: Vec<Arm<T>>,
    current: usize,
    total_work: f64,
    turns: f64,
    /// The virtual time.
    now: f64,
}

/// The share that success adds; base shares add up to about 1.
const BOOST: f64 = 1.5;
/// An arm forgets a success over this part of all the work so far, spent by itself.
const MEMORY: f64 = 0.04;
const LEAST_MEMORY: f64 = 2e5;

impl<T> Bandit<T> {
    /// Strategies with their base shares; those without one are left out. The first has the first turn.
    pub fn new(arms: impl IntoIterator<Item = (T, f64)>) -> Self {
        let arm = |(strategy, base): (T, f64)| Arm {
            strategy,
            base,
            share: base,
            served: 0.0,
            last_work: None,
            work: 1.0,
            reward: Reward::default(),
        };
        let arms = arms.into_iter().filter(|arm| arm.1 > 0.0).map(arm).collect();
        Self { arms, current: 0, total_work: 0.0, turns: 0.0, now: 0.0 }
    }

    pub fn current(&mut self) -> &mut T {
        &mut self.arms[self.current].strategy
    }

    /// Ends the current arm's turn.
    pub fn settle(&mut self, work: u64, reward: Reward) {
        let work = work as f64 + 1.0;
        self.total_work += work;
        self.turns += 1.0;
        // No `exp`: its last digit may differ between platforms, and a seed is to fix the run.
        let kept = 1.0 / (1.0 + work / (MEMORY * self.total_work).max(LEAST_MEMORY));
        let arm = &mut self.arms[self.current];
        arm.base = reward.base_share.unwrap_or(arm.base);
        arm.work = arm.work * kept + work;
        arm.reward.gain = arm.reward.gain * kept + reward.gain;
        arm.reward.success = (arm.reward.success * kept + reward.success).min(2.0);

        let rate = |arm: &Arm<T>| arm.reward.gain / arm.work;
        let best = self.arms.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let arm = &mut self.arms[self.current];
        arm.share = arm.base + BOOST * arm.reward.success.min(1.0) * (rate(arm) / best).sqrt();
        arm.served += work / arm.share;
        arm.last_work = Some(work);
    }

    /// Starts the turn of the arm whose share would first pay for it, so a rare arm waits long for a dear turn.
    /// If none is available, the current one goes on.
    pub fn choose(&mut self, is_available: impl Fn(&T) -> bool) -> &mut T {
        let usual = self.total_work / self.turns.max(1.0);
        let mut first = (f64::INFINITY, self.current);
        for (i, arm) in self.arms.iter_mut().enumerate() {
            let paid = arm.served + arm.last_work.unwrap_or(usual) / arm.share;
            if !is_available(&arm.strategy) {
                // Sitting out saves up no turns.
                arm.served = arm.served.max(self.now);
            } else if paid < first.0 {
                first = (paid, i);
            }
        }
        self.current = first.1;
        self.now = self.now.max(self.arms[self.current].served);
        self.current()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn turns(bases: [f64; 3], successful: Option<usize>) -> [u32; 3] {
        let (mut bandit, mut turns) = (Bandit::new((0..3).zip(bases)), [0; 3]);
        for _ in 0..1000 {
            let arm = *bandit.choose(|_| true);
            turns[arm] += 1;
            let success = f64::from(Some(arm) == successful);
            bandit.settle(100_000, Reward { gain: success, success, base_share: None });
        }
        turns
    }

    #[test]
    fn without_progress_work_follows_the_base_shares() {
        let [a, b, c] = turns([0.75, 0.25, 0.0], None);
        assert!(a.abs_diff(750) < 5 && b.abs_diff(250) < 5 && c == 0, "{a} {b} {c}");
    }

    #[test]
    fn progress_wins_most_of_the_work_but_not_all() {
        let [a, b, c] = turns([0.6, 0.3, 0.1], Some(2));
        assert!(c > a + b && b > 50, "{a} {b} {c}");
    }
}

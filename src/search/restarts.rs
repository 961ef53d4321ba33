//! The number of failures from each restart to the next.

use crate::model::Restarts;

pub struct Cutoffs {
    policy: Restarts,
    count: u64,
}

impl Cutoffs {
    pub fn new(policy: Restarts) -> Self {
        Self { policy, count: 0 }
    }

    pub fn next(&mut self) -> u64 {
        self.count += 1;
        let cutoff = match self.policy {
            Restarts::Never => u64::MAX,
            Restarts::Constant(scale) => scale,
            Restarts::Linear(scale) => scale.saturating_mul(self.count),
            Restarts::Luby(scale) => scale.saturating_mul(luby(self.count)),
            Restarts::Geometric { base, scale } => (scale as f64 * base.powf((self.count - 1) as f64)) as u64,
        };
        cutoff.max(1)
    }
}

/// The `i`th term, from 1, of 1, 1, 2, 1, 1, 2, 4, … (Luby, Sinclair and Zuckerman 1993).
fn luby(mut i: u64) -> u64 {
    while !(i + 1).is_power_of_two() {
        i -= (1 << i.ilog2()) - 1;
    }
    i.div_ceil(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_policy_gives_its_sequence() {
        let first = |policy| {
            let mut cutoffs = Cutoffs::new(policy);
            [(); 8].map(|()| cutoffs.next())
        };
        assert_eq!(first(Restarts::Luby(3)), [3, 3, 6, 3, 3, 6, 12, 3]);
        assert_eq!(first(Restarts::Linear(2)), [2, 4, 6, 8, 10, 12, 14, 16]);
        assert_eq!(first(Restarts::Geometric { base: 2.0, scale: 1 }), [1, 2, 4, 8, 16, 32, 64, 128]);
        assert_eq!(first(Restarts::Constant(0)), [1; 8]);
    }
}

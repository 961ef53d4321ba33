//! Whether a proof is in sight, judged by the pace at which the bound rises.

/// The proof is in sight if this many times the recent rise of the bound would close the gap.
const RISES: u64 = 2;

#[derive(Default)]
pub struct Outlook {
    /// The work and the bound at two past moments. The second had at least twice the work of the first.
    marks: [(u64, Option<i64>); 2],
}

impl Outlook {
    /// `work` is all that the search has done, and never falls.
    pub fn is_proof_in_sight(&mut self, work: u64, bound: Option<i64>, best: Option<i64>) -> bool {
        if work >= self.marks[1].0.saturating_mul(2) {
            self.marks = [self.marks[1], (work, bound)];
        }
        let (Some(earlier), Some(bound), Some(best)) = (self.marks[0].1, bound, best) else { return false };
        best.abs_diff(bound) <= bound.abs_diff(earlier).saturating_mul(RISES)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdicts(bound_at: fn(u64) -> i64) -> Vec<bool> {
        let mut outlook = Outlook::default();
        (1..=100).map(|work| outlook.is_proof_in_sight(work, Some(bound_at(work)), Some(100))).collect()
    }

    #[test]
    fn a_steady_rise_brings_the_proof_in_sight() {
        let verdicts = verdicts(|work| work as i64);
        assert!(!verdicts[..20].contains(&true) && !verdicts[60..].contains(&false));
    }

    #[test]
    fn an_early_leap_is_forgotten() {
        let verdicts = verdicts(|work| if work < 5 { 0 } else { 90 });
        assert!(verdicts[5] && !verdicts[20..].contains(&true));
    }
}

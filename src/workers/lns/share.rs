//! How much work sub-models have earned beside the tree search of their thread.
//!
//! They get none at first, then a small share, and a large one while they improve on the best solution. That share grows
//! as the run goes on: a proof that comes soon should not wait, and one that has not come by then may never.

use crate::shared::SharedState;
use crate::tuning::Tuning;
use crate::workers::Allowance;

pub struct Earnings {
    tuning: Tuning,
    /// The work that it has done, and that which it had done when it last gained something.
    pub work: u64,
    gained_at: Option<u64>,
    allowance: Allowance,
    /// What setting it up is taken to cost.
    pub overhead: u64,
}

impl Earnings {
    pub fn new(tuning: Tuning, overhead: u64) -> Self {
        Self { tuning, work: 0, gained_at: None, allowance: Allowance::default(), overhead }
    }

    pub fn note_gain(&mut self) {
        self.gained_at = Some(self.work);
    }

    /// Its part of all the work that the two have done, and of what it is due. It saves up nothing while it has
    /// nothing to start from.
    pub fn share(&mut self, main_work: u64, can_start: bool, shared: &SharedState) -> f64 {
        let Tuning {
            sub_model_ratios: (least, most),
            sub_model_ramp_work,
            sub_model_delay,
            sub_model_work,
            ..
        } = self.tuning;
        let ramp = (main_work as f64 / sub_model_ramp_work as f64).min(1.0).powi(2);
        let trial = 100 * sub_model_work + 4 * self.overhead;
        let ratio = match self.gained_at {
            _ if main_work < sub_model_delay || !can_start => 0.0,
            // Fewer violations are not yet a solution.
            Some(_) if shared.best_cost().is_none() => least + ramp * most / 12.0,
            Some(work) if self.work < 2 * work + trial => 4.0 * least + ramp * most,
            Some(_) if shared.is_tree_search_ahead() => least + ramp * most / 12.0,
            Some(_) => least + ramp * most / 4.0,
            None if self.work < trial => least + ramp * most / 4.0,
            None => least + ramp * least * 2.0,
        };
        self.allowance.share(ratio, main_work)
    }
}

//! How much work local search has earned beside the tree search of its thread.
//!
//! It always gets a small share. Once it has improved on the best solution it gets more, the sooner after its last
//! improvement, and that share grows as the run goes on: a proof that comes soon should not wait, and one that has not
//! come by then may never.

use crate::shared::SharedState;
use crate::tuning::Tuning;
use crate::workers::{Allowance, Demand};

pub struct Earnings {
    tuning: Tuning,
    /// The work that it has done, and that which it had done when it last improved on the best solution.
    pub work: u64,
    improved_at: Option<u64>,
    /// Another worker has the best solution.
    pub is_overtaken: bool,
    allowance: Allowance,
    /// What setting it up is taken to cost.
    pub overhead: u64,
}

impl Earnings {
    /// From the number of the model's variables and constraints, and of the places that the former have in the latter.
    pub fn new(tuning: Tuning, size: u64, places: u64) -> Self {
        let overhead = tuning.lowering_work + tuning.lowering_work_per_item * (size + places / 8);
        Self {
            tuning,
            work: 0,
            improved_at: None,
            is_overtaken: false,
            allowance: Allowance::default(),
            overhead,
        }
    }

    pub fn note_improvement(&mut self) {
        (self.improved_at, self.is_overtaken) = (Some(self.work), false);
    }

    /// A worker that `is_awaited` gets the next turn, whatever it has earned.
    pub fn demand(&mut self, is_awaited: bool, main_work: u64, shared: &SharedState) -> Demand {
        let share = if is_awaited { 1.0 } else { self.share(main_work, shared.is_tree_search_ahead()) };
        Demand { share, overhead: self.overhead }
    }

    /// Its part of all the work that the two have done, and of what it is due.
    fn share(&mut self, main_work: u64, is_tree_ahead: bool) -> f64 {
        let Tuning {
            local_search_ratios: (least, most), local_search_patience, local_search_ramp_work, ..
        } = self.tuning;
        let patience = if self.is_overtaken { local_search_patience / 8 } else { local_search_patience };
        let ramp = (main_work as f64 / local_search_ramp_work as f64).min(1.0).powi(2);
        let ratio = match self.improved_at {
            // It is still on its way down.
            Some(work) if self.work < 2 * work && !self.is_overtaken => 12.0 * least + ramp * most,
            Some(work) if self.work < patience * (work + self.overhead) => 4.0 * least + ramp * most,
            // It suits the model, and its next gain may need a longer run than it has had.
            Some(_) if is_tree_ahead => least + ramp * most / 9.0,
            Some(_) => least + ramp * most / 3.0,
            // Setting it up for a large model is dear, and must not put its first run off for long.
            None if self.work < 2 * self.overhead => 2.0 * least + ramp * most / 4.0,
            // It may need longer runs than a small share pays for.
            None if is_tree_ahead => least + self.tuning.trial_ratio(main_work),
            // Its first runs, and its search for a first solution.
            None if self.work < 8 * self.overhead || !self.is_overtaken => least * (2.0 + 2.0 * ramp),
            None => least,
        };
        // An easy problem is over before it starts.
        let ratio = if main_work < self.tuning.local_search_delay { 0.0 } else { ratio };
        self.allowance.share(ratio, main_work)
    }
}

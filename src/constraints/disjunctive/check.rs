//! The meaning of `disjunctive`, checked in order of time since there may be thousands of tasks.

use super::Disjunctive;
use crate::model::{Check, Solution};

impl Check for Disjunctive {
    fn holds(&self, solution: &Solution) -> bool {
        let mut intervals: Vec<_> = self.tasks.iter().filter_map(|task| task.interval(solution)).collect();
        intervals.retain(|(start, end)| self.strict || start < end);
        intervals.sort_unstable();
        self.tasks.iter().all(|task| task.has_valid_duration(solution))
            && intervals.windows(2).all(|pair| pair[0].1 <= pair[1].0)
    }
}

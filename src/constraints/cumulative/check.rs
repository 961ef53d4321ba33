//! The meaning of `cumulative`, checked in order of time since there may be thousands of tasks.

use super::Cumulative;
use crate::model::{Check, Solution, VarId};

impl Check for Cumulative {
    fn holds(&self, solution: &Solution) -> bool {
        let value = |x: VarId| i128::from(solution[x]);
        let mut changes = Vec::new();
        for (task, &demand) in self.tasks.iter().zip(&self.demands) {
            if let Some((start, end)) = task.interval(solution) {
                changes.extend([(start, value(demand)), (end, -value(demand))]);
            }
        }
        // At each time, releases come before claims.
        changes.sort_unstable();
        let (mut used, mut peak) = (0, 0);
        for (_, change) in changes {
            used += change;
            peak = peak.max(used);
        }
        self.tasks.iter().all(|task| task.has_valid_duration(solution))
            && self.demands.iter().all(|&demand| value(demand) >= 0)
            && (self.tasks.is_empty() || peak <= value(self.capacity))
    }
}

//! The meaning of `global_cardinality`.

use super::{GlobalCardinality, GlobalCardinalityLowUp};
use crate::constraints::count::Totals;
use crate::model::{Check, Solution};

impl Check for GlobalCardinality {
    fn holds(&self, solution: &Solution) -> bool {
        let occurrences = Totals::new(self.vars.iter().map(|&x| (x, 1)), solution);
        self.counts.iter().all(|&(value, count)| occurrences.of(value) == i128::from(solution[count]))
    }
}

impl Check for GlobalCardinalityLowUp {
    fn holds(&self, solution: &Solution) -> bool {
        let occurrences = Totals::new(self.vars.iter().map(|&x| (x, 1)), solution);
        self.limits
            .iter()
            .all(|&(value, (min, max))| (i128::from(min)..=i128::from(max)).contains(&occurrences.of(value)))
    }
}

//! The meaning of `sliding_sum`.

use super::SlidingSum;
use crate::model::{Check, Solution};

impl Check for SlidingSum {
    fn holds(&self, solution: &Solution) -> bool {
        let mut prefixes = vec![0];
        for &x in &self.vars {
            prefixes.push(prefixes[prefixes.len() - 1] + i128::from(solution[x]));
        }
        let ends = prefixes.iter().skip(usize::try_from(self.window).unwrap_or(usize::MAX));
        prefixes
            .iter()
            .zip(ends)
            .all(|(start, end)| (self.low.into()..=self.up.into()).contains(&(end - start)))
    }
}

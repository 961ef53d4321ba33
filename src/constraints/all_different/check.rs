//! The meaning of `all_different`.

use super::AllDifferent;
use crate::model::{Check, Solution};

impl Check for AllDifferent {
    fn holds(&self, solution: &Solution) -> bool {
        let values = self.vars.iter().map(|&x| solution[x]);
        are_distinct(values.filter(|&value| !self.except.contains(value)).collect())
    }
}

pub fn are_distinct<T: Ord>(mut items: Vec<T>) -> bool {
    items.sort_unstable();
    items.windows(2).all(|pair| pair[0] != pair[1])
}

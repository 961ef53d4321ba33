//! The meaning of `arg_max` and `arg_min`.

use super::ArgMax;
use crate::model::{Check, Solution};

impl Check for ArgMax {
    fn holds(&self, solution: &Solution) -> bool {
        let values: Vec<i64> = self.array.iter().map(|&x| solution[x]).collect();
        let extreme = if self.greatest { values.iter().max() } else { values.iter().min() };
        let position = values.iter().position(|value| Some(value) == extreme);
        position.is_some_and(|position| self.first + position as i64 == solution[self.index])
    }
}

//! The meaning of `table`.

use super::Table;
use crate::model::{Check, Solution};

impl Check for Table {
    fn holds(&self, solution: &Solution) -> bool {
        let values: Vec<i64> = self.vars.iter().map(|&x| solution[x]).collect();
        self.tuples.chunks(values.len()).any(|tuple| tuple[0] == values[0] && tuple == values)
    }
}

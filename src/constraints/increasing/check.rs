//! The meaning of `increasing`.

use super::Increasing;
use crate::model::{Check, Solution};

impl Check for Increasing {
    fn holds(&self, solution: &Solution) -> bool {
        self.vars.iter().map(|&x| solution[x]).is_sorted()
    }
}

//! The meaning of `nvalue`.

use super::NValue;
use crate::constraints::count::Totals;
use crate::model::{Check, Solution};

impl Check for NValue {
    fn holds(&self, solution: &Solution) -> bool {
        Totals::new(self.vars.iter().map(|&x| (x, 1)), solution).0.len() as i64 == solution[self.count]
    }
}

//! The meaning of lexicographic order.

use super::Lex;
use crate::model::{Check, Solution, VarId};

impl Check for Lex {
    fn holds(&self, solution: &Solution) -> bool {
        let values_of = |vars: &[VarId]| vars.iter().map(|&x| solution[x]).collect::<Vec<i64>>();
        let (x, y) = (values_of(&self.x), values_of(&self.y));
        if self.strict { x < y } else { x <= y }
    }
}

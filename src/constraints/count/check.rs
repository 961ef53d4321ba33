//! The meaning of `count` and `among`.

use super::{Among, Count};
use crate::HashMap;
use crate::model::{Check, Solution, VarId};

impl Check for Count {
    fn holds(&self, solution: &Solution) -> bool {
        self.vars.iter().filter(|&&x| solution[x] == solution[self.value]).count() as i64
            == solution[self.count]
    }
}

impl Check for Among {
    fn holds(&self, solution: &Solution) -> bool {
        self.vars.iter().filter(|&&x| self.values.contains(solution[x])).count() as i64
            == solution[self.count]
    }
}

/// For each value that is taken, the weight of the variables that take it.
pub struct Totals(pub HashMap<i64, i128>);

impl Totals {
    pub fn new(items: impl Iterator<Item = (VarId, i64)>, solution: &Solution) -> Self {
        let mut totals = HashMap::default();
        items.for_each(|(x, weight)| *totals.entry(solution[x]).or_default() += i128::from(weight));
        Self(totals)
    }

    pub fn of(&self, value: i64) -> i128 {
        self.0.get(&value).copied().unwrap_or(0)
    }
}

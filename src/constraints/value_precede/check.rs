//! The meaning of the precedence chains.

use super::{SeqPrecede, ValuePrecede};
use crate::model::{Check, Solution};

impl Check for ValuePrecede {
    fn holds(&self, solution: &Solution) -> bool {
        let first = |value: i64| self.vars.iter().position(|&x| solution[x] == value);
        self.values.windows(2).all(|pair| {
            first(pair[1]).is_none_or(|later| first(pair[0]).is_some_and(|earlier| earlier < later))
        })
    }
}

impl Check for SeqPrecede {
    fn holds(&self, solution: &Solution) -> bool {
        let step = |highest: i64, value: i64| (value <= highest + 1).then(|| highest.max(value));
        self.vars.iter().map(|&x| solution[x]).try_fold(0, step).is_some()
    }
}

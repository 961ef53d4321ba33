//! The meaning of `span`.

use super::Span;
use crate::model::{Check, Solution};

impl Check for Span {
    fn holds(&self, solution: &Solution) -> bool {
        let [start, duration, present] =
            [self.start, self.duration, self.present].map(|x| i128::from(solution[x]));
        let intervals = self.parts.iter().filter_map(|part| part.interval(solution));
        match intervals.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
            Some(covered) => present == 1 && covered == (start, start + duration),
            None => present == 0 && duration == 0,
        }
    }
}

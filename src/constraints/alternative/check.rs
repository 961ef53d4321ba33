//! The meaning of `alternative`.

use super::Alternative;
use crate::model::{Check, Solution};

impl Check for Alternative {
    fn holds(&self, solution: &Solution) -> bool {
        let [start, duration, present] =
            [self.start, self.duration, self.present].map(|x| i128::from(solution[x]));
        let mut chosen = self.options.iter().filter_map(|option| option.interval(solution));
        match chosen.next() {
            Some(interval) => {
                present == 1 && interval == (start, start + duration) && chosen.next().is_none()
            }
            None => present == 0 && duration == 0,
        }
    }
}

//! Posts `alternative` as a count of the options, and ties the start and the duration to those of the chosen one.

use super::Alternative;
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::Atom;
use crate::model::{Comparison, Strength};
use crate::views::IntVar;

impl Post for Alternative {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let task = cx.covering_interval(self.start, self.duration, self.present)?;
        let options = cx.intervals(&self.options);
        let mut count = vec![(-1, cx.indicator(task.present))];
        count.extend(options.iter().map(|option| (1, cx.indicator(option.present))));
        cx.linear(count, Comparison::Eq, 0, Reification::ALWAYS)?;
        cx.chosen_value(task.present, task.start, options.iter().map(|it| (it.present, it.start)).collect())?;
        cx.chosen_value(
            task.present,
            task.duration,
            options.iter().map(|it| (it.present, it.duration)).collect(),
        )
    }
}

impl Poster {
    /// `x` equals the value that is chosen, and so stays within the bounds of those that still can be. The condition
    /// holds exactly if one is chosen.
    fn chosen_value(&mut self, condition: Atom, x: IntVar, values: Box<[(Atom, IntVar)]>) -> Posted {
        for &(is_chosen, y) in &values {
            self.linear([(1, x), (-1, y)], Comparison::Eq, 0, Reification::only_if(is_chosen))?;
        }
        self.at_least_some(condition, -x, values.iter().map(|&(is_chosen, y)| (is_chosen, -y)).collect())?;
        self.at_least_some(condition, x, values)
    }
}

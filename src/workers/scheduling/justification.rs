//! Forward-backward improvement (Li and Willis 1992; Valls, Ballestín and Quintanilla 2005).
//!
//! All tasks move as late as they can without raising the cost, and then as early as they can. That closes gaps which
//! neither pass would close alone. The backward pass is serial generation on the schedule with time reversed.

use std::borrow::Cow;

use super::serial::{Generator, Plan, Rules};
use crate::analysis::schedule::Schedule;

pub struct Justifier {
    backward: Generator<'static>,
    releases: Vec<i64>,
}

impl Justifier {
    pub fn new(schedule: &Schedule) -> Self {
        Self { backward: Generator::new(Cow::Owned(reversed(schedule))), releases: Vec::new() }
    }

    pub fn work(&self) -> u64 {
        self.backward.work()
    }

    /// The plan has been generated.
    pub fn improve(&mut self, plan: &mut Plan, forward: &mut Generator) {
        let mut moved = plan.clone();
        reverse(&mut moved, &forward.schedule);
        let horizon = moved.starts.iter().copied().min().unwrap_or(0);
        let tasks = forward.schedule.tasks.iter().zip(&moved.starts);
        self.releases.clear();
        self.releases.extend(tasks.map(|(task, &start)| if task.weight > 0 { start } else { horizon }));
        self.backward.generate(&mut moved, Rules { releases: &self.releases, ..Rules::NONE });
        reverse(&mut moved, &forward.schedule);
        forward.generate(&mut moved, Rules::NONE);
        if moved.cost <= plan.cost {
            *plan = moved;
        }
    }
}

/// The start of a task in reversed time is the negation of its end.
fn reverse(plan: &mut Plan, schedule: &Schedule) {
    for ((start, &mode), task) in plan.starts.iter_mut().zip(&plan.modes).zip(&schedule.tasks) {
        *start = -*start - task.modes[mode].length();
    }
}

fn reversed(schedule: &Schedule) -> Schedule {
    let mut mirror = schedule.clone();
    for mode in mirror.tasks.iter_mut().flat_map(|task| &mut task.modes) {
        let length = mode.length();
        mode.uses.iter_mut().for_each(|it| it.offset = length - it.offset - it.length);
        (mode.earliest, mode.latest) = (-mode.latest - length, -mode.earliest - length);
    }
    for it in &mut mirror.precedences {
        (it.before, it.after) = (it.after, it.before);
        it.parts.reverse();
        for (side, task, sign) in [(0, it.before, 1), (1, it.after, -1)] {
            let modes = &schedule.tasks[task].modes;
            it.parts[side].iter_mut().zip(modes).for_each(|(part, mode)| *part += sign * mode.length());
        }
    }
    for (resource, original) in mirror.resources.iter_mut().zip(&schedule.resources) {
        for (from, row) in resource.setups.iter_mut().enumerate() {
            row.iter_mut().enumerate().for_each(|(to, setup)| *setup = original.setups[to][from]);
        }
    }
    mirror
}

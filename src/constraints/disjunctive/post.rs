//! Keeps the tasks apart in pairs or by a time-table, and adds the rules on sets of tasks.

use super::Disjunctive;
use super::DisjunctivePropagator;
use crate::constraints::cumulative::TimeTable;
use crate::constraints::scheduling::pacer::Pacer;
use crate::constraints::scheduling::{Activity, Block};
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::State;
use crate::model::Strength;
use crate::views::View;

impl Post for Disjunctive {
    fn post(&self, cx: &mut dyn Context, _: Reification, strength: Strength) -> Posted {
        let tasks = cx.activities(&self.tasks)?;
        if strength != Strength::Implied {
            return cx.disjunctive(tasks, self.strict);
        }
        // Other constraints already keep the pairs apart.
        let is_moderate = cx.are_moderate(tasks.iter().map(|task| task.duration));
        if is_moderate { cx.sets_of_tasks(&tasks) } else { Ok(()) }
    }
}

impl Poster {
    pub fn disjunctive(&mut self, mut tasks: Vec<Activity>, strict: bool) -> Posted {
        for task in tasks.iter_mut().filter(|_| !strict) {
            task.present = self.conjunction(&[task.present, task.duration.at_least(1)])?;
        }
        tasks.retain(|task| !self.store().is_false(task.present));
        let is_moderate = self.are_moderate(tasks.iter().map(|task| task.duration));
        // A time-table does not see a task of no duration.
        let have_length = !strict || tasks.iter().all(|task| task.duration.min(self.store()) > 0);
        let block =
            |task: &Activity| Block { origin: [task.start], size: [task.duration], present: task.present };
        let blocks: Vec<_> = tasks.iter().map(block).collect();
        if is_moderate
            && have_length
            && tasks.len() > self.tuning.most_paired_tasks
            && !self.orders_pairs(&blocks)
        {
            let (capacity, defers) = (self.constant(1), self.defers_pushes(tasks.len()));
            self.post_with(|store| TimeTable::new(store, &tasks, capacity, defers))?;
        } else {
            self.keep_apart(&blocks)?;
        }
        if is_moderate && tasks.len() >= 3 { self.sets_of_tasks(&tasks) } else { Ok(()) }
    }

    /// The rules on sets of moderate tasks, of which no two overlap.
    pub fn sets_of_tasks(&mut self, tasks: &[Activity]) -> Posted {
        self.post(DisjunctivePropagator::new(tasks, Pacer::new(self.defers_pushes(tasks.len()))))
    }
}

//! Posts a time-table and edge finding, and treats the tasks that exclude one another as a `disjunctive`.

use super::Cumulative;
use super::{Energy, TimeTable};
use crate::constraints::scheduling::pacer::Pacer;
use crate::constraints::scheduling::{Activity, MAX_TOTAL};
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::State;
use crate::model::{Comparison, Strength};
use crate::views::{IntVar, View};

impl Post for Cumulative {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        if self.tasks.is_empty() {
            return Ok(());
        }
        let (mut tasks, capacity) = (cx.activities(&self.tasks)?, cx.int(self.capacity));
        for (task, &demand) in tasks.iter_mut().zip(&self.demands) {
            task.demand = cx.int(demand);
            cx.require(task.demand.at_least(0))?;
        }
        cx.cumulative(tasks, capacity)
    }
}

impl Poster {
    fn cumulative(&mut self, mut tasks: Vec<Activity>, capacity: IntVar) -> Posted {
        self.require(capacity.at_least(0))?;
        for task in &tasks {
            if task.demand.max(self.store()) > capacity.min(self.store()) {
                let runs = self.conjunction(&[task.present, task.duration.at_least(1)])?;
                self.linear(
                    [(1, task.demand), (-1, capacity)],
                    Comparison::Le,
                    0,
                    Reification::only_if(runs),
                )?;
            }
        }
        let store = &self.engine.store;
        tasks.retain(|task| {
            task.duration.max(store) > 0 && task.demand.max(store) > 0 && !store.is_false(task.present)
        });
        let total: i128 = tasks.iter().map(|task| i128::from(task.demand.max(store))).sum();
        if tasks.len() < 2 || total <= capacity.min(store).into() {
            return Ok(());
        }
        if !self.are_moderate(tasks.iter().flat_map(|task| [task.duration, task.demand])) {
            return self.cumulative_by_starts(&tasks, capacity);
        }

        // The tallest tasks, as far as no two of them fit together, form a machine.
        let least = |task: &Activity| task.demand.next_value(store, 1).unwrap_or(1);
        let mut tall = tasks.clone();
        tall.sort_by_key(|task| -least(task));
        let count = 1 + tall
            .windows(2)
            .take_while(|pair| least(&pair[0]) + least(&pair[1]) > capacity.max(store))
            .count();
        tall.truncate(count);
        if count == tasks.len() || count >= 3 {
            for task in &mut tall {
                task.present = self.conjunction(&[task.present, task.demand.at_least(1)])?;
                task.demand = self.constant(1);
            }
            if count == tasks.len() {
                return self.disjunctive(tall, false);
            }
            self.sets_of_tasks(&tall)?;
        }
        self.resource(&tasks, capacity)
    }

    /// The propagators of a cumulative resource, for moderate tasks.
    pub fn resource(&mut self, tasks: &[Activity], capacity: IntVar) -> Posted {
        let defers = self.defers_pushes(tasks.len());
        self.post_with(|store| TimeTable::new(store, tasks, capacity, defers))?;
        let store = self.store();
        let horizon = self.extent(tasks.iter().map(|task| (task.start, task.duration)));
        let energy =
            |task: &Activity| i128::from(task.duration.max(store)) * i128::from(task.demand.max(store));
        let supply = (horizon.1 - horizon.0) * i128::from(capacity.max(store).max(1));
        if tasks.len() < 3 || supply.max(tasks.iter().map(energy).sum()) > MAX_TOTAL.into() {
            return Ok(());
        }
        self.post_with(|store| Energy::new(store, tasks, capacity, Pacer::new(defers)))
    }

    /// The capacity suffices whenever a task starts.
    fn cumulative_by_starts(&mut self, tasks: &[Activity], capacity: IntVar) -> Posted {
        let zero = self.constant(0);
        for starting in tasks {
            let mut terms = vec![(-1, capacity)];
            for task in tasks {
                let (begun, ended) = (self.new_atom(), self.new_atom());
                self.ends_by(task.start, zero, starting.start, Reification::iff(begun))?;
                self.ends_by(task.start, task.duration, starting.start, Reification::iff(ended))?;
                let runs = self.conjunction(&[task.present, begun, !ended])?;
                let used = self.new_int(0, task.demand.max(self.store()));
                self.clause([runs, used.at_most(0)])?;
                self.linear([(1, used), (-1, task.demand)], Comparison::Eq, 0, Reification::only_if(runs))?;
                terms.push((1, used));
            }
            self.linear(terms, Comparison::Le, 0, Reification::ALWAYS)?;
        }
        Ok(())
    }
}

//! Builds a schedule from left to right: takes the task that can start first, chooses its mode, and starts it there.

use crate::kernel::State;
use crate::model::{ValueChoice, VarChoice};
use crate::search::{Brancher, Context, Move, Plan, PlannedTask, Strategy};
use crate::views::View;

struct EarliestStart {
    /// Sorted by the variables of their starts.
    tasks: Vec<PlannedTask>,
    starts: Brancher,
}

pub fn build(plan: &mut Plan, cx: &mut Context) -> Option<Box<dyn Strategy>> {
    let starts = plan.tasks.iter().map(|task| (task.start, 1)).collect();
    (plan.tasks.len() > 1).then(|| {
        let starts = Brancher::new(&mut cx.engine.store, starts, VarChoice::Smallest, ValueChoice::Min);
        Box::new(EarliestStart { tasks: plan.tasks.clone(), starts }) as _
    })
}

impl Strategy for EarliestStart {
    fn begin(&mut self, _: &mut Context) {}

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        cx.branch(|chooser, store| {
            let Some(start) = self.starts.select(store, &[]) else { return chooser.by_activity(store) };
            let task = &self.tasks[self.tasks.partition_point(|task| task.start.var() < start.var())];
            Some(match task.modes.iter().find(|x| !store.is_fixed(x.signed())) {
                Some(&mode) => chooser.towards_phase(mode.into(), store),
                None => start.at_most(start.min(store)),
            })
        })
    }
}

//! `cumulative`: tasks that share a resource, some of which may be optional.

mod check;
mod energy;
mod no_room;
mod post;
mod profile;
mod rows;
#[cfg(test)]
mod tests;
mod time_table;
mod violation;

pub use energy::Energy;
pub use time_table::TimeTable;

use super::scheduling::Task;
use super::{Predicate, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// At no time do the running tasks demand more than the capacity.
    pub struct Cumulative {
        pub tasks: Box<[Task]>,
        /// None is negative.
        pub demands: Box<[VarId]> as per_task,
        /// Not negative, unless there is no task.
        pub capacity: VarId,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<Cumulative>::new("oriel_cumulative"),
    &Predicate::<Cumulative>::new("oriel_cumulative_opt").extended(),
];

impl Global for Cumulative {
    fn validate(&self) -> Result<(), String> {
        let (tasks, demands) = (self.tasks.len(), self.demands.len());
        if tasks == demands {
            Ok(())
        } else {
            Err(format!("the arrays have unequal lengths, {tasks} and {demands}"))
        }
    }
}

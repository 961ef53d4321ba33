//! Facts about a model, found outside the kernel. None of this changes the model.
//!
//! An [`Analysis`] is made once for a model and shared by all who lower or search it. Its [`Aliases`], [`Usage`] and
//! [`Recovery`] tell which variables a kernel needs and which are [`tree`]s of others. [`escaping_variable`] checks the
//! answer of an exhausted search.

mod aliases;
mod costs;
mod notation;
mod policy;
mod range;
mod reading;
mod recovery;
pub mod schedule;
pub mod strength;
pub mod tree;
mod usage;

pub use aliases::{Alias, Aliases, Sum};
pub use notation::Notation;
pub use policy::{Policy, Views};
pub use range::{escaping_variable, nearest_named, open_ends};
pub use recovery::Recovery;
pub use usage::Usage;

use std::sync::{Arc, OnceLock};

use crate::constraints::cumulative::Cumulative;
use crate::constraints::disjunctive::Disjunctive;
use crate::constraints::scheduling::Task;
use crate::constraints::sets::{SetUse, survey_sets};
use crate::constraints::table::Tables;
use crate::model::{Model, VarId};
use crate::tuning::Tuning;
use schedule::Schedule;

/// What is known about a model. Threads share it: the first that asks for a fact works it out, and the others wait.
pub struct Analysis<'m> {
    pub model: &'m Model,
    pub aliases: Aliases,
    pub usage: Usage,
    /// By set.
    pub sets: Arc<[SetUse]>,
    /// The sorted tuples of the tables, with their supports.
    pub tables: Arc<Tables>,
    /// The pairs of tasks that share a resource, each in both orders.
    task_pairs: u64,
    costs: OnceLock<Option<Sum>>,
    schedule: OnceLock<(Option<Schedule>, u64)>,
    /// By [`Policy::index`].
    recoveries: Box<[OnceLock<Recovery>]>,
}

impl<'m> Analysis<'m> {
    pub fn of(model: &'m Model) -> Self {
        let aliases = Aliases::find(model);
        Self {
            model,
            usage: Usage::survey(model, &aliases),
            aliases,
            sets: survey_sets(model).into(),
            tables: Arc::default(),
            task_pairs: resources(model).map(|tasks| (tasks.len() as u64).pow(2)).sum(),
            costs: OnceLock::new(),
            schedule: OnceLock::new(),
            recoveries: (0..Policy::COUNT).map(|_| OnceLock::new()).collect(),
        }
    }

    /// Whether the declared domains and the aliases alone leave no solution. If so, no other fact may be asked for.
    pub fn is_infeasible(&self) -> bool {
        self.aliases.is_infeasible()
            || self.model.sets.iter().any(|set| !set.required.is_subset(&set.universe))
    }

    /// A sum of at least two terms that the objective, negated if it is maximised, is never less than.
    pub fn costs(&self) -> Option<&Sum> {
        self.costs.get_or_init(|| costs::costs(self.model, &self.aliases)).as_ref()
    }

    /// The model's tasks and resources, if it has any that are understood, and the work that it took to look for them.
    pub fn schedule(&self) -> (Option<&Schedule>, u64) {
        let (schedule, work) = self.schedule.get_or_init(|| Schedule::find(self));
        (schedule.as_ref(), *work)
    }

    /// The variables that the policy replaces by expression trees, and their definitions.
    pub fn recovery(&self, policy: Policy) -> &Recovery {
        self.recoveries[policy.index()].get_or_init(|| Recovery::find(self, policy))
    }

    /// Whether the trail would be too long if each task that is placed moved all others on its resources.
    pub fn is_large_schedule(&self, tuning: &Tuning) -> bool {
        self.task_pairs > tuning.most_task_pairs
    }

    /// The number of places that a variable and its aliases have in constraints.
    pub fn degree(&self, x: VarId) -> u32 {
        self.usage[self.aliases.of(x).root].degree
    }
}

/// The tasks of each `cumulative` and `disjunctive`.
pub fn resources(model: &Model) -> impl Iterator<Item = &[Task]> {
    model.constraints.iter().filter_map(|constraint| {
        let on_resource = constraint.relation.as_global::<Cumulative>().map(|resource| &*resource.tasks);
        on_resource.or_else(|| Some(&constraint.relation.as_global::<Disjunctive>()?.tasks))
    })
}

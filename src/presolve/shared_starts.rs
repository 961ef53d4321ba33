//! Lets the options of an `alternative` use the start of their task on every resource.
//!
//! The two starts are equal whenever the option is present, and a resource ignores it otherwise. But the option's own
//! start has no useful bounds until then: MiniZinc makes it 0 when it is absent. With the task's start, a resource can
//! rule an option out, and sees at once what the precedences imply.

use super::draft::{Draft, Step};
use crate::HashMap;
use crate::constraints::alternative::Alternative;
use crate::constraints::cumulative::Cumulative;
use crate::constraints::disjunctive::Disjunctive;
use crate::constraints::scheduling::Task;
use crate::model::VarId;

pub fn share(draft: &mut Draft) -> Step {
    let mut task_starts: HashMap<(VarId, Option<VarId>), VarId> = HashMap::default();
    for (_, constraint) in draft.constraints() {
        if let Some(task) = constraint.relation.as_global::<Alternative>() {
            task_starts
                .extend(task.options.iter().map(|option| ((option.start, option.present), task.start)));
        }
    }
    // None if no task is an option.
    let shared = |tasks: &[Task]| {
        let start_of = |task: &Task| task_starts.get(&(task.start, task.present)).copied();
        let with_start = |task: &Task| Task { start: start_of(task).unwrap_or(task.start), ..*task };
        tasks.iter().any(|task| start_of(task).is_some()).then(|| tasks.iter().map(with_start).collect())
    };
    for index in draft.indices() {
        let Some(constraint) = draft.get(index) else { continue };
        let relation = if let Some(machine) = constraint.relation.as_global::<Disjunctive>() {
            shared(&machine.tasks).map(|tasks| Disjunctive { tasks, ..*machine }.into())
        } else if let Some(resource) = constraint.relation.as_global::<Cumulative>() {
            shared(&resource.tasks).map(|tasks| Cumulative { tasks, ..resource.clone() }.into())
        } else {
            None
        };
        if let Some(relation) = relation {
            draft.rewrite(index, relation, constraint.control)?;
        }
    }
    Ok(())
}

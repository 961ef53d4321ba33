//! Tasks and rectangles, as parallel arrays. The `_opt` forms say after the durations who is present.

use super::{Args, Builtin, row};
use crate::flatzinc::scope::Sort::{Bool, Int};
use crate::flatzinc::source::Result;
use crate::model::{Rectangle, Relation, Scheduling, Task};

pub const BUILTINS: &[Builtin] = &[
    row("oriel_cumulative", 4, |a| cumulative(a, false)).unreified(),
    row("oriel_cumulative_opt", 5, |a| cumulative(a, true)).unreified(),
    row("oriel_disjunctive", 2, |a| disjunctive(tasks(a, false)?, false)).unreified(),
    row("oriel_disjunctive_opt", 3, |a| disjunctive(tasks(a, true)?, false)).unreified(),
    row("oriel_disjunctive_strict", 2, |a| disjunctive(tasks(a, false)?, true)).unreified(),
    row("oriel_disjunctive_strict_opt", 3, |a| disjunctive(tasks(a, true)?, true)).unreified(),
    row("oriel_diffn", 4, |a| diffn(a, true)).unreified(),
    row("oriel_diffn_nonstrict", 4, |a| diffn(a, false)).unreified(),
];

fn tasks(args: &mut Args, are_optional: bool) -> Result<Box<[Task]>> {
    let starts = args.vars(Int)?;
    let durations = args.matching_vars(Int, starts.len())?;
    let present = are_optional.then(|| args.matching_vars(Bool, starts.len())).transpose()?;
    let task =
        |i| Task { start: starts[i], duration: durations[i], present: present.as_ref().map(|all| all[i]) };
    Ok((0..starts.len()).map(task).collect())
}

fn cumulative(args: &mut Args, are_optional: bool) -> Result<Relation> {
    let tasks = tasks(args, are_optional)?;
    let demands = args.matching_vars(Int, tasks.len())?[..].into();
    Ok(Relation::Scheduling(Scheduling::Cumulative { tasks, demands, capacity: args.var(Int)? }))
}

fn disjunctive(tasks: Box<[Task]>, strict: bool) -> Result<Relation> {
    Ok(Relation::Scheduling(Scheduling::Disjunctive { tasks, strict }))
}

fn diffn(args: &mut Args, strict: bool) -> Result<Relation> {
    let x = args.vars(Int)?;
    let mut next = || args.matching_vars(Int, x.len());
    let (y, width, height) = (next()?, next()?, next()?);
    let rectangles =
        (0..x.len()).map(|i| Rectangle { origin: [x[i], y[i]], size: [width[i], height[i]] }).collect();
    Ok(Relation::Scheduling(Scheduling::Diffn { rectangles, strict }))
}

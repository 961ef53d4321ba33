//! Constraints on tasks in time and on rectangles in the plane.

use super::VarId;

#[derive(Clone, Debug)]
pub enum Scheduling {
    /// At no time do the running tasks demand more than the capacity, which is not negative unless there
    /// is no task. No demand is negative.
    Cumulative { tasks: Box<[Task]>, demands: Box<[VarId]>, capacity: VarId },
    /// Of any two tasks, one ends before the other starts. Unless `strict`, a duration of 0 exempts a task.
    Disjunctive { tasks: Box<[Task]>, strict: bool },
    /// Of any two rectangles, one ends before the other begins along some axis. Unless `strict`, a size of
    /// 0 exempts a rectangle.
    Diffn { rectangles: Box<[Rectangle]>, strict: bool },
}

/// It runs during `start..start + duration`, unless `present` is false. The duration is never negative.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub start: VarId,
    pub duration: VarId,
    pub present: Option<VarId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Rectangle {
    pub origin: [VarId; 2],
    pub size: [VarId; 2],
}

impl Scheduling {
    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        let vars = |task: &Task| [task.start, task.duration].into_iter().chain(task.present);
        match self {
            Self::Cumulative { tasks, demands, capacity } => {
                tasks.iter().flat_map(vars).chain(demands.iter().copied()).chain([*capacity]).for_each(visit);
            }
            Self::Disjunctive { tasks, .. } => tasks.iter().flat_map(vars).for_each(visit),
            Self::Diffn { rectangles, .. } => {
                rectangles.iter().flat_map(|r| r.origin.into_iter().chain(r.size)).for_each(visit);
            }
        }
    }
}

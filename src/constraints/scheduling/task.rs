//! Tasks as a model states them.

use crate::constraints::arguments::Argument;
use crate::constraints::signature::{Reading, Sort, Source, Variant};
use crate::model::{Position, Role, Solution, VarId, Visitor};

/// It runs during `start..start + duration`, unless `present` is false. No resource allows a negative duration.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub start: VarId,
    pub duration: VarId,
    pub present: Option<VarId>,
}

/// What the checks of solutions share.
impl Task {
    pub fn has_valid_duration(&self, solution: &Solution) -> bool {
        solution[self.duration] >= 0
    }

    /// Its start and its end, if it is present.
    pub fn interval(&self, solution: &Solution) -> Option<(i128, i128)> {
        let start = i128::from(solution[self.start]);
        self.present
            .is_none_or(|b| solution[b] != 0)
            .then(|| (start, start + i128::from(solution[self.duration])))
    }
}

/// Tasks in any order: arrays of starts and of durations, and in the extended predicate, of who is present.
impl Argument for Box<[Task]> {
    fn arity(_: Role, variant: Variant) -> usize {
        2 + usize::from(variant.is_extended)
    }

    fn read(source: &mut dyn Source, _: Role, variant: Variant) -> Reading<Self> {
        let starts = source.vars(Sort::Int, None)?;
        let durations = source.vars(Sort::Int, Some(starts.len()))?;
        let present = variant.is_extended.then(|| source.vars(Sort::Bool, Some(starts.len()))).transpose()?;
        let task = |i| Task {
            start: starts[i],
            duration: durations[i],
            present: present.as_ref().map(|all| all[i]),
        };
        Ok((0..starts.len()).map(task).collect())
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        for (bundle, task) in self.iter().enumerate() {
            for (part, x) in [task.start, task.duration].into_iter().chain(task.present).enumerate() {
                visitor.var(x, Position::Bundled { bundle, part });
            }
        }
    }

    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Self {
        let remap = |task: &Task| Task {
            start: image(task.start),
            duration: image(task.duration),
            present: task.present.map(&mut *image),
        };
        self.iter().map(remap).collect()
    }
}

//! The schedule in a model: its tasks, their modes and precedences, and the resources that they use.
//!
//! | Module | Finds |
//! |---|---|
//! | [`choices`] | The small decisions, such as a task's machine, and what [`deduction`] makes of each of their values |
//! | [`times`] | The variables that are points in time, as a task's time plus what its choices add |
//! | [`disjunctions`] | Two precedences of which one must hold, however the Booleans between them are arranged |
//! | [`statement`] | All that the constraints say about the tasks, in the model's variables |
//! | [`tables`] | The same as numbers for each mode |
//! | [`machines`] | The machines, with their set-up times, that the disjunctions spell out |
//! | [`tidying`] | An order of the tasks, and the resources that say nothing new |
//!
//! A [`Schedule`] is a reading of a model and no equivalent of it. It leaves out the constraints that it has no place
//! for, and may be stricter than the model. So it can guide a search, but nothing may be inferred from it.

mod choices;
mod deduction;
mod disjunctions;
mod machines;
mod statement;
mod tables;
mod tidying;
mod times;

pub use deduction::Deduction;

use smallvec::SmallVec;

use super::{Alias, Analysis};
use crate::constraints::cumulative::Cumulative;
use crate::constraints::disjunctive::Disjunctive;
use crate::model::{Model, Solution, VarId};

/// No length, lag, demand or release date is greater in magnitude, so sums along any path stay far below [`NEVER`].
const MODEST: i64 = 1 << 38;
const MOST_TASKS: usize = 1 << 18;
/// Later than any time. Its negation is the lag of a precedence in a mode that it does not apply to.
pub const NEVER: i64 = 1 << 59;

/// A number for each mode of a task.
pub type ByMode = SmallVec<[i64; 4]>;

#[derive(Clone)]
pub struct Schedule {
    /// Each stands after its predecessors.
    pub tasks: Vec<Task>,
    pub precedences: Vec<Precedence>,
    pub resources: Vec<Resource>,
    /// For each non-renewable resource: how much the modes may spend together.
    pub budgets: Vec<i64>,
    /// The values that it assumes for the durations, demands and capacities that are variables but no choice's.
    pub assumed: Vec<(VarId, i64)>,
    /// Whether it assumes nothing, and its weights and costs make up the whole objective, up to a constant.
    pub has_true_cost: bool,
}

/// One that uses no resource is a *milestone*, such as the makespan or the tardiness of a job.
#[derive(Clone)]
pub struct Task {
    /// Its value is the start plus the mode's shift. None if the start is a constant, or the model has no name for it.
    pub time: Option<Alias>,
    /// What each unit of its start costs. It is not negative, and some task has a positive one.
    pub weight: i64,
    /// At least one.
    pub modes: Vec<Mode>,
}

#[derive(Clone, Default)]
pub struct Mode {
    /// The values of roots that select it.
    pub fixings: SmallVec<[(VarId, i64); 1]>,
    pub shift: i64,
    /// The least and the greatest start.
    pub earliest: i64,
    pub latest: i64,
    pub cost: i64,
    pub uses: SmallVec<[Use; 1]>,
    /// By budget.
    pub spending: Vec<i64>,
}

/// A task takes `demand` of a resource for `length`, from `offset` after its start. No offset is negative.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub resource: usize,
    pub offset: i64,
    pub length: i64,
    pub demand: i64,
    /// Its row and column among the resource's set-up times.
    pub seat: usize,
}

/// `after` starts at least [`Self::lag`] later than `before`.
#[derive(Clone)]
pub struct Precedence {
    pub before: usize,
    pub after: usize,
    /// The parts of the lag that depend on the mode of `before`, and on that of `after`.
    pub parts: [ByMode; 2],
}

/// A *machine* has a capacity of 1, and only there may a use have a length of 0: it must not lie inside another.
#[derive(Clone, Default)]
pub struct Resource {
    pub capacity: i64,
    /// By the seats of two uses of a machine: the time from the end of the first to the start of the second, whether
    /// or not others lie between them. Empty if all are 0.
    pub setups: Vec<Vec<i64>>,
}

impl Precedence {
    #[inline]
    pub fn lag(&self, mode_before: usize, mode_after: usize) -> i64 {
        self.parts[0][mode_before] + self.parts[1][mode_after]
    }
}

impl Resource {
    pub fn is_machine(&self) -> bool {
        self.capacity == 1
    }

    #[inline]
    pub fn setup(&self, from_seat: usize, to_seat: usize) -> i64 {
        self.setups.get(from_seat).map_or(0, |row| row[to_seat])
    }
}

impl Mode {
    /// The time from the start to the end of its last use.
    pub fn length(&self) -> i64 {
        self.uses.iter().map(|it| it.offset + it.length).max().unwrap_or(0)
    }
}

impl Task {
    pub fn is_milestone(&self) -> bool {
        self.modes.iter().all(|mode| mode.uses.is_empty())
    }

    /// Its mode and its start in a solution of the model.
    pub fn read(&self, solution: &Solution) -> (usize, i64) {
        let is_selected = |mode: &Mode| mode.fixings.iter().all(|&(x, value)| solution[x] == value);
        let index = self.modes.iter().position(is_selected).unwrap_or(0);
        let mode = &self.modes[index];
        let start = |time: Alias| (time.of_root(solution[time.root]) - mode.shift).clamp(-NEVER, NEVER);
        (index, self.time.map_or(mode.earliest, start))
    }
}

impl Schedule {
    /// See [`Analysis::schedule`]. The second result is the work that it took, in units of 10 ns.
    pub(super) fn find(analysis: &Analysis) -> (Option<Self>, u64) {
        if analysis.is_infeasible() || !statement::may_have_resources(analysis) {
            return (None, analysis.model.constraints.len() as u64);
        }
        let mut deduction = Deduction::new(analysis);
        let mut find = || {
            let choices = choices::Choices::find(&mut deduction)?;
            let statement = statement::Statement::read(&deduction, &choices)?;
            let (mut schedule, conflicts) = tables::tabulate(&statement)?;
            let order = tidying::order(&mut schedule)?;
            let reach = tidying::Reach::new(&schedule, &order);
            machines::recover(&mut schedule, &conflicts, &reach, &deduction)?;
            tidying::tidy(schedule, &order)
        };
        (find(), deduction.work())
    }

    /// Whether the model states a resource by a global constraint.
    pub fn has_global_resource(model: &Model) -> bool {
        model.constraints.iter().any(|it| {
            it.relation.as_global::<Disjunctive>().is_some()
                || it.relation.as_global::<Cumulative>().is_some()
        })
    }

    /// The task whose start is all that costs anything, if there is one.
    pub fn makespan(&self) -> Option<usize> {
        let mut weighted = (0..self.tasks.len()).filter(|&task| self.tasks[task].weight > 0);
        let are_modes_free = self.tasks.iter().all(|task| task.modes.iter().all(|mode| mode.cost == 0));
        weighted.next().filter(|_| weighted.next().is_none() && are_modes_free)
    }

    /// For `--explain-model`.
    pub fn describe(&self) -> Vec<String> {
        let tasks = || self.tasks.iter().filter(|task| !task.is_milestone());
        let machines = self.resources.iter().filter(|resource| resource.is_machine()).count();
        let weighted = self.tasks.iter().filter(|task| task.weight > 0).count();
        vec![
            format!(
                "{} tasks, {} of them with several modes; {} precedences",
                tasks().count(),
                tasks().filter(|task| task.modes.len() > 1).count(),
                self.precedences.len()
            ),
            format!(
                "{machines} machines, {} of them with set-up times; {} cumulative and {} non-renewable resources",
                self.resources.iter().filter(|resource| !resource.setups.is_empty()).count(),
                self.resources.len() - machines,
                self.budgets.len()
            ),
            match self.makespan() {
                _ if !self.has_true_cost => "objective: understood only in part".into(),
                Some(_) => "objective: a makespan".into(),
                None => format!("objective: a sum over {weighted} times and the modes"),
            },
        ]
    }
}

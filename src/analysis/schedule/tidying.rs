//! Brings a schedule into the form that [`Schedule`] promises, and drops the resources that say nothing new.
//!
//! Modellers add those to help propagation. Without them, a shop is seen to be one.

use super::{ByMode, MODEST, Mode, NEVER, Precedence, Schedule, Task, Use};
use crate::HashMap;

/// With more tasks, the table of which precedes which is not kept.
const MOST_REACHING: usize = 8192;

/// The tasks, each after its predecessors. If precedences form cycles, the maximal lags among them are left out.
pub fn order(schedule: &mut Schedule) -> Option<Vec<usize>> {
    let sorted = |schedule: &Schedule| {
        let (successors, mut waiting) = (successors(schedule), vec![0; schedule.tasks.len()]);
        schedule.precedences.iter().for_each(|it| waiting[it.after] += 1);
        let mut order: Vec<usize> = (0..waiting.len()).filter(|&task| waiting[task] == 0).collect();
        let mut next = 0;
        while let Some(&task) = order.get(next) {
            next += 1;
            for it in &successors[task] {
                waiting[it.after] -= 1;
                order.extend((waiting[it.after] == 0).then_some(it.after));
            }
        }
        (order.len() == waiting.len()).then_some(order)
    };
    sorted(schedule).or_else(|| {
        let most = |part: &ByMode| part.iter().copied().max().unwrap_or(0);
        schedule.precedences.retain(|it| most(&it.parts[0]) + most(&it.parts[1]) >= 0);
        sorted(schedule)
    })
}

fn successors(schedule: &Schedule) -> Vec<Vec<&Precedence>> {
    let mut lists = vec![Vec::new(); schedule.tasks.len()];
    schedule.precedences.iter().for_each(|it| lists[it.before].push(it));
    lists
}

/// By task: a bit for itself and for each task that a chain of unconditional precedences leads to.
pub struct Reach(Vec<Vec<u64>>);

impl Reach {
    pub fn new(schedule: &Schedule, order: &[usize]) -> Self {
        if order.len() > MOST_REACHING {
            return Self(Vec::new());
        }
        let (successors, mut rows) = (successors(schedule), vec![Vec::new(); order.len()]);
        for &task in order.iter().rev() {
            let mut row = vec![0u64; order.len().div_ceil(64)];
            row[task / 64] = 1 << (task % 64);
            for it in
                successors[task].iter().filter(|it| it.parts.iter().flatten().all(|&part| part > -NEVER))
            {
                row.iter_mut().zip(&rows[it.after]).for_each(|(word, other)| *word |= other);
            }
            rows[task] = row;
        }
        Self(rows)
    }

    /// Whether two tasks are the same, or one is known to precede the other.
    pub fn orders(&self, a: usize, b: usize) -> bool {
        let leads = |a: usize, b: usize| self.0.get(a).is_some_and(|row| row[b / 64] >> (b % 64) & 1 == 1);
        a == b || leads(a, b) || leads(b, a)
    }
}

/// None if a task has no possible mode, or no resource is left.
pub fn tidy(mut schedule: Schedule, order: &[usize]) -> Option<Schedule> {
    renumber(&mut schedule, order);
    drop_impossible_modes(&mut schedule)?;
    shift_to_starts(&mut schedule);
    drop_idle_resources(&mut schedule);
    if schedule.tasks.iter().all(|task| task.weight == 0) {
        add_makespan(&mut schedule);
    }
    (!schedule.resources.is_empty()).then_some(schedule)
}

fn renumber(schedule: &mut Schedule, order: &[usize]) {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &task)| places[task] = place);
    let mut tasks: Vec<_> = places.iter().zip(std::mem::take(&mut schedule.tasks)).collect();
    tasks.sort_by_key(|entry| entry.0);
    schedule.tasks = tasks.into_iter().map(|entry| entry.1).collect();
    schedule
        .precedences
        .iter_mut()
        .for_each(|it| (it.before, it.after) = (places[it.before], places[it.after]));
    schedule.precedences.sort_by_key(|it| (it.after, it.before));
}

fn drop_impossible_modes(schedule: &mut Schedule) -> Option<()> {
    let is_possible = |mode: &Mode| mode.earliest <= mode.latest;
    for it in &mut schedule.precedences {
        for (part, task) in it.parts.iter_mut().zip([it.before, it.after]) {
            let mut modes = schedule.tasks[task].modes.iter();
            part.retain(|_| modes.next().is_some_and(is_possible));
        }
    }
    schedule.tasks.iter_mut().for_each(|task| task.modes.retain(is_possible));
    schedule.tasks.iter().all(|task| !task.modes.is_empty()).then_some(())
}

/// Makes the beginning of a mode's first use its start.
fn shift_to_starts(schedule: &mut Schedule) {
    for task in &mut schedule.tasks {
        for mode in &mut task.modes {
            let first = mode.uses.iter().map(|it| it.offset).min().unwrap_or(0);
            mode.uses.iter_mut().for_each(|it| it.offset -= first);
            (mode.shift, mode.earliest, mode.latest) = (-first, mode.earliest + first, mode.latest + first);
            mode.cost = mode.cost.saturating_sub(task.weight.saturating_mul(first)).clamp(-MODEST, MODEST);
        }
        let least = task.modes.iter().map(|mode| mode.cost).min().unwrap_or(0);
        task.modes.iter_mut().for_each(|mode| mode.cost -= least);
    }
    for it in &mut schedule.precedences {
        for (side, task, sign) in [(0, it.before, 1), (1, it.after, -1)] {
            let modes = &schedule.tasks[task].modes;
            it.parts[side].iter_mut().zip(modes).for_each(|(part, mode)| *part += sign * mode.shift);
        }
    }
}

fn drop_idle_resources(schedule: &mut Schedule) {
    let mut users: Vec<Vec<(usize, &Mode, &Use)>> = vec![Vec::new(); schedule.resources.len()];
    for (index, task) in schedule.tasks.iter().enumerate() {
        for mode in &task.modes {
            mode.uses.iter().for_each(|it| users[it.resource].push((index, mode, it)));
        }
    }
    let mut is_kept = vec![true; users.len()];
    // A chain goes first, so that it is not taken to stand in for a machine.
    for (resource, users) in users.iter().enumerate() {
        is_kept[resource] = !schedule.resources[resource].setups.is_empty() || !is_chain(schedule, users);
    }
    for (index, (resource, users)) in schedule.resources.iter().zip(&users).enumerate() {
        let is_other_machine = |it: &&Use| {
            it.resource != index && is_kept[it.resource] && schedule.resources[it.resource].is_machine()
        };
        // Of the users that keep one machine or one task busy, at most one runs at a time.
        let mut peaks: HashMap<Result<usize, usize>, i64> = HashMap::default();
        let mut by_task: HashMap<usize, i64> = HashMap::default();
        for &(task, mode, own) in users {
            let covers =
                |it: &&Use| it.offset <= own.offset && own.offset + own.length <= it.offset + it.length;
            let holder = mode.uses.iter().filter(is_other_machine).find(covers).map(|it| it.resource);
            let demand: i64 = mode.uses.iter().filter(|it| it.resource == index).map(|it| it.demand).sum();
            for peak in [peaks.entry(holder.ok_or(task)).or_default(), by_task.entry(task).or_default()] {
                *peak = demand.max(*peak);
            }
        }
        let peak = peaks.values().sum::<i64>().min(by_task.values().sum());
        is_kept[index] &= peak > resource.capacity || !resource.setups.is_empty();
    }
    let numbers: Vec<usize> = is_kept
        .iter()
        .scan(0, |next, &is_kept| Some(std::mem::replace(next, *next + usize::from(is_kept))))
        .collect();
    for mode in schedule.tasks.iter_mut().flat_map(|task| &mut task.modes) {
        mode.uses.retain(|it| is_kept[it.resource]);
        mode.uses.iter_mut().for_each(|it| it.resource = numbers[it.resource]);
    }
    let mut is_kept = is_kept.into_iter();
    schedule.resources.retain(|_| is_kept.next() == Some(true));
}

/// Whether a precedence lets each user start only when the one before it has ended.
fn is_chain(schedule: &Schedule, users: &[(usize, &Mode, &Use)]) -> bool {
    let mut tasks: Vec<usize> = users.iter().map(|user| user.0).collect();
    tasks.dedup();
    tasks.windows(2).all(|pair| {
        let first = schedule.precedences.partition_point(|it| (it.after, it.before) < (pair[1], pair[0]));
        let between = schedule.precedences[first..].iter().take_while(|it| [it.before, it.after] == pair);
        between.into_iter().any(|it| {
            let least = it.parts[1].iter().min().unwrap_or(&0);
            it.parts[0]
                .iter()
                .zip(&schedule.tasks[pair[0]].modes)
                .all(|(part, mode)| part + least >= mode.length())
        })
    })
}

/// Where the objective is not understood, or there is none, a short schedule is taken to be a good one.
fn add_makespan(schedule: &mut Schedule) {
    let after = schedule.tasks.len();
    for (before, task) in schedule.tasks.iter().enumerate().filter(|(_, task)| !task.is_milestone()) {
        let parts = [task.modes.iter().map(Mode::length).collect(), ByMode::from_elem(0, 1)];
        schedule.precedences.push(Precedence { before, after, parts });
    }
    let spending = vec![0; schedule.budgets.len()];
    let mode = Mode { earliest: -MODEST, latest: NEVER, spending, ..Mode::default() };
    schedule.tasks.push(Task { time: None, weight: 1, modes: vec![mode] });
}

//! From a [`Statement`] to numbers: each choice goes to one task, and each form gets a value for each mode.
//!
//! A task's modes are all combinations of the values of its choices. Here its start is still its time, and a row that
//! depends on the choices of a third task is left out.

use smallvec::smallvec;

use super::choices::{Choices, MOST_MODES};
use super::disjunctions::{Disjunction, Row};
use super::statement::{StatedResource, Statement};
use super::times::Form;
use super::{ByMode, MODEST, Mode, NEVER, Precedence, Resource, Schedule, Task, Use};
use crate::HashMap;
use crate::model::VarId;

/// Every mode has an entry for each.
const MOST_BUDGETS: usize = 64;

/// A task in one of its modes.
pub type Node = (usize, usize);

/// The first node starts at least `lags[0]` before the second, or at least `lags[1]` after it.
pub struct Conflict {
    pub nodes: [Node; 2],
    pub lags: [i64; 2],
}

struct Tables<'a> {
    choices: &'a Choices,
    /// By choice: its task, and by how much the number of a mode grows from one of its values to the next.
    holders: Vec<Option<(usize, usize)>>,
    schedule: Schedule,
}

/// A [`Row`] about two tasks. Each pair of lists holds what the modes of the one and of the other add to a sum.
struct Tabulated<'a> {
    row: &'a Row,
    parts: [ByMode; 2],
    guards: Vec<[ByMode; 2]>,
}

pub fn tabulate(statement: &Statement) -> Option<(Schedule, Vec<Conflict>)> {
    let mut tables = Tables::new(statement)?;
    statement.resources.iter().try_for_each(|resource| tables.add_resource(resource))?;
    statement.rows.iter().for_each(|row| _ = tables.add_row(row));
    let understood = statement.costs.iter().filter_map(|form| tables.add_cost(form.as_ref()?)).count();
    tables.schedule.has_true_cost = understood == statement.costs.len() && statement.assumed.is_empty();
    let mut conflicts = Vec::new();
    let deduction = statement.times.deduction;
    deduction.spend(40 * statement.rows.len())?;
    for disjunction in &statement.disjunctions {
        deduction.spend(tables.add_conflicts(disjunction, &mut conflicts))?;
    }
    Some((tables.schedule, conflicts))
}

/// By choice: the task that it has most to do with.
fn holders(statement: &Statement) -> Vec<Option<usize>> {
    let choices = statement.times.choices;
    let mut votes: HashMap<(usize, usize), u64> = HashMap::default();
    let mut vote = |form: &Form, task: usize, weight: u64| {
        for choice in form.amounts.iter().filter_map(|term| choices.owner(term.1)) {
            *votes.entry((choice, task)).or_default() += weight;
        }
    };
    for claim in statement.resources.iter().flat_map(|resource| &resource.claims) {
        for form in [&claim.start, &claim.length, &claim.demand, &claim.presence] {
            vote(form, claim.task, 1 << 32);
        }
    }
    // An end is its own task's start plus a duration.
    for (_, meaning) in &statement.times.meanings {
        meaning.task().inspect(|&task| vote(meaning, task, 1 << 16));
    }
    let paired = statement.disjunctions.iter().flatten().flatten().map(|row| (row, true));
    for (row, is_paired) in statement.rows.iter().map(|row| (row, false)).chain(paired) {
        for &(sign, task) in &row.form.times {
            // A lag is mostly the duration of what comes first, and the makespan has to do with every choice.
            vote(&row.form, task, if sign > 0 { 4 } else { u64::from(row.form.times.len() == 1) });
            row.guards.iter().for_each(|guard| vote(&guard.sum, task, 1 + u64::from(sign > 0 || is_paired)));
        }
    }
    let mut best = vec![None; choices.selectors.len()];
    for ((choice, task), count) in votes {
        best[choice] = best[choice].max((count > 0).then_some((count, task)));
    }
    best.into_iter().map(|winner| winner.map(|it| it.1)).collect()
}

impl<'a> Tables<'a> {
    fn new(statement: &'a Statement) -> Option<Self> {
        let choices = statement.times.choices;
        let mode = Mode { earliest: -MODEST, latest: NEVER, ..Mode::default() };
        let task = |&time| Task { time, weight: 0, modes: vec![mode.clone()] };
        let mut tasks: Vec<Task> = statement.times.tasks.iter().map(task).collect();
        let mut held = Vec::new();
        for (holder, selectors) in holders(statement).into_iter().zip(&choices.selectors) {
            held.push(holder.map(|task| (task, tasks[task].modes.len())));
            let Some(task) = holder else { continue };
            let modes = std::mem::take(&mut tasks[task].modes);
            (modes.len() * selectors.len() <= MOST_MODES).then_some(())?;
            for selector in selectors {
                for mut mode in modes.iter().cloned() {
                    mode.fixings.extend_from_slice(selector);
                    tasks[task].modes.push(mode);
                }
            }
        }
        let (precedences, resources, budgets) = Default::default();
        let assumed = statement.assumed.clone();
        let schedule = Schedule { tasks, precedences, resources, budgets, assumed, has_true_cost: false };
        Some(Self { choices, holders: held, schedule })
    }

    /// The task that an amount depends on, and a multiple of the amount for each of its modes.
    fn term(&self, &(factor, root): &(i64, VarId)) -> Option<(usize, impl Iterator<Item = i64>)> {
        let choice = self.choices.owner(root)?;
        let ((task, stride), count) = (self.holders[choice]?, self.choices.selectors[choice].len());
        let value = move |mode| factor.saturating_mul(self.choices.value(root, mode / stride % count));
        Some((task, (0..self.schedule.tasks[task].modes.len()).map(value)))
    }

    /// What the modes of each task add to a form's amounts. The constant goes to the first.
    fn split<const N: usize>(&self, form: &Form, tasks: [usize; N]) -> Option<[ByMode; N]> {
        let mut parts: [ByMode; N] = tasks.map(|task| smallvec![0; self.schedule.tasks[task].modes.len()]);
        parts[0].fill(form.constant);
        for term in &form.amounts {
            let (holder, values) = self.term(term)?;
            let part = &mut parts[tasks.iter().position(|&task| task == holder)?];
            part.iter_mut().zip(values).for_each(|(sum, value)| *sum = sum.saturating_add(value));
        }
        parts.iter().flatten().all(|value| (-MODEST..=MODEST).contains(value)).then_some(parts)
    }

    fn add_resource(&mut self, stated: &StatedResource) -> Option<()> {
        let mut uses = Vec::new();
        let resource = self.schedule.resources.len();
        for claim in &stated.claims {
            let [offsets, lengths, demands, presences] =
                [&claim.start, &claim.length, &claim.demand, &claim.presence]
                    .map(|it| self.split(it, [claim.task]));
            let ([offsets], [lengths], [demands], [presences]) = (offsets?, lengths?, demands?, presences?);
            for mode in 0..offsets.len() {
                let (offset, length, demand) = (offsets[mode], lengths[mode], demands[mode]);
                if presences[mode] != 0 && demand > 0 && length >= i64::from(!stated.is_strict) {
                    uses.push((claim.task, mode, Use { resource, offset, length, demand, seat: 0 }));
                }
            }
        }
        let least = uses.iter().map(|it| it.2.demand).min().unwrap_or(0);
        let is_unary = 2 * least > stated.capacity;
        for (task, mode, it) in uses {
            let mode = &mut self.schedule.tasks[task].modes[mode];
            if it.demand > stated.capacity {
                mode.latest = -NEVER;
            } else {
                mode.uses.push(if is_unary { Use { demand: 1, ..it } } else { it });
            }
        }
        let capacity = if is_unary { 1 } else { stated.capacity.min(NEVER) };
        self.schedule.resources.push(Resource { capacity, setups: Vec::new() });
        Some(())
    }

    fn tabulated<'r>(&self, row: &'r Row, tasks: [usize; 2]) -> Option<Tabulated<'r>> {
        let guards = row.guards.iter().map(|guard| self.split(&guard.sum, tasks)).collect::<Option<_>>()?;
        Some(Tabulated { row, parts: self.split(&row.form, tasks)?, guards })
    }

    fn add_row(&mut self, row: &Row) -> Option<()> {
        match (&row.form.times[..], row.form.precedence()) {
            _ if !row.form.unknown.is_empty() => {}
            ([], _) if row.guards.is_empty() => self.add_budget(&row.form)?,
            (&[(sign @ (1 | -1), task)], _) => {
                let row = self.tabulated(row, [task, task])?;
                for (index, mode) in self.schedule.tasks[task].modes.iter_mut().enumerate() {
                    match row.value(index, index) {
                        Some(value) if sign > 0 => mode.latest = mode.latest.min(-value),
                        Some(value) => mode.earliest = mode.earliest.max(value),
                        None => {}
                    }
                }
            }
            (_, Some((before, after))) => {
                let row = self.tabulated(row, [before, after])?;
                let mut parts = row.parts.clone();
                let modes = [0, 1].map(|side| 0..parts[side].len());
                // It is kept for all modes that it applies to with some mode of the other task.
                for side in (0..2).filter(|_| !row.guards.is_empty()) {
                    for own in modes[side].clone() {
                        let value =
                            |other| if side == 0 { row.value(own, other) } else { row.value(other, own) };
                        if modes[1 - side].clone().all(|other| value(other).is_none()) {
                            parts[side][own] = -NEVER;
                        }
                    }
                }
                self.schedule.precedences.push(Precedence { before, after, parts });
            }
            _ => {}
        }
        Some(())
    }

    /// Adds `form ≤ 0` for a form of amounts, unless no modes can break it.
    fn add_budget(&mut self, form: &Form) -> Option<()> {
        let mut spending: HashMap<usize, ByMode> = HashMap::default();
        for term in &form.amounts {
            let (task, values) = self.term(term)?;
            let sums = spending.entry(task).or_insert(smallvec![0; self.schedule.tasks[task].modes.len()]);
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum = sum.saturating_add(value));
        }
        let is_modest = |value: &i64| (-MODEST..=MODEST).contains(value);
        (spending.values().flatten().all(is_modest) && is_modest(&form.constant)).then_some(())?;
        let most: i64 = spending.values().filter_map(|sums| sums.iter().max()).sum();
        (most + form.constant > 0 && self.schedule.budgets.len() < MOST_BUDGETS).then_some(())?;
        self.schedule.budgets.push(-form.constant);
        for (index, task) in self.schedule.tasks.iter_mut().enumerate() {
            for (at, mode) in task.modes.iter_mut().enumerate() {
                mode.spending.push(spending.get(&index).map_or(0, |sums| sums[at]));
            }
        }
        Some(())
    }

    /// None if some of the form is left out.
    fn add_cost(&mut self, form: &Form) -> Option<()> {
        // A cost that falls with time is left out: tasks only ever start as early as they can.
        for &(weight, task) in form.times.iter().filter(|term| term.0 > 0) {
            self.schedule.tasks[task].weight = MODEST.min(self.schedule.tasks[task].weight + weight);
        }
        for term in &form.amounts {
            let (task, values) = self.term(term).map(|(task, values)| (task, values.collect::<ByMode>()))?;
            for (mode, value) in self.schedule.tasks[task].modes.iter_mut().zip(values) {
                mode.cost = mode.cost.saturating_add(value).clamp(-MODEST, MODEST);
            }
        }
        (form.unknown.is_empty() && form.times.iter().all(|term| term.0 > 0)).then_some(())
    }

    /// Returns its work.
    fn add_conflicts(&self, [one_way, other_way]: &Disjunction, conflicts: &mut Vec<Conflict>) -> usize {
        let mut pairs: Vec<_> = one_way.iter().filter_map(|row| row.form.precedence()).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut work = 0;
        for (a, b) in pairs {
            let ways = [(one_way, (a, b)), (other_way, (b, a))].map(|(rows, pair)| {
                let rows = rows.iter().filter(|row| row.form.precedence() == Some(pair));
                rows.filter_map(|row| self.tabulated(row, [a, b])).collect::<Vec<_>>()
            });
            let [modes_a, modes_b] = [a, b].map(|task| self.schedule.tasks[task].modes.len());
            work += (ways[0].len() + ways[1].len()) * (40 + modes_a * modes_b / 2);
            for (i, j) in (0..modes_a).flat_map(|i| (0..modes_b).map(move |j| (i, j))) {
                let lag = |way: usize| ways[way].iter().filter_map(|row| row.value(i, j)).max();
                // Smaller lags leave no difference of the two times out.
                if let Some(backward) = lag(1)
                    && let Some(forward) = lag(0).filter(|forward| forward + backward > 1)
                {
                    conflicts.push(Conflict { nodes: [(a, i), (b, j)], lags: [forward, backward] });
                }
            }
        }
        work
    }
}

impl Tabulated<'_> {
    /// What the row adds to its times in two modes. None if a guard holds.
    fn value(&self, first: usize, second: usize) -> Option<i64> {
        let sum = |parts: &[ByMode; 2]| parts[0][first] + parts[1][second];
        let mut guards = self.row.guards.iter().zip(&self.guards);
        guards
            .all(|(guard, parts)| guard.set.contains(sum(parts)) != guard.is_member)
            .then(|| sum(&self.parts))
    }
}

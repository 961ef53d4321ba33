//! Serial schedule generation (Kelley 1963): tasks are taken in order of priority, and each starts as early as it fits.
//!
//! Its schedules keep every precedence, release date and resource. They may miss deadlines and overspend budgets. A task
//! takes time linear in what its resources hold already, up to a limit.

use super::timeline::Timeline;
use crate::analysis::schedule::{Mode, NEVER, Schedule};

/// A mode and a start for each task.
#[derive(Clone, PartialEq, Eq)]
pub struct Plan {
    pub modes: Vec<usize>,
    pub starts: Vec<i64>,
    pub cost: Cost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    /// By how much deadlines are missed and budgets overspent.
    pub excess: i64,
    pub objective: i128,
}

impl Plan {
    /// One that has yet to be generated. Its starts are priorities, of which the least goes first.
    pub fn wanted(modes: Vec<usize>, priorities: Vec<i64>) -> Self {
        Self { modes, starts: priorities, cost: Cost { excess: i64::MAX, objective: 0 } }
    }
}

/// What a task may do beyond starting as early as it can in the mode that it has.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    /// By task, or empty: whether it takes the mode in which it ends first.
    pub chooses: &'a [bool],
    /// How many times more the length of a mode counts in that choice, since it is lost to the other tasks.
    pub thrift: i64,
    /// By task, or empty: a further release date.
    pub releases: &'a [i64],
}

impl Rules<'_> {
    pub const NONE: Self = Self { chooses: &[], thrift: 0, releases: &[] };
}

pub struct Generator<'a> {
    pub schedule: std::borrow::Cow<'a, Schedule>,
    /// By task: the precedences that lead to it.
    incoming: Vec<Vec<usize>>,
    /// By task: whether it has only one time to start at, and so goes first.
    is_pinned: Vec<bool>,
    timelines: Vec<Timeline>,
    list: Vec<(i64, usize)>,
    is_placed: Vec<bool>,
    /// The tasks that wait for their predecessors, each with the number of those that it has seen to.
    waiting: Vec<(usize, usize)>,
    /// By budget: what the modes spend.
    spent: Vec<i64>,
    /// The entries of timelines and precedences that it has looked at.
    steps: u64,
}

/// What a task, and a look at a timeline, cost in steps; and the steps in a unit of work.
const STEPS_PER_TASK: u64 = 30;
const STEPS_PER_LOOK: u64 = 8;
const STEPS_PER_WORK: u64 = 5;

impl<'a> Generator<'a> {
    pub fn new(schedule: std::borrow::Cow<'a, Schedule>) -> Self {
        let count = schedule.tasks.len();
        let mut incoming = vec![Vec::new(); count];
        schedule.precedences.iter().enumerate().for_each(|(index, it)| incoming[it.after].push(index));
        let is_pinned = |modes: &[Mode]| modes.iter().all(|mode| mode.earliest == mode.latest);
        Self {
            incoming,
            is_pinned: schedule.tasks.iter().map(|task| is_pinned(&task.modes)).collect(),
            timelines: schedule.resources.iter().map(Timeline::new).collect(),
            list: Vec::new(),
            is_placed: vec![false; count],
            waiting: Vec::new(),
            spent: vec![0; schedule.budgets.len()],
            steps: 0,
            schedule,
        }
    }

    pub fn work(&self) -> u64 {
        self.steps / STEPS_PER_WORK
    }

    /// Takes the starts of a plan as priorities, and replaces them. A predecessor that is not placed yet goes first.
    pub fn generate(&mut self, plan: &mut Plan, rules: Rules) {
        let priority = |task: usize| if self.is_pinned[task] { i64::MIN } else { plan.starts[task] };
        self.list.clear();
        self.list.extend((0..plan.starts.len()).map(|task| (priority(task), task)));
        self.list.sort_unstable_by_key(|entry| entry.0);
        self.timelines.iter_mut().for_each(Timeline::clear);
        self.is_placed.fill(false);
        for (budget, spent) in self.spent.iter_mut().enumerate() {
            let modes = self.schedule.tasks.iter().zip(&plan.modes);
            *spent = modes.map(|(task, &mode)| task.modes[mode].spending[budget]).sum();
        }
        plan.cost = Cost { excess: 0, objective: 0 };
        for at in 0..self.list.len() {
            self.waiting.push((self.list[at].1, 0));
            while let Some((task, seen)) = self.waiting.pop() {
                let before = |&index: &usize| self.schedule.precedences[index].before;
                match self.incoming[task][seen..].iter().position(|index| !self.is_placed[before(index)]) {
                    Some(next) => {
                        self.waiting.extend([
                            (task, seen + next + 1),
                            (before(&self.incoming[task][seen + next]), 0),
                        ]);
                    }
                    None if self.is_placed[task] => {}
                    None => self.place(task, plan, rules),
                }
            }
        }
        let overspent =
            self.spent.iter().zip(&self.schedule.budgets).map(|(spent, most)| (spent - most).max(0));
        plan.cost.excess = overspent.fold(plan.cost.excess, i64::saturating_add);
    }

    fn place(&mut self, index: usize, plan: &mut Plan, rules: Rules) {
        let (task, old) = (&self.schedule.tasks[index], plan.modes[index]);
        let mut steps = STEPS_PER_TASK;
        let mut start_in = |mode: usize| self.first_start(index, mode, plan, rules, &mut steps);
        let (mode, start) = if rules.chooses.get(index) == Some(&true) {
            let is_affordable = |&mode: &usize| {
                (0..self.spent.len()).all(|budget| {
                    let more = task.modes[mode].spending[budget] - task.modes[old].spending[budget];
                    more <= 0 || self.spent[budget] + more <= self.schedule.budgets[budget]
                })
            };
            let price = |&(mode, start): &(usize, i64)| {
                let mode: &Mode = &task.modes[mode];
                ((start - mode.latest).max(0), start + (1 + rules.thrift) * mode.length() + mode.cost)
            };
            let options = (0..task.modes.len()).filter(is_affordable).map(|mode| (mode, start_in(mode)));
            options.min_by_key(price).unwrap_or((old, NEVER))
        } else {
            (old, start_in(old))
        };
        (plan.modes[index], plan.starts[index], self.is_placed[index]) = (mode, start, true);
        let mode = &task.modes[mode];
        for (budget, spent) in self.spent.iter_mut().enumerate() {
            *spent += mode.spending[budget] - task.modes[old].spending[budget];
        }
        mode.uses.iter().for_each(|it| self.timelines[it.resource].book(it, start + it.offset));
        plan.cost.excess = plan.cost.excess.saturating_add((start - mode.latest).max(0));
        plan.cost.objective += i128::from(task.weight) * i128::from(start) + i128::from(mode.cost);
        self.steps += steps + STEPS_PER_LOOK * mode.uses.len() as u64;
    }

    fn first_start(&self, task: usize, mode: usize, plan: &Plan, rules: Rules, steps: &mut u64) -> i64 {
        let Mode { earliest, uses, .. } = &self.schedule.tasks[task].modes[mode];
        let mut start = rules.releases.get(task).map_or(*earliest, |release| *earliest.max(release));
        for it in self.incoming[task].iter().map(|&index| &self.schedule.precedences[index]) {
            start = start.max(plan.starts[it.before] + it.lag(plan.modes[it.before], mode));
        }
        *steps += 2 * self.incoming[task].len() as u64;
        // It goes round the uses until all of them fit at the same start.
        let (mut fitting, mut round) = (0, uses.iter().cycle());
        while let Some(it) = round.next().filter(|_| fitting < uses.len()) {
            let resource = &self.schedule.resources[it.resource];
            let fit =
                self.timelines[it.resource].first_fit(resource, it, start + it.offset, steps) - it.offset;
            (start, fitting) = (fit, if fit == start { fitting + 1 } else { 1 });
            *steps += STEPS_PER_LOOK;
        }
        start
    }
}

//! First schedules, by dispatching rules.
//!
//! Tasks go in the order of their latest starts, were there no resources. For a shop's makespan that is the rule "most
//! work remaining", and for tardiness it is "least slack". Each task takes the mode in which it ends first.

use fastrand::Rng;

use super::serial::{Generator, Plan, Rules};
use crate::analysis::schedule::{Mode, NEVER, Precedence, Schedule};

/// The values of [`Rules::thrift`] that are tried.
pub const THRIFTS: [i64; 4] = [2, 0, 6, 20];
/// The changes of mode that may go into meeting the budgets, for each task.
const REPAIRS_PER_TASK: usize = 20;

pub struct Dispatcher {
    /// By task.
    latest_starts: Vec<i64>,
    /// The time from the least to the greatest of those.
    spread: i64,
}

impl Dispatcher {
    pub fn new(schedule: &Schedule) -> Self {
        let least_lag = |it: &Precedence| it.parts.iter().filter_map(|part| part.iter().min()).sum::<i64>();
        let over_modes = |pick: fn(&Mode) -> i64| -> Vec<i64> {
            schedule.tasks.iter().map(|task| task.modes.iter().map(pick).min().unwrap_or(0)).collect()
        };
        let mut earliest = over_modes(|mode| mode.earliest);
        for it in &schedule.precedences {
            earliest[it.after] = earliest[it.after].max(earliest[it.before] + least_lag(it));
        }
        let mut latest = over_modes(|mode| mode.latest.min(NEVER / 2));
        let horizon = earliest.iter().copied().max().unwrap_or(0);
        for (task, latest) in latest.iter_mut().enumerate() {
            *latest = (*latest).min(if schedule.tasks[task].weight > 0 { earliest[task] } else { horizon });
        }
        for it in schedule.precedences.iter().rev() {
            latest[it.before] = latest[it.before].min(latest[it.after] - least_lag(it));
        }
        let working = latest.iter().zip(&schedule.tasks).filter(|it| !it.1.is_milestone()).map(|it| *it.0);
        let spread = working.clone().max().zip(working.min()).map_or(0, |(max, min)| max - min);
        Self { latest_starts: latest, spread: spread.min(NEVER / 2) }
    }

    /// With `noise`, each priority is off by up to that part of their spread.
    pub fn dispatch(&self, generator: &mut Generator, thrift: i64, noise: f64, rng: &mut Rng) -> Plan {
        // A finer unit lets the noise break ties.
        let unit = if self.latest_starts.iter().all(|start| start.abs() < 1 << 48) { 256 } else { 1 };
        let most = (noise * ((self.spread + 1) * unit) as f64) as i64;
        let priorities = self.latest_starts.iter().map(|start| start * unit + rng.i64(0..=most)).collect();
        let mut plan = Plan::wanted(affordable_modes(&generator.schedule, rng), priorities);
        let chooses = vec![true; plan.modes.len()];
        generator.generate(&mut plan, Rules { chooses: &chooses, thrift, ..Rules::NONE });
        plan
    }
}

fn affordable_modes(schedule: &Schedule, rng: &mut Rng) -> Vec<usize> {
    let mut modes: Vec<usize> = schedule.tasks.iter().map(|task| rng.usize(..task.modes.len())).collect();
    meet_budgets(schedule, &mut modes, rng);
    modes
}

/// Changes modes at random, but never for the worse, while they overspend.
pub fn meet_budgets(schedule: &Schedule, modes: &mut [usize], rng: &mut Rng) {
    let spending = |task: usize, mode: usize| &schedule.tasks[task].modes[mode].spending;
    let over = |(budget, most): (usize, &i64)| {
        modes.iter().enumerate().map(|(task, &mode)| spending(task, mode)[budget]).sum::<i64>() - most
    };
    let mut overspent: Vec<i64> = schedule.budgets.iter().enumerate().map(over).collect();
    for _ in 0..REPAIRS_PER_TASK * modes.len() {
        if overspent.iter().all(|&amount| amount <= 0) {
            return;
        }
        let task = rng.usize(..modes.len());
        let mode = rng.usize(..schedule.tasks[task].modes.len());
        let changes =
            || spending(task, mode).iter().zip(spending(task, modes[task])).map(|(new, old)| new - old);
        if overspent.iter().zip(changes()).map(|(&old, more)| (old + more).max(0) - old.max(0)).sum::<i64>()
            <= 0
        {
            overspent.iter_mut().zip(changes()).for_each(|(amount, more)| *amount += more);
            modes[task] = mode;
        }
    }
}

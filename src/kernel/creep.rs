//! Cutting short a cycle that moves bounds a step at a time.
//!
//! `x < y` and `y < x` refute each other only after as many steps as the domains are wide. When one
//! fixpoint keeps raising the same bounds, the kernel adds up the inequalities along one lap of the
//! cycle, case by case where a maximum leaves a choice. The moving variables cancel, and what is left either fails or
//! makes all the steps at once. A cycle that goes on regardless is [suspended](super::backlog), and left to the search.

use super::trail::Reason;
use super::{Claim, Engine, Inequality, Signed, State, Store, Update};

/// The number of events in one fixpoint before the first look for a cycle, and the most between two looks.
pub(super) const FIRST_INTERVAL: usize = 256;
const LONGEST_INTERVAL: usize = 1 << 20;
/// A bound is creeping once it has risen this often since the last look.
const REPEATS: usize = 4;
/// How many creeping bounds one look tries to start a lap from, and among how many it seeks as many more with a choice.
const ATTEMPTS: usize = 8;
const CANDIDATES: usize = 1024;
/// The steps that one lap may go through, over all its cases.
const LAP_STEPS: usize = 1 << 20;
/// From this interval on, and if that is no less than the number of variables, each look also sweeps the differences.
const SWEEP_INTERVAL: usize = 1 << 13;
/// The fewest events after which a cycle is suspended, and the most. The root keeps no trail, and so waits longer.
const LEAST_PATIENCE: usize = 2048;
const MOST_PATIENCE: usize = 1 << 22;
const MOST_ROOT_PATIENCE: usize = 1 << 26;
/// A cycle is left to run if this many more intervals would take it through its domain.
const INTERVALS_LEFT: u64 = 16;

/// When next to look for a cycle, within one fixpoint.
pub(super) struct Lookout {
    since: usize,
    interval: usize,
    /// The events before `since`.
    earlier: usize,
    may_suspend: bool,
}

impl Lookout {
    pub fn new(store: &Store, may_suspend: bool) -> Self {
        Self { since: store.trail.len(), interval: FIRST_INTERVAL, earlier: 0, may_suspend }
    }

    /// The place on the trail at which the next look is due.
    #[inline]
    pub fn due(&self) -> usize {
        self.since + self.interval
    }
}

/// A propagator has raised a bound from `old`.
#[derive(Clone, Copy)]
struct Step {
    bound: Signed,
    propagator: u32,
    old: i64,
}

impl Engine {
    /// Looks for a cycle among the events since the last look, and draws its conclusion or suspends it.
    #[cold]
    pub(super) fn stop_creeping(&mut self, lookout: &mut Lookout) -> Update {
        assert!(!self.panics_on_creep || lookout.interval < LONGEST_INTERVAL, "propagation creeps");
        let steps = self.steps_since(lookout.since);
        let mut by_bound = steps.clone();
        by_bound.sort_by_key(|step| step.bound);
        let runs: Vec<&[Step]> =
            by_bound.chunk_by(|a, b| a.bound == b.bound).filter(|run| run.len() >= REPEATS).collect();
        let creeping: Vec<Signed> = runs.iter().map(|run| run[0].bound).collect();
        self.follow_laps(&steps, &creeping)?;
        if !runs.is_empty() && lookout.interval >= SWEEP_INTERVAL.max(self.store.var_count()) {
            self.sweep_differences()?;
        }

        // Without a cycle, each of `n` bounds rises about `n` times at worst.
        let most = if self.store.level() == 0 { MOST_ROOT_PATIENCE } else { MOST_PATIENCE };
        let earlier = lookout.earlier + lookout.interval;
        if lookout.may_suspend && earlier >= (2 * runs.len()).saturating_pow(2).clamp(LEAST_PATIENCE, most) {
            let endless = runs.into_iter().filter(|run| self.is_endless(run)).flatten();
            self.suspend(endless.map(|step| (step.propagator, step.bound.var())).collect());
        }
        if self.store.level() == 0 {
            self.commit_root();
        }
        let interval = LONGEST_INTERVAL.min(2 * lookout.interval);
        *lookout = Lookout { since: self.delivered, interval, earlier, ..*lookout };
        Ok(())
    }

    /// Those on variables that are still open, the latest first.
    fn steps_since(&self, since: usize) -> Vec<Step> {
        let steps = self.store.trail[since..].iter().rev().filter_map(|event| {
            let propagator = match event.reason {
                Reason::Propagator { id, .. } => id,
                Reason::Stated { start, .. } => self.store.author(start).ok()?,
                _ => return None,
            };
            let Claim::AtLeast(bound, _) = event.claim() else { return None };
            (!self.store.is_fixed(bound)).then_some(Step { bound, propagator, old: event.old })
        });
        steps.collect()
    }

    /// Whether the steps of one bound, the latest first, have made little way through its domain.
    fn is_endless(&self, run: &[Step]) -> bool {
        let (bound, oldest) = (run[0].bound, run[run.len() - 1].old);
        self.store.max(bound).abs_diff(self.store.min(bound)) / INTERVALS_LEFT > run[0].old.abs_diff(oldest)
    }

    /// Rounding shows only from some of a cycle's bounds, and cases close only from the bound that has the choice. So
    /// laps start from several.
    fn follow_laps(&mut self, steps: &[Step], creeping: &[Signed]) -> Update {
        let mut is_tried = vec![false; creeping.len()];
        let is_first = |&start: &usize| {
            creeping
                .binary_search(&steps[start].bound)
                .is_ok_and(|at| !std::mem::replace(&mut is_tried[at], true))
        };
        let has_choice = |step: Step| self.inequality_behind(step).is_some_and(|it| !it.choices.is_empty());
        let mut firsts = (0..steps.len()).filter(is_first).take(CANDIDATES);
        let mut starts: Vec<usize> = firsts.by_ref().take(ATTEMPTS).collect();
        starts.extend(firsts.filter(|&start| has_choice(steps[start])).take(ATTEMPTS));
        for start in starts {
            let mut lap = Lap { engine: self, creeping, origin: steps[start].bound, steps_left: LAP_STEPS };
            if let Some(sum) = lap.sum(&steps[start..]) {
                sum.apply(&mut self.store)?;
            }
        }
        Ok(())
    }

    fn inequality_behind(&self, step: Step) -> Option<Inequality> {
        self.propagators[step.propagator as usize].inequality(&self.store, step.bound)
    }
}

/// Goes back in time from a step that raised `origin`, until that bound turns out to rest on itself.
struct Lap<'a> {
    engine: &'a Engine,
    /// Ascending.
    creeping: &'a [Signed],
    origin: Signed,
    steps_left: usize,
}

impl Lap<'_> {
    fn sum(&mut self, steps: &[Step]) -> Option<Inequality> {
        let most = 2 * self.creeping.len();
        // Many waves may go round at once, so every other bound may rise between two steps of this one.
        let earlier = &steps[1..steps.len().min(most.saturating_mul(most))];
        self.extend_each(self.cases_behind(steps[0])?, earlier, most)
    }

    fn cases_behind(&self, step: Step) -> Option<Vec<Inequality>> {
        self.engine.inequality_behind(step)?.cases()?.into_iter().map(|case| self.simplified(case)).collect()
    }

    fn simplified(&self, sum: Inequality) -> Option<Inequality> {
        sum.simplified(&self.engine.store, |x| self.creeping.binary_search(&x).is_ok())
    }

    /// One of the `sums` holds.
    fn extend_each(&mut self, sums: Vec<Inequality>, steps: &[Step], most: usize) -> Option<Inequality> {
        let extended = sums.into_iter().map(|sum| self.extend(sum, steps, most)).collect::<Option<_>>()?;
        Inequality::either(extended, self.origin, &self.engine.store)
    }

    /// Adds the inequalities behind at most `most` of the steps.
    fn extend(&mut self, mut sum: Inequality, steps: &[Step], mut most: usize) -> Option<Inequality> {
        let store = &self.engine.store;
        for (at, &step) in steps.iter().enumerate() {
            if most == 0 || !sum.raises(self.origin) || sum.fails(store) {
                break;
            }
            self.steps_left = self.steps_left.checked_sub(1)?;
            // The origin's other bound may creep too, but its term is what the sum concludes about.
            if step.bound == -self.origin || sum.coefficient(step.bound).is_none() {
                continue;
            }
            let Some(cases) = self.cases_behind(step) else { continue };
            // A choice counts for many steps, which bounds the depth of the recursion.
            self.steps_left =
                self.steps_left.checked_sub(if cases.len() > 1 { LAP_STEPS / 256 } else { 8 })?;
            let combine = |case: Inequality| match sum.cancelling(step.bound, &case) {
                Some(combined) => self.simplified(combined),
                None => case.fails(store).then_some(case),
            };
            let Some(mut sums) = cases.into_iter().map(combine).collect::<Option<Vec<_>>>() else { continue };
            most -= 1;
            if sums.len() > 1 {
                return self.extend_each(sums, &steps[at + 1..], most);
            }
            sum = sums.pop()?;
        }
        Some(sum)
    }
}

//! The violation is the area of the resource's profile above its capacity.

use fastrand::Rng;

use super::Cumulative;
use crate::constraints::Measure;
use crate::invariants::{Invariant, Scope, Value};

impl Measure for Cumulative {
    fn require(&self, scope: &mut dyn Scope) {
        if self.tasks.is_empty() {
            return;
        }
        let (mut inputs, mut energy) = (Vec::new(), 0i128);
        for (task, &demand) in self.tasks.iter().zip(&self.demands) {
            let ([start, duration, is_present], demand) = (task.measure(scope), scope.value(demand));
            let builder = scope.builder();
            builder.require_at_most(0, demand);
            let height = builder.if_then_else(is_present, demand, Value::constant(0));
            let [length, height] = [duration, height].map(|x| builder.excess(x));
            energy = energy
                .saturating_add(i128::from(builder.range(length).1) * i128::from(builder.range(height).1));
            inputs.extend([start, length, height]);
        }
        let (capacity, builder) = (scope.value(self.capacity), scope.builder());
        builder.require_at_most(0, capacity);
        inputs.push(builder.excess(capacity));
        let profile = Profile { tasks: vec![[0; 3]; self.tasks.len()], ..Profile::default() };
        let overload = builder.custom(profile, inputs, energy);
        builder.require_zero(overload);
    }
}

/// A change of a task costs the steps of the profile that it covers.
#[derive(Default)]
struct Profile {
    /// The start, length and height of each.
    tasks: Vec<[i64; 3]>,
    capacity: i64,
    /// Ascending times, each with the height from then on, which differs from the one before.
    steps: Vec<(i64, i64)>,
    overload: i64,
}

impl Profile {
    /// The place of the step at this time, which is made if there is none.
    fn split(&mut self, time: i64) -> usize {
        self.steps.binary_search_by_key(&time, |step| step.0).unwrap_or_else(|at| {
            self.steps.insert(at, (time, self.height_before(at)));
            at
        })
    }

    fn height_before(&self, at: usize) -> i64 {
        at.checked_sub(1).map_or(0, |before| self.steps[before].1)
    }

    fn overload_of(&self, at: usize) -> i64 {
        (self.steps[at].1 - self.capacity).max(0).wrapping_mul(self.steps[at + 1].0 - self.steps[at].0)
    }

    fn add(&mut self, [start, length, height]: [i64; 3], sign: i64) -> usize {
        if length == 0 || height == 0 {
            return 0;
        }
        let (first, end) = (self.split(start), self.split(start + length));
        for at in first..end {
            self.overload = self.overload.wrapping_sub(self.overload_of(at));
            self.steps[at].1 += sign * height;
            self.overload = self.overload.wrapping_add(self.overload_of(at));
        }
        for at in [end, first] {
            if self.steps[at].1 == self.height_before(at) {
                self.steps.remove(at);
            }
        }
        10 + end - first
    }

    /// The first start after its own, or the last before it, at which the task would overload nothing.
    fn gap_for(&self, [start, length, height]: [i64; 3], is_later: bool) -> i64 {
        let blocks = |pair: &&[(i64, i64)]| {
            let is_own = pair[0].0 < start + length && start < pair[1].0;
            pair[0].1 + if is_own { 0 } else { height } > self.capacity
        };
        let blocked = self.steps.windows(2).filter(blocks).map(|pair| (pair[0].0, pair[1].0));
        let meets = |time: i64, (from, to): (i64, i64)| from < time + length && time < to;
        if is_later {
            blocked.fold(start, |time, span| if meets(time, span) { span.1 } else { time })
        } else {
            blocked.rev().fold(start, |time, span| if meets(time, span) { span.0 - length } else { time })
        }
    }
}

impl Invariant for Profile {
    fn set(&mut self, input: usize, value: i64) -> usize {
        let Some(&old) = self.tasks.get(input / 3) else {
            self.capacity = value;
            self.overload =
                (1..self.steps.len()).fold(0, |sum, next| self.overload_of(next - 1).wrapping_add(sum));
            return self.steps.len();
        };
        self.tasks[input / 3][input % 3] = value;
        self.add(old, -1) + self.add(self.tasks[input / 3], 1)
    }

    fn value(&mut self) -> i64 {
        self.overload
    }

    fn repair(&self, rng: &mut Rng) -> Option<(usize, i64)> {
        let start = rng.usize(..=self.steps.len());
        let &(time, height) =
            self.steps[start..].iter().chain(&self.steps).find(|step| step.1 > self.capacity)?;
        let runs = |&at: &usize| {
            self.tasks[at][2] > 0 && (0..self.tasks[at][1]).contains(&(time - self.tasks[at][0]))
        };
        let start = rng.usize(..self.tasks.len());
        let at = (start..self.tasks.len()).chain(0..start).find(runs)?;
        Some(match rng.u32(..8) {
            0 => (3 * self.tasks.len(), height),
            1 => (3 * at + 2, self.tasks[at][2] + self.capacity - height),
            choice => (3 * at, self.gap_for(self.tasks[at], choice % 2 == 0)),
        })
    }
}

//! Posts `span` as a minimum of the starts and a maximum of the ends, over the parts that are present.

use super::Span;
use super::propagator::AtLeastSome;
use crate::constraints::scheduling::Task;
use crate::constraints::{Context, Post, Posted, Poster, Reification};
use crate::kernel::{Atom, LIMIT};
use crate::model::{Comparison, Strength, VarId};
use crate::views::{IntVar, View};

/// An optional task in the kernel, whose duration may be negative.
#[derive(Clone, Copy)]
pub struct Interval {
    pub start: IntVar,
    pub duration: IntVar,
    pub present: Atom,
}

impl Post for Span {
    fn post(&self, cx: &mut dyn Context, _: Reification, _: Strength) -> Posted {
        let (whole, parts) =
            (cx.covering_interval(self.start, self.duration, self.present)?, cx.intervals(&self.parts));
        cx.any(&Vec::from_iter(parts.iter().map(|part| part.present)), Reification::iff(whole.present))?;
        cx.least_present(
            whole.present,
            whole.start,
            parts.iter().map(|part| (part.present, part.start)).collect(),
        )?;
        if !parts.iter().chain([&whole]).all(|&interval| cx.end_fits(interval)) {
            return cx.last_end_by_sums(whole, &parts);
        }
        let (end, mut ends) = (cx.end_of(whole)?, Vec::new());
        for &part in &parts {
            ends.push((part.present, -cx.end_of(part)?));
        }
        cx.least_present(whole.present, -end, ends.into())
    }
}

impl dyn Context + '_ {
    pub fn intervals(&mut self, tasks: &[Task]) -> Vec<Interval> {
        let interval = |task: &Task| Interval {
            start: self.int(task.start),
            duration: self.int(task.duration),
            present: task.present.map_or(Atom::TRUE, |b| self.atom(b)),
        };
        tasks.iter().map(interval).collect()
    }

    /// The task that stands for others. `present` is 0 or 1, and if it is 0, so is the duration.
    pub fn covering_interval(&mut self, start: VarId, duration: VarId, present: VarId) -> Posted<Interval> {
        let [start, duration, present] = [start, duration, present].map(|x| self.int(x));
        self.confine(present, 0, 1)?;
        let present = self.settled(present.at_least(1));
        self.linear([(1, duration)], Comparison::Eq, 0, Reification::only_if(!present))?;
        Ok(Interval { start, duration, present })
    }
}

impl Poster {
    /// If the condition holds, some candidate is present and at most `x`.
    pub fn at_least_some(&mut self, condition: Atom, x: IntVar, candidates: Box<[(Atom, IntVar)]>) -> Posted {
        self.post(AtLeastSome { condition, x, candidates })
    }

    /// `x` is the least of the candidates that are present. The condition holds exactly if there is one.
    fn least_present(&mut self, condition: Atom, x: IntVar, candidates: Box<[(Atom, IntVar)]>) -> Posted {
        for &(present, y) in &candidates {
            self.linear([(1, x), (-1, y)], Comparison::Le, 0, Reification::only_if(present))?;
        }
        self.at_least_some(condition, x, candidates)
    }

    /// Whether a variable can hold every end.
    fn end_fits(&self, Interval { start, duration, .. }: Interval) -> bool {
        start.bounds(self.store()).magnitude() + duration.bounds(self.store()).magnitude() <= LIMIT as u64
    }

    fn end_of(&mut self, Interval { start, duration, .. }: Interval) -> Posted<IntVar> {
        if let Some(end) = duration.value(self.store()).and_then(|length| start.plus(length)) {
            return Ok(end);
        }
        let (starts, durations) = (start.bounds(self.store()), duration.bounds(self.store()));
        let end = self.new_int(starts.min + durations.min, starts.max + durations.max);
        self.linear([(1, start), (1, duration), (-1, end)], Comparison::Eq, 0, Reification::ALWAYS)?;
        Ok(end)
    }

    /// The whole ends with the last part, for ends that no variable can hold.
    fn last_end_by_sums(&mut self, whole: Interval, parts: &[Interval]) -> Posted {
        let mut is_last = vec![!whole.present];
        for part in parts {
            let overhang = [(1, part.start), (1, part.duration), (-1, whole.start), (-1, whole.duration)];
            let ends_earlier = self.new_atom();
            self.linear(overhang, Comparison::Le, 0, Reification::only_if(part.present))?;
            self.linear(overhang, Comparison::Le, -1, Reification::iff(ends_earlier))?;
            is_last.push(self.conjunction(&[part.present, !ends_earlier])?);
        }
        self.clause(is_last)
    }
}

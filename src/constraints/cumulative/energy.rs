//! The overload check and time-table edge finding for `cumulative` (Vilím 2011; the quadratic algorithm
//! and the explanations of Schutt, Feydy and Stuckey 2013). It only strengthens a time-table.
//!
//! Every inference is explained as an overload: within one window, the tasks need more than there is.

use crate::constraints::scheduling::notes::Notes;
use crate::constraints::scheduling::pacer::Pacer;
use crate::constraints::scheduling::{Activity, Span};
use crate::kernel::{Atom, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions};
use crate::views::{IntVar, Side, View};

/// A task that is not fixed, in the direction of time in hand.
#[derive(Clone, Copy)]
struct Item {
    task: usize,
    span: Span,
    is_present: bool,
    /// Its energy outside its compulsory part, or 0 unless it is present.
    free: i64,
    /// The energy of all compulsory parts before its earliest start, and before its latest end.
    before_est: i64,
    before_lct: i64,
}

/// The capacity times the horizon, and the energy of all tasks, are at most [`MAX_TOTAL`](crate::constraints::scheduling::MAX_TOTAL).
pub struct Energy {
    tasks: Box<[Activity]>,
    capacity: IntVar,
    pacer: Pacer,
    windows: Notes<(i64, i64)>,
    items: Vec<Item>,
    /// The time of a change in the compulsory use, the use from then on, and the energy before.
    profile: Vec<(i64, i64, i64)>,
    /// The distinct latest ends, with the compulsory energy before each.
    ends: Vec<(i64, i64)>,
    /// By item: the best earliest start found, and the window that shows it.
    pushes: Vec<(i64, (i64, i64))>,
    work: usize,
}

/// How long a span must run within `from..to`, wherever it starts.
#[inline]
fn overlap(span: Span, from: i64, to: i64) -> i64 {
    span.length.min(to - from).min(span.ect() - from).min(to - span.lst).max(0)
}

impl Energy {
    pub fn new(store: &mut Store, tasks: &[Activity], capacity: IntVar, pacer: Pacer) -> Self {
        let (items, profile, ends, pushes, work) = Default::default();
        Self {
            tasks: tasks.into(),
            capacity,
            windows: Notes::new(store),
            pacer,
            items,
            profile,
            ends,
            pushes,
            work,
        }
    }

    fn gather(&mut self, store: &Store) {
        self.items.clear();
        self.profile.clear();
        for (i, task) in self.tasks.iter().enumerate() {
            let (span, is_present) = (task.span(store), store.is_true(task.present));
            if span.length == 0 || span.height == 0 || store.is_false(task.present) {
                continue;
            }
            if is_present && span.lst < span.ect() {
                self.profile.extend([(span.lst, span.height, 0), (span.ect(), -span.height, 0)]);
            }
            if !is_present || span.est < span.lst {
                let free = if is_present { span.height * span.length.min(span.lst - span.est) } else { 0 };
                self.items.push(Item { task: i, span, is_present, free, before_est: 0, before_lct: 0 });
            }
        }
        self.profile.sort_unstable_by_key(|change| change.0);
        let mut last = (0, 0, 0);
        for change in &mut self.profile {
            last = (change.0, last.1 + change.1, last.2 + last.1 * (change.0 - last.0));
            *change = last;
        }
        let before = |time: i64| {
            let earlier = &self.profile[..self.profile.partition_point(|change| change.0 <= time)];
            earlier.last().map_or(0, |&(from, height, energy)| energy + height * (time - from))
        };
        for item in &mut self.items {
            (item.before_est, item.before_lct) = (before(item.span.est), before(item.span.lct()));
        }
        self.work = 2 * self.tasks.len() * (self.tasks.len().ilog2() as usize + 1);
    }

    /// Finds the pushes in one direction of time, or a window that is overloaded.
    fn scan(&mut self, capacity: i64) -> Result<(), (i64, i64)> {
        self.items.sort_unstable_by_key(|item| item.span.est);
        self.ends.clear();
        self.ends.extend(self.items.iter().map(|item| (item.span.lct(), item.before_lct)));
        self.ends.sort_unstable();
        self.ends.dedup();
        self.pushes.clear();
        self.pushes.extend(self.items.iter().map(|item| (item.span.est, (0, 0))));
        let optional = self.items.iter().filter(|item| !item.is_present);
        // No window needs more than this beside the compulsory parts.
        let mut ceiling = optional.map(|item| item.span.length * item.span.height).max().unwrap_or(0);
        let mut count = 0;
        for &(to, before_to) in &self.ends {
            while let Some(item) = self.items.get(count).filter(|item| item.span.est < to) {
                (ceiling, count) = (ceiling + item.free, count + 1);
            }
            // The best candidate is the item that would need the most on top if it started at once.
            let (mut needed, mut best, mut extra) = (0, 0, 0);
            for (at, item) in self.items[..count].iter().enumerate().rev() {
                self.work += 1;
                let span = item.span;
                let supply = capacity * (to - span.est) - (before_to - item.before_est);
                if supply >= ceiling {
                    break;
                }
                let forced = if item.is_present { (to - span.lst).clamp(0, span.length) } else { 0 };
                let compulsory = if item.is_present { (to.min(span.ect()) - span.lst).max(0) } else { 0 };
                needed += span.height * (forced - compulsory);
                let on_top = span.height * (span.length.min(to - span.est) - forced);
                if on_top > extra {
                    (best, extra) = (at, on_top);
                }
                if supply < needed {
                    return Err((span.est, to));
                }
                if supply < needed + extra {
                    let pushed = self.items[best].span;
                    let counted = pushed.length.min(to - pushed.est) - extra / pushed.height;
                    let est = to - counted - (supply - needed) / pushed.height;
                    self.pushes[best] = self.pushes[best].max((est, (span.est, to)));
                }
            }
        }
        Ok(())
    }

    /// Tells whether it pruned.
    fn filter(&mut self, store: &mut Store) -> Result<bool, Conflict> {
        self.gather(store);
        let (capacity, mut pruned) = (self.capacity.max(store), false);
        for mirrored in [false, true] {
            let window = |(from, to): (i64, i64)| if mirrored { (-to, -from) } else { (from, to) };
            if let Err(overloaded) = self.scan(capacity) {
                self.windows.because(store, window(overloaded));
                return store.fail();
            }
            for (item, &(est, shown_by)) in self.items.iter_mut().zip(&self.pushes) {
                let (task, span) = (&self.tasks[item.task], item.span);
                let conclusion = match item.is_present {
                    true if est > span.est => task.starts_from(est, span.length, mirrored),
                    false if est > span.lst => !task.present,
                    _ => Atom::TRUE,
                };
                if !store.is_true(conclusion) {
                    self.windows.because(store, window(shown_by));
                    store.set(conclusion)?;
                    pruned = true;
                }
                (item.span, item.before_est, item.before_lct) =
                    (span.mirrored(), -item.before_lct, -item.before_est);
            }
        }
        Ok(pruned)
    }
}

impl Propagator for Energy {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.capacity.watch(on, Side::Max);
        self.tasks.iter().for_each(|task| task.watch(on));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if self.pacer.is_due(store) {
            let outcome = self.filter(store);
            store.work += self.work as u64 / 4;
            self.pacer.record(outcome != Ok(false), self.work, self.tasks.len());
            outcome?;
        }
        Ok(Status::Unsure)
    }

    /// The excess is spent on leaving tasks out, and what is left of it on widening one of the others.
    fn explain(&self, why: &mut Explanation, token: u32) {
        let ((from, to), capacity) = (self.windows.notes[token as usize], self.capacity.max(why));
        let inside = |task: &Activity| {
            let span = task.span(why);
            let length = overlap(span, from, to);
            (length * span.height > 0 && why.is_true(task.present)).then_some((*task, span, length))
        };
        let mut inside: Vec<_> = self.tasks.iter().filter_map(inside).collect();
        inside.sort_unstable_by_key(|(_, span, length)| span.height * length);
        let needed: i64 = inside.iter().map(|(_, span, length)| span.height * length).sum();
        let mut excess = needed - capacity * (to - from) - 1;
        debug_assert!(excess >= 0);
        why.push(self.capacity.at_most(capacity));
        for (task, span, length) in inside {
            let waived = length.min(excess / span.height);
            excess -= waived * span.height;
            if waived < length {
                task.explain(why, span, from + (length - waived) - span.length, to - (length - waived));
            }
        }
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }
}

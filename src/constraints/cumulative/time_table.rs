//! `cumulative` by time-tabling, with pointwise explanations (Schutt, Feydy, Stuckey and Wallace 2011).
//!
//! The profile is kept from run to run. A run looks only at the tasks that changed, and at those that
//! are not yet fixed and lie where the profile rose. That no task alone exceeds the capacity is left to
//! whoever posts this: it is checked here only once the task has a compulsory part.
//!
//! Placing `n` tasks one after another moves the others `n² / 2` times. So a large schedule *defers* that: below the
//! root, a task stays where it is until the search is about to branch on it, and then moves in one event.

use super::no_room::explain_no_room;
use super::profile::{Part, Profile};
use crate::constraints::scheduling::notes::Notes;
use crate::constraints::scheduling::{Activity, Agenda, Span};
use crate::kernel::{
    Atom, Cell, Conflict, Cost, Explanation, Propagator, State, Status, Store, Subscriptions, Update,
};
use crate::views::{IntVar, Side, View};

/// A task crosses a step a length at a time, for shorter reasons, unless that takes more hops than this.
const MOST_HOPS: i64 = 4;
const NOBODY: u32 = u32::MAX;
/// In place of the links of a clash: the task fits nowhere, and the steps that show it are found again when needed.
const NO_ROOM: u32 = u32::MAX;
/// In place of a count of rises: the search has not asked for the task.
const UNASKED: i64 = -1;

/// The task would meet `from..=to`, throughout which the others leave too little for it.
#[derive(Clone, Copy)]
struct Clash {
    task: u32,
    from: i64,
    to: i64,
    /// The number of notes just before this one with which it forms a chain, from the left.
    links: u32,
}

pub struct TimeTable {
    tasks: Box<[Activity]>,
    capacity: IntVar,
    profile: Profile,
    changed: Agenda,
    /// A sparse set of the tasks that may still be pruned.
    open: Box<[usize]>,
    open_count: Cell,
    /// The capacity at the last run, and the greatest height of the profile.
    known_capacity: Cell,
    peak: Cell,
    clashes: Notes<Clash>,
    deferral: Option<Deferral>,
}

#[derive(Clone, Copy)]
struct Deferral {
    /// How often the room has shrunk.
    rises: Cell,
    /// By task: that count when it was last filtered.
    filtered_at: Cell,
}

/// Where the profile has risen, and to what height.
#[derive(Clone, Copy)]
struct Rise {
    from: i64,
    to: i64,
    peak: i64,
}

impl TimeTable {
    pub fn new(store: &mut Store, tasks: &[Activity], capacity: IntVar, defers: bool) -> Self {
        Self {
            tasks: tasks.into(),
            capacity,
            profile: Profile::new(store, tasks.len()),
            changed: Agenda::of_all(tasks.len()),
            open: (0..tasks.len()).collect(),
            open_count: store.new_cell(tasks.len() as i64),
            known_capacity: store.new_cell(i64::MAX),
            peak: store.new_cell(0),
            clashes: Notes::new(store),
            deferral: defers.then(|| Deferral {
                rises: store.new_cell(0),
                filtered_at: store.new_cells(tasks.iter().map(|_| UNASKED)),
            }),
        }
    }

    fn blame(&mut self, store: &mut Store, task: usize, from: i64, to: i64) {
        self.clashes.because(store, Clash { task: task as u32, from, to, links: 0 });
    }

    fn blame_lack_of_room(&mut self, store: &mut Store, task: usize) {
        self.clashes.because(store, Clash { task: task as u32, from: 0, to: 0, links: NO_ROOM });
    }

    /// Enters the compulsory parts that have grown, and raises the capacity to what they need.
    fn update_profile(&mut self, store: &mut Store) -> Result<Rise, Conflict> {
        self.profile.catch_up(store);
        let mut rise = Rise { from: i64::MAX, to: i64::MIN, peak: 0 };
        for &i in &self.changed.waiting {
            let (span, old) = (self.tasks[i].span(store), self.profile.parts[i]);
            let part = Part { from: span.lst, to: span.ect(), height: span.height };
            if part.from < part.to && part.height > 0 && part != old && store.is_true(self.tasks[i].present) {
                self.profile.set(store, i, part);
                let is_as_high = part.height == old.height;
                rise.from =
                    rise.from.min(if is_as_high && part.from == old.from { old.to } else { part.from });
                rise.to = rise.to.max(if is_as_high && part.to == old.to { old.from } else { part.to });
            }
        }
        if rise.from > rise.to {
            return Ok(rise);
        }
        let (steps, first) = (&self.profile.steps, self.profile.locate(rise.from));
        let risen = (first..steps.len()).take_while(|&k| steps[k].from < rise.to);
        let highest =
            risen.fold(first, |best, k| if steps[k].height > steps[best].height { k } else { best });
        rise.peak = steps[highest].height;
        if rise.peak > store.cell(self.peak) {
            store.set_cell(self.peak, rise.peak);
            let middle = steps[highest].from.midpoint(steps[highest + 1].from - 1);
            self.blame(store, NOBODY as usize, middle, middle);
            self.capacity.set_min(store, rise.peak)?;
        }
        Ok(rise)
    }

    /// The height of a step without the task's own part.
    #[inline]
    fn others(&self, task: usize, k: usize) -> i64 {
        let (step, own) = (self.profile.steps[k], self.profile.parts[task]);
        step.height - if own.from <= step.from && step.from < own.to { own.height } else { 0 }
    }

    /// The last step, from `*next` on and before the time `end`, where the others use more than `room`.
    /// `next` moves past the steps that were looked at.
    #[inline]
    fn last_blocked(&self, task: usize, next: &mut usize, end: i64, room: i64) -> Option<usize> {
        let mut blocked = None;
        while self.profile.steps[*next].from < end {
            if self.profile.steps[*next].height > room && self.others(task, *next) > room {
                blocked = Some(*next);
            }
            *next += 1;
        }
        blocked
    }

    fn push_right(&mut self, store: &mut Store, i: usize, span: Span, room: i64) -> Update {
        let (start, mut est) = (self.tasks[i].start, span.est);
        let mut next = self.profile.locate(est);
        while let Some(k) = self.last_blocked(i, &mut next, est + span.length, room) {
            let end = self.profile.steps[k + 1].from;
            if self.deferral.is_some() {
                est = end;
            }
            while est < end {
                let from = end.min(est + span.length) - 1;
                let hops = store.is_explaining() && (end - from) / MOST_HOPS < span.length;
                est = if hops { from + 1 } else { end };
                self.blame(store, i, from, est - 1);
                start.set_min(store, est)?;
            }
        }
        if self.deferral.is_some() && est > span.est {
            store.work += (next - self.profile.locate(span.est)) as u64 / 2;
            self.blame_lack_of_room(store, i);
            start.set_min(store, est)?;
        }
        Ok(())
    }

    fn push_left(&mut self, store: &mut Store, i: usize, span: Span, room: i64) -> Update {
        let (start, mut lct) = (self.tasks[i].start, span.lct());
        // The steps from this one on have been looked at.
        let mut seen = self.profile.locate(lct - 1) + 1;
        loop {
            let mut blocked = None;
            while self.profile.steps[seen].from > lct - span.length {
                seen -= 1;
                if self.profile.steps[seen].height > room && self.others(i, seen) > room {
                    blocked = Some(self.profile.steps[seen].from);
                }
            }
            let Some(begin) = blocked else { break };
            if self.deferral.is_some() {
                lct = begin;
            }
            while lct > begin {
                let to = begin.max(lct - span.length);
                let hops = store.is_explaining() && (to - begin) / MOST_HOPS < span.length;
                lct = if hops { to } else { begin };
                self.blame(store, i, lct, to);
                start.set_max(store, lct - span.length)?;
            }
        }
        if self.deferral.is_some() && lct < span.lct() {
            self.blame_lack_of_room(store, i);
            start.set_max(store, lct - span.length)?;
        }
        Ok(())
    }

    /// Makes `doubt` false if the task, which would then be as large as `span`, fits nowhere.
    fn exclude(&mut self, store: &mut Store, i: usize, span: Span, room: i64, doubt: Atom) -> Update {
        for is_proven in [false, true] {
            let (mut est, mut next, mut links) = (span.est, self.profile.locate(span.est), 0);
            while est <= span.lst {
                let Some(k) = self.last_blocked(i, &mut next, est + span.length, room) else { return Ok(()) };
                let end = self.profile.steps[k + 1].from;
                if is_proven {
                    let from = end.min(est + span.length) - 1;
                    let to = span.lst.clamp(from, end - 1);
                    self.clashes.because(store, Clash { task: i as u32, from, to, links });
                }
                (est, links) = (end, links + 1);
            }
            if self.deferral.is_some() {
                self.blame_lack_of_room(store, i);
                break;
            }
        }
        store.set(!doubt)
    }

    /// The task must end before the first step, from its latest start on, that it does not fit.
    fn limit_duration(&mut self, store: &mut Store, i: usize, span: Span, room: i64) -> Update {
        let (duration, steps) = (self.tasks[i].duration, &self.profile.steps);
        let end = span.est + duration.max(store);
        let mut reachable =
            (self.profile.locate(span.lst)..).take_while(|&k| steps[k].from.max(span.lst) < end);
        let Some(k) = reachable.find(|&k| self.others(i, k) > room) else { return Ok(()) };
        let time = steps[k].from.max(span.lst);
        self.blame(store, i, time, time);
        duration.set_max(store, time - span.est)
    }

    /// The task can take no more than the others leave where it is sure to run.
    fn limit_demand(&mut self, store: &mut Store, i: usize, span: Span, capacity: i64) -> Update {
        let (demand, steps) = (self.tasks[i].demand, &self.profile.steps);
        let covered =
            (self.profile.locate(span.lst)..).take_while(|&k| steps[k].from.max(span.lst) < span.ect());
        let Some(k) = covered.max_by_key(|&k| self.others(i, k)) else { return Ok(()) };
        let (most, time) = (capacity - self.others(i, k), steps[k].from.max(span.lst));
        if most < demand.max(store) {
            self.blame(store, i, time, time);
            demand.set_max(store, most)?;
        }
        Ok(())
    }

    /// Prunes a task against the steps in `rise`, and tells whether it can be forgotten.
    #[inline]
    fn filter(&mut self, store: &mut Store, i: usize, rise: Rise, capacity: i64) -> Result<bool, Conflict> {
        let task = self.tasks[i];
        let (span, longest, tallest) = (task.span(store), task.duration.max(store), task.demand.max(store));
        let is_present = store.is_true(task.present);
        let is_rigid = is_present && longest == span.length && tallest == span.height;
        let meets = |from: i64, to: i64| from < rise.to && rise.from < to;
        if (is_rigid && span.est == span.lst) || longest == 0 || tallest == 0 {
            return Ok(true);
        }
        if rise.peak + tallest <= capacity
            || span.height.max(1) > capacity
            || !meets(span.est, span.lst + longest)
        {
            return Ok(false);
        }
        let room = capacity - span.height.max(1);
        match (is_present, span.length > 0, span.height > 0) {
            (true, true, true) => {
                if meets(span.est, span.ect()) {
                    self.push_right(store, i, span, room)?;
                }
                if meets(span.lst, span.lct()) {
                    self.push_left(store, i, span, room)?;
                }
            }
            (false, ..) if store.is_false(task.present) => return Ok(true),
            (false, true, true) => self.exclude(store, i, span, room, task.present)?,
            (true, false, true) => {
                self.exclude(store, i, Span { length: 1, ..span }, room, task.duration.at_least(1))?
            }
            (true, true, false) => self.exclude(store, i, span, room, task.demand.at_least(1))?,
            _ => {}
        }
        if is_present && span.height > 0 && longest > span.length {
            self.limit_duration(store, i, span, room)?;
        }
        if is_present && tallest > span.height {
            self.limit_demand(store, i, span, capacity)?;
        }
        Ok(false)
    }

    /// Names tasks other than the clash's that take more than `room` throughout it, and returns how much.
    fn explain_others(&self, why: &mut Explanation, clash: Clash, room: i64) -> i64 {
        let (store, mut used) = (why.store(), 0);
        let covers = |span: Span| span.lst <= clash.from && clash.to < span.ect() && span.height > 0;
        let mut covering = smallvec::SmallVec::<[(&Activity, Span); 16]>::new();
        // What does not cover it now did not then, and the present is quicker to read.
        for (_, task) in
            (0..).zip(&self.tasks).filter(|&(j, task)| covers(task.span(store)) && j != clash.task)
        {
            let span = task.span(why);
            if covers(span) && why.is_true(task.present) {
                covering.push((task, span));
            }
        }
        // The tallest first, to name few.
        covering.sort_unstable_by_key(|(_, span)| -span.height);
        for (task, span) in covering {
            if used <= room {
                task.explain(why, span, clash.to + 1 - span.length, clash.from);
                used += span.height;
            }
        }
        used
    }
}

impl Propagator for TimeTable {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.capacity.watch(on, Side::Max);
        (0..).zip(&self.tasks).for_each(|(i, task)| on.tagged(i, |on| task.watch(on)));
        for (tag, task) in (self.tasks.len() as u32..).zip(&self.tasks).filter(|_| self.deferral.is_some()) {
            on.tagged(tag, |on| on.branching(task.start.var()));
        }
    }

    /// The tags of the tasks' changes come first, and then those by which the search asks for them.
    fn notify(&mut self, store: &mut Store, tag: u32) -> bool {
        let task = tag as usize % self.tasks.len();
        if let Some(Deferral { rises, filtered_at }) = self.deferral.filter(|_| tag as usize > task) {
            if store.cell(filtered_at.nth(task)) == store.cell(rises) {
                return false;
            }
            store.set_cell(filtered_at.nth(task), store.cell(rises));
        }
        self.changed.add(task);
        true
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let mut rise = self.update_profile(store)?;
        let (capacity, all) =
            (self.capacity.max(store), Rise { from: i64::MIN, to: i64::MAX, peak: store.cell(self.peak) });
        if capacity < store.cell(self.known_capacity) {
            store.set_cell(self.known_capacity, capacity);
            rise = all;
        }
        let deferral = self.deferral.filter(|_| store.level() > 0 && !store.is_thorough);
        if let Some(Deferral { rises, .. }) = deferral.filter(|_| rise.from < rise.to) {
            store.set_cell(rises, store.cell(rises) + 1);
        } else if rise.from < rise.to {
            let mut count = store.cell(self.open_count) as usize;
            for at in (0..count).rev() {
                let i = self.open[at];
                if !self.changed.is_waiting[i] && self.filter(store, i, rise, capacity)? {
                    count -= 1;
                    self.open.swap(at, count);
                }
            }
            store.set_cell(self.open_count, count as i64);
        }
        while let Some(i) = self.changed.pop() {
            if deferral.is_none_or(|it| store.cell(it.filtered_at.nth(i)) != UNASKED) {
                self.filter(store, i, all, capacity)?;
            }
        }
        Ok(Status::Unsure)
    }

    fn cancel(&mut self) {
        self.changed.clear();
    }

    fn explain(&self, why: &mut Explanation, token: u32) {
        let mut last = self.clashes.notes[token as usize];
        if last.links == NO_ROOM {
            return explain_no_room(why, &self.tasks, last.task as usize, self.capacity);
        }
        let earlier = &self.clashes.notes[(token - last.links) as usize..token as usize];
        let mut height = 0;
        if let Some(task) = self.tasks.get(last.task as usize) {
            let span = task.span(why);
            if earlier.is_empty() {
                // A weaker conclusion needs less of the step.
                last.to = span.lst.clamp(last.from, last.to);
                last.from = (span.ect() - 1).clamp(last.from, last.to);
            }
            task.explain(why, span, earlier.first().unwrap_or(&last).from + 1 - span.length, last.to);
            height = span.height;
        }
        let room = self.capacity.max(why) - height;
        let first = self.explain_others(why, last, room);
        let least =
            earlier.iter().fold(first, |least, &clash| least.min(self.explain_others(why, clash, room)));
        why.push(self.capacity.at_most(least + height - 1));
    }

    fn recheck(&mut self) -> bool {
        self.changed = Agenda::of_all(self.tasks.len());
        true
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }
}

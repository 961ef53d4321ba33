//! The use of a resource over time by the compulsory parts of its tasks.
//!
//! A step begins wherever a part begins or ends, so the same tasks cover all of a step. The profile
//! follows backtracking by a log of its changes, whose length is trailed.

use crate::kernel::{Cell, Store};

/// A task takes `height` throughout `from..to`. The default is no part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Part {
    pub from: i64,
    pub to: i64,
    pub height: i64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub from: i64,
    pub height: i64,
    /// The number of parts that begin or end here.
    ends: u32,
}

pub(super) struct Profile {
    /// Ascending, from `i64::MIN` to `i64::MAX`.
    pub steps: Vec<Step>,
    /// By task.
    pub parts: Box<[Part]>,
    /// Tasks, and the parts that they had.
    log: Vec<(usize, Part)>,
    logged: Cell,
}

impl Profile {
    pub fn new(store: &mut Store, tasks: usize) -> Self {
        let steps = [i64::MIN, i64::MAX].map(|from| Step { from, height: 0, ends: 1 }).into();
        Self { steps, parts: vec![Part::default(); tasks].into(), log: Vec::new(), logged: store.new_cell(0) }
    }

    /// Undoes the changes that the store has backtracked over.
    #[inline]
    pub fn catch_up(&mut self, store: &Store) {
        while self.log.len() > store.cell(self.logged) as usize
            && let Some((task, part)) = self.log.pop()
        {
            self.replace(task, part);
        }
    }

    pub fn set(&mut self, store: &mut Store, task: usize, part: Part) {
        if store.level() > 0 {
            self.log.push((task, self.parts[task]));
            store.set_cell(self.logged, self.log.len() as i64);
        }
        self.replace(task, part);
    }

    /// The step that `time` lies in.
    #[inline]
    pub fn locate(&self, time: i64) -> usize {
        self.steps.partition_point(|step| step.from <= time) - 1
    }

    fn replace(&mut self, task: usize, new: Part) {
        let old = std::mem::replace(&mut self.parts[task], new);
        if new.height > 0 {
            let (first, end) = (self.split(new.from), self.split(new.to));
            self.steps[first..end].iter_mut().for_each(|step| step.height += new.height);
        }
        if old.height > 0 {
            let first = self.locate(old.from);
            let mut end = first;
            while self.steps[end].from < old.to {
                self.steps[end].height -= old.height;
                end += 1;
            }
            for at in [end, first] {
                self.steps[at].ends -= 1;
                if self.steps[at].ends == 0 {
                    self.steps.remove(at);
                }
            }
        }
    }

    #[inline]
    fn split(&mut self, time: i64) -> usize {
        let at = self.locate(time);
        if self.steps[at].from == time {
            self.steps[at].ends += 1;
            return at;
        }
        self.steps.insert(at + 1, Step { from: time, height: self.steps[at].height, ends: 1 });
        at + 1
    }
}

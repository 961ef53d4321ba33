//! The propagators that wait to run, cheapest first and in order of arrival.

use std::collections::VecDeque;

use super::Cost;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Idle,
    /// Waiting or running.
    Busy,
    Subsumed,
}

#[derive(Default)]
pub(super) struct Queue {
    slots: Vec<(Standing, Cost)>,
    waiting: [VecDeque<u32>; 4],
    /// Subsumed propagators, each with the level at which it became so.
    subsumed: Vec<(u32, u32)>,
}

impl Queue {
    /// Adds a propagator, waiting.
    pub fn add(&mut self, cost: Cost) {
        self.slots.push((Standing::Idle, cost));
        self.schedule(self.slots.len() as u32 - 1);
    }

    #[inline]
    pub fn schedule(&mut self, id: u32) {
        let (standing, cost) = &mut self.slots[id as usize];
        if *standing == Standing::Idle {
            *standing = Standing::Busy;
            self.waiting[*cost as usize].push_back(id);
        }
    }

    /// The next to run. It cannot be scheduled again until it is released.
    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        self.waiting.iter_mut().find_map(VecDeque::pop_front)
    }

    #[inline]
    pub fn release(&mut self, id: u32) {
        self.slots[id as usize].0 = Standing::Idle;
    }

    #[inline]
    pub fn subsume(&mut self, id: u32, level: u32) {
        self.slots[id as usize].0 = Standing::Subsumed;
        if level > 0 {
            self.subsumed.push((id, level));
        }
    }

    #[inline]
    pub fn is_subsumed(&self, id: u32) -> bool {
        self.slots[id as usize].0 == Standing::Subsumed
    }

    #[inline]
    pub fn cost(&self, id: u32) -> Cost {
        self.slots[id as usize].1
    }

    #[inline]
    pub fn backtrack(&mut self, level: u32) {
        while let Some((id, _)) = self.subsumed.pop_if(|&mut (_, at)| at > level) {
            self.release(id);
        }
    }
}

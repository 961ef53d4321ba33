//! The propagators that wait to run, cheapest first and in order of arrival.

use super::Cost;
use super::flat::Flat;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Idle,
    /// Waiting or running.
    Busy,
    Subsumed,
}

/// A circular buffer with room for all propagators of its cost and one more.
#[derive(Default)]
struct Ring {
    ids: Vec<u32>,
    head: usize,
    tail: usize,
    members: usize,
}

impl Ring {
    fn add_member(&mut self) {
        self.members += 1;
        if self.members >= self.ids.len() {
            let mut ids: Vec<u32> = std::iter::from_fn(|| self.pop()).collect();
            (self.head, self.tail) = (0, ids.len());
            ids.resize((self.members + 1).next_power_of_two(), 0);
            self.ids = ids;
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u32> {
        (self.head != self.tail).then(|| {
            self.head += 1;
            self.ids[(self.head - 1) & (self.ids.len() - 1)]
        })
    }
}

#[derive(Default)]
pub(super) struct Queue {
    /// Each with the work that a run is taken to be.
    slots: Flat<(Standing, Cost, u16)>,
    waiting: [Ring; 4],
    /// Subsumed propagators, each with the level at which it became so.
    subsumed: Vec<(u32, u32)>,
}

impl Queue {
    /// Adds a propagator, waiting.
    pub fn add(&mut self, cost: Cost, arity: usize) {
        let effort = 3 + [0, 1, 8, 16][cost as usize] * arity / 2;
        self.slots.extend([(Standing::Idle, cost, effort.try_into().unwrap_or(u16::MAX))]);
        self.waiting[cost as usize].add_member();
        self.schedule(self.slots.len() as u32 - 1);
    }

    #[inline(always)]
    pub fn effort(&self, id: u32) -> u64 {
        self.slots[id as usize].2.into()
    }

    /// Without a branch: whether a propagator is idle is hard to predict.
    #[inline(always)]
    pub fn schedule(&mut self, id: u32) {
        let (standing, cost, _) = &mut self.slots[id as usize];
        let ring = &mut self.waiting[*cost as usize];
        let end = ring.tail & (ring.ids.len() - 1);
        ring.ids[end] = id;
        ring.tail += usize::from(*standing == Standing::Idle);
        *standing = (*standing).max(Standing::Busy);
    }

    /// The next to run. It cannot be scheduled again until it is released.
    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        self.waiting.iter_mut().find_map(Ring::pop)
    }

    /// Has these propagators, ascending and none subsumed, neither wait nor be scheduled until they are released.
    pub fn withhold(&mut self, ids: &[u32]) {
        let waiting: Vec<u32> = std::iter::from_fn(|| self.pop()).collect();
        for id in waiting.into_iter().filter(|id| ids.binary_search(id).is_err()) {
            self.release(id);
            self.schedule(id);
        }
        ids.iter().for_each(|&id| self.slots[id as usize].0 = Standing::Busy);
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

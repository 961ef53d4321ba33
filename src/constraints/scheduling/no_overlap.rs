//! Boxes in `D` dimensions, of which any two lie one before the other in some dimension: tasks on a
//! machine, or rectangles. When one way of doing so is left for a pair, it is enforced on the bounds.
//! A run compares only the boxes that changed with the others.

use super::Agenda;
use super::notes::Notes;
use crate::kernel::{
    Atom, Conflict, Cost, Explanation, Inequality, Propagator, Signed, State, Status, Store, Subscriptions,
    Update,
};
use crate::views::{IntVar, Side, View};

/// Sizes are at most [`super::MAX_TOTAL`] in magnitude.
#[derive(Clone, Copy, Debug)]
pub struct Block<const D: usize> {
    pub origin: [IntVar; D],
    pub size: [IntVar; D],
    /// The box takes part only if this is true.
    pub present: Atom,
}

pub struct NoOverlap<const D: usize> {
    blocks: Box<[Block<D>]>,
    changed: Agenda,
    pairs: Notes<[u32; 2]>,
}

impl<const D: usize> Block<D> {
    /// By dimension: its earliest end and its latest origin.
    #[inline]
    fn core(&self, state: &impl State) -> [(i64, i64); D] {
        std::array::from_fn(|d| {
            (self.origin[d].min(state) + self.size[d].min(state), self.origin[d].max(state))
        })
    }

    fn put_before(&self, store: &mut Store, other: &Self, d: usize) -> Update {
        let (origin, size, next) = (self.origin[d], self.size[d], other.origin[d]);
        next.set_min(store, origin.min(store) + size.min(store))?;
        origin.set_max(store, next.max(store) - size.min(store))?;
        if next.max(store) < origin.min(store) + size.max(store) {
            size.set_max(store, next.max(store) - origin.min(store))?;
        }
        Ok(())
    }
}

impl<const D: usize> NoOverlap<D> {
    pub fn new(store: &mut Store, blocks: &[Block<D>]) -> Self {
        Self { blocks: blocks.into(), changed: Agenda::of_all(blocks.len()), pairs: Notes::new(store) }
    }

    /// Bit `2d` tells whether the first box can come first in dimension `d`, and the next bit the second.
    #[inline]
    fn ways(a: [(i64, i64); D], b: [(i64, i64); D]) -> u32 {
        (0..D).fold(0, |ways, d| {
            ways | (u32::from(a[d].0 <= b[d].1) | u32::from(b[d].0 <= a[d].1) << 1) << (2 * d)
        })
    }

    /// The box that comes first in the lowest of the ways, the other, and the dimension.
    #[inline]
    fn order<'a>(a: &'a Block<D>, b: &'a Block<D>, ways: u32) -> (&'a Block<D>, &'a Block<D>, usize) {
        let way = ways.trailing_zeros() as usize;
        if way & 1 == 0 { (a, b, way / 2) } else { (b, a, way / 2) }
    }

    #[inline]
    fn separate(&mut self, store: &mut Store, i: usize, j: usize, ways: u32) -> Update {
        let (a, b) = (&self.blocks[i], &self.blocks[j]);
        let present = (store.is_true(a.present), store.is_true(b.present));
        if ways == 0 && present != (false, false) {
            let other = if present.0 { b.present } else { a.present };
            if !store.is_false(other) {
                self.pairs.because(store, [i as u32, j as u32]);
                store.set(!other)?;
            }
        } else if present == (true, true) {
            let (first, second, d) = Self::order(a, b, ways);
            let (origin, size, next) =
                (first.origin[d].bounds(store), first.size[d].bounds(store), second.origin[d].bounds(store));
            if origin.min + size.min > next.min
                || (origin.max + size.min).max(origin.min + size.max) > next.max
            {
                self.pairs.because(store, [i as u32, j as u32]);
                first.put_before(store, second, d)?;
            }
        }
        Ok(())
    }
}

impl<const D: usize> Propagator for NoOverlap<D> {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (i, block) in (0..).zip(&self.blocks) {
            on.tagged(i, |on| {
                block.origin.iter().for_each(|x| x.watch(on, Side::Both));
                block.size.iter().for_each(|x| x.watch(on, Side::Min));
                on.atom(block.present);
            });
        }
    }

    fn notify(&mut self, store: &mut Store, block: u32) -> bool {
        let matters = !store.is_false(self.blocks[block as usize].present);
        if matters {
            self.changed.add(block as usize);
        }
        matters
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        while let Some(i) = self.changed.pop() {
            let core = self.blocks[i].core(store);
            for j in 0..self.blocks.len() {
                let ways = Self::ways(core, self.blocks[j].core(store));
                // A box that is still waiting will meet this one in its own turn.
                if ways & ways.wrapping_sub(1) == 0 && j != i && !self.changed.is_waiting[j] {
                    self.separate(store, i, j, ways)?;
                }
            }
        }
        Ok(Status::Unsure)
    }

    fn cancel(&mut self) {
        self.changed.clear();
    }

    /// In every dimension, each box ends past the other's origin.
    fn explain(&self, why: &mut Explanation, token: u32) {
        let [a, b] = self.pairs.notes[token as usize].map(|i| &self.blocks[i as usize]);
        for (first, second) in [(a, b), (b, a)] {
            why.push(first.present);
            for d in 0..D {
                let (origin, size, next) = (first.origin[d], first.size[d].min(why), second.origin[d]);
                // Put the divide where one side holds for free, if there is such a place.
                let (given_end, given_next) = why.given(|given| (origin.min(given) + size, next.max(given)));
                let end = if given_end > next.max(why) {
                    given_end
                } else {
                    (origin.min(why) + size).min(given_next + 1)
                };
                why.push(origin.at_least(end - size));
                why.push(first.size[d].at_least(size));
                why.push(next.at_most(end - 1));
            }
        }
    }

    fn recheck(&mut self) -> bool {
        self.changed = Agenda::of_all(self.blocks.len());
        true
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    /// Of the pairs with one way left, that which pushes `raised` furthest.
    fn inequality(&self, store: &Store, raised: Signed) -> Option<Inequality> {
        let present = || self.blocks.iter().filter(|block| store.is_true(block.present));
        let moved = present().filter(|block| block.origin.iter().any(|x| x.var() == raised.var()));
        let pushes = moved.flat_map(|a| present().map(move |b| (a, b))).filter_map(|(a, b)| {
            let ways = Self::ways(a.core(store), b.core(store));
            let (first, second, d) =
                (ways.is_power_of_two() && !std::ptr::eq(a, b)).then(|| Self::order(a, b, ways))?;
            let (from, to) = (first.origin[d], second.origin[d]);
            let (pusher, pushed) =
                [(from, to), (-to, -from)].into_iter().find(|pair| pair.1.signed() == raised)?;
            Some((pusher.min(store) + first.size[d].min(store) - pushed.offset(), first, second, d))
        });
        let (_, first, second, d) = pushes.max_by_key(|push| push.0)?;
        let mut row = Inequality { conditions: vec![first.present, second.present], ..Inequality::default() };
        for (a, b) in [(first, second), (second, first)] {
            for e in (0..D).filter(|&e| e != d || std::ptr::eq(a, second)) {
                row.conditions
                    .extend([a.origin[e], a.size[e], -b.origin[e]].map(|x| x.at_least(x.min(store))));
            }
        }
        for (x, factor) in [(first.origin[d], 1), (first.size[d], 1), (second.origin[d], -1)] {
            x.linearize(store, factor, &mut row)?;
        }
        Some(row)
    }
}

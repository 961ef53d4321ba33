//! `all_different` on bounds, over any views (López-Ortiz, Quimper, Tromp and van Beek 2003).
//!
//! Taken in order of their maxima, the views each claim the least value that is still free. A run of
//! claimed values that ends at a maximum is a Hall interval, which later views must start above. The
//! mirror image lowers the maxima. Over at most 128 values the claims are bits and fixed views drop out;
//! over more, they are the paper's forests of [`HallIntervals`].

use std::cell::RefCell;

use num_traits::PrimInt;

use super::hall_intervals::HallIntervals;
use crate::kernel::{Cell, Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions, Update};
use crate::views::{Bounds, Side, View};

/// In place of the first value of the bits, while the views span too many values.
const WIDE: i64 = i64::MIN;

pub struct DifferentBounds<V> {
    views: Box<[V]>,
    /// As read at the start of the run.
    bounds: Box<[Bounds]>,
    /// The open views come first in both orders, which are kept between runs and so are nearly sorted.
    by_max: Box<[u32]>,
    by_falling_min: Box<[u32]>,
    /// The number of open views, the value of bit 0, and two words of the fixed views' values.
    cells: Cell,
    forests: HallIntervals,
    /// The views are distinct variables, so an update to one leaves the others alone.
    independent: bool,
    /// No update of this run has had an effect beyond the one asked for.
    exact: bool,
    /// For explanations: past bounds, and the number of views by their minimum.
    scratch: RefCell<(Vec<Bounds>, Vec<u32>)>,
}

impl<V: View> DifferentBounds<V> {
    pub fn new(store: &mut Store, views: impl IntoIterator<Item = V>) -> Self {
        let views: Box<[V]> = views.into_iter().collect();
        let vars: Option<Vec<_>> = views.iter().map(View::as_var).collect();
        let bounds: Box<[Bounds]> = views.iter().map(|view| view.bounds(store)).collect();
        let mut by_max: Box<[u32]> = (0..views.len() as u32).collect();
        let mut by_falling_min = by_max.clone();
        by_max.sort_by_key(|&i| bounds[i as usize].max);
        by_falling_min.sort_by_key(|&i| -bounds[i as usize].min);
        Self {
            cells: store.new_cells([views.len() as i64, WIDE, 0, 0]),
            forests: HallIntervals::default(),
            independent: vars.is_some_and(|vars| super::are_independent(store, &vars)),
            exact: true,
            scratch: RefCell::default(),
            views,
            bounds,
            by_max,
            by_falling_min,
        }
    }

    /// Raises the minimum of a view, or of its mirror image.
    #[inline]
    fn raise<const MIRROR: bool>(&mut self, store: &mut Store, i: u32, min: i64) -> Update {
        let view = &self.views[i as usize];
        store.because_of(i);
        if MIRROR {
            view.set_max(store, -min)?
        } else {
            view.set_min(store, min)?
        }
        self.exact = self.exact && min == if MIRROR { -view.max(store) } else { view.min(store) };
        Ok(())
    }

    fn sweep_forests<const MIRROR: bool>(&mut self, store: &mut Store) -> Update {
        let order = |at: usize| if MIRROR { self.by_falling_min[at] } else { self.by_max[at] };
        let swept = self.forests.sweep::<MIRROR>((0..self.views.len()).map(order));
        swept.or_else(|i| overfull(store, i))?;
        while let Some((i, min)) = self.forests.raised.pop() {
            self.raise::<MIRROR>(store, i, min)?;
        }
        Ok(())
    }

    /// Tells whether the open views form a Hall interval. `base` is the value of bit 0, after mirroring.
    #[inline]
    fn sweep_bits<W: PrimInt, const MIRROR: bool>(
        &mut self,
        store: &mut Store,
        open: usize,
        base: i64,
        fixed: W,
    ) -> Result<bool, Conflict> {
        let (ones, last) = (!W::zero(), size_of::<W>() * 8 - 1);
        let (mut free, mut outside_hall) = (!fixed, !fixed);
        for at in 0..open {
            let i = if MIRROR { self.by_falling_min[at] } else { self.by_max[at] };
            let bounds = if MIRROR { -self.bounds[i as usize] } else { self.bounds[i as usize] };
            let (min, max) = ((bounds.min - base) as usize & last, (bounds.max - base) as usize & last);
            let range = ones << min & ones >> (last - max);
            let choices = free & range;
            if choices.is_zero() {
                return overfull(store, i);
            }
            if (outside_hall >> min & W::one()).is_zero() {
                self.raise::<MIRROR>(store, i, base + i64::from((outside_hall & range).trailing_zeros()))?;
            }
            let left = choices & (choices - W::one());
            free = free ^ choices ^ left;
            if left.is_zero() {
                let run = ((free << (last - max)).leading_zeros() as usize).min(max + 1);
                outside_hall = outside_hall & !(ones << (max + 1 - run) & ones >> (last - max));
            }
        }
        Ok(outside_hall != !fixed)
    }

    #[inline]
    fn filter_bits<W: PrimInt>(&mut self, store: &mut Store, open: usize, base: i64, fixed: W) -> Update {
        let last = size_of::<W>() * 8 - 1;
        if self.sweep_bits::<W, false>(store, open, base, fixed)? {
            sort(&mut self.by_falling_min[..open], |i| -self.bounds[i].min);
            return self
                .sweep_bits::<W, true>(store, open, -base - last as i64, fixed.reverse_bits())
                .map(drop);
        }
        // Only fixed values can be in a maximum's way.
        for at in 0..open {
            let i = self.by_max[at];
            let max = self.bounds[i as usize].max;
            let below = !fixed << (last - ((max - base) as usize & last));
            if (below >> last).is_zero() {
                self.raise::<true>(store, i, i64::from(below.leading_zeros()) - max)?;
            }
        }
        Ok(())
    }

    /// Moves the fixed views behind the open ones and their values into `fixed`. Returns how many are open.
    fn retire(
        &mut self,
        store: &mut Store,
        open: usize,
        base: i64,
        fixed: &mut u128,
    ) -> Result<usize, Conflict> {
        let mut kept = 0;
        for order in [&mut self.by_max, &mut self.by_falling_min] {
            kept = 0;
            for at in 0..open {
                let stays = self.bounds[order[at] as usize].value().is_none();
                order.swap(kept, at);
                kept += usize::from(stays);
            }
        }
        for &i in &self.by_max[kept..open] {
            let bit = 1 << (self.bounds[i as usize].min - base);
            if *fixed & bit != 0 {
                return overfull(store, i);
            }
            *fixed |= bit;
        }
        store.set_cell(self.cells, kept as i64);
        store.set_cell(self.cells.nth(2), *fixed as i64);
        store.set_cell(self.cells.nth(3), (*fixed >> 64) as i64);
        Ok(kept)
    }
}

/// View `i` is one of too many within some interval.
fn overfull<T>(store: &mut Store, i: u32) -> Result<T, Conflict> {
    store.because_of(i);
    store.fail()
}

/// Insertion sort, which is linear on an order that has hardly changed.
#[inline]
fn sort(order: &mut [u32], key: impl Fn(usize) -> i64) {
    let (mut greatest, mut moves) = (i64::MIN, 0);
    for next in 0..order.len() {
        let (i, mut at) = (order[next], next);
        let own = key(i as usize);
        if own >= greatest {
            greatest = own;
            continue;
        }
        while at > 0 && key(order[at - 1] as usize) > own {
            order[at] = order[at - 1];
            at -= 1;
        }
        order[at] = i;
        moves += next - at;
        if moves > 16 * order.len() {
            return order.sort_unstable_by_key(|&i| key(i as usize));
        }
    }
}

impl<V: View> Propagator for DifferentBounds<V> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.views.iter().for_each(|view| view.watch(on, Side::Both));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let &[open, mut base, low, high] = store.cells(self.cells, 4) else { unreachable!() };
        let (mut open, mut fixed) = (open as usize, u128::from(high as u64) << 64 | u128::from(low as u64));
        let (mut top, mut any_fixed) = (i64::MIN, false);
        for &i in &self.by_max[..open] {
            let bounds = self.views[i as usize].bounds(store);
            if bounds.is_empty() {
                return overfull(store, i);
            }
            self.bounds[i as usize] = bounds;
            top = top.max(bounds.max);
            any_fixed |= bounds.min == bounds.max;
        }
        if base == WIDE {
            let Some(bottom) = self.bounds.iter().map(|bounds| bounds.min).min() else {
                return Ok(Status::Subsumed);
            };
            if top.abs_diff(bottom) < 128 {
                base = bottom;
                store.set_cell(self.cells.nth(1), base);
            }
        }
        if any_fixed && base != WIDE {
            open = self.retire(store, open, base, &mut fixed)?;
        }
        self.exact = self.independent;
        sort(&mut self.by_max[..open], |i| self.bounds[i].max);
        if base == WIDE {
            sort(&mut self.by_falling_min, |i| -self.bounds[i].min);
            self.forests.rank(&self.bounds, &self.by_falling_min, &self.by_max);
            self.sweep_forests::<false>(store)?;
            self.sweep_forests::<true>(store)?;
        } else if open == 0 {
            return Ok(Status::Subsumed);
        } else if top - base < 64 {
            self.filter_bits(store, open, base, fixed as u64)?;
        } else {
            self.filter_bits(store, open, base, fixed)?;
        }
        Ok(if self.exact { Status::Fixpoint } else { Status::Unsure })
    }

    /// Finds the narrowest interval, from the maximum of view `token` up, with more views than values.
    fn explain(&self, why: &mut Explanation, token: u32) {
        let (bounds, starting) = &mut *self.scratch.borrow_mut();
        bounds.clear();
        bounds.extend(self.views.iter().map(|view| view.bounds(why)));
        if let Some(i) = bounds.iter().position(|bounds| bounds.is_empty()) {
            self.views[i].explain_min(why, bounds[i].min);
            return self.views[i].explain_max(why, bounds[i].min - 1);
        }
        let mut max = bounds[token as usize].max;
        let width = loop {
            starting.clear();
            starting.resize(bounds.len(), 0);
            let mut next = i64::MAX;
            for bounds in bounds.iter() {
                if bounds.max > max {
                    next = next.min(bounds.max);
                } else if let Some(count) = starting.get_mut(max.abs_diff(bounds.min) as usize) {
                    *count += 1;
                }
            }
            let mut inside = 0;
            let is_overfull = |&width: &usize| {
                inside += starting[width] as usize;
                inside > width + 1
            };
            if let Some(width) = (0..bounds.len()).find(is_overfull) {
                break width;
            }
            assert!(next != i64::MAX, "no interval is overfull");
            max = next;
        };
        let min = max - width as i64;
        let all = (token as usize..bounds.len()).chain(0..token as usize);
        for i in all.filter(|&i| min <= bounds[i].min && bounds[i].max <= max).take(width + 2) {
            self.views[i].explain_min(why, min);
            self.views[i].explain_max(why, max);
        }
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }
}

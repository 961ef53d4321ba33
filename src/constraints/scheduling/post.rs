//! Posting what resources and packings share. One propagator or decomposition enforces each of them, and others
//! strengthen it. Sizes too large for the propagators' arithmetic leave only the decomposition, which is exact.

use super::rows::Ways;
use super::{Activity, Block, MAX_TOTAL, NoOverlap, Task};
use crate::constraints::{Context, Posted, Poster, Reification};
use crate::kernel::{Atom, State, Store};
use crate::model::Comparison;
use crate::views::{Bounds, IntVar, View};

/// Boxes of which few pairs may overlap get Booleans up to this many times the usual number of boxes.
const SPARSE_FACTOR: usize = 10;

impl dyn Context + '_ {
    /// The tasks in the kernel, each with a demand of 1.
    pub fn activities(&mut self, tasks: &[Task]) -> Posted<Vec<Activity>> {
        let convert = |task: &Task| {
            let (start, duration, demand) = (self.int(task.start), self.int(task.duration), self.constant(1));
            let present = task.present.map_or(Atom::TRUE, |b| self.atom(b));
            self.require(duration.at_least(0))?;
            Ok(Activity { start, duration, demand, present: self.settled(present) })
        };
        tasks.iter().map(convert).collect()
    }
}

impl Poster {
    /// Whether the magnitudes add up to no more than the propagators allow.
    pub fn are_moderate(&self, sizes: impl Iterator<Item = IntVar>) -> bool {
        sizes.map(|x| u128::from(x.bounds(self.store()).magnitude())).sum::<u128>() <= MAX_TOTAL as u128
    }

    /// The earliest start and the latest end of some intervals, each a start and a length.
    pub fn extent(&self, intervals: impl Iterator<Item = (IntVar, IntVar)>) -> (i128, i128) {
        intervals.fold((Bounds::EMPTY.min.into(), Bounds::EMPTY.max.into()), |(from, to), (start, length)| {
            let (start, length) = (start.bounds(self.store()), length.max(self.store()));
            (from.min(start.min.into()), to.max(i128::from(start.max) + i128::from(length)))
        })
    }

    /// Whether the pairs that may overlap are few enough to get Booleans.
    pub fn orders_pairs<const D: usize>(&self, blocks: &[Block<D>]) -> bool {
        let (store, most) = (self.store(), self.tuning.most_ordered_boxes);
        let pairs = (0..blocks.len()).flat_map(|i| blocks[..i].iter().map(move |a| (a, &blocks[i])));
        let mut open = pairs.filter(|&(a, b)| ways_apart(a, b, store).is_some());
        store.is_learning()
            && self.is_search_free
            && blocks.len() <= SPARSE_FACTOR * most
            && open.nth(most * most.saturating_sub(1) / 2).is_none()
    }

    /// Whether a resource with this many tasks moves each only when the search is about to branch on it.
    pub fn defers_pushes(&self, count: usize) -> bool {
        let is_large = self.is_large_schedule || (count * count) as u64 > self.tuning.most_eager_pairs;
        self.may_defer && is_large && count > self.tuning.most_paired_tasks
    }

    pub fn keep_apart<const D: usize>(&mut self, blocks: &[Block<D>]) -> Posted {
        if blocks.len() < 2 {
            return Ok(());
        }
        if !self.orders_pairs(blocks) && self.are_moderate(blocks.iter().flat_map(|block| block.size)) {
            return self.post_with(|store| NoOverlap::new(store, blocks));
        }
        (0..blocks.len())
            .try_for_each(|i| blocks[..i].iter().try_for_each(|a| self.order_pair(a, &blocks[i])))
    }

    /// A Boolean for each way in which one box can precede the other. Constraints on the same two boxes share those.
    fn order_pair<const D: usize>(&mut self, a: &Block<D>, b: &Block<D>) -> Posted {
        let Some(ways) = ways_apart(a, b, self.store()) else { return Ok(()) };
        let atoms = match self.orders.atoms_of(&ways) {
            Some(atoms) => atoms,
            None => {
                let are_present = self.store().is_true(a.present) && self.store().is_true(b.present);
                let atoms: Vec<Atom> = if ways.len() == 2 && are_present {
                    let first = self.new_atom();
                    vec![first, !first]
                } else {
                    ways.iter().map(|_| self.new_atom()).collect()
                };
                for (&[origin, size, next], &atom) in ways.iter().zip(&atoms) {
                    self.ends_by(origin, size, next, Reification::only_if(atom))?;
                }
                atoms
            }
        };
        self.orders.record(ways, &atoms, [a.present, b.present]);
        self.clause(atoms.into_iter().chain([!a.present, !b.present]))
    }

    pub fn ends_by(&mut self, start: IntVar, length: IntVar, time: IntVar, reified: Reification) -> Posted {
        self.linear([(1, start), (1, length), (-1, time)], Comparison::Le, 0, reified)
    }
}

/// Each way in which one box can precede the other. None if one is sure to.
fn ways_apart<const D: usize>(a: &Block<D>, b: &Block<D>, store: &Store) -> Option<Ways> {
    let mut ways = Ways::new();
    for (first, second) in [(a, b), (b, a)] {
        for d in 0..D {
            let way = [first.origin[d], first.size[d], second.origin[d]];
            let [origin, size, next] = way.map(|x| x.bounds(store));
            if origin.max.saturating_add(size.max) <= next.min {
                return None;
            }
            if origin.min.saturating_add(size.min) <= next.max {
                ways.push(way);
            }
        }
    }
    Some(ways)
}

//! Resources and packings. One propagator or decomposition enforces each, and others strengthen it.
//! Sizes too large for the propagators' arithmetic leave only the decomposition, which is exact.

use super::{Halt, Lowering, Posted, Reification};
use crate::kernel::{Atom, State};
use crate::model::{self, Comparison, Scheduling, Strength};
use crate::propagators::scheduling::{Block, Disjunctive, Energy, MAX_TOTAL, NoOverlap, Task, TimeTable};
use crate::views::{Bounds, IntVar, View};

/// Up to this many boxes get a Boolean for each way in which two can lie, if the search learns and is free
/// to branch on them. Under an annotation, nogoods over bounds serve better.
const MOST_ORDERED: usize = if cfg!(test) { 3 } else { 100 };
/// More tasks on a machine are kept apart by a time-table, which need not compare all pairs.
const MOST_PAIRED: usize = if cfg!(test) { 4 } else { 64 };

impl Lowering<'_> {
    pub(super) fn scheduling(
        &mut self,
        relation: &Scheduling,
        reified: Reification,
        strength: Strength,
    ) -> Posted {
        if reified.if_true != Atom::TRUE || reified.if_false != Atom::FALSE {
            return Err(Halt::Refused("it has no reified form"));
        }
        match relation {
            Scheduling::Cumulative { tasks, .. } if tasks.is_empty() => Ok(()),
            Scheduling::Cumulative { tasks, demands, capacity } => {
                let (mut tasks, capacity) = (self.tasks(tasks)?, self.int(*capacity));
                for (task, &demand) in tasks.iter_mut().zip(demands) {
                    task.demand = self.int(demand);
                    self.require(task.demand.at_least(0))?;
                }
                self.cumulative(tasks, capacity)
            }
            Scheduling::Disjunctive { tasks, .. } if strength == Strength::Implied => {
                let tasks = self.tasks(tasks)?;
                let is_moderate = self.are_moderate(tasks.iter().map(|task| task.duration));
                if is_moderate { self.post(Disjunctive::new(&tasks)) } else { Ok(()) }
            }
            Scheduling::Disjunctive { tasks, strict } => {
                let tasks = self.tasks(tasks)?;
                self.disjunctive(tasks, *strict)
            }
            Scheduling::Diffn { rectangles, strict } => {
                let mut blocks = Vec::new();
                for rectangle in rectangles {
                    let (origin, size) =
                        (rectangle.origin.map(|x| self.int(x)), rectangle.size.map(|x| self.int(x)));
                    let present =
                        if *strict { Atom::TRUE } else { self.conjunction(&size.map(|x| x.differs(0)))? };
                    blocks.push(Block { origin, size, present });
                }
                self.diffn(blocks)
            }
        }
    }

    /// Each with a demand of 1.
    fn tasks(&mut self, tasks: &[model::Task]) -> Posted<Vec<Task>> {
        let convert = |task: &model::Task| {
            let (start, duration, demand) = (self.int(task.start), self.int(task.duration), self.constant(1));
            let present = task.present.map_or(Atom::TRUE, |b| self.atom(b));
            self.require(duration.at_least(0))?;
            Ok(Task { start, duration, demand, present: self.settled(present) })
        };
        tasks.iter().map(convert).collect()
    }

    /// An atom that is true when all of these are.
    fn conjunction(&mut self, atoms: &[Atom]) -> Posted<Atom> {
        let open = atoms.iter().map(|&atom| !self.settled(atom)).filter(|&atom| atom != Atom::FALSE);
        match &open.collect::<Vec<_>>()[..] {
            [] => Ok(Atom::TRUE),
            &[exception] => Ok(!exception),
            exceptions if exceptions.contains(&Atom::TRUE) => Ok(Atom::FALSE),
            exceptions => {
                let all = self.new_atom();
                self.any(exceptions, Reification::iff(!all)).map(|()| all)
            }
        }
    }

    /// Whether the magnitudes add up to no more than the propagators allow.
    fn are_moderate(&self, sizes: impl Iterator<Item = IntVar>) -> bool {
        sizes.map(|x| u128::from(x.bounds(self.store()).magnitude())).sum::<u128>() <= MAX_TOTAL as u128
    }

    fn cumulative(&mut self, mut tasks: Vec<Task>, capacity: IntVar) -> Posted {
        self.require(capacity.at_least(0))?;
        for task in &tasks {
            if task.demand.max(self.store()) > capacity.min(self.store()) {
                let runs = self.conjunction(&[task.present, task.duration.at_least(1)])?;
                self.linear([(1, task.demand), (-1, capacity)], Comparison::Le, 0, only_if(runs))?;
            }
        }
        let store = &self.engine.store;
        tasks.retain(|task| {
            task.duration.max(store) > 0 && task.demand.max(store) > 0 && !store.is_false(task.present)
        });
        let total: i128 = tasks.iter().map(|task| i128::from(task.demand.max(store))).sum();
        if tasks.len() < 2 || total <= capacity.min(store).into() {
            return Ok(());
        }
        if !self.are_moderate(tasks.iter().flat_map(|task| [task.duration, task.demand])) {
            return self.cumulative_by_starts(&tasks, capacity);
        }

        // The tallest tasks, as far as no two of them fit together, form a machine.
        let least = |task: &Task| task.demand.next_value(store, 1).unwrap_or(1);
        let mut tall = tasks.clone();
        tall.sort_by_key(|task| -least(task));
        let count = 1 + tall
            .windows(2)
            .take_while(|pair| least(&pair[0]) + least(&pair[1]) > capacity.max(store))
            .count();
        tall.truncate(count);
        if count == tasks.len() || count >= 3 {
            for task in &mut tall {
                task.present = self.conjunction(&[task.present, task.demand.at_least(1)])?;
                task.demand = self.constant(1);
            }
            if count == tasks.len() {
                return self.disjunctive(tall, false);
            }
            self.post(Disjunctive::new(&tall))?;
        }
        self.resource(&tasks, capacity)
    }

    /// The propagators of a cumulative resource, for moderate tasks.
    fn resource(&mut self, tasks: &[Task], capacity: IntVar) -> Posted {
        self.post_with(|store| TimeTable::new(store, tasks, capacity))?;
        let store = self.store();
        let horizon = self.extent(tasks.iter().map(|task| (task.start, task.duration)));
        let energy = |task: &Task| i128::from(task.duration.max(store)) * i128::from(task.demand.max(store));
        let supply = (horizon.1 - horizon.0) * i128::from(capacity.max(store).max(1));
        if tasks.len() < 3 || supply.max(tasks.iter().map(energy).sum()) > MAX_TOTAL.into() {
            return Ok(());
        }
        self.post_with(|store| Energy::new(store, tasks, capacity))
    }

    /// The earliest start and the latest end of some intervals, each a start and a length.
    fn extent(&self, intervals: impl Iterator<Item = (IntVar, IntVar)>) -> (i128, i128) {
        intervals.fold((Bounds::EMPTY.min.into(), Bounds::EMPTY.max.into()), |(from, to), (start, length)| {
            let (start, length) = (start.bounds(self.store()), length.max(self.store()));
            (from.min(start.min.into()), to.max(i128::from(start.max) + i128::from(length)))
        })
    }

    /// The capacity suffices whenever a task starts.
    fn cumulative_by_starts(&mut self, tasks: &[Task], capacity: IntVar) -> Posted {
        let zero = self.constant(0);
        for starting in tasks {
            let mut terms = vec![(-1, capacity)];
            for task in tasks {
                let (begun, ended) = (self.new_atom(), self.new_atom());
                self.ends_by(task.start, zero, starting.start, Reification::iff(begun))?;
                self.ends_by(task.start, task.duration, starting.start, Reification::iff(ended))?;
                let runs = self.conjunction(&[task.present, begun, !ended])?;
                let used = self.new_int(0, task.demand.max(self.store()));
                self.clause([runs, used.at_most(0)])?;
                self.linear([(1, used), (-1, task.demand)], Comparison::Eq, 0, only_if(runs))?;
                terms.push((1, used));
            }
            self.linear(terms, Comparison::Le, 0, Reification::ALWAYS)?;
        }
        Ok(())
    }

    fn disjunctive(&mut self, mut tasks: Vec<Task>, strict: bool) -> Posted {
        for task in tasks.iter_mut().filter(|_| !strict) {
            task.present = self.conjunction(&[task.present, task.duration.at_least(1)])?;
        }
        tasks.retain(|task| !self.store().is_false(task.present));
        let is_moderate = self.are_moderate(tasks.iter().map(|task| task.duration));
        // A time-table does not see a task of no duration.
        let have_length = !strict || tasks.iter().all(|task| task.duration.min(self.store()) > 0);
        if is_moderate && have_length && tasks.len() > MOST_PAIRED && !self.orders_pairs(tasks.len()) {
            let capacity = self.constant(1);
            self.post_with(|store| TimeTable::new(store, &tasks, capacity))?;
        } else {
            let block =
                |task: &Task| Block { origin: [task.start], size: [task.duration], present: task.present };
            self.keep_apart(&tasks.iter().map(block).collect::<Vec<_>>())?;
        }
        if is_moderate && tasks.len() >= 3 { self.post(Disjunctive::new(&tasks)) } else { Ok(()) }
    }

    fn diffn(&mut self, mut blocks: Vec<Block<2>>) -> Posted {
        blocks.retain(|block| !self.store().is_false(block.present));
        self.keep_apart(&blocks)?;
        let sizes = || blocks.iter().flat_map(|block| block.size);
        if blocks.len() < 3 || !self.are_moderate(sizes()) || sizes().any(|size| size.min(self.store()) < 0) {
            return Ok(());
        }
        // Seen along one axis, the rectangles are tasks that share the extent of the other.
        for (along, across) in [(0, 1), (1, 0)] {
            let (from, to) =
                self.extent(blocks.iter().map(|block| (block.origin[across], block.size[across])));
            if to - from < blocks.iter().map(|block| i128::from(block.size[across].max(self.store()))).sum() {
                let task = |&Block { origin, size, present }: &Block<2>| Task {
                    start: origin[along],
                    duration: size[along],
                    demand: size[across],
                    present,
                };
                let capacity = self.constant((to - from) as i64);
                self.resource(&blocks.iter().map(task).collect::<Vec<_>>(), capacity)?;
            }
        }
        Ok(())
    }

    fn orders_pairs(&self, count: usize) -> bool {
        self.store().is_learning() && self.is_search_free && count <= MOST_ORDERED
    }

    fn keep_apart<const D: usize>(&mut self, blocks: &[Block<D>]) -> Posted {
        if blocks.len() < 2 {
            return Ok(());
        }
        if !self.orders_pairs(blocks.len()) && self.are_moderate(blocks.iter().flat_map(|block| block.size)) {
            return self.post_with(|store| NoOverlap::new(store, blocks));
        }
        (0..blocks.len())
            .try_for_each(|i| blocks[..i].iter().try_for_each(|a| self.order_pair(a, &blocks[i])))
    }

    /// A Boolean for each way in which one box can precede the other.
    fn order_pair<const D: usize>(&mut self, a: &Block<D>, b: &Block<D>) -> Posted {
        let (store, mut ways) = (self.store(), Vec::new());
        for (first, second) in [(a, b), (b, a)] {
            for d in 0..D {
                let way = [first.origin[d], first.size[d], second.origin[d]];
                let [origin, size, next] = way.map(|x| x.bounds(store));
                if origin.max.saturating_add(size.max) <= next.min {
                    return Ok(());
                }
                if origin.min.saturating_add(size.min) <= next.max {
                    ways.push(way);
                }
            }
        }
        let atoms: Vec<Atom> = if ways.len() == 2 && store.is_true(a.present) && store.is_true(b.present) {
            let first = self.new_atom();
            vec![first, !first]
        } else {
            ways.iter().map(|_| self.new_atom()).collect()
        };
        for ([origin, size, next], &atom) in ways.into_iter().zip(&atoms) {
            self.ends_by(origin, size, next, only_if(atom))?;
        }
        self.clause(atoms.into_iter().chain([!a.present, !b.present]))
    }

    fn ends_by(&mut self, start: IntVar, length: IntVar, time: IntVar, reified: Reification) -> Posted {
        self.linear([(1, start), (1, length), (-1, time)], Comparison::Le, 0, reified)
    }
}

fn only_if(condition: Atom) -> Reification {
    Reification { if_true: condition, if_false: Atom::FALSE }
}

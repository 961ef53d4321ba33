//! Neighbourhoods that keep the order of a schedule and not its times (Cesta, Oddi and Smith 2000; Godard, Laborie and
//! Nuijten 2005).
//!
//! Some tasks are set free. The others may shift, under precedences that the centre satisfies, so the room that the
//! free ones gain can reach the end of the schedule.

use super::timeline::{Time, tasks_of, times_of};
use super::{Neighbourhood, Selection};
use crate::constraints::cumulative::Cumulative;
use crate::constraints::diffn::{Diffn, Rectangle};
use crate::constraints::disjunctive::Disjunctive;
use crate::constraints::scheduling::Task;
use crate::model::check::satisfies;
use crate::model::{Comparison, Constraint, Control, Relation, Solution, VarId};
use crate::workers::lns::space::Space;

/// A constraint on up to this many roots may join the tasks of a job.
const LONGEST_LINK: usize = 3;
/// With more rectangles, their pairs are too many to compare, and only the constraint itself keeps them apart.
const MOST_RECTANGLES: usize = 400;

/// The numbers of the times that mean something in the centre, earliest first.
fn in_order(selection: &mut Selection, mut numbers: Vec<usize>) -> Vec<usize> {
    let (times, centre) = (&selection.space.timeline.times, selection.centre);
    numbers
        .retain(|&it| times[it].presences.is_empty() || times[it].presences.iter().any(|&b| centre[b] != 0));
    selection.rng.shuffle(&mut numbers);
    numbers.sort_by_key(|&it| centre[times[it].var]);
    selection.work += 6 * numbers.len() as u64;
    numbers
}

/// What comes before the window keeps its times as well.
pub fn window(mut selection: Selection) -> Neighbourhood {
    let (times, centre) = (&selection.space.timeline.times, selection.centre);
    let order = in_order(&mut selection, (0..times.len()).collect());
    let length = selection.part_of(order.len());
    let first = selection.stretch(order.len(), length);
    let free = &order[first..first + length];
    let start = |&number: &usize| centre[times[number].var];
    around(selection, free, &order[..first], free.first().map(start).zip(free.last().map(start)))
}

/// Of a resource with too many tasks, it takes a stretch.
pub fn resources(mut selection: Selection) -> Neighbourhood {
    let Space { model, timeline, incidence, .. } = selection.space;
    let (mut resources, mut free) = (timeline.resources.clone(), Vec::new());
    selection.rng.shuffle(&mut resources);
    let wanted = selection.part_of(timeline.len());
    for index in resources {
        let starts = times_of(&model.constraints[index as usize].relation);
        let numbers = starts.into_iter().filter_map(|x| timeline.number(incidence.root(x)?));
        let order = in_order(&mut selection, numbers.collect());
        let length = order.len().min(wanted - free.len());
        let first = selection.stretch(order.len(), length);
        free.extend(&order[first..first + length]);
        if free.len() == wanted {
            break;
        }
    }
    around(selection, &free, &[], None)
}

/// Groups of tasks that short constraints join. The groups may be single tasks.
pub fn jobs(mut selection: Selection) -> Neighbourhood {
    let Space { model, timeline, incidence, .. } = selection.space;
    let wanted = selection.part_of(timeline.len());
    let longest = if selection.rng.bool() { wanted } else { 1 };
    let (mut seeds, mut free): (Vec<usize>, _) = ((0..timeline.len()).collect(), Vec::new());
    let mut is_seen = vec![false; model.variables.len()];
    selection.rng.shuffle(&mut seeds);
    for seed in seeds.into_iter().map(|it| timeline.times[it].roots[0]) {
        let (mut queue, mut next, end) = (Vec::new(), 0, wanted.min(free.len() + longest));
        queue.extend((!std::mem::replace(&mut is_seen[seed.index()], true)).then_some(seed));
        while let Some(&root) = queue.get(next).filter(|_| free.len() < end) {
            next += 1;
            free.extend(timeline.number(root));
            for &index in incidence.constraints(root) {
                let (constraint, scope) = (&model.constraints[index as usize], incidence.scope(index));
                selection.work += 1;
                if scope.len() <= LONGEST_LINK
                    && constraint.control == Control::Always
                    && matches!(constraint.relation, Relation::Linear { .. })
                {
                    let others = scope
                        .iter()
                        .map(|&it| VarId(it))
                        .filter(|&it| Some(it) != selection.space.objective());
                    queue.extend(others.filter(|it| !std::mem::replace(&mut is_seen[it.index()], true)));
                }
            }
        }
    }
    around(selection, &free, &[], None)
}

/// From the numbers of the times that are free and of those that are fixed. The free ones may stay in a `window`.
fn around(
    mut selection: Selection,
    free: &[usize],
    fixed: &[usize],
    window: Option<(i64, i64)>,
) -> Neighbourhood {
    let (space, centre) = (selection.space, selection.centre);
    let (timeline, decisions) = (&space.timeline, &space.decisions);
    let (mut is_free, mut is_fixed) = (vec![false; timeline.len()], vec![false; timeline.len()]);
    fixed.iter().for_each(|&number| is_fixed[number] = true);
    for &number in free {
        let Time { roots, modes, .. } = &timeline.times[number];
        is_free[number] = true;
        roots
            .iter()
            .filter_map(|&it| decisions.home(it))
            .chain(modes.iter().copied())
            .for_each(|it| selection.add(it));
    }
    // An option that the free decisions may switch on is free too.
    for (time, is_free) in timeline.times.iter().zip(&mut is_free) {
        let is_open = |&b: &VarId| {
            space.incidence.root(b).and_then(|it| decisions.anchor(it)).is_some_and(|it| selection.has(it))
        };
        *is_free |= time.presences.iter().any(is_open);
    }

    let mut keeper = Keeper { space, centre, is_free, neighbourhood: selection.into_neighbourhood() };
    let movable = timeline.times.iter().zip(is_fixed).filter(|it| !it.1);
    keeper.neighbourhood.loose.extend(movable.flat_map(|it| &it.0.roots));
    let kept = timeline
        .pairs
        .iter()
        .filter(|it| centre[it.boolean] == it.value && it.times.iter().all(|&at| !keeper.is_free[at]));
    keeper.neighbourhood.held.extend(kept.filter_map(|pair| space.incidence.root(pair.boolean)));
    keeper.neighbourhood.work += timeline.pairs.len() as u64;
    for &index in &timeline.resources {
        let relation = &space.model.constraints[index as usize].relation;
        keeper.neighbourhood.work += 10 * tasks_of(relation).map_or(0, <[Task]>::len) as u64;
        if let Some(machine) = relation.as_global() {
            keeper.keep_machine(index, machine, window);
        } else if let Some(resource) = relation.as_global() {
            keeper.keep_resource(resource);
        } else if let Some(Diffn { rectangles, .. }) = relation.as_global() {
            keeper.keep_rectangles(rectangles);
        } else {
            keeper.keep_positions(times_of(relation));
        }
    }
    keeper.neighbourhood
}

/// `start + length ≤ later`.
fn precedence(start: VarId, length: VarId, later: VarId) -> Relation {
    Relation::Linear {
        terms: [(1, start), (1, length), (-1, later)].into(),
        comparison: Comparison::Le,
        rhs: 0,
    }
}

/// Writes the precedences among the tasks that are not free.
struct Keeper<'a> {
    space: &'a Space<'a>,
    centre: &'a Solution,
    /// By time.
    is_free: Vec<bool>,
    neighbourhood: Neighbourhood,
}

impl Keeper<'_> {
    fn is_free(&self, x: VarId) -> bool {
        let number = self.space.incidence.root(x).and_then(|root| self.space.timeline.number(root));
        number.is_some_and(|number| self.is_free[number])
    }

    /// The kept tasks form a chain. The constraint itself is then needed only for the tasks that the free ones may
    /// meet, and for none if there is no free one.
    fn keep_machine(&mut self, index: u32, machine: &Disjunctive, window: Option<(i64, i64)>) {
        let centre = self.centre;
        let (mut free, mut chain, mut idle) = (Vec::new(), Vec::new(), Vec::new());
        for &task in &machine.tasks {
            match task.interval(centre) {
                _ if self.is_free(task.start) => free.push(task),
                Some((start, end)) if machine.strict || start < end => chain.push(task),
                Some(_) => idle.push(task.duration),
                None => idle.extend(task.present),
            }
        }
        chain.sort_by_key(|task| task.interval(centre));
        chain
            .windows(2)
            .for_each(|it| self.neighbourhood.require(precedence(it[0].start, it[0].duration, it[1].start)));

        let (first, end) = match window {
            _ if free.is_empty() => (0, 0),
            Some((from, to)) => (
                chain.partition_point(|it| centre[it.start] < from),
                chain.partition_point(|it| centre[it.start] <= to),
            ),
            None => return,
        };
        let (before, after) = (chain[..first].last(), chain.get(end));
        let fences = free.iter().flat_map(|task| {
            let relations = [before.map(|it| (it, task)), after.map(|it| (task, it))].into_iter().flatten();
            relations.map(|(a, b)| Constraint {
                control: task.present.map_or(Control::Always, Control::If),
                ..Constraint::new(precedence(a.start, a.duration, b.start), "neighbourhood")
            })
        });
        let fences: Vec<Constraint> = fences.collect();
        // A chain orders all its tasks only if no duration is negative.
        let is_sized =
            |task: &Task| self.space.model[task.duration].domain.bounds().is_some_and(|it| it.0 >= 0);
        if machine.tasks.iter().all(is_sized) && fences.iter().all(|fence| satisfies(fence, centre)) {
            self.neighbourhood.dropped.push(index);
            self.neighbourhood.added.extend(fences);
            idle.into_iter().for_each(|x| self.neighbourhood.require_value(x, 0));
            free.extend(&chain[first..end]);
            if free.len() > 1 {
                self.neighbourhood.require(Disjunctive { tasks: free.into(), strict: machine.strict }.into());
            }
        }
    }

    /// Each kept task follows those from which it takes over its part of the capacity, the latest first (Policella,
    /// Smith, Cesta and Oddi 2004).
    fn keep_resource(&mut self, resource: &Cumulative) {
        let centre = self.centre;
        let kept = resource.tasks.iter().zip(&resource.demands).filter(|it| !self.is_free(it.0.start));
        let mut kept: Vec<_> =
            kept.filter_map(|(task, &demand)| Some((task.interval(centre)?, task, centre[demand]))).collect();
        kept.retain(|&((start, end), _, demand)| start < end && demand > 0);
        kept.sort_by_key(|it| it.0);
        // The tasks that still hold some of the capacity, each with its end and that amount, by their ends.
        let mut holders: Vec<(i128, &Task, i64)> = Vec::new();
        for ((start, end), task, demand) in kept {
            let (mut missing, mut ended) = (demand, holders.partition_point(|it| it.0 <= start));
            while missing > 0 && ended > 0 {
                let (_, earlier, amount) = &mut holders[ended - 1];
                let taken = missing.min(*amount);
                (missing, *amount) = (missing - taken, *amount - taken);
                self.neighbourhood.require(precedence(earlier.start, earlier.duration, task.start));
                if *amount == 0 {
                    ended -= 1;
                    holders.remove(ended);
                }
            }
            holders.insert(holders.partition_point(|it| it.0 <= end), (end, task, demand));
        }
    }

    /// Two kept rectangles stay apart along the axis on which they are furthest apart.
    fn keep_rectangles(&mut self, rectangles: &[Rectangle]) {
        let (space, centre) = (self.space, self.centre);
        let is_kept = |it: &&Rectangle| {
            rectangles.len() <= MOST_RECTANGLES && !it.origin.iter().any(|&x| self.is_free(x))
        };
        let kept: Vec<&Rectangle> = rectangles.iter().filter(is_kept).collect();
        let bounds = |x: VarId| {
            space.model[x].domain.bounds().map_or((0, 0), |it| (i128::from(it.0), i128::from(it.1)))
        };
        self.neighbourhood.work += (kept.len() * kept.len()) as u64;
        for (at, &a) in kept.iter().enumerate() {
            for &b in &kept[..at] {
                let ways = [(a, b, 0), (a, b, 1), (b, a, 0), (b, a, 1)]
                    .map(|(a, b, axis)| [a.origin[axis], a.size[axis], b.origin[axis]]);
                let room = |way: &[VarId; 3]| {
                    i128::from(centre[way[2]]) - i128::from(centre[way[0]]) - i128::from(centre[way[1]])
                };
                let is_certain = |way: &[VarId; 3]| bounds(way[0]).1 + bounds(way[1]).1 <= bounds(way[2]).0;
                let widest = ways.into_iter().max_by_key(room).filter(|way| room(way) >= 0);
                if let Some([start, length, later]) = widest.filter(|_| !ways.iter().any(is_certain)) {
                    self.neighbourhood.require(precedence(start, length, later));
                }
            }
        }
    }

    fn keep_positions(&mut self, mut vars: Vec<VarId>) {
        vars.retain(|&x| !self.is_free(x) && self.space.incidence.root(x).is_some());
        vars.sort_by_key(|&x| self.centre[x]);
        for pair in vars.windows(2) {
            let terms = [(1, pair[0]), (-1, pair[1])].into();
            self.neighbourhood.require(Relation::Linear { terms, comparison: Comparison::Le, rhs: -1 });
        }
    }
}

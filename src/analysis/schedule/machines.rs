//! The machines that a model spells out pair by pair.
//!
//! The conflicts that no resource explains are covered greedily by cliques. Two members of a clique need no conflict if
//! they are modes of one task or precedences order them. A clique's lags are then taken apart into an offset and a length
//! for each member, and set-up times for what is left.

use super::tables::{Conflict, Node};
use super::tidying::Reach;
use super::{Deduction, Resource, Schedule, Use};
use crate::HashMap;

/// A larger machine would need too large a table of lags.
const MOST_MEMBERS: usize = 4096;

/// By the places of two members: how much later the second starts if it comes second. None if nothing says.
type Lags = Vec<Vec<Option<i64>>>;

struct Graph<'a> {
    schedule: &'a Schedule,
    /// By task: the number of its first node.
    firsts: Vec<usize>,
    /// By the number of a node: the nodes that it conflicts with, sorted, each with the lag from it to that.
    neighbours: Vec<Vec<(Node, i64)>>,
}

pub fn recover(
    schedule: &mut Schedule,
    conflicts: &[Conflict],
    reach: &Reach,
    work: &Deduction,
) -> Option<()> {
    work.spend(30 * conflicts.len())?;
    let graph = Graph::new(schedule, conflicts);
    let mut cliques_of: Vec<Vec<usize>> = vec![Vec::new(); graph.neighbours.len()];
    let mut machines = Vec::new();
    for &Conflict { nodes: [a, b], lags } in conflicts {
        let is_explained = |a, b, lag| graph.resource_lag(a, b).is_some_and(|known| known >= lag);
        let is_covered =
            cliques_of[graph.number(a)].iter().any(|it| cliques_of[graph.number(b)].contains(it));
        if is_covered || (is_explained(a, b, lags[0]) && is_explained(b, a, lags[1])) {
            continue;
        }
        let members = graph.clique([a, b], reach, work)?;
        members.iter().for_each(|&node| cliques_of[graph.number(node)].push(machines.len()));
        let lags = members.iter().map(|&a| members.iter().map(|&b| graph.lag(a, b)).collect()).collect();
        machines.push((members, take_apart(&lags)?));
    }
    for (members, (intervals, setups)) in machines {
        let resource = schedule.resources.len();
        schedule.resources.push(Resource { capacity: 1, setups });
        for (seat, (&(task, mode), (offset, length))) in members.iter().zip(intervals).enumerate() {
            schedule.tasks[task].modes[mode].uses.push(Use { resource, offset, length, demand: 1, seat });
        }
    }
    drop_replaced(schedule, cliques_of.iter().flatten().max().map_or(0, |last| last + 1));
    Some(())
}

/// Empties each stated machine whose users are all on one of the last `recovered` ones, whose lags include its own.
fn drop_replaced(schedule: &mut Schedule, recovered: usize) {
    let stated = schedule.resources.len() - recovered;
    let mut common: Vec<Option<Vec<usize>>> = vec![None; stated];
    for mode in schedule.tasks.iter().flat_map(|task| &task.modes) {
        let new: Vec<usize> = mode.uses.iter().map(|it| it.resource).filter(|&it| it >= stated).collect();
        for it in mode.uses.iter().filter(|it| it.resource < stated) {
            common[it.resource].get_or_insert_with(|| new.clone()).retain(|other| new.contains(other));
        }
    }
    let is_replaced = |resource: usize| {
        resource < stated
            && schedule.resources[resource].is_machine()
            && common[resource].as_ref().is_some_and(|others| !others.is_empty())
    };
    for mode in schedule.tasks.iter_mut().flat_map(|task| &mut task.modes) {
        mode.uses.retain(|it| !is_replaced(it.resource));
    }
}

impl<'a> Graph<'a> {
    fn new(schedule: &'a Schedule, conflicts: &[Conflict]) -> Self {
        let mut firsts = vec![0];
        schedule.tasks.iter().for_each(|task| firsts.push(firsts[firsts.len() - 1] + task.modes.len()));
        let mut neighbours = vec![Vec::new(); firsts[schedule.tasks.len()]];
        for &Conflict { nodes: [a, b], lags } in conflicts {
            neighbours[firsts[a.0] + a.1].push((b, lags[0]));
            neighbours[firsts[b.0] + b.1].push((a, lags[1]));
        }
        for list in &mut neighbours {
            list.sort_unstable_by_key(|&(node, lag)| (node, -lag));
            list.dedup_by_key(|entry| entry.0);
        }
        Self { schedule, firsts, neighbours }
    }

    fn number(&self, (task, mode): Node) -> usize {
        self.firsts[task] + mode
    }

    /// The lag that follows from two nodes not fitting on a resource together.
    fn resource_lag(&self, a: Node, b: Node) -> Option<i64> {
        let uses = |(task, mode): Node| self.schedule.tasks[task].modes[mode].uses.iter();
        let pairs = uses(a).flat_map(|x| uses(b).map(move |y| (x, y)));
        let clashes = |(x, y): &(&Use, &Use)| {
            x.resource == y.resource && x.demand + y.demand > self.schedule.resources[x.resource].capacity
        };
        pairs.filter(clashes).map(|(x, y)| x.offset + x.length - y.offset).max()
    }

    fn lag(&self, a: Node, b: Node) -> Option<i64> {
        let list = &self.neighbours[self.number(a)];
        let stated = list.binary_search_by_key(&b, |entry| entry.0).ok().map(|at| list[at].1);
        stated.max(self.resource_lag(a, b)).filter(|_| a.0 != b.0)
    }

    fn clique(&self, seed: [Node; 2], reach: &Reach, work: &Deduction) -> Option<Vec<Node>> {
        let mut members = seed.to_vec();
        let mut seen: HashMap<Node, ()> = seed.into_iter().map(|node| (node, ())).collect();
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            next += 1;
            for &(node, _) in &self.neighbours[self.number(member)] {
                let excludes = |&other: &Node| {
                    work.spend(8).is_some()
                        && (reach.orders(node.0, other.0) || self.lag(node, other).is_some())
                };
                if seen.insert(node, ()).is_none() && members.iter().all(excludes) {
                    members.push(node);
                }
            }
        }
        work.spend(4 * members.len().pow(2)).filter(|()| members.len() <= MOST_MEMBERS).map(|()| members)
    }
}

/// The offset and the length of each member, and the set-up times, such that `lag = end + set-up - offset`.
type Parts = (Vec<(i64, i64)>, Vec<Vec<i64>>);

fn take_apart(lags: &Lags) -> Option<Parts> {
    let with_offsets = |offsets: Vec<i64>| {
        let reached = |a: usize, b: usize| lags[a][b].map(|lag| lag + offsets[b]);
        let members = 0..lags.len();
        let end = |a: usize| members.clone().filter_map(|b| reached(a, b)).min().unwrap_or(offsets[a]);
        let ends: Vec<i64> = members.clone().map(end).collect();
        let row =
            |a: usize| members.clone().map(|b| reached(a, b).map_or(0, |time| time - ends[a])).collect();
        let mut setups: Vec<Vec<i64>> = members.clone().map(row).collect();
        if setups.iter().flatten().all(|&setup| setup == 0) {
            setups.clear();
        }
        let intervals: Vec<_> =
            offsets.iter().zip(ends).map(|(&offset, end)| (offset, end - offset)).collect();
        intervals.iter().all(|interval| interval.1 >= 0).then_some((intervals, setups))
    };
    match with_offsets(vec![0; lags.len()]) {
        Some(plain) if plain.1.is_empty() => Some(plain),
        plain => match with_offsets(fitted_offsets(lags)) {
            Some(fitted) if fitted.1.is_empty() => Some(fitted),
            fitted => plain.or(fitted),
        },
    }
}

/// Offsets that leave no set-up times if any do, as when the times of the tasks are their ends.
fn fitted_offsets(lags: &Lags) -> Vec<i64> {
    let count = lags.len();
    let (mut offsets, mut ends) = (vec![None; count], vec![None; count]);
    for first in 0..count {
        let mut waiting = vec![first];
        offsets[first].get_or_insert(0);
        while let Some(b) = waiting.pop() {
            for a in 0..count {
                let (None, Some(lag), Some(offset)) = (ends[a], lags[a][b], offsets[b]) else { continue };
                ends[a] = Some(lag + offset);
                for (other, other_lag) in lags[a].iter().enumerate() {
                    if let (None, Some(other_lag)) = (offsets[other], other_lag) {
                        offsets[other] = Some(lag + offset - other_lag);
                        waiting.push(other);
                    }
                }
            }
        }
    }
    // They are fixed only up to a constant. Most times are a start or an end, so the commonest value should be 0.
    let mut values: Vec<i64> = offsets.iter().chain(&ends).flatten().copied().collect();
    values.sort_unstable();
    let origin = values.chunk_by(i64::eq).max_by_key(|same| same.len()).map_or(0, |same| same[0]);
    offsets.into_iter().map(|offset| offset.unwrap_or(0) - origin).collect()
}

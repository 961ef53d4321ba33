//! Strings of stops that lie near each other (Shaw 1998; Christiaens and Vanden Berghe 2020). All other arcs stay, and
//! the loads and times along them follow.

use std::sync::Arc;

use super::Selection;
use crate::model::{Function, Model, Relation, VarId};
use crate::workers::lns::incidence::Incidence;

/// A line of up to this many decisions is taken to describe one stop, as its successor and its vehicle do.
const MOST_OF_ONE_STOP: usize = 4;

pub struct Route {
    next: Vec<VarId>,
    /// The value that names the first node.
    first: i64,
    /// By node: the constants that its successor looks up, with the value that picks the first of them.
    distances: Vec<Option<(Arc<[VarId]>, i64)>>,
}

impl Route {
    pub fn new(model: &Model, incidence: &Incidence, next: Vec<VarId>, first: i64) -> Self {
        let distances = next.iter().map(|&x| {
            incidence.constraints(incidence.root(x)?).iter().find_map(|&at| {
                match &model.constraints[at as usize].relation {
                    Relation::Equals(Function::Element { index, first, array }, _)
                        if *index == x && incidence.scope(at).len() <= 2 =>
                    {
                        Some((Arc::clone(array), *first))
                    }
                    _ => None,
                }
            })
        });
        Self { distances: distances.collect(), next, first }
    }
}

pub fn strings(selection: &mut Selection) {
    let (space, centre) = (selection.space, selection.centre);
    let route = &space.routes[selection.rng.usize(..space.routes.len())];
    let count = route.next.len();
    let after: Vec<usize> = route.next.iter().map(|&x| (centre[x] - route.first) as usize).collect();
    let mut before = after.clone();
    after.iter().enumerate().for_each(|(node, &next)| before[next] = node);

    let mut nodes: Vec<usize> = (0..count).collect();
    selection.rng.shuffle(&mut nodes);
    if let Some((table, first)) = &route.distances[nodes[0]] {
        let entry =
            |node: usize| table.get(usize::try_from((route.first + node as i64).checked_sub(*first)?).ok()?);
        nodes[1..].sort_by_key(|&node| entry(node).map_or(i64::MAX, |&x| centre[x]));
    }
    selection.work += 8 * count as u64;

    let (mut is_free, mut missing) = (vec![false; count], selection.part_of(count));
    let longest = selection.rng.usize(2..=missing.div_ceil(2).max(2));
    for seed in nodes {
        if missing == 0 || is_free[seed] {
            continue;
        }
        let length = selection.rng.usize(2..=longest);
        let mut node = (0..selection.rng.usize(1..length)).fold(seed, |node, _| before[node]);
        for _ in 0..length {
            missing -= usize::from(!std::mem::replace(&mut is_free[node], true) && missing > 0);
            node = after[node];
        }
    }
    let arcs = route.next.iter().zip(is_free).filter(|arc| arc.1);
    for decision in arcs.filter_map(|(&x, _)| space.decisions.home(space.incidence.root(x)?)) {
        let lines = space.families.iter().map(|family| family.line_of(decision));
        let companions = lines.filter(|line| line.len() <= MOST_OF_ONE_STOP).flatten().copied();
        companions.chain([decision]).for_each(|it| selection.add(it));
    }
}

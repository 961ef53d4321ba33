//! Moves that keep a circuit: 2-opt, or-opt, and the exchange of two strings or of the tails of two routes.
//!
//! Each move makes an arc from a node to one of its nearest. Where the arcs' costs are the whole objective, most moves
//! are ruled out by those alone, in constant time. A *depot* is a node at which one route ends and the next begins.

use super::arcs::{Allowed, ArcCosts, MOST_NODES};
use crate::invariants::{Source, Term, amount_for};
use crate::workers::local_search::formulation::{Arrangement, Shape};
use crate::workers::local_search::state::State;

/// The most nodes that or-opt and exchange move together.
const LONGEST_STRING: usize = 3;

#[derive(Clone, Copy, Debug)]
pub enum TourMove {
    TwoOpt,
    /// A string of nodes goes elsewhere, perhaps reversed. For one node that is a relocation.
    OrOpt,
    Exchange,
    SwapTails,
    /// A node of a subcircuit joins it, leaves it, or takes the place of another.
    Toggle,
    /// Strings of nodes near each other are taken out, and inserted again one by one.
    Recreate,
}

pub struct Tour {
    pub(super) next: Vec<Source>,
    pub(super) previous: Vec<Source>,
    pub(super) allowed: Allowed,
    pub(super) arcs: Option<ArcCosts>,
    pub(super) is_depot: Vec<bool>,
    pub(super) depots: Vec<usize>,
    is_optional: bool,
}

impl Tour {
    pub fn new(arrangement: &Arrangement, state: &State) -> Self {
        let (allowed, count) = (Allowed::new(arrangement, false), arrangement.items.len());
        let arcs = arc_costs(arrangement, state);
        let mut is_depot = arcs.as_ref().map_or(vec![false; count], ArcCosts::twins);
        for (node, next) in arrangement
            .domains
            .iter()
            .enumerate()
            .filter_map(|(node, it)| Some((node, it.0.value()? as usize)))
        {
            (is_depot[node], is_depot[next]) = (true, true);
        }
        Self {
            next: arrangement.items.clone(),
            previous: arrangement.slots.clone(),
            arcs: arcs.map(|arcs| arcs.with_neighbours(&is_depot, |a, b| allowed.has(a, b))),
            allowed,
            depots: (0..count).filter(|&node| is_depot[node]).collect(),
            is_depot,
            is_optional: arrangement.shape == Shape::Subcircuit,
        }
    }

    pub fn kinds(&self) -> Vec<TourMove> {
        let mut kinds = vec![TourMove::TwoOpt, TourMove::OrOpt, TourMove::Exchange];
        kinds.extend((self.depots.len() > 1).then_some(TourMove::SwapTails));
        kinds.extend(self.is_optional.then_some(TourMove::Toggle));
        kinds.extend(self.can_recreate().then_some(TourMove::Recreate));
        kinds
    }

    pub(super) fn can_recreate(&self) -> bool {
        self.arcs.is_some() && !self.is_optional
    }

    pub fn describe(&self) -> String {
        let (name, count) = (if self.is_optional { "subcircuit" } else { "circuit" }, self.next.len());
        let costs = if self.arcs.is_some() { ", with costs on its arcs" } else { "" };
        format!("a {name} of {count} nodes, {} of them depots{costs}", self.depots.len())
    }

    /// Goes on to the nearest node that is allowed, or else to any. A subcircuit starts with the nodes that it must have.
    pub fn start(&self, assignment: &mut [i64]) {
        let mut link = |a: usize, b: usize| {
            (assignment[self.next[a].index()], assignment[self.previous[b].index()]) = (b as i64, a as i64)
        };
        let count = self.next.len();
        (0..count).for_each(|node| link(node, node));
        let mut owners = vec![None; count];
        for &a in &self.depots {
            let mut successors = (0..count).filter(|&b| self.allowed.has(a, b));
            if let (Some(b), None) = (successors.next(), successors.next()) {
                owners[b] = Some(a);
            }
        }
        let mut open: Vec<usize> =
            (0..count).filter(|&node| !(self.is_optional && self.allowed.has(node, node))).collect();
        let Some(first) =
            (0..open.len()).min_by_key(|&at| (owners[open[at]].is_some(), !self.is_depot[open[at]]))
        else {
            return;
        };
        let (first, mut a) = (open[first], open.swap_remove(first));
        let rank = |a: usize, b: usize| {
            (
                !self.allowed.has(a, b),
                owners[b].is_some_and(|owner| owner != a),
                self.arcs.as_ref().map(|arcs| arcs.of(a, b)),
            )
        };
        while let Some(at) = (0..open.len()).min_by_key(|&at| rank(a, open[at])) {
            link(a, open[at]);
            a = open.swap_remove(at);
        }
        link(a, first);
    }

    /// Whether a permutation has just one cycle, besides the loops of a subcircuit.
    pub fn is_whole(&self, assignment: &[i64]) -> bool {
        let next = |node: usize| assignment[self.next[node].index()] as usize;
        let members: Vec<usize> =
            (0..self.next.len()).filter(|&node| !self.is_optional || next(node) != node).collect();
        let cycle = |&first: &usize| {
            std::iter::successors(Some(first), |&node| Some(next(node)).filter(|&node| node != first)).count()
        };
        members.first().map_or(0, cycle) == members.len()
    }

    #[inline]
    pub(super) fn after(&self, node: usize, state: &State) -> usize {
        state.value(self.next[node]) as usize
    }

    #[inline]
    pub(super) fn before(&self, node: usize, state: &State) -> usize {
        state.value(self.previous[node]) as usize
    }

    #[inline]
    pub(super) fn link(&self, a: usize, b: usize, state: &mut State) {
        state.set(self.next[a], b as i64);
        state.set(self.previous[b], a as i64);
    }

    #[inline]
    fn is_out(&self, node: usize, state: &State) -> bool {
        self.is_optional && self.after(node, state) == node
    }

    #[inline]
    pub fn make(&self, kind: TourMove, limit: f64, state: &mut State) -> Option<()> {
        let count = self.next.len();
        let (a, bits) = (state.rng.usize(..count), state.rng.u32(..));
        let b = match &self.arcs {
            _ if bits % 16 == 0 && !self.depots.is_empty() => {
                self.depots[state.rng.usize(..self.depots.len())]
            }
            Some(arcs) if bits % 64 != 1 => arcs.random_neighbour(a, state)?,
            _ => state.rng.usize(..count),
        };
        let (a, b) = if bits & 64 == 0 { (a, b) } else { (b, a) };
        let (flag, length) =
            (bits & 128 == 0, |shift: u32| 1 + (bits >> shift & 255) as usize % LONGEST_STRING);
        match kind {
            TourMove::Recreate => self.ruin_and_recreate(a, state),
            TourMove::Toggle => self.toggle(a, b, flag, state),
            _ if a == b || self.is_out(a, state) || self.is_out(b, state) => None,
            TourMove::TwoOpt if flag => self.two_opt(a, b, limit, state),
            TourMove::TwoOpt => self.two_opt(self.before(a, state), self.before(b, state), limit, state),
            TourMove::OrOpt if flag => {
                self.exchange([a, self.before(b, state)], [0, length(8)], bits >> 31 == 0, limit, state)
            }
            TourMove::OrOpt => {
                let start = (0..length(8)).fold(a, |node, _| self.before(node, state));
                self.exchange([self.before(b, state), start], [0, length(8)], bits >> 31 == 0, limit, state)
            }
            TourMove::Exchange => {
                self.exchange([a, self.before(b, state)], [length(8), length(16)], false, limit, state)
            }
            TourMove::SwapTails => {
                let starts = [a, self.before(b, state)];
                let tail = |start| {
                    let nodes = std::iter::successors(Some(self.after(start, state)), |&node| {
                        Some(self.after(node, state))
                    });
                    nodes.take(count).take_while(|&node| !self.is_depot[node]).count()
                };
                let lengths = starts.map(tail);
                state.network.steps += (lengths[0] + lengths[1]) as u64 / 2;
                self.exchange(starts, lengths, false, limit, state)
            }
        }
    }

    /// Makes the arc from `a` to `b`, by moving `b` or else `a`.
    pub fn join(&self, a: usize, b: usize, moves_b: bool, state: &mut State) -> Option<()> {
        match (self.is_out(a, state), self.is_out(b, state)) {
            _ if a == b && !self.is_optional => None,
            (false, false) if a != b => {
                let [before_a, before_b] = [a, b].map(|node| self.before(node, state));
                self.exchange(
                    if moves_b { [a, before_b] } else { [before_b, before_a] },
                    [0, 1],
                    false,
                    f64::INFINITY,
                    state,
                )
            }
            (true, false) => self.toggle(self.before(b, state), a, true, state),
            _ => self.toggle(a, b, true, state),
        }
    }

    /// Whether the arcs are allowed, and may pay as the only new ones from their nodes.
    #[inline]
    fn admits(&self, arcs: &[(usize, usize)], limit: f64, state: &State) -> bool {
        let change = |costs: &ArcCosts| {
            arcs.iter().map(|&(a, b)| costs.of(a, b) - costs.of(a, self.after(a, state))).sum()
        };
        self.arcs.as_ref().is_none_or(|costs| costs.may_pay(change(costs), limit, state))
            && arcs.iter().all(|&(a, b)| self.allowed.has(a, b))
    }

    #[inline]
    fn relink(&self, arcs: &[(usize, usize)], limit: f64, state: &mut State) -> Option<()> {
        self.admits(arcs, limit, state).then(|| arcs.iter().for_each(|&(a, b)| self.link(a, b, state)))
    }

    /// Joins `a` with `b`, and their successors with each other, by reversing the shorter of the two paths.
    fn two_opt(&self, a: usize, b: usize, limit: f64, state: &mut State) -> Option<()> {
        let (after_a, after_b) = (self.after(a, state), self.after(b, state));
        if let Some(arcs) = self.arcs.as_ref().filter(|arcs| arcs.is_symmetric) {
            let change =
                arcs.of(a, b) + arcs.of(after_a, after_b) - arcs.of(a, after_a) - arcs.of(b, after_b);
            arcs.may_pay(change, limit, state).then_some(())?;
        }
        let (mut from_a, mut from_b) = (after_a, after_b);
        while from_a != b && from_b != a {
            (from_a, from_b) = (self.after(from_a, state), self.after(from_b, state));
            state.network.steps += 1;
        }
        let (before, last) = if from_a == b { (a, b) } else { (b, a) };
        let first = self.after(before, state);
        let mut arcs =
            smallvec::SmallVec::<[_; 32]>::from_slice(&[(before, last), (first, self.after(last, state))]);
        let mut node = last;
        while node != first {
            arcs.push(Some((node, self.before(node, state))).filter(|&(a, b)| self.allowed.has(a, b))?);
            node = self.before(node, state);
        }
        self.relink(&arcs, limit, state)
    }

    /// The strings of these lengths that follow the two nodes change places. The second may be reversed on the way.
    #[inline]
    fn exchange(
        &self,
        starts: [usize; 2],
        lengths: [usize; 2],
        reverses: bool,
        limit: f64,
        state: &mut State,
    ) -> Option<()> {
        let last_of = |side: usize| {
            (0..lengths[side]).try_fold(starts[side], |node, _| {
                Some(self.after(node, state)).filter(|node| !starts.contains(node))
            })
        };
        let lasts = [last_of(0)?, last_of(1).filter(|_| starts[0] != starts[1])?];
        let mut arcs = smallvec::SmallVec::<[_; 8]>::new();
        for (own, other) in [(0, 1), (1, 0)] {
            let (mut from, rest) = (starts[own], self.after(lasts[own], state));
            if reverses && own == 0 {
                let mut node = lasts[other];
                for _ in 0..lengths[other] {
                    arcs.push((from, node));
                    (from, node) = (node, self.before(node, state));
                }
            } else if lengths[other] > 0 {
                arcs.push((from, self.after(starts[other], state)));
                from = lasts[other];
            }
            arcs.push((from, rest));
        }
        self.relink(&arcs, limit, state)
    }

    /// If `b` is out, it joins after `a` or takes its place. Otherwise it leaves.
    fn toggle(&self, a: usize, b: usize, joins: bool, state: &mut State) -> Option<()> {
        let (before, after) = (self.before(a, state), self.after(a, state));
        let arcs: &[_] = match (self.is_out(a, state), self.is_out(b, state)) {
            (_, false) => &[(self.before(b, state), self.after(b, state)), (b, b)],
            (false, true) if joins => &[(a, b), (b, after)],
            (false, true) => &[(before, b), (b, after), (a, a)],
            (true, true) if a != b && (0..self.next.len()).all(|node| self.is_out(node, state)) => {
                &[(a, b), (b, a)]
            }
            (true, true) => return None,
        };
        self.relink(arcs, f64::INFINITY, state)
    }
}

/// From the objective's look-ups by successor or by predecessor. If it has none, any other sum's say what is near.
fn arc_costs(arrangement: &Arrangement, state: &State) -> Option<ArcCosts> {
    let (network, count) =
        (&state.network, Some(arrangement.items.len()).filter(|&count| count <= MOST_NODES)?);
    let end_of = |source: Source| {
        let position =
            |sources: &[Source]| source.index().checked_sub(sources[0].index()).filter(|&node| node < count);
        position(&arrangement.items)
            .map(|node| (node, true))
            .or(position(&arrangement.slots).map(|node| (node, false)))
    };
    let gather = |terms: &mut dyn Iterator<Item = &Term>| {
        let (mut costs, mut tables, mut others) = (vec![0; count * count], 0, 0);
        for term in terms {
            let table = if let Term::ByValue(node, amounts) = term {
                network.as_source(*node).and_then(end_of).zip(Some(amounts))
            } else {
                None
            };
            let Some(((node, is_successor), amounts)) = table else {
                others += 1;
                continue;
            };
            tables += usize::from(4 * amounts.len() > count);
            for other in 0..count {
                costs[if is_successor { node * count + other } else { other * count + node }] +=
                    amount_for(amounts, other as i64);
            }
        }
        (3 * tables > count).then_some((costs, others == 0))
    };
    let of_objective = state.objective.sum().and_then(|row| gather(&mut network.terms(row).iter()));
    let is_long = |term: &&Term| matches!(term, Term::ByValue(_, amounts) if 4 * amounts.len() > count);
    let of_any = || Some((gather(&mut network.sums().flatten().filter(is_long))?.0, false));
    of_objective.or_else(of_any).map(|(costs, is_objective)| ArcCosts::new(costs, count, is_objective))
}

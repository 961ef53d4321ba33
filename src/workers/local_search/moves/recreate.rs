//! Ruin and recreate for routes, after the string removals of Christiaens and Vanden Berghe (2020).
//!
//! A node that has been taken out has no successor and no predecessor, so look-ups by them give nothing, and the
//! network evaluates the routes that remain. Places are tried in the order of what their arcs cost, until no further
//! one can be better. So a node is evaluated in only a few places, whatever constrains the routes.

use super::arcs::ArcCosts;
use super::tour::Tour;
use crate::workers::local_search::state::State;

const ABSENT: i64 = -1;
const LONGEST_STRING: usize = 10;
const MOST_STRINGS: usize = 4;
/// A node is put next to one of this many neighbours, or to a depot. Half will do if no place can be refused.
const NEAR: usize = 20;
/// The most places in which one node is evaluated.
const MOST_TRIALS: usize = 24;
/// One place in this many is overlooked, so that the same ruin can end differently.
const BLINK: u32 = 100;

impl Tour {
    fn is_absent(&self, node: usize, state: &State) -> bool {
        state.value(self.next[node]) == ABSENT
    }

    /// Leaves at least two nodes, and no arc that is not allowed.
    fn take_out(&self, node: usize, removed: &mut Vec<usize>, state: &mut State) -> bool {
        let (before, after) = (self.before(node, state), self.after(node, state));
        let can = !self.is_depot[node] && before != after && self.allowed.has(before, after);
        if can {
            self.link(before, after, state);
            state.set(self.next[node], ABSENT);
            state.set(self.previous[node], ABSENT);
            removed.push(node);
        }
        can
    }

    pub(super) fn ruin_and_recreate(&self, seed: usize, state: &mut State) -> Option<()> {
        let (arcs, mut removed) = (self.arcs.as_ref()?, Vec::new());
        let (mut strings, mut borders) = (state.rng.usize(1..=MOST_STRINGS), Vec::new());
        for centre in [seed].into_iter().chain(arcs.neighbours(seed).iter().map(|&node| node as usize)) {
            if strings == 0 {
                break;
            }
            if self.is_depot[centre] || self.is_absent(centre, state) || borders.contains(&centre) {
                continue;
            }
            let length = state.rng.usize(1..=LONGEST_STRING);
            let lead = state.rng.usize(..length);
            let back = |node| {
                Some(self.before(node, state)).filter(|&before| !self.is_depot[before]).unwrap_or(node)
            };
            let mut node = (0..lead).fold(centre, |node, _| back(node));
            borders.push(self.before(node, state));
            for _ in 0..length {
                let after = self.after(node, state);
                if !self.take_out(node, &mut removed, state) {
                    break;
                }
                node = after;
            }
            borders.push(node);
            strings -= 1;
        }
        let anchor = self.depots.first().copied().unwrap_or(seed);
        match state.rng.u32(..5) {
            0 | 1 => removed.sort_by_key(|&node| -arcs.of(node, anchor)),
            2 => removed.sort_by_key(|&node| arcs.of(node, anchor)),
            _ => state.rng.shuffle(&mut removed),
        }
        self.recreate(&removed, &borders, arcs, state)
    }

    /// Takes out all nodes but the depots, and inserts the farthest first.
    pub fn recreate_all(&self, state: &mut State) -> Option<()> {
        let (arcs, mut removed) = (self.arcs.as_ref().filter(|_| self.can_recreate())?, Vec::new());
        let kept: Vec<usize> =
            (0..self.next.len()).filter(|&node| !self.take_out(node, &mut removed, state)).collect();
        removed.sort_by_key(|&node| -arcs.of(node, kept[0]));
        self.recreate(&removed, &[kept, removed.clone()].concat(), arcs, state)
    }

    /// A node may always go after one of the `borders`.
    fn recreate(
        &self,
        removed: &[usize],
        borders: &[usize],
        arcs: &ArcCosts,
        state: &mut State,
    ) -> Option<()> {
        state.settle()?;
        let (mut places, mut offered) = (Vec::with_capacity(4 * NEAR), vec![usize::MAX; self.next.len()]);
        state.network.steps += offered.len() as u64 / 16;
        let near_count = if state.is_constrained() { NEAR } else { NEAR / 2 };
        for &node in removed {
            places.clear();
            let near = arcs.neighbours(node).iter().take(near_count).map(|&other| other as usize);
            for other in near.chain(self.depots.iter().copied()).chain(borders.iter().copied()) {
                if self.is_absent(other, state) {
                    continue;
                }
                for (a, b) in [(self.before(other, state), other), (other, self.after(other, state))] {
                    if std::mem::replace(&mut offered[a], node) != node
                        && self.allowed.has(a, node)
                        && self.allowed.has(node, b)
                    {
                        places.push((arcs.of(a, node) + arcs.of(node, b) - arcs.of(a, b), a));
                    }
                }
            }
            state.network.steps += 2 * (near_count + self.depots.len() + places.len()) as u64;
            self.insert_at_best(node, &mut places, arcs.is_objective, state)?;
            state.passed_over += places.len() as u64;
        }
        Some(())
    }

    /// Each place is what its arcs would cost, and the node before it.
    fn insert_at_best(
        &self,
        node: usize,
        places: &mut Vec<(i64, usize)>,
        is_objective: bool,
        state: &mut State,
    ) -> Option<()> {
        let insert = |a: usize, state: &mut State| {
            let b = self.after(a, state);
            self.link(a, node, state);
            self.link(node, b, state);
            state.settle()
        };
        let (checkpoint, penalty, mut best) = (state.checkpoint(), state.penalty(), None);
        let cheapest = |places: &[(i64, usize)]| (0..places.len()).min_by_key(|&at| places[at].0);
        for _ in 0..MOST_TRIALS {
            let Some((cost, a)) = cheapest(places).map(|at| places.swap_remove(at)) else { break };
            state.network.steps += places.len() as u64 / 2;
            if best.is_some_and(|(least, _)| is_objective && least <= cost as f64) {
                break;
            }
            if state.rng.u32(..BLINK) == 0 && !places.is_empty() {
                continue;
            }
            state.moves += 1;
            if insert(a, state).is_some() {
                if state.penalty() <= penalty
                    && best.is_none_or(|(least, _)| is_objective && (cost as f64) < least)
                {
                    return Some(());
                }
                let merit =
                    if is_objective { cost as f64 + state.penalty() - penalty } else { state.energy() };
                best = best.filter(|&(least, _)| least <= merit).or(Some((merit, a)));
            }
            state.undo(checkpoint);
        }
        insert(best?.1, state)
    }
}

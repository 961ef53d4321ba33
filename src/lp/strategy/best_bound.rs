//! Branch and bound over a tree that outlasts restarts, and that goes by the best bound (Land and Doig 1960).
//!
//! Each branch knows a bound on the objective under the atoms on the way to it, and the least bound of any leaf holds at the root. The
//! search plunges below a leaf while that stays among the best, and then returns to one of those. The LP runs only at leaves.

use super::Lead;
use crate::kernel::{LIMIT, State, Store, Update};
use crate::lp::{Lp, Split};
use crate::search::{Context, Ending, Move};
use crate::views::{IntVar, View};

/// The bound of a branch that holds no better solution.
const CLOSED: i64 = i64::MAX;
/// A branch is among the best while its bound lies within this part of the gap above the least.
const PLUNGE: f64 = 0.4;
/// A larger tree is begun anew.
const MOST_NODES: usize = 1 << 21;

#[derive(Clone, Copy)]
struct Branch {
    bound: i64,
    /// The node that splits it, unless it is a leaf.
    node: Option<u32>,
    /// The LP has never been solved in it.
    is_new: bool,
}

struct Node {
    split: Split,
    /// Its branches are this one, down, and the next, up.
    first: usize,
}

/// A branch on the way to the search's node, and the level from which its atom holds.
#[derive(Clone, Copy)]
struct Step {
    branch: usize,
    level: u32,
}

#[derive(Default)]
pub struct BestBound {
    /// The first is the whole tree, and each node then adds two.
    branches: Vec<Branch>,
    nodes: Vec<Node>,
    path: Vec<Step>,
    /// The LP has run in the last propagation.
    is_solved: bool,
    /// The LP's count of failures at the last conflict, and whether that was one of them and closed a branch.
    lp_failures: u64,
    has_closed: bool,
}

impl BestBound {
    /// The last step that still holds.
    fn position(&mut self, store: &Store) -> Step {
        while self.path.pop_if(|step| step.level > store.level()).is_some() {}
        self.path[self.path.len() - 1]
    }

    /// Raises the bound of the last step's branch, and with it those above.
    fn raise(&mut self, mut bound: i64) {
        for (depth, step) in self.path.iter().enumerate().rev() {
            let branch = &mut self.branches[step.branch];
            if bound <= branch.bound {
                return;
            }
            branch.bound = bound;
            if depth > 0 {
                bound = bound.min(self.branches[sibling(step.branch)].bound);
            }
        }
    }

    /// Tells the pseudo-costs what a split has done, the first time that a branch of it is solved or fails.
    fn note_outcome(&mut self, branch: usize, has_failed: bool, lp: &Lp) {
        if std::mem::take(&mut self.branches[branch].is_new) {
            let node = &self.nodes[(branch - 1) / 2];
            lp.note_outcome(&node.split, branch > node.first, has_failed);
        }
    }

    /// The greatest bound of a branch that is among the best. None if the whole tree is closed.
    fn threshold(&self, objective: IntVar, store: &Store) -> Option<i64> {
        let (least, max) = (self.branches[0].bound, objective.root_bounds(store).max);
        (least <= max).then(|| least + (PLUNGE * max.abs_diff(least) as f64) as i64)
    }

    fn descend(&mut self, node: u32, lp: &Lp, store: &Store) -> Option<Move> {
        let Node { split, first } = self.nodes[node as usize];
        if let Some(is_up) = store.truth(split.up) {
            self.path.push(Step { branch: first + usize::from(!is_up), level: store.level() });
            self.raise(CLOSED);
            self.path.pop();
            self.path.push(Step { branch: first + usize::from(is_up), level: store.level() });
            return None;
        }
        let [down, up] = [first, first + 1].map(|branch| self.branches[branch].bound);
        let is_up = up < down || (up == down && split.is_up_first);
        let branch = first + usize::from(is_up);
        self.path.push(Step { branch, level: store.level() + 1 });
        self.is_solved = self.branches[branch].node.is_none();
        lp.pause(!self.is_solved);
        Some(Move::Decide(store.normalize(split.up.is(is_up))))
    }

    fn grow(&mut self, leaf: usize, split: Split) {
        let child = Branch { bound: self.branches[leaf].bound, node: None, is_new: true };
        self.branches[leaf].node = Some(self.nodes.len() as u32);
        self.nodes.push(Node { split, first: self.branches.len() });
        self.branches.extend([child; 2]);
    }
}

fn sibling(branch: usize) -> usize {
    if branch % 2 == 1 { branch + 1 } else { branch - 1 }
}

impl Lead for BestBound {
    fn begin(&mut self, _: &Lp, cx: &mut Context) {
        self.path.clear();
        // A tree needs an objective, and its bounds would not hold at the root under a probe of that, or under firm assumptions.
        if cx.objective.as_ref().is_some_and(|objective| !objective.is_probing())
            && cx.assumptions.firm().is_empty()
        {
            if !(1..MOST_NODES).contains(&self.nodes.len()) {
                (self.branches, self.nodes) =
                    (vec![Branch { bound: -LIMIT, node: None, is_new: false }], Vec::new());
            }
            (self.path, self.is_solved) = (vec![Step { branch: 0, level: 0 }], true);
            (cx.round.probes_objective, cx.round.makes_trials, cx.round.failure_limit) =
                (false, true, u64::MAX);
        }
    }

    fn next(&mut self, lp: &Lp, cx: &mut Context) -> Option<Move> {
        let store = &cx.engine.store;
        let Some(objective) =
            cx.objective.as_ref().map(|objective| objective.var()).filter(|_| !self.path.is_empty())
        else {
            return lp
                .split(store)
                .map(|split| Move::Decide(store.normalize(split.up.is(split.is_up_first))));
        };
        if cx.round.gain > 0.0 {
            return Some(Move::Restart(Ending::Solution));
        }
        while let Step { branch, level } = self.position(store)
            && level == store.level()
        {
            self.raise(objective.min(store));
            let node = self.branches[branch].node;
            if self.is_solved && node.is_none() {
                self.note_outcome(branch, false, lp);
            }
            let Some(threshold) = self.threshold(objective, store) else {
                return Some(Move::Restart(Ending::Refuted));
            };
            if self.branches[branch].bound > threshold {
                let best = self
                    .path
                    .iter()
                    .rposition(|step| self.branches[step.branch].bound <= threshold)
                    .unwrap_or(0);
                lp.pause(true);
                return Some(Move::Retract(self.path[best].level));
            } else if let Some(node) = node {
                if let Some(decision) = self.descend(node, lp, store) {
                    return Some(decision);
                }
            } else if !std::mem::replace(&mut self.is_solved, true) {
                lp.pause(false);
                return Some(Move::Propagate);
            } else if let Some(split) = lp.split(store) {
                self.grow(branch, split);
            } else {
                break;
            }
        }
        None
    }

    fn on_conflict(&mut self, lp: &Lp, cx: &Context) {
        let failures = std::mem::replace(&mut self.lp_failures, lp.record().failures);
        self.has_closed = false;
        if !self.path.is_empty()
            && let Step { branch, level } = self.position(&cx.engine.store)
            && level == cx.engine.store.level()
        {
            self.note_outcome(branch, true, lp);
            self.raise(CLOSED);
            self.has_closed = self.lp_failures > failures;
            lp.pause(true);
        }
    }

    /// The nogood of a failure of the LP names most of the decisions, and would only slow propagation.
    fn remembers_failure(&self) -> bool {
        self.has_closed
    }

    fn on_backtrack(&mut self) {
        self.is_solved = false;
    }

    fn end(&mut self, lp: &Lp, cx: &mut Context, _: Ending) -> Update {
        let Some(objective) = cx.objective.as_ref().filter(|_| !self.path.is_empty()).map(|it| it.var())
        else {
            return Ok(());
        };
        let bound = self.branches[0].bound.min(objective.max(&cx.engine.store) + 1);
        if bound > objective.min(&cx.engine.store) {
            lp.note_root_bound(bound - objective.offset());
            cx.engine.impose(objective.at_least(bound))?;
        }
        Ok(())
    }
}

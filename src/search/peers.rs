//! A search's dealings with the others on its model: their solutions, short clauses, and subtrees.

use std::ops::ControlFlow::{Break, Continue};

use super::exchange::SharedClause;
use super::subtrees::Subtree;
use super::{Context, End, Ending, Flow, Pause, Plan, Role, Search};
use crate::kernel::{Atom, State, Store, Update, Var};
use crate::views::{IntVar, View};

/// A solution that another worker has found.
pub struct Incumbent {
    /// Its value of the minimised objective.
    pub cost: i64,
    /// Its values for some of the kernel's variables. Without any, the search takes only the bound.
    pub values: Vec<(IntVar, i64)>,
}

pub struct Peers {
    role: Role,
    /// The number of variables that the peers have in common; 0 if no clauses are exchanged.
    common_vars: usize,
    /// The limits on the clauses that it sends, as in `Tuning`.
    most_atoms: usize,
    most_levels: (u32, usize),
    /// The clauses to send at the next restart.
    outgoing: Vec<SharedClause>,
    /// How far it has read in the exchange.
    read: usize,
    /// The last bound on the objective that it sent.
    sent_bound: i64,
    /// To be taken in when the search resumes.
    incumbent: Option<Incumbent>,
    /// It has no subtree to search.
    pub is_idle: bool,
}

impl Peers {
    /// Searches that split a tree send no clauses: theirs may rest on the solutions that they have listed.
    pub fn new(Plan { role, tuning, .. }: &Plan, store: &Store) -> Self {
        let exchanges = role.peers > 1 && role.subtrees.is_none() && store.is_learning();
        Self {
            common_vars: if exchanges { store.var_count() } else { 0 },
            most_atoms: tuning.most_shared_atoms,
            most_levels: tuning.most_shared_levels,
            outgoing: Vec::new(),
            read: 0,
            sent_bound: i64::MIN,
            incumbent: None,
            is_idle: role.subtrees.is_some() && role.index > 0,
            role: role.clone(),
        }
    }

    pub fn splits_tree(&self) -> bool {
        self.role.subtrees.is_some()
    }

    /// Keeps a clause for the peers, if it is short and they have its variables.
    #[inline]
    pub fn offer_clause(&mut self, atoms: &[Atom], lbd: u32) {
        let (levels, length) = self.most_levels;
        let is_short = atoms.len() <= self.most_atoms || (lbd <= levels && atoms.len() <= length);
        if self.common_vars > 0 && is_short && atoms.iter().all(|atom| atom.var().index() < self.common_vars)
        {
            self.outgoing.push(SharedClause { sender: self.role.index, lbd, atoms: atoms.into() });
        }
    }

    /// Sends and receives clauses. Only at the root.
    pub fn exchange_clauses(&mut self, cx: &mut Context) -> Update {
        if self.common_vars == 0 {
            return Ok(());
        }
        if let Some(x) = cx.objective.as_ref().map(|objective| objective.var()) {
            let min = x.min(&cx.engine.store);
            if std::mem::replace(&mut self.sent_bound, min) < min {
                self.offer_clause(&[x.at_least(min)], 1);
            }
        }
        let incoming = self.role.clauses.trade(self.role.index, &mut self.outgoing, &mut self.read);
        cx.statistics.shared_clauses += incoming.len() as u64;
        incoming.iter().try_for_each(|clause| cx.engine.adopt_clause(&clause.atoms, clause.lbd + 1))
    }
}

impl Search<'_> {
    /// Whether a solution of this cost would be news to the search.
    pub fn is_behind(&self, cost: i64) -> bool {
        self.pauses.last != Some(Pause::Solution)
            && self.cx.objective.as_ref().is_some_and(|it| it.is_better(cost))
    }

    /// That of the best solution that it has left behind or taken in.
    pub fn best_cost(&self) -> Option<i64> {
        self.cx.objective.as_ref()?.best()
    }

    /// Whether the values of an [`Incumbent`] would become its phases and the centre of its neighbourhoods.
    pub fn follows_incumbent(&self) -> bool {
        self.schedule.always_rotates && !self.peers.splits_tree()
    }

    /// Gives the search a solution to take in when it resumes. The solution must have been reported, since proofs will
    /// rest on it.
    pub fn adopt(&mut self, incumbent: Incumbent) {
        self.peers.incumbent = Some(incumbent);
    }

    /// Takes in what has changed since the last pause.
    pub(super) fn catch_up(&mut self) -> Flow {
        if let Some(subtrees) = &self.peers.role.subtrees {
            if self.peers.is_idle {
                let Some(subtree) = subtrees.take() else { return Break(End::Idle) };
                self.peers.is_idle = false;
                self.cx.assumptions.confine(subtree.decisions);
                self.path.coverage.iter_mut().for_each(|coverage| coverage.add(subtree.share));
                self.path.recorded = subtree.clauses;
                let mut clauses = self.path.recorded.iter();
                let added = clauses.try_for_each(|clause| self.cx.engine.add_clause(clause.iter().copied()));
                if added.is_err() {
                    return Continue(added);
                } else if self.schedule.is_free {
                    return Continue(self.restart(Ending::Interrupted));
                }
            } else if self.store().work >= self.cx.tuning.least_split_work && subtrees.is_wanted() {
                self.give_subtree();
            }
        }
        Continue(match self.peers.incumbent.take().filter(|incumbent| self.is_behind(incumbent.cost)) {
            Some(incumbent) => self.take_in(incumbent),
            None => self.demand_improvement(),
        })
    }

    fn take_in(&mut self, Incumbent { cost, values }: Incumbent) -> Update {
        // A neighbourhood of the old solution, or a trial, is not worth finishing.
        let restarts = self.schedule.is_free && (self.store().is_learning() || self.cx.round.stays_at_root);
        if !values.is_empty() {
            let mut phases: Vec<(Var, i64)> = Vec::new();
            if restarts {
                self.return_to_root()?;
                self.cx.engine.propagate()?;
                phases = self.consequences(&values);
            }
            phases.extend(values.iter().map(|&(x, value)| (x.var(), x.signed().orient(value - x.offset()))));
            self.cx.chooser.note_best(phases);
        }
        self.cx.objective.iter_mut().for_each(|objective| objective.adopt(cost));
        if restarts { self.restart(Ending::Interrupted) } else { self.retreat_to_improvement() }
    }

    /// The variables that one propagation of these values fixes, which include most of those that only the kernel has.
    /// A conflict merely leaves fewer fixed. Only at a fixpoint at the root, to which it returns.
    fn consequences(&mut self, values: &[(IntVar, i64)]) -> Vec<(Var, i64)> {
        let Context { engine, chooser, .. } = &mut self.cx;
        for &(x, value) in values.iter().filter(|(x, _)| chooser.is_discrete(x.var())) {
            if engine.store.truth(x.equals(value)).is_none() {
                engine.decide(engine.store.normalize(x.equals(value)));
            }
        }
        let _ = engine.propagate();
        let fixed = engine.store.vars().filter(|x| engine.store.is_fixed(x.signed()));
        let fixed = fixed.map(|x| (x, engine.store.min(x.signed()))).collect();
        engine.backtrack(0);
        fixed
    }

    /// Gives away the alternative to the first decision that is not firm.
    fn give_subtree(&mut self) {
        let (assumptions, path) = (&mut self.cx.assumptions, &mut self.path);
        let level = assumptions.depth();
        let (Some(subtrees), Some(&decision)) =
            (&self.peers.role.subtrees, path.decisions.get(level as usize))
        else {
            return;
        };
        // Below the decisions that tell solutions apart, both parts would list the same one.
        let is_told_apart = self.cx.chooser.distinguished_at(&self.cx.engine.store) <= level;
        if self.cx.round.makes_trials
            || !assumptions.are_all_firm()
            || (is_told_apart && self.cx.chooser.lists)
        {
            return;
        }
        let done = path.refuted.iter().filter(|refuted| refuted.0 <= level).map(|refuted| !refuted.1);
        subtrees.give(Subtree {
            decisions: assumptions.firm().iter().copied().chain(done).chain([!decision]).collect(),
            clauses: path.recorded.clone(),
            share: path.coverage.as_mut().map_or(0.0, |coverage| coverage.take(level)),
        });
        assumptions.extend_firm(decision);
    }

    /// The firm assumptions allow no further solution. Returns whether that ends the whole search.
    pub(super) fn finish_subtree(&mut self) -> bool {
        if self.peers.role.subtrees.as_ref().is_none_or(|subtrees| subtrees.finish()) {
            return true;
        }
        self.backtrack(0);
        self.path.refuted.clear();
        self.path.coverage.iter_mut().for_each(|coverage| coverage.finish(0));
        self.peers.is_idle = true;
        false
    }
}

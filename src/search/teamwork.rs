//! A search's dealings with the others on its model: solutions, clauses and parts of the tree.

use std::ops::ControlFlow::{Break, Continue};

use super::episodes::{Ending, Kind};
use super::exchange::Shared;
use super::pool::Part;
use super::{End, Flow, Role, Search};
use crate::kernel::{Atom, Update};
use crate::views::View;

/// A tree is split only after this much work, so that a small one is searched in order.
const WARM_UP: u64 = if cfg!(test) { 10 } else { 1_000_000 };

/// The clauses to send at the next restart.
pub struct Outbox {
    /// The number of variables that the peers have in common; 0 if nothing is sent.
    common_vars: usize,
    sender: usize,
    clauses: Vec<Shared>,
    /// How far it has read.
    read: usize,
    /// The last bound on the objective that it sent.
    bound: i64,
}

impl Outbox {
    /// Peers that split a tree send nothing: their clauses may rest on the solutions that they have listed.
    pub fn new(role: &Role, var_count: usize, learning: bool) -> Self {
        let is_open = role.peers > 1 && role.pool.is_none() && learning;
        let common_vars = if is_open { var_count } else { 0 };
        Self { common_vars, sender: role.index, clauses: Vec::new(), read: 0, bound: i64::MIN }
    }

    #[inline]
    pub fn consider(&mut self, atoms: &[Atom], lbd: u32) {
        let is_short = atoms.len() <= 8 || (lbd <= 6 && atoms.len() <= 40);
        if self.common_vars > 0 && is_short && atoms.iter().all(|atom| atom.var().index() < self.common_vars)
        {
            self.clauses.push(Shared { sender: self.sender, lbd, atoms: atoms.into() });
        }
    }
}

impl Search {
    /// Sends and receives clauses. Only at the root.
    pub(super) fn trade(&mut self) -> Update {
        let Some(exchange) = self.role.exchange.as_ref().filter(|_| self.outbox.common_vars > 0) else {
            return Ok(());
        };
        if let Some(x) = self.objective.as_ref().map(|objective| objective.var()) {
            let min = x.min(&self.engine.store);
            if std::mem::replace(&mut self.outbox.bound, min) < min {
                self.outbox.consider(&[x.at_least(min)], 1);
            }
        }
        let incoming = exchange.trade(self.role.index, &mut self.outbox.clauses, &mut self.outbox.read);
        self.statistics.shared_clauses += incoming.len() as u64;
        incoming.iter().try_for_each(|clause| self.engine.adopt_clause(&clause.atoms, clause.lbd + 1))
    }

    /// The store holds a solution that has been reported.
    pub(super) fn offer_solution(&self) {
        let (Some(exchange), Some(objective)) = (&self.role.exchange, &self.objective) else { return };
        let is_of_use = self.role.peers > 1 && self.role.pool.is_none();
        let values = is_of_use.then(|| self.chooser.phases.best()[..self.common_vars].into());
        if let Some(best) = objective.best() {
            exchange.offer(best, values);
        }
    }

    /// Takes in what has changed since the last pause.
    pub(super) fn catch_up(&mut self) -> Flow {
        if self.is_idle {
            let Some(part) = self.role.pool.as_ref().and_then(|pool| pool.take()) else {
                return Break(End::Idle);
            };
            self.is_idle = false;
            self.assumptions.confine(part.decisions);
            self.coverage.iter_mut().for_each(|coverage| coverage.add(part.share));
            if self.is_free {
                return Continue(self.restart(Ending::Interrupted));
            }
        } else if self.store().work >= WARM_UP && self.role.pool.as_ref().is_some_and(|pool| pool.is_wanted())
        {
            self.give_part();
        }
        let (Some(exchange), Some(objective)) = (&self.role.exchange, &mut self.objective) else {
            return Continue(Ok(()));
        };
        let Some(best) = exchange.best().filter(|&best| objective.adopt(best)) else {
            return Continue(self.demand_improvement());
        };
        if let Some(values) =
            exchange.values_of(best).filter(|_| self.role.pool.is_none() && self.role.peers > 1)
        {
            self.chooser.adopt_best(&values);
        }
        // A neighbourhood of the old solution, or a trial, is not worth finishing.
        Continue(if self.is_free && (self.store().is_learning() || self.episode.kind == Kind::Probing) {
            self.restart(Ending::Interrupted)
        } else {
            self.retreat_to_improvement()
        })
    }

    /// Gives away the alternative to the first decision that is not firm.
    fn give_part(&mut self) {
        let level = self.assumptions.depth();
        let is_trial = matches!(self.episode.kind, Kind::Probing | Kind::LookAhead(_));
        let (Some(pool), Some(&decision)) = (&self.role.pool, self.decisions.get(level as usize)) else {
            return;
        };
        if is_trial || !self.assumptions.are_all_firm() {
            return;
        }
        let done = self.refuted.iter().filter(|refuted| refuted.0 <= level).map(|refuted| !refuted.1);
        let decisions = self.assumptions.firm().iter().copied().chain(done).chain([!decision]).collect();
        pool.give(Part {
            decisions,
            share: self.coverage.as_mut().map_or(0.0, |coverage| coverage.take(level)),
        });
        self.assumptions.extend_firm(decision);
    }

    /// The firm assumptions allow no further solution. Returns whether that ends the whole search.
    pub(super) fn finish_part(&mut self) -> bool {
        if self.role.pool.as_ref().is_none_or(|pool| pool.finish()) {
            return true;
        }
        self.backtrack(0);
        self.refuted.clear();
        self.coverage.iter_mut().for_each(|coverage| coverage.finish(0));
        self.is_idle = true;
        false
    }
}

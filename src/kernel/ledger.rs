//! Who spent the time, who pruned and who failed, kept only when somebody asks.
//!
//! This is the one place where the kernel reads the clock, and nothing that it decides depends on the reading.
//! The accounts are atomic so that another thread can read them at any moment.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::trail::Reason;
use super::{Conflict, Engine, Status, Update};

#[derive(Debug, Default)]
pub struct Account {
    pub calls: AtomicU64,
    pub nanoseconds: AtomicU64,
    /// Changes to domains.
    pub prunings: AtomicU64,
    pub failures: AtomicU64,
}

/// The accounts of groups of propagators, and of what is not a propagator.
#[derive(Debug, Default)]
pub struct Accounts {
    pub groups: Box<[Account]>,
    /// Permanent and binary clauses, and all the time of a fixpoint that is not spent in a propagator.
    pub clauses: Account,
    /// Learnt clauses of three or more literals.
    pub nogoods: Account,
}

pub(super) struct Ledger {
    accounts: Arc<Accounts>,
    /// By propagator. One that was posted later is in the first group.
    groups: Vec<u32>,
    /// The events before this position have been booked, and the time before this instant.
    booked: usize,
    since: Instant,
}

impl Ledger {
    fn of(&self, propagator: u32) -> &Account {
        &self.accounts.groups[self.groups.get(propagator as usize).map_or(0, |&group| group as usize)]
    }
}

impl Engine {
    /// From now on, books the work of propagator `i` to `accounts.groups[groups[i]]`.
    pub fn keep_accounts(&mut self, accounts: Arc<Accounts>, groups: Vec<u32>) {
        self.ledger = Some(Box::new(Ledger { accounts, groups, booked: 0, since: Instant::now() }));
    }

    #[cold]
    pub(super) fn reach_fixpoint_on_account(&mut self) -> Update {
        if let Some(ledger) = &mut self.ledger {
            (ledger.booked, ledger.since) = (self.store.trail.len(), Instant::now());
        }
        let result = self.reach_fixpoint();
        self.book(None);
        if let (Err(_), Some(ledger)) = (&result, &self.ledger) {
            let running = self.failed_in_run.then_some(self.store.running);
            self.account(ledger, running, self.store.conflict.1).failures.fetch_add(1, Relaxed);
        }
        result
    }

    #[cold]
    pub(super) fn call_on_account(&mut self, id: u32) -> Result<Status, Conflict> {
        self.book(None);
        let result = self.propagators[id as usize].propagate(&mut self.store);
        self.book(Some(id));
        result
    }

    /// Books what has happened since the last booking, all of it inside the `running` propagator or all outside any.
    pub(super) fn book(&mut self, running: Option<u32>) {
        let Some(mut ledger) = self.ledger.take() else { return };
        let time = ledger.since.elapsed().as_nanos() as u64;
        let spender = running.map_or(&ledger.accounts.clauses, |id| ledger.of(id));
        spender.nanoseconds.fetch_add(time, Relaxed);
        spender.calls.fetch_add(running.is_some().into(), Relaxed);
        for event in self.store.trail.iter().skip(ledger.booked) {
            // These only restate another event.
            if !matches!(event.reason, Reason::Holes | Reason::Fixed(_)) {
                self.account(&ledger, running, event.reason).prunings.fetch_add(1, Relaxed);
            }
        }
        // The booking itself is nobody's time.
        (ledger.booked, ledger.since) = (self.store.trail.len(), Instant::now());
        self.ledger = Some(ledger);
    }

    fn account<'l>(&self, ledger: &'l Ledger, running: Option<u32>, reason: Reason) -> &'l Account {
        match (running, reason) {
            (Some(id), _) | (_, Reason::Propagator { id, .. }) => ledger.of(id),
            (_, Reason::Clause(clause)) if self.clauses.merit(clause).is_some() => &ledger.accounts.nogoods,
            _ => &ledger.accounts.clauses,
        }
    }

    /// The root's events are about to leave the trail, all but those not yet delivered.
    pub(super) fn book_root(&mut self) {
        self.book(None);
        if let Some(ledger) = &mut self.ledger {
            ledger.booked -= self.delivered - 1;
        }
    }
}

//! Short clauses that pass between searches whose kernels have the same variables.
//!
//! A clause may rest on the bound of a solution, so no search may use a bound before its solution has been reported.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use crate::kernel::Atom;

/// The clauses that wait to be read. A search that falls further behind misses the oldest.
const CAPACITY: usize = 1 << 14;

pub struct SharedClause {
    pub sender: usize,
    pub lbd: u32,
    pub atoms: Box<[Atom]>,
}

#[derive(Default)]
pub struct ClauseExchange(Mutex<Queue>);

#[derive(Default)]
struct Queue {
    clauses: VecDeque<Arc<SharedClause>>,
    /// The number of clauses that have left the queue.
    dropped: usize,
}

impl ClauseExchange {
    /// Sends clauses, and returns those that others sent since `read`, which it moves on.
    pub fn trade(
        &self,
        sender: usize,
        outgoing: &mut Vec<SharedClause>,
        read: &mut usize,
    ) -> Vec<Arc<SharedClause>> {
        let queue = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let unread = queue.clauses.range(read.saturating_sub(queue.dropped)..);
        let incoming = unread.filter(|clause| clause.sender != sender).cloned().collect();
        queue.clauses.extend(outgoing.drain(..).map(Arc::new));
        *read = queue.dropped + queue.clauses.len();
        let excess = queue.clauses.len().saturating_sub(CAPACITY);
        queue.clauses.drain(..excess);
        queue.dropped += excess;
        incoming
    }
}

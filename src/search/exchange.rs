//! What the searches of one model tell each other: the best solution, and short clauses.
//!
//! A clause may rest on the best solution's bound, so a solution is offered only once it has been reported.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::kernel::Atom;

/// The clauses that wait to be read. A search that falls further behind misses the oldest.
const CAPACITY: usize = 1 << 14;

pub struct Shared {
    pub sender: usize,
    pub lbd: u32,
    pub atoms: Box<[Atom]>,
}

pub struct Exchange {
    /// The best value of the minimised objective.
    best: AtomicI64,
    board: Mutex<Board>,
}

#[derive(Default)]
struct Board {
    /// The values of the kernel's variables in a good solution, and its objective.
    solution: Option<(Arc<[i64]>, i64)>,
    clauses: VecDeque<Arc<Shared>>,
    /// The number of clauses that have left the queue.
    dropped: usize,
}

impl Default for Exchange {
    fn default() -> Self {
        Self { best: AtomicI64::new(i64::MAX), board: Mutex::default() }
    }
}

impl Exchange {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn best(&self) -> Option<i64> {
        Some(self.best.load(Ordering::Acquire)).filter(|&best| best < i64::MAX)
    }

    /// `values` are for peers with the same kernel.
    pub fn offer(&self, objective: i64, values: Option<Arc<[i64]>>) {
        if let Some(values) = values {
            let solution = &mut self.board().solution;
            if solution.as_ref().is_none_or(|known| objective < known.1) {
                *solution = Some((values, objective));
            }
        }
        self.best.fetch_min(objective, Ordering::Release);
    }

    pub fn values_of(&self, objective: i64) -> Option<Arc<[i64]>> {
        self.board().solution.clone().filter(|known| known.1 <= objective).map(|known| known.0)
    }

    /// Sends clauses, and returns those that others sent since `read`, which it moves on.
    pub fn trade(&self, sender: usize, outgoing: &mut Vec<Shared>, read: &mut usize) -> Vec<Arc<Shared>> {
        let board = &mut *self.board();
        let unread = board.clauses.range(read.saturating_sub(board.dropped)..);
        let incoming = unread.filter(|clause| clause.sender != sender).cloned().collect();
        board.clauses.extend(outgoing.drain(..).map(Arc::new));
        *read = board.dropped + board.clauses.len();
        let excess = board.clauses.len().saturating_sub(CAPACITY);
        board.clauses.drain(..excess);
        board.dropped += excess;
        incoming
    }
}

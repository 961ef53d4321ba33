//! Splitting one tree among several searches, by work stealing.
//!
//! Every subtree that is not done is either waiting here or held by a search. So the tree is done when
//! there are none left, and a search that dies with one keeps it from ever seeming so.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::kernel::Atom;

/// The subtree under some decisions.
pub struct Subtree {
    pub decisions: Vec<Atom>,
    /// They rule out the parts whose solutions have been listed.
    pub clauses: Vec<Arc<[Atom]>>,
    /// Its estimated share of the whole tree.
    pub share: f64,
}

pub struct Subtrees {
    is_wanted: AtomicBool,
    stock: Mutex<Stock>,
}

#[derive(Default)]
struct Stock {
    waiting: Vec<Subtree>,
    held: usize,
}

impl Default for Subtrees {
    /// The first search holds the whole tree.
    fn default() -> Self {
        Self { is_wanted: AtomicBool::new(false), stock: Mutex::new(Stock { waiting: Vec::new(), held: 1 }) }
    }
}

impl Subtrees {
    fn stock(&self) -> MutexGuard<'_, Stock> {
        self.stock.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Ordering::Relaxed)
    }

    pub fn give(&self, subtree: Subtree) {
        self.stock().waiting.push(subtree);
        self.is_wanted.store(false, Ordering::Relaxed);
    }

    /// If there is no subtree, one is asked for.
    pub fn take(&self) -> Option<Subtree> {
        let mut stock = self.stock();
        let subtree = stock.waiting.pop();
        stock.held += usize::from(subtree.is_some());
        self.is_wanted.fetch_or(subtree.is_none(), Ordering::Relaxed);
        subtree
    }

    /// The caller's subtree is done. Returns whether the whole tree is.
    pub fn finish(&self) -> bool {
        let mut stock = self.stock();
        stock.held -= 1;
        stock.held == 0 && stock.waiting.is_empty()
    }
}

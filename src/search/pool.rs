//! Splitting one tree among several searches, by work stealing.
//!
//! Every part of the tree that is not done is either in the pool or held by a search. So the tree is done when
//! there are no parts, and a search that dies with one keeps it from ever seeming so.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::kernel::Atom;

/// The subtree under some decisions.
pub struct Part {
    pub decisions: Vec<Atom>,
    /// Its estimated share of the whole tree.
    pub share: f64,
}

pub struct Pool {
    is_wanted: AtomicBool,
    parts: Mutex<Parts>,
}

#[derive(Default)]
struct Parts {
    waiting: Vec<Part>,
    held: usize,
}

impl Default for Pool {
    /// The first search holds the whole tree.
    fn default() -> Self {
        Self { is_wanted: AtomicBool::new(false), parts: Mutex::new(Parts { waiting: Vec::new(), held: 1 }) }
    }
}

impl Pool {
    fn parts(&self) -> MutexGuard<'_, Parts> {
        self.parts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Ordering::Relaxed)
    }

    pub fn give(&self, part: Part) {
        self.parts().waiting.push(part);
        self.is_wanted.store(false, Ordering::Relaxed);
    }

    /// If there is no part, one is asked for.
    pub fn take(&self) -> Option<Part> {
        let mut parts = self.parts();
        let part = parts.waiting.pop();
        parts.held += usize::from(part.is_some());
        self.is_wanted.fetch_or(part.is_none(), Ordering::Relaxed);
        part
    }

    /// The caller's part is done. Returns whether the whole tree is.
    pub fn finish(&self) -> bool {
        let mut parts = self.parts();
        parts.held -= 1;
        parts.held == 0 && parts.waiting.is_empty()
    }
}

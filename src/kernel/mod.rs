//! Domains, the trail, propagation and clause learning.
//!
//! Domains are the only truth: a literal is an [`Atom`] about a variable, and holds when the domain says
//! so. The [`Store`] has all state that backtracking restores. The [`Engine`] adds the clauses and
//! [`Propagator`]s, runs them to a fixpoint, and learns from their conflicts.

mod analysis;
mod atom;
mod cells;
mod clauses;
mod creep;
mod delivery;
mod engine;
mod explanation;
mod flat;
mod holes;
mod ledger;
mod listeners;
mod literal;
mod minimize;
mod propagator;
mod queue;
mod reduce;
mod shortage;
mod shrink;
mod state;
mod store;
mod trail;
mod unit;
mod vivify;
mod witness;

pub use atom::{Atom, Claim, Signed, Var};
pub use cells::Cell;
pub use creep::Inequality;
pub use engine::Engine;
pub use explanation::Explanation;
pub use ledger::{Account, Accounts};
pub use propagator::{Budget, Cost, Propagator, Status, Subscriptions};
pub use shortage::Shortage;
pub use state::{Moment, State};
pub use store::{Conflict, Store, Update};
pub use witness::{Flaw, Source, Violation};

/// The largest magnitude of a value.
pub const LIMIT: i64 = 1 << 62;

//! Domains, the trail, propagation and clause learning.
//!
//! Domains are the only truth: a literal is an [`Atom`] about a variable, and holds when the domain says
//! so. The [`Store`] has all state that backtracking restores. The [`Engine`] adds the clauses and
//! [`Propagator`]s, runs them to a fixpoint, and learns from their conflicts.

mod analysis;
mod antecedents;
mod atom;
mod backlog;
mod cells;
mod chains;
mod clauses;
mod creep;
mod debug_solution;
mod delivery;
mod differences;
mod engine;
mod explanation;
mod flat;
mod holes;
mod inequality;
mod listeners;
mod literal;
mod minimize;
mod origin;
mod profile;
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

pub use analysis::Levels;
pub use antecedents::Antecedent;
pub use atom::{Atom, Claim, Signed, Var};
pub use cells::Cell;
pub use debug_solution::{Flaw, Violation};
pub use engine::Engine;
pub use explanation::Explanation;
pub use inequality::Inequality;
pub use origin::{Origin, Source};
pub use profile::{Counters, PropagationProfile};
pub use propagator::{Budget, Cost, Propagator, Status, Subscriptions};
pub use shortage::Shortage;
pub use state::{Moment, State};
pub use store::{Conflict, Store, Update};

/// The largest magnitude of a value.
pub const LIMIT: i64 = 1 << 62;

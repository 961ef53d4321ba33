//! Oriel is a constraint solver with clause learning, and a MiniZinc backend.

mod cli;
mod compile;
mod flatzinc;
#[cfg(test)]
mod harness;
mod kernel;
mod model;
mod presolve;
mod propagators;
mod search;
mod solve;
mod views;

#[doc(hidden)]
pub use cli::main;

/// The one hash map in use. Nothing is hashed during propagation.
type HashMap<K, V> = fxhash::FxHashMap<K, V>;

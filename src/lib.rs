//! Oriel is a constraint solver with clause learning, and a MiniZinc backend.

mod flatzinc;
mod model;
mod presolve;

/// The one hash map in use. Nothing is hashed during propagation.
type HashMap<K, V> = fxhash::FxHashMap<K, V>;

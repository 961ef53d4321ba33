//! Oriel is a constraint solver with clause learning, and a MiniZinc backend.
//!
//! Most people use it through MiniZinc. This library states integer problems directly: write
//! expressions with operators, post conditions on them, and iterate over the solutions.
//!
//! ```
//! use oriel::Problem;
//!
//! let mut problem = Problem::new();
//! let (a, b, c) = (problem.int(1..=12)?, problem.int(1..=12)?, problem.int(1..=12)?);
//! problem.post((a * a + b * b).eq(c * c) & a.lt(b))?;
//!
//! let mut triangles: Vec<_> = problem.solutions().map(|s| (s[a], s[b], s[c])).collect();
//! triangles.sort();
//! assert_eq!(triangles, [(3, 4, 5), (6, 8, 10)]);
//! # Ok::<(), oriel::Error>(())
//! ```
#![warn(missing_docs)]

mod analysis;
mod api;
mod cancel;
mod cli;
mod consistency;
mod constraints;
mod flatzinc;
mod floats;
#[cfg(test)]
mod harness;
mod kernel;
mod lower;
mod lp;
mod model;
mod ordinal;
mod portfolio;
mod presolve;
mod search;
mod shared;
mod tuning;
mod views;
mod workers;

pub use api::{
    Condition, Error, Expr, Int, Operand, Problem, Shape, Solution, Solutions, ValueOrder, VariableOrder, sum,
};
#[doc(hidden)]
pub use cli::main;

/// The one hash map in use. Nothing is hashed during propagation.
type HashMap<K, V> = fxhash::FxHashMap<K, V>;

//! Oriel is a constraint solver with clause learning, and a MiniZinc backend.
//!
//! Most people use it through MiniZinc. This library states problems directly, for the same solver: write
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
//!
//! | For | See |
//! |---|---|
//! | Variables | [`Problem::int`], [`Problem::bool`], [`Problem::set`], [`Problem::float`] |
//! | Arithmetic and logic | [`Expr`], [`Condition`], [`Problem::post`] |
//! | Array access and global constraints | [`Problem::element`], [`Problem::cumulative`] and the methods near them |
//! | Any other FlatZinc predicate | [`Problem::constrain`] |
//! | A FlatZinc file | [`Problem::from_flatzinc`] |
//! | An objective, and guiding the search | [`Problem::set_objective`], [`Problem::branch`], [`Problem::hint`] |
//! | Threads, limits, assumptions and cancelling | [`Options`], [`Problem::solve`] |
//! | Solutions, bounds and statistics as they come | [`Problem::solve_with`] |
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
mod invariants;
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
    Argument, Bool, Condition, DetailedError, Direction, Error, Event, Expr, Float, Int, Objective, Operand,
    Options, Outcome, Problem, Set, Shape, Solution, Solutions, Statistics, Status, Value, ValueOrder,
    Variable, VariableOrder, sum,
};
pub use cancel::Cancel;
#[doc(hidden)]
pub use cli::{Allocator, main};

/// Runs the examples in the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

/// The one hash map in use. Nothing is hashed during propagation.
type HashMap<K, V> = fxhash::FxHashMap<K, V>;

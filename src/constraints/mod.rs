//! Everything about each constraint, in a folder of the name that modellers know it by.
//!
//! | File | Holds |
//! |---|---|
//! | `mod.rs` | The declaration of the arguments, and the FlatZinc predicates that state the constraint |
//! | `check.rs` | Its meaning, in code that no propagator shares |
//! | `post.rs` | The choice of clauses and propagators for it |
//! | `rows.rs` | Its rows in the linear relaxation |
//! | `violation.rs` | Its violation, for local search |
//! | `tests.rs` | Its cases for the brute-force harness |
//! | Any other | A propagator, or a data structure of one |
//!
//! A propagator with a `condition` enforces its constraint once that atom is true, and makes the atom false once
//! the constraint cannot hold. [`Atom::TRUE`] makes it unconditional.

// The registry of globals. `build.rs` lists the `SIGNATURES` of every module that is declared `pub mod` here.
pub mod all_different;
pub mod alternative;
pub mod arg_max;
pub mod bin_packing;
pub mod circuit;
pub mod count;
pub mod cumulative;
pub mod diffn;
pub mod disjunctive;
pub mod global_cardinality;
pub mod increasing;
pub mod inverse;
pub mod lex;
pub mod nvalue;
pub mod regular;
pub mod sliding_sum;
pub mod span;
pub mod subgraph;
pub mod table;
pub mod value_precede;

// The core relations. They are variants of `model::Relation`, since expression trees and presolve take them apart.
pub(crate) mod arithmetic;
pub(crate) mod element;
pub(crate) mod linear;
pub(crate) mod logic;
pub(crate) mod sets;

// The library's typed expressions: a global that no FlatZinc predicate states.
pub(crate) mod expression;

// What several constraints share.
mod arguments;
mod deferred;
mod graph;
pub(crate) mod indicators;
mod measure;
mod poster;
mod registry;
pub(crate) mod relaxation;
pub(crate) mod scheduling;
mod signature;

pub use measure::{Measure, require};
pub use poster::{Context, Halt, Post, Posted, Poster, Reification};
pub use registry::{native, signatures};
pub use relaxation::Relax;
pub use signature::{Reading, Rejected, Signature, Sort, Source};

use arguments::arguments;
use signature::Predicate;

use crate::kernel::{Atom, Conflict, Status, Store};
use crate::model::Global;

/// A global with all that the solver needs of it. Only such a type can be given a [`Signature`].
pub trait Native: Global + Post + Relax + Measure {}

impl<T: Global + Post + Relax + Measure> Native for T {}

/// The constraint cannot hold, so its condition must not.
#[inline]
pub fn refute(store: &mut Store, condition: Atom) -> Result<Status, Conflict> {
    store.set(!condition).map(|()| Status::Subsumed)
}

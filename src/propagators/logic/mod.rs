//! Boolean constraints that are not short as clauses.

mod parity;

pub use parity::Parity;

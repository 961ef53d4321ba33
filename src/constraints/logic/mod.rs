//! Boolean connectives and membership in a constant set. All but long parities are clauses.

mod parity;
mod post;
mod rows;
#[cfg(test)]
mod tests;
mod violation;

use parity::Parity;
pub use violation::{require_at_least, require_odd};

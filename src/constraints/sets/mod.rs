//! Counting the elements that two sets share, with no variable for their intersection.
//!
//! A set is a membership atom for each element, so most relations between sets are clauses and sums.
//! These propagators do the rest, 64 elements at a time.

mod mirror;
mod overlap;
mod picked;
#[cfg(test)]
mod tests;

pub use mirror::{Mirror, Tracker};
pub use overlap::{OverlapAtLeast, OverlapAtMost};
pub use picked::Picked;

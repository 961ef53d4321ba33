//! Set variables. A set is a membership atom for each element that it may hold, and, where that can pay,
//! a variable for its cardinality (Gervet 1997; Azevedo 2007).
//!
//! What a relation says of each element becomes clauses, so a change wakes only what speaks of that
//! element, and explains itself. What it says of the cardinalities becomes linear constraints. Propagators do the
//! rest: they count the elements that two sets share, 64 at a time, with no variable for the intersection.

mod cardinality;
mod globals;
mod layout;
mod mirror;
mod overlap;
mod picked;
mod post;
mod relations;
mod rows;
#[cfg(test)]
mod tests;
mod uses;

pub use layout::{Members, Span, align, is_constant};
use mirror::{Mirror, Tracker};
use overlap::{OverlapAtLeast, OverlapAtMost};
use picked::Picked;
pub use post::Sets;
pub use relations::Gate;
pub use uses::{SetUse, survey_sets};

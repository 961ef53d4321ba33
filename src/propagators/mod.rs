//! One file a constraint, in folders by family.
//!
//! A propagator with a `condition` enforces its constraint once that atom is true, and makes the atom
//! false once the constraint cannot hold. [`crate::kernel::Atom::TRUE`] makes it unconditional.

pub mod arithmetic;
pub mod counting;
pub mod extensional;
pub mod floats;
pub mod graph;
pub mod indexing;
pub mod logic;
pub mod order;
pub mod permutation;
pub mod scheduling;
pub mod sets;

use crate::kernel::{Atom, Conflict, Status, Store};

/// The constraint cannot hold, so its condition must not.
#[inline]
fn refute(store: &mut Store, condition: Atom) -> Result<Status, Conflict> {
    store.set(!condition).map(|()| Status::Subsumed)
}

//! Consistency stronger than GAC, composed at run time (Schneider 2022, ch. 3).
//!
//! Chosen constraints form a [`Network`] of relations, whose live tuples are trailed state that all
//! [`Algorithm`]s share. A [`Spec`] says which algorithms run; *drivers* are algorithms that decide when
//! and where others do. The kernel sees one ordinary propagator for each network, the [`Enforcer`].
//!
//! An algorithm removes only tuples and values that are in no solution of the network within the present
//! domains. The constraints keep their own propagators, so a driver may skip or cut short any run.
//!
//! A new algorithm is a type that implements [`Algorithm`], a row in `catalogue.rs`, and a test against
//! its definition with the kit in `testing.rs`. `str2.rs` is a short model.

mod agenda;
mod catalogue;
mod context;
mod dangles;
mod drivers;
mod enforcer;
mod figures;
mod graphs;
mod m_wise;
mod network;
mod overlaps;
mod pairwise;
mod path;
mod postponed;
mod setup;
mod signatures;
mod spec;
mod str2;
mod structure;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub use catalogue::every_algorithm;
pub use catalogue::help;
pub use enforcer::Enforcer;
pub use figures::ConsistencyProfile;
pub use network::Blueprint;
pub use postponed::Postponed;
pub use setup::Settings;
pub use spec::Spec;
pub use structure::overlapping;

use agenda::Agenda;
use context::{Cause, Context};
use network::{Network, Relation, Value};
use setup::{Built, Setup};

use crate::kernel::Conflict;

/// Why a run ended before its fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stop {
    Conflict,
    /// The work that a driver allowed is used up.
    Spent,
}

impl From<Conflict> for Stop {
    fn from(_: Conflict) -> Self {
        Self::Conflict
    }
}

type Run<T = ()> = Result<T, Stop>;

/// A consistency algorithm over some relations of a network, or a driver of others.
///
/// Any number of nodes and backtracks may pass between two runs, and the first need not be at the root.
/// So what must last from run to run is either in cells, or a hint that is checked before use.
trait Algorithm {
    /// Runs to the algorithm's own fixpoint. It counts its work with [`Context::spend`], and calls
    /// [`Context::proceed`] wherever it can stop and later go on.
    fn enforce(&mut self, cx: &mut Context) -> Run;

    /// Propagates the constraints that earlier runs derived and that the algorithm keeps to itself.
    /// It is called at every node, with no limit on work, even where drivers skip `enforce`.
    fn maintain(&mut self, _cx: &mut Context) -> Run {
        Ok(())
    }
}

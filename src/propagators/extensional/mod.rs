//! Constraints given by their solutions: as a list of tuples, or as the paths of a diagram.

mod binary;
mod diagram;
mod live_tuples;
mod mdd;
mod negative_table;
mod path_cost;
mod supports;
mod table;
mod tuples;
mod valid_tuples;

pub use binary::{BinaryTable, Matrix};
pub use diagram::{Diagram, Step};
pub use live_tuples::{LiveTuples, full_words};
pub use mdd::Mdd;
pub use negative_table::NegativeTable;
pub use path_cost::PathCost;
pub use supports::{Row, Supports};
pub use table::Table;
pub use tuples::{Tables, Tuples};
pub use valid_tuples::ValidTuples;

use crate::kernel::{Store, Update};
use crate::views::{IntVar, View};

/// The positions of the set bits, lowest first.
#[inline]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}

#[inline]
fn is_single(bits: u64) -> bool {
    bits & bits.wrapping_sub(1) == 0
}

/// Narrows `x` from the values `had` to the values `kept`, at least one. Bit `i` stands for `first + i`.
#[inline]
fn narrow(store: &mut Store, x: IntVar, first: i64, had: u64, kept: u64) -> Update {
    let mut lost = had & !kept;
    // Moving the bounds makes fewer events, but single values have the better reasons.
    if lost != 0 && !store.is_explaining() {
        let (low, high) = (kept.trailing_zeros(), kept.ilog2());
        x.set_min(store, first + i64::from(low))?;
        x.set_max(store, first + i64::from(high))?;
        lost &= (1 << high) - (1 << low);
    }
    ones(lost).try_for_each(|i| x.remove(store, first + i as i64))
}

//! Sets of values or of tuples as the bits of a word.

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
pub fn is_single(bits: u64) -> bool {
    bits & bits.wrapping_sub(1) == 0
}

/// Narrows `x` from the values `had` to the values `kept`, at least one. Bit `i` stands for `first + i`.
#[inline]
pub fn narrow(store: &mut Store, x: IntVar, first: i64, had: u64, kept: u64) -> Update {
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

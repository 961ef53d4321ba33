//! An index of the events on a bound that has moved very often.
//!
//! The events on one bound are linked, and the past is read by walking back along them. To do that for each event of a long
//! chain would take time quadratic in its length.

use std::cell::RefCell;

use super::trail::{Event, Position};
use super::{Signed, Store};
use crate::HashMap;

/// A walk gives way to the index after this many steps.
pub(super) const LONGEST_WALK: u32 = 64;

/// By bound: the store's count of backtracks when it was indexed, and the places of its events, ascending.
#[derive(Default)]
pub(super) struct Chains(RefCell<HashMap<Signed, (u64, Vec<Position>)>>);

impl Store {
    /// The first event on the minimum of `x` that `is_late`, which holds of the last and of all after the first.
    #[cold]
    pub(super) fn first_late_event(&self, x: Signed, is_late: impl Fn(Position, &Event) -> bool) -> &Event {
        let (mut chains, backtracks) = (self.chains.0.borrow_mut(), self.history().backtracks);
        let (indexed_at, places) = chains.entry(x).or_default();
        if std::mem::replace(indexed_at, backtracks) != backtracks {
            places.clear();
        }
        let (known, last) = (places.len(), places.last().copied().unwrap_or(0));
        let earlier = |&at: &Position| Some(self.trail[at as usize].previous);
        places
            .extend(std::iter::successors(Some(self.latest[x.index()]), earlier).take_while(|&at| at > last));
        places[known..].reverse();
        &self.trail[places[places.partition_point(|&at| !is_late(at, &self.trail[at as usize]))] as usize]
    }
}

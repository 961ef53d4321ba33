//! What a resource has been promised so far, and where another use fits.

use crate::analysis::schedule::{NEVER, Resource, Use};

/// A use that has passed this many entries in vain goes on among as many of the last, so a plan takes linear time.
const MOST_PASSED: usize = 4096;

pub enum Timeline {
    /// The uses in order of time, and the longest set-up time.
    Machine(Vec<Booking>, i64),
    /// Each time from which the load is different, with that load. The first and the last load are 0.
    Profile(Vec<(i64, i64)>),
}

#[derive(Clone, Copy)]
pub struct Booking {
    start: i64,
    end: i64,
    seat: usize,
}

impl Timeline {
    pub fn new(resource: &Resource) -> Self {
        if resource.is_machine() {
            Self::Machine(Vec::new(), resource.setups.iter().flatten().copied().max().unwrap_or(0))
        } else {
            Self::Profile(vec![(-2 * NEVER, 0)])
        }
    }

    pub fn clear(&mut self) {
        match self {
            Self::Machine(bookings, _) => bookings.clear(),
            Self::Profile(steps) => steps.truncate(1),
        }
    }

    /// The first time from `from` on at which the use can begin, as far as it looks. It adds the entries that it looks at to `steps`.
    #[inline]
    pub fn first_fit(&self, resource: &Resource, it: &Use, from: i64, steps: &mut u64) -> i64 {
        let mut start = from;
        match self {
            Self::Machine(bookings, longest_setup) => {
                let reached = |start| bookings.partition_point(|other| other.end + longest_setup <= start);
                let mut at = reached(start);
                let skipped = at + MOST_PASSED..bookings.len().saturating_sub(MOST_PASSED);
                while let Some(other) =
                    bookings.get(at).filter(|b| b.start < start + it.length + longest_setup)
                {
                    *steps += 1;
                    at += 1;
                    let after = other.end + resource.setup(other.seat, it.seat);
                    if start < after && other.start < start + it.length + resource.setup(it.seat, other.seat)
                    {
                        start = after;
                        if skipped.contains(&at) {
                            start = start.max(bookings[skipped.end].end);
                            at = reached(start);
                        }
                        // It may have gone past one that it was ahead of, whose set-up time is longer.
                        while *longest_setup > 0 && at > 0 && bookings[at - 1].end + longest_setup > start {
                            at -= 1;
                        }
                    }
                }
            }
            Self::Profile(loads) => {
                let first = loads.partition_point(|step| step.0 <= start) - 1;
                let (mut at, most) = (first, resource.capacity - it.demand);
                let skipped = first + MOST_PASSED..loads.len().saturating_sub(MOST_PASSED);
                while at + 1 < loads.len() && loads[at].0 < start + it.length {
                    let is_full = loads[at].1 > most;
                    at = if is_full && skipped.contains(&at) { skipped.end } else { at + 1 };
                    start = if is_full { loads[at].0 } else { start };
                }
                *steps += (at - first).min(2 * MOST_PASSED) as u64;
            }
        }
        start
    }

    #[inline]
    pub fn book(&mut self, it: &Use, start: i64) {
        let end = start + it.length;
        match self {
            Self::Machine(bookings, _) => {
                let at = bookings.partition_point(|other| (other.start, other.end) <= (start, end));
                bookings.insert(at, Booking { start, end, seat: it.seat });
            }
            Self::Profile(loads) => {
                // Most uses lie near the end.
                let mut at = loads.iter().rposition(|step| step.0 < end).unwrap_or(0);
                if loads.get(at + 1).is_none_or(|next| next.0 > end) {
                    loads.insert(at + 1, (end, loads[at].1));
                }
                while loads[at].0 > start {
                    loads[at].1 += it.demand;
                    at -= 1;
                }
                if loads[at].0 == start {
                    loads[at].1 += it.demand;
                } else {
                    loads.insert(at + 1, (start, loads[at].1 + it.demand));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_timeline_is_packed_without_being_scanned_whole() {
        for capacity in [1, 2] {
            let resource = Resource { capacity, setups: Vec::new() };
            let (mut timeline, it) = (
                Timeline::new(&resource),
                Use { resource: 0, offset: 0, length: 3, demand: capacity, seat: 0 },
            );
            for count in 0..3 * MOST_PASSED as i64 {
                timeline.book(&it, 3 * count);
            }
            let mut steps = 0;
            assert_eq!(timeline.first_fit(&resource, &it, 0, &mut steps), 9 * MOST_PASSED as i64);
            assert!(steps <= 2 * MOST_PASSED as u64 + 1, "{steps}");
        }
    }
}

//! Finds Hall intervals in time linear in the number of intervals, however wide they are (López-Ortiz,
//! Quimper, Tromp and van Beek 2003). The ends of the intervals cut the values into segments, and two
//! forests with path compression skip the segments that are full and those that lie in a Hall interval.

use crate::views::Bounds;

#[derive(Default)]
pub struct HallIntervals {
    /// The distinct minima and successors of maxima, between two sentinels. Segment `k` ends before `cuts[k]`.
    cuts: Vec<i64>,
    /// The cuts at which each interval starts and ends.
    ranks: Vec<(u32, u32)>,
    /// By segment: the number of its values that are free.
    room: Vec<u64>,
    /// By segment: itself if it has room, or else a later one.
    next_free: Vec<u32>,
    /// By segment: itself if it is in no Hall interval, or else a later one.
    past_hall: Vec<u32>,
    /// For a segment with room: the last one before it with room.
    previous_free: Vec<u32>,
    /// What the last sweep found: intervals with their new minima.
    pub raised: Vec<(u32, i64)>,
}

impl HallIntervals {
    /// Cuts the values at the ends of at least one interval.
    pub fn rank(&mut self, bounds: &[Bounds], by_falling_min: &[u32], by_max: &[u32]) {
        self.ranks.resize(bounds.len(), (0, 0));
        let cuts = &mut self.cuts;
        cuts.clear();
        cuts.push(-i64::MAX);
        let mut rank_of = |value: i64| {
            if cuts[cuts.len() - 1] != value {
                cuts.push(value);
            }
            cuts.len() as u32 - 1
        };
        let mut starts = by_falling_min.iter().rev().map(|&i| i as usize).peekable();
        for &ending in by_max {
            let end = bounds[ending as usize].max + 1;
            while let Some(i) = starts.next_if(|&i| bounds[i].min <= end) {
                self.ranks[i].0 = rank_of(bounds[i].min);
            }
            self.ranks[ending as usize].1 = rank_of(end);
        }
        cuts.push(i64::MAX);
    }

    /// Fills `raised`, or returns an interval that finds no value. `order` is by maximum, and with `MIRROR`
    /// every value is negated.
    pub fn sweep<const MIRROR: bool>(&mut self, order: impl Iterator<Item = u32>) -> Result<(), u32> {
        let last = self.cuts.len() as u32 - 1;
        let cut = |k: u32| if MIRROR { -self.cuts[(last - k) as usize] } else { self.cuts[k as usize] };
        self.raised.clear();
        self.room.clear();
        self.room.extend((0..=last).map(|k| cut(k).abs_diff(cut(k.saturating_sub(1)))));
        for forest in [&mut self.next_free, &mut self.past_hall] {
            forest.clear();
            forest.extend(0..=last);
        }
        self.previous_free.clear();
        self.previous_free.extend((0..=last).map(|k| k.saturating_sub(1)));
        for i in order {
            let (start, end) = self.ranks[i as usize];
            let (first, end) = if MIRROR { (last - end + 1, last - start) } else { (start + 1, end) };
            let claimed = root(&mut self.next_free, first);
            if claimed > end {
                return Err(i);
            }
            let outside = root(&mut self.past_hall, first);
            if outside > first {
                self.raised.push((i, cut(outside - 1) + i64::from(MIRROR)));
            }
            self.room[claimed as usize] -= 1;
            if self.room[claimed as usize] > 0 {
                continue;
            }
            self.next_free[claimed as usize] = claimed + 1;
            let (before, after) = (self.previous_free[claimed as usize], root(&mut self.next_free, claimed));
            self.previous_free[after as usize] = before;
            if after > end {
                let mut segment = root(&mut self.past_hall, before + 1);
                while segment <= end {
                    self.past_hall[segment as usize] = end + 1;
                    segment = root(&mut self.past_hall, segment + 1);
                }
            }
        }
        Ok(())
    }
}

#[inline]
fn root(forest: &mut [u32], mut node: u32) -> u32 {
    while forest[node as usize] != node {
        let grandparent = forest[forest[node as usize] as usize];
        forest[node as usize] = grandparent;
        node = grandparent;
    }
    node
}

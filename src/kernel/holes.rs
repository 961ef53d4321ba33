//! The values that are missing between a variable's bounds.
//!
//! A variable costs nothing here until its first hole. Then it gets a bit for each value if it has few,
//! and a sorted list of gaps otherwise, until that list grows long and out of order. A hole stays recorded when a bound
//! moves past it.

use super::atom::{Signed, Var};
use super::flat::Flat;
use super::trail::Position;

/// The widest domain that gets a bit for each value.
pub(super) const DENSE_SPAN: u64 = 4096;
/// A wider domain gets bits too once it has a gap for each word of them, if it needs no more words than this.
const MOST_WORDS: u64 = 1 << 15;
/// Until then, a new gap may shift this many others in its list.
const LONGEST_SHIFT: usize = 32;

#[derive(Clone, Copy)]
enum Shape {
    Whole,
    /// Value `v` has the bit `origin + v`, in one of `words` words from `first` on.
    Dense {
        origin: i64,
        first: u32,
        words: u16,
    },
    Sparse {
        list: u32,
    },
}

/// Only a gap made at the root is wider than one value.
#[derive(Clone, Copy)]
struct Gap {
    min: i64,
    max: i64,
    made_at: Position,
}

/// Every value passed to a method lies within the variable's root bounds.
#[derive(Default)]
pub(super) struct Holes {
    shapes: Flat<Shape>,
    /// Set for a hole. One spare word at the end lets a window of 64 bits start anywhere.
    bits: Vec<u64>,
    /// Parallel to the bits, but only as long as has been needed.
    made_at: Vec<Position>,
    gaps: Vec<Vec<Gap>>,
    /// By list of gaps: its variable's root bounds when it was made.
    extents: Vec<(i64, i64)>,
}

impl Holes {
    pub fn add_var(&mut self) {
        self.shapes.extend([Shape::Whole]);
    }

    /// Whether the variable has never had a hole.
    #[inline]
    pub fn is_whole(&self, x: Var) -> bool {
        matches!(self.shapes[x.index()], Shape::Whole)
    }

    /// The work that a new hole is charged: in a list, for its search and for that which restores it.
    #[inline]
    pub fn effort(&self, x: Var) -> u64 {
        if matches!(self.shapes[x.index()], Shape::Sparse { .. }) { 10 } else { 0 }
    }

    /// Makes room for the holes of a variable that has had none.
    #[cold]
    pub fn prepare(&mut self, x: Var, root_min: i64, root_max: i64) {
        self.shapes[x.index()] = if root_max.abs_diff(root_min) < DENSE_SPAN {
            self.new_bits(root_min, root_max)
        } else {
            self.gaps.push(Vec::new());
            self.extents.push((root_min, root_max));
            Shape::Sparse { list: self.gaps.len() as u32 - 1 }
        };
    }

    fn new_bits(&mut self, min: i64, max: i64) -> Shape {
        let (first, words) = (self.bits.len().saturating_sub(1), max.abs_diff(min) / 64 + 1);
        self.bits.resize(first + words as usize + 1, 0);
        Shape::Dense { origin: first as i64 * 64 - min, first: first as u32, words: words as u16 }
    }

    /// The answer for a value beyond the root's bounds means nothing.
    #[inline(always)]
    pub fn contains(&self, x: Var, value: i64) -> bool {
        match self.shapes[x.index()] {
            Shape::Whole => false,
            Shape::Dense { origin, .. } => {
                let bit = origin.wrapping_add(value) as usize;
                self.bits[(bit / 64).min(self.bits.len() - 1)] >> (bit % 64) & 1 == 1
            }
            Shape::Sparse { list } => self.gap(list, value).is_some(),
        }
    }

    /// Like `contains`, but also for a value that the root's bounds have passed.
    #[inline]
    pub fn contains_passed(&self, x: Var, value: i64) -> bool {
        if let Shape::Dense { origin, first, words } = self.shapes[x.index()]
            && !(0..words.into()).contains(&((origin.saturating_add(value) >> 6) - i64::from(first)))
        {
            return false;
        }
        self.contains(x, value)
    }

    /// Where on the trail `value` became a hole.
    #[inline]
    pub fn made_at(&self, x: Var, value: i64) -> Option<Position> {
        match self.shapes[x.index()] {
            Shape::Whole => None,
            Shape::Dense { origin, .. } => {
                let bit = (origin + value) as usize;
                self.bit(bit).then(|| self.made_at.get(bit).copied().unwrap_or(0))
            }
            Shape::Sparse { list } => self.gap(list, value).map(|gap| gap.made_at),
        }
    }

    /// Removes the values `min..=max`, all of them present, from a prepared variable.
    #[inline]
    pub fn insert(&mut self, x: Var, min: i64, max: i64, made_at: Position) {
        match self.shapes[x.index()] {
            Shape::Whole => unreachable!("no room was made for holes"),
            Shape::Dense { origin, .. } => {
                for bit in (origin + min) as usize..(origin + max + 1) as usize {
                    self.bits[bit / 64] |= 1 << (bit % 64);
                    if made_at != 0 && bit >= self.made_at.len() {
                        self.made_at.resize(self.bits.len() * 64, 0);
                    }
                    if let Some(position) = self.made_at.get_mut(bit) {
                        *position = made_at;
                    }
                }
            }
            Shape::Sparse { list } => self.insert_gap(x, list, Gap { min, max, made_at }),
        }
    }

    fn insert_gap(&mut self, x: Var, list: u32, gap: Gap) {
        let (gaps, (min, max)) = (&mut self.gaps[list as usize], self.extents[list as usize]);
        let at = gaps.partition_point(|other| other.max < gap.min);
        gaps.insert(at, gap);
        if gaps.len() - at > LONGEST_SHIFT && max.abs_diff(min) / 64 < MOST_WORDS.min(gaps.len() as u64) {
            let gaps = std::mem::take(gaps);
            self.shapes[x.index()] = self.new_bits(min, max);
            gaps.into_iter().for_each(|gap| self.insert(x, gap.min, gap.max, gap.made_at));
        }
    }

    #[inline]
    pub fn restore(&mut self, x: Var, value: i64) {
        match self.shapes[x.index()] {
            Shape::Whole => unreachable!("the variable has no hole"),
            Shape::Dense { origin, .. } => {
                let bit = (origin + value) as usize;
                self.bits[bit / 64] &= !(1 << (bit % 64));
            }
            Shape::Sparse { list } => {
                let gaps = &mut self.gaps[list as usize];
                gaps.remove(gaps.partition_point(|gap| gap.max < value));
            }
        }
    }

    /// The least value of `x` from `from` on that is no hole. There must be one.
    #[inline]
    pub fn next_value(&self, x: Signed, from: i64) -> i64 {
        match self.shapes[x.var().index()] {
            Shape::Whole => from,
            Shape::Dense { origin, .. } if x.is_negated() => {
                let mut bit = (origin - from) as usize;
                loop {
                    let present = !self.bits[bit / 64] << (63 - bit % 64);
                    if present != 0 {
                        return origin - (bit - present.leading_zeros() as usize) as i64;
                    }
                    bit = (bit & !63) - 1;
                }
            }
            Shape::Dense { origin, .. } => {
                let mut bit = (origin + from) as usize;
                loop {
                    let present = !self.bits[bit / 64] >> (bit % 64);
                    if present != 0 {
                        return (bit + present.trailing_zeros() as usize) as i64 - origin;
                    }
                    bit = (bit | 63) + 1;
                }
            }
            Shape::Sparse { list } if x.is_negated() => {
                let gaps = &self.gaps[list as usize];
                let below = gaps[..gaps.partition_point(|gap| gap.min <= -from)].iter().rev();
                Self::past(from, below.map(|gap| (-gap.max, -gap.min)))
            }
            Shape::Sparse { list } => {
                let gaps = &self.gaps[list as usize];
                Self::past(
                    from,
                    gaps[gaps.partition_point(|gap| gap.max < from)..].iter().map(|gap| (gap.min, gap.max)),
                )
            }
        }
    }

    /// The first value from `from` on that is in none of the ascending ranges.
    fn past(mut from: i64, ranges: impl Iterator<Item = (i64, i64)>) -> i64 {
        for (min, max) in ranges {
            if min > from {
                break;
            }
            from = max + 1;
        }
        from
    }

    /// Visits the holes of `x` in `from..to` that were not made at the root.
    #[inline]
    pub fn for_each_recent(&self, x: Signed, from: i64, to: i64, mut visit: impl FnMut(i64)) {
        let (min, max) = if x.is_negated() { (1 - to, -from) } else { (from, to - 1) };
        match self.shapes[x.var().index()] {
            Shape::Whole => {}
            Shape::Dense { origin, .. } => {
                let made = self.made_at.iter().skip((origin + min) as usize);
                (min..=max)
                    .zip(made)
                    .filter(|&(value, &at)| at != 0 && self.bit((origin + value) as usize))
                    .for_each(|(value, _)| visit(value));
            }
            Shape::Sparse { list } => {
                let gaps = &self.gaps[list as usize];
                let within =
                    gaps[gaps.partition_point(|gap| gap.max < min)..].iter().take_while(|gap| gap.min <= max);
                within.filter(|gap| gap.made_at != 0).for_each(|gap| visit(gap.min));
            }
        }
    }

    /// Bit `i` tells whether `from + i` is a hole. Bits past the root's upper bound mean nothing.
    #[inline]
    pub fn window(&self, x: Var, from: i64) -> u64 {
        match self.shapes[x.index()] {
            Shape::Whole => 0,
            Shape::Dense { origin, .. } => {
                let bit = (origin + from) as usize;
                let pair = u128::from(self.bits[bit / 64 + 1]) << 64 | u128::from(self.bits[bit / 64]);
                (pair >> (bit % 64)) as u64
            }
            Shape::Sparse { list } => self
                .gaps_within(list, from, from + 63)
                .fold(0, |bits, (min, max)| bits | u64::MAX >> (63 - (max - min)) << (min - from)),
        }
    }

    /// The number of holes in `min..=max`.
    #[inline]
    pub fn count(&self, x: Var, min: i64, max: i64) -> u64 {
        match self.shapes[x.index()] {
            Shape::Whole => 0,
            Shape::Dense { .. } => {
                let (mut from, mut count) = (min, 0);
                while max - from >= 64 {
                    count += self.window(x, from).count_ones();
                    from += 64;
                }
                (count + (self.window(x, from) << (63 - (max - from))).count_ones()).into()
            }
            Shape::Sparse { list } => self.gaps_within(list, min, max).map(|(a, b)| b.abs_diff(a) + 1).sum(),
        }
    }

    /// The least hole in `min..=max`.
    pub fn first(&self, x: Var, min: i64, max: i64) -> Option<i64> {
        match self.shapes[x.index()] {
            Shape::Whole => None,
            Shape::Dense { .. } => (min..=max).find(|&value| self.contains(x, value)),
            Shape::Sparse { list } => self.gaps_within(list, min, max).next().map(|(first, _)| first),
        }
    }

    #[inline]
    fn bit(&self, bit: usize) -> bool {
        self.bits[bit / 64] >> (bit % 64) & 1 == 1
    }

    #[inline(never)]
    fn gap(&self, list: u32, value: i64) -> Option<&Gap> {
        let gaps = &self.gaps[list as usize];
        gaps.get(gaps.partition_point(|gap| gap.max < value)).filter(|gap| gap.min <= value)
    }

    fn gaps_within(&self, list: u32, min: i64, max: i64) -> impl Iterator<Item = (i64, i64)> {
        let gaps = &self.gaps[list as usize];
        let from_min = gaps[gaps.partition_point(|gap| gap.max < min)..].iter();
        from_min.take_while(move |gap| gap.min <= max).map(move |gap| (gap.min.max(min), gap.max.min(max)))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn a_long_list_of_gaps_turns_into_bits_and_keeps_its_holes() {
        let (mut holes, x, mut rng) = (Holes::default(), Var::ZERO, fastrand::Rng::with_seed(1));
        holes.add_var();
        holes.prepare(x, -3_000, 7_000);
        holes.insert(x, 100, 199, 0);
        let mut expected: BTreeMap<i64, Position> = (100..200).map(|value| (value, 0)).collect();
        for made_at in 1..600 {
            let value = rng.i64(-2_999..7_000);
            match expected.get(&value) {
                None => {
                    holes.insert(x, value, value, made_at);
                    expected.insert(value, made_at);
                }
                Some(0) => {}
                Some(_) => {
                    holes.restore(x, value);
                    expected.remove(&value);
                }
            }
            assert_eq!(holes.count(x, -3_000, 7_000), expected.len() as u64);
            assert!(expected.iter().all(|(&value, &at)| holes.made_at(x, value) == Some(at)));
        }
        assert!(matches!(holes.shapes[x.index()], Shape::Dense { .. }));
    }
}

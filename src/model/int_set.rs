//! Constant sets of integers, in memory proportional to their number of ranges.

use smallvec::SmallVec;

/// Sorted inclusive ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IntSet(SmallVec<[(i64, i64); 1]>);

impl IntSet {
    /// Empty if `min > max`.
    pub fn range(min: i64, max: i64) -> Self {
        Self(if min <= max { SmallVec::from_buf([(min, max)]) } else { SmallVec::new() })
    }

    /// The union of any ranges, in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut ranges: SmallVec<[(i64, i64); 1]> =
            ranges.into_iter().filter(|(min, max)| min <= max).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        ranges.shrink_to_fit();
        Self(ranges)
    }

    /// Becomes the union of sorted ranges that do not overlap, in the memory that it has.
    pub fn refill(&mut self, ranges: impl IntoIterator<Item = (i64, i64)>) {
        self.0.clear();
        for (min, max) in ranges {
            match self.0.last_mut() {
                Some(last) if last.1 + 1 == min => last.1 = max,
                _ => self.0.push((min, max)),
            }
        }
    }

    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.0
    }

    /// The ranges that lie between the set's own.
    pub fn gaps(&self) -> impl Iterator<Item = (i64, i64)> {
        self.0.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1))
    }

    /// The least and the greatest member.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    /// The member, if there is exactly one.
    pub fn value(&self) -> Option<i64> {
        self.bounds().and_then(|(min, max)| (min == max).then_some(min))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> u64 {
        self.0.iter().map(|&(min, max)| max.abs_diff(min) + 1).sum()
    }

    pub fn contains(&self, value: i64) -> bool {
        let at = self.0.partition_point(|&(_, max)| max < value);
        self.0.get(at).is_some_and(|&(min, _)| min <= value)
    }

    pub fn iter(&self) -> impl Iterator<Item = i64> {
        self.0.iter().flat_map(|&(min, max)| min..=max)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().all(|&(min, max)| {
            let at = other.0.partition_point(|range| range.1 < max);
            other.0.get(at).is_some_and(|range| range.0 <= min)
        })
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut common = SmallVec::new();
        let (mut i, mut j) = (0, 0);
        while let (Some(&a), Some(&b)) = (self.0.get(i), other.0.get(j)) {
            if a.0.max(b.0) <= a.1.min(b.1) {
                common.push((a.0.max(b.0), a.1.min(b.1)));
            }
            if a.1 < b.1 { i += 1 } else { j += 1 }
        }
        Self(common)
    }
}

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_ranges(values.into_iter().map(|value| (value, value)))
    }
}

//! Table look-ups by two sources, which sums take in without a node.

use std::rc::Rc;

use super::Source;
use super::network::Target;
use crate::HashMap;

/// A term `coefficient · table[own_stride · x + other_stride · y + offset]`, as seen from the source `x`.
#[derive(Clone)]
pub struct Pair {
    pub(super) target: Target,
    pub other: Source,
    pub(super) strides: (i64, i64),
    pub(super) offset: i64,
    pub(super) coefficient: i64,
    pub(super) table: Rc<[i64]>,
}

/// A table, strides and an offset.
type LookUp = (*const i64, (i64, i64), i64);

/// Which look-ups are the same with their sources exchanged, over a range of values.
#[derive(Default)]
pub(super) struct Symmetries(HashMap<(LookUp, (i64, i64)), bool>);

impl Symmetries {
    /// If both sources have this range and the look-up is symmetric, gives it the strides of its mirror image, so that
    /// the two fall into one term.
    pub fn orient(&mut self, pair: &mut Pair, (min, max): (i64, i64)) {
        let check = || {
            max.abs_diff(min).saturating_pow(2) <= pair.table.len() as u64
                && (min..=max).all(|a| (min..a).all(|b| pair.entry_at(a, b) == pair.entry_at(b, a)))
        };
        if pair.strides.0 < pair.strides.1
            && *self.0.entry((pair.look_up(), (min, max))).or_insert_with(check)
        {
            pair.strides = (pair.strides.1, pair.strides.0);
        }
    }
}

impl Pair {
    fn look_up(&self) -> LookUp {
        (self.table.as_ptr(), self.strides, self.offset)
    }

    /// Whether the two are the same function of their sources.
    pub fn is_like(&self, other: &Self) -> bool {
        self.look_up() == other.look_up() && self.coefficient == other.coefficient
    }

    #[inline]
    pub fn at(&self, own: i64, other: i64) -> i64 {
        self.coefficient.wrapping_mul(self.entry_at(own, other))
    }

    #[inline]
    fn entry_at(&self, own: i64, other: i64) -> i64 {
        entry(&self.table, self.strides.0 * own + self.strides.1 * other + self.offset)
    }
}

#[inline]
fn entry(table: &[i64], position: i64) -> i64 {
    table.get(position as usize).copied().unwrap_or(0)
}

#[inline]
fn difference(table: &[i64], [old, new]: [i64; 2]) -> i64 {
    entry(table, new).wrapping_sub(entry(table, old))
}

/// Terms of one source that differ only in their other source and their coefficient.
pub(super) struct Bundle {
    first: Pair,
    pub others: Box<[(Source, i64)]>,
}

impl Bundle {
    pub fn of(mut pairs: Vec<Pair>) -> Box<[Self]> {
        let bundle = |alike: &[Pair]| {
            let mut others: Vec<_> = alike.iter().map(|pair| (pair.other, pair.coefficient)).collect();
            others.sort_unstable();
            let total = |same: &[(Source, i64)]| {
                (same[0].0, same.iter().fold(0i64, |sum, term| sum.wrapping_add(term.1)))
            };
            Self { first: alike[0].clone(), others: others.chunk_by(|a, b| a.0 == b.0).map(total).collect() }
        };
        pairs.sort_by_key(|pair| pair.strides);
        pairs.chunk_by(|a, b| a.target == b.target && a.look_up() == b.look_up()).map(bundle).collect()
    }

    /// The sum that they are in, and how much it changes when their source does.
    #[inline]
    pub fn change(&self, old: i64, new: i64, value: impl Fn(Source) -> i64) -> (Target, i64) {
        let Pair { target, strides, offset, ref table, .. } = self.first;
        let (table, [old, new]) = (&table[..], [old, new].map(|own| strides.0 * own + offset));
        let change = match (table.get(old as usize..), table.get(new as usize..)) {
            // Two rows of one length need only one check of each index.
            (Some(before), Some(after)) if strides.1 == 1 => {
                let width = before.len().min(after.len());
                let (before, after) = (&before[..width], &after[..width]);
                self.sum(&value, |at| match (before.get(at as usize), after.get(at as usize)) {
                    (Some(before), Some(after)) => after.wrapping_sub(*before),
                    _ => difference(table, [old + at, new + at]),
                })
            }
            _ => self.sum(&value, |at| difference(table, [old + strides.1 * at, new + strides.1 * at])),
        };
        (target, change)
    }

    /// `Σ coefficient · term(value of the other source)`.
    #[inline(always)]
    fn sum(&self, value: impl Fn(Source) -> i64, term: impl Fn(i64) -> i64) -> i64 {
        self.others.iter().fold(0, |sum, &(other, a)| sum.wrapping_add(a.wrapping_mul(term(value(other)))))
    }
}

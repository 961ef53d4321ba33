//! Random tasks and sizes for the harness, whose tuning switches between propagators at sizes that brute force
//! can reach.

use std::ops::RangeInclusive;

use super::Task;
use crate::harness::Generator;
use crate::model::{IntSet, LIMIT, VarId};

pub const EXTREME_TIMES: &[i64] = &[-LIMIT, -LIMIT + 1, 0, 1, 1 << 50, LIMIT - 1, LIMIT];

/// A constant from the upper part of the range, or once in `rarity` times any integer in it.
pub fn size(g: &mut Generator, range: RangeInclusive<i64>, rarity: u32) -> VarId {
    if g.one_in(rarity) {
        return g.int_in(range);
    }
    let value = g.value(1..=*range.end());
    g.constant(value)
}

pub fn tasks(g: &mut Generator, counts: RangeInclusive<usize>, horizon: i64, rarity: u32) -> Box<[Task]> {
    g.several(counts, |g| Task {
        start: g.int_in(-1..=horizon),
        duration: size(g, -1..=4, rarity),
        present: g.one_in(rarity + 1).then(|| g.bool()),
    })
}

/// Tasks with wide windows and little else to vary, as the rules on sets of tasks need.
pub fn crowded_tasks(g: &mut Generator, horizon: i64) -> Box<[Task]> {
    g.space = 4000;
    g.several(4..=5, |g| {
        let (length, est) = (g.value(1..=4), g.value(0..=2));
        let lst = est.max(horizon - length - g.value(0..=3));
        // Holes keep the space small while the bounds stay apart.
        let starts = (est..=lst).filter(|&t| t == est || t == lst || !g.one_in(3)).collect();
        let duration = if g.one_in(12) { g.int_in(length..=length + 1) } else { g.constant(length) };
        Task { start: g.int_over(starts), duration, present: g.one_in(10).then(|| g.bool()) }
    })
}

/// An integer with a few of these values.
pub fn among(g: &mut Generator, values: &[i64]) -> VarId {
    let domain: IntSet = g.several(1..=3, |g| g.pick(values));
    g.int_over(domain)
}

/// Sizes that the propagators can just add up, or ones that they cannot.
pub fn extreme_sizes(g: &mut Generator) -> &'static [i64] {
    g.space = g.space.min(256);
    g.pick(&[&[0, 1, 2, 1 << 50][..], &[0, 1, 2, LIMIT]])
}

pub fn extreme_tasks(g: &mut Generator, sizes: &[i64]) -> Box<[Task]> {
    g.several(2..=4, |g| Task { start: among(g, EXTREME_TIMES), duration: among(g, sizes), present: None })
}

//! Boxes that must not overlap, for local search. A pair is violated by the least shift that would part it.

use fastrand::Rng;

use super::Task;
use crate::invariants::{Builder, Expr, Invariant, Scope, Value};

/// With up to this many pairs that may overlap, each has a row.
const MOST_PAIRS: usize = 20_000;
/// With more boxes, it would take too long to find those pairs.
const MOST_BOXES: usize = 1000;

/// A box that counts while `is_present` is 1: its origin and its size along each axis.
pub struct Extent {
    pub sides: Vec<[Value; 2]>,
    pub is_present: Value,
}

impl Extent {
    /// Unless `strict`, a size of 0 makes it absent.
    pub fn new(sides: Vec<[Value; 2]>, is_present: Value, strict: bool, builder: &mut Builder) -> Self {
        let mut truths = vec![Expr::from(is_present)];
        truths.extend(sides.iter().filter(|_| !strict).map(|&[_, size]| -builder.is_zero(size) + 1));
        Self { sides, is_present: builder.all(truths) }
    }
}

impl Task {
    /// Its start, its duration and whether it is present. Requires that the duration is not negative.
    pub fn measure(&self, scope: &mut dyn Scope) -> [Value; 3] {
        let values = self.values(scope);
        scope.builder().require_at_most(0, values[1]);
        values
    }

    /// The same, with any duration.
    pub fn values(&self, scope: &mut dyn Scope) -> [Value; 3] {
        let [start, duration] = [self.start, self.duration].map(|x| scope.value(x));
        [start, duration, self.present.map_or(Value::constant(1), |b| scope.value(b))]
    }
}

/// A change costs one step for each other box.
pub fn require_apart(boxes: &[Extent], builder: &mut Builder) {
    let shifts = |a: &Extent, b: &Extent| -> Vec<Expr> {
        let along = |(a, b): (&[Value; 2], &[Value; 2])| [a[0] + a[1] - b[0], b[0] + b[1] - a[0]];
        a.sides.iter().zip(&b.sides).flat_map(along).collect()
    };
    let pairs = boxes.iter().enumerate().flat_map(|(at, a)| boxes[..at].iter().map(move |b| (a, b)));
    let may_meet =
        |(a, b): &(&Extent, &Extent)| shifts(a, b).into_iter().all(|shift| builder.range(shift).1 > 0);
    let pairs = (boxes.len() <= MOST_BOXES).then(|| pairs.filter(may_meet).take(MOST_PAIRS + 1).collect());
    let Some(pairs) = pairs.filter(|pairs: &Vec<_>| pairs.len() <= MOST_PAIRS) else {
        // Finding the first total compares all pairs.
        builder.spend(boxes.len().pow(2));
        let inputs = boxes.iter().flat_map(|it| it.sides.iter().flatten().copied().chain([it.is_present]));
        let stride = 2 * boxes[0].sides.len() + 1;
        let overlaps = Overlaps { values: vec![0; stride * boxes.len()], stride, total: 0 };
        let overlaps = builder.custom(overlaps, inputs.collect(), (boxes.len() as i128).pow(2));
        return builder.require_zero(overlaps);
    };
    for (a, b) in pairs {
        // A shift along an axis on which neither box can move says nothing of how to part them.
        let mut open = shifts(a, b);
        open.retain(|shift| builder.range(shift.clone()).0 <= 0);
        let shift = if open.is_empty() { Value::constant(1) } else { builder.min(open) };
        let are_present = builder.all([a.is_present.into(), b.is_present.into()]);
        let shift = builder.if_then_else(are_present, shift, Value::constant(0));
        builder.require_at_most(shift, 0);
    }
}

/// The number of pairs that overlap.
struct Overlaps {
    /// For each box: its origin and size along each axis, and whether it is present.
    values: Vec<i64>,
    stride: usize,
    total: i64,
}

impl Overlaps {
    /// The present boxes that one overlaps, if it is present itself.
    fn partners(&self, own: usize) -> impl Iterator<Item = &[i64]> {
        let (a, last) = (&self.values[own * self.stride..][..self.stride], self.stride - 1);
        let meets = move |b: &[i64]| {
            (0..last).step_by(2).all(|at| a[at] + a[at + 1] > b[at] && b[at] + b[at + 1] > a[at])
        };
        let others = self.values.chunks(self.stride).enumerate().filter(move |other| other.0 != own);
        others.map(|other| other.1).filter(move |b| a[last] != 0 && b[last] != 0 && meets(b))
    }
}

impl Invariant for Overlaps {
    fn set(&mut self, input: usize, value: i64) -> usize {
        self.total -= self.partners(input / self.stride).count() as i64;
        self.values[input] = value;
        self.total += self.partners(input / self.stride).count() as i64;
        self.values.len() / self.stride
    }

    fn value(&mut self) -> i64 {
        self.total
    }

    fn repair(&self, rng: &mut Rng) -> Option<(usize, i64)> {
        let (own, axis) = (rng.usize(..self.values.len() / self.stride), 2 * rng.usize(..self.stride / 2));
        let (other, input) = (self.partners(own).next()?, own * self.stride + axis);
        Some((input, other[axis] + if rng.bool() { other[axis + 1] } else { -self.values[input + 1] }))
    }
}

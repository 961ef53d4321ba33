//! Moves a point onto the constraints: projected Gauss-Newton steps on the squares of the violations.
//!
//! Each step is the shortest that solves the linearised constraints that are violated or tight, found by
//! conjugate gradients. Nothing rests on its success, as the point is verified afterwards.

use std::ops::Range;

use super::equation::{Equation, Excess};
use crate::floats::{Interval, Sense};

const MOST_STEPS: usize = 40;
/// How often a step is worked out again without the variables that it pushed against their bounds.
const MOST_RETRIES: usize = 4;
/// The relative margin by which a strict inequality is to hold, if there is room.
const MARGIN: f64 = 1e-9;

/// A linearised constraint, of unit length.
struct Line {
    slopes: Range<usize>,
    violation: f64,
}

struct Newton<'a> {
    equations: &'a [Equation<'a>],
    boxes: &'a [Interval],
    /// By equation: the most margin that the boxes leave room for.
    rooms: Vec<f64>,
    weights: Vec<f64>,
    lines: Vec<Line>,
    slopes: Vec<(usize, f64)>,
    work: u64,
}

/// Returns a measure of the work done. A variable whose box is a point does not move.
pub fn repair(equations: &[Equation], boxes: &[Interval], point: &mut Vec<f64>) -> u64 {
    let room = |equation: &Equation| match equation.sense() {
        Sense::Lt => equation.least_excess(boxes).map_or(0.0, |least| (-least / 2.0).max(0.0)),
        _ => 0.0,
    };
    let rooms = equations.iter().map(room).collect();
    let mut newton =
        Newton { equations, boxes, rooms, weights: vec![], lines: vec![], slopes: vec![], work: 0 };
    point.iter_mut().zip(boxes).for_each(|(x, within)| *x = within.clamp(*x));
    for _ in 0..MOST_STEPS {
        if !newton.linearise(point) || !newton.advance(point) {
            break;
        }
    }
    newton.work
}

impl Newton<'_> {
    /// With the margin of a strict inequality added.
    fn excess(&self, at: usize, point: &[f64]) -> Excess {
        let Excess { amount, scale } = self.equations[at].excess(point);
        Excess { amount: amount + self.rooms[at].min(MARGIN * scale.max(1.0)), scale }
    }

    fn violation(&self, at: usize, excess: f64) -> f64 {
        if excess < 0.0 && self.equations[at].sense() != Sense::Eq { 0.0 } else { excess }
    }

    fn merit(&self, point: &[f64]) -> f64 {
        let weighted = |at| self.weights[at] * self.violation(at, self.excess(at, point).amount);
        (0..self.equations.len()).map(|at| weighted(at).powi(2)).sum()
    }

    /// Whether anything is violated by more than rounding. Steps are measured relative to the point.
    fn linearise(&mut self, point: &[f64]) -> bool {
        self.weights.clear();
        self.lines.clear();
        self.slopes.clear();
        let mut is_violated = false;
        for (at, equation) in self.equations.iter().enumerate() {
            let start = self.slopes.len();
            equation.for_each_slope(point, |x, slope| {
                if self.boxes[x].width() > 0.0 {
                    self.slopes.push((x, slope * (1.0 + point[x].abs())));
                }
            });
            self.work += 8 * (1 + self.slopes.len() - start) as u64;
            let length = self.slopes[start..].iter().map(|slope| slope.1.powi(2)).sum::<f64>().sqrt();
            let Excess { amount, scale } = self.excess(at, point);
            let (violation, weight) =
                (self.violation(at, amount), if length.is_normal() { length.recip() } else { 0.0 });
            self.weights.push(weight);
            if weight > 0.0 && (equation.sense() == Sense::Eq || amount >= -1e-12 * scale) {
                is_violated |= violation.abs() > f64::EPSILON * scale;
                self.slopes[start..].iter_mut().for_each(|slope| slope.1 *= weight);
                self.lines.push(Line { slopes: start..self.slopes.len(), violation: violation * weight });
            } else {
                self.slopes.truncate(start);
            }
        }
        is_violated
    }

    /// Whether the point got notably better.
    fn advance(&mut self, point: &mut Vec<f64>) -> bool {
        let mut step = self.shortest_step(point.len());
        for _ in 0..MOST_RETRIES {
            let is_blocked = |x: usize| {
                (step[x] < 0.0 && point[x] <= self.boxes[x].min)
                    || (step[x] > 0.0 && point[x] >= self.boxes[x].max)
            };
            if !(0..point.len()).any(is_blocked) {
                break;
            }
            self.slopes.iter_mut().filter(|slope| is_blocked(slope.0)).for_each(|slope| slope.1 = 0.0);
            step = self.shortest_step(point.len());
        }
        let before = self.merit(point);
        for share in [1.0, 0.5, 0.25, 0.1, 0.01] {
            let moved = |x: usize| self.boxes[x].clamp(point[x] + share * step[x] * (1.0 + point[x].abs()));
            let next: Vec<f64> = (0..point.len()).map(moved).collect();
            let after = self.merit(&next);
            if after < before && next.iter().all(|x| x.is_finite()) {
                *point = next;
                return after < 0.99 * before;
            }
        }
        false
    }

    /// Least squares by conjugate gradients on the normal equations (Hestenes and Stiefel 1952).
    fn shortest_step(&mut self, size: usize) -> Vec<f64> {
        let square = |values: &[f64]| values.iter().map(|x| x * x).sum::<f64>();
        let mut rest: Vec<f64> = self.lines.iter().map(|line| -line.violation).collect();
        let (mut step, mut direction, mut descent) = (vec![0.0; size], vec![0.0; size], vec![0.0; size]);
        let (mut first, mut last) = (0.0f64, f64::INFINITY);
        let mut change = Vec::new();
        for _ in 0..(2 * self.lines.len() + 2).min(500) {
            self.work += (2 * self.slopes.len() + size) as u64;
            descent.fill(0.0);
            for (line, rest) in self.lines.iter().zip(&rest) {
                self.slopes[line.slopes.clone()].iter().for_each(|&(x, slope)| descent[x] += slope * rest);
            }
            let steepness = square(&descent);
            first = first.max(steepness);
            if !steepness.is_normal() || steepness <= 1e-24 * first {
                break;
            }
            direction.iter_mut().zip(&descent).for_each(|(d, descent)| *d = descent + steepness / last * *d);
            last = steepness;
            let along = |line: &Line| {
                self.slopes[line.slopes.clone()].iter().map(|&(x, a)| a * direction[x]).sum::<f64>()
            };
            change.clear();
            change.extend(self.lines.iter().map(along));
            let length = steepness / square(&change);
            if !length.is_finite() {
                break;
            }
            step.iter_mut().zip(&direction).for_each(|(step, d)| *step += length * d);
            rest.iter_mut().zip(&change).for_each(|(rest, change)| *rest -= length * change);
        }
        step
    }
}

//! Mixed-integer rounding of a sum of rows (Marchand and Wolsey 2001).
//!
//! The sum is stated over *distances* from bounds, which are never negative. So it stays valid when a coefficient is rounded down
//! or the right-hand side up, and every floating-point error is resolved that way. A cut over integers alone ends as an exact row.

use super::cut::Cut;
use crate::constraints::relaxation::Row;
use crate::lp::inexact::Inexact;
use crate::lp::program::Program;
use crate::lp::simplex::Entry;

/// The rounded right-hand side must have lost at least this much, and at most 1 less this much.
const LEAST_FRACTION: f64 = 0.02;
/// Covers the relative error of one rounded coefficient, which the rounding can magnify by `1 / LEAST_FRACTION`.
const MARGIN: f64 = 1e-13;
/// A coefficient is raised to a simpler one if that costs the right-hand side no more than this.
const NEGLIGIBLE: f64 = 1e-6;
/// A cut over integers is scaled by at least this, and rounded again.
const RESOLUTION: f64 = 120.0;
/// The greatest ratio between the coefficients of any other cut.
const DYNAMISM: f64 = 1e6;
/// How many coefficients are tried as the divisor.
const DIVISORS: usize = 6;

#[derive(Clone, Copy)]
enum Source {
    Column(u32),
    Row(u32),
}

/// A multiple of how far a column or a row's activity is from one of its bounds.
#[derive(Clone, Copy)]
struct Item {
    coefficient: f64,
    source: Source,
    /// 1 from a lower bound, -1 from an upper one.
    sign: f64,
    bound: f64,
    /// The distance is at most `span`, and at the program's point it is `value`.
    span: f64,
    value: f64,
    is_integer: bool,
}

/// `Σ items ≤ max`.
#[derive(Clone)]
pub struct Knapsack {
    items: Vec<Item>,
    max: f64,
}

/// Whether a column is measured from its upper bound: the nearer one.
pub fn is_nearer_upper(program: &Program, column: u32) -> bool {
    let ((min, max), value) = (program.range(column), program.point[column as usize]);
    max - value < value - min
}

impl Knapsack {
    /// The sum of the rows less their activities, which is 0. None if a column has no bound.
    pub fn of(rows: &[Entry], program: &mut Program) -> Option<Self> {
        let (mut items, mut max) = (Vec::new(), Inexact::default());
        program.coefficients.reset(program.root.len());
        for &(i, y) in rows {
            let row = &program.relaxation.rows[i as usize];
            program.coefficients.add(y, &row.terms);
            program.work += 5 + 2 * row.terms.len() as u64;
            if row.upper - row.lower <= 1e-12 * row.upper.abs().min(row.lower.abs()) + 1e-9 {
                max.add(y * if y > 0.0 { row.upper } else { row.lower });
                continue;
            }
            let activity = program.activity(row);
            let (sign, bound) = if row.upper - activity < activity - row.lower {
                (-1.0, row.upper)
            } else {
                (1.0, row.lower)
            };
            let reach = |&(j, a): &Entry| a.abs() * program.range(j).1.max(-program.range(j).0);
            let (span, value) =
                (2.0 * (row.terms.iter().map(reach).sum::<f64>() + bound.abs()), sign * (activity - bound));
            max.add(y * bound);
            items.push(Item {
                coefficient: -y * sign,
                source: Source::Row(i),
                sign,
                bound,
                span,
                value,
                is_integer: !row.is_real,
            });
        }
        for (j, sum) in program.coefficients.iter() {
            let (low, high) = program.range(j);
            let (sign, bound) = if is_nearer_upper(program, j) { (-1.0, high) } else { (1.0, low) };
            max.add(-sum.times(bound));
            items.extend((low < high).then(|| Item {
                coefficient: sign * sum.value - sum.error(),
                source: Source::Column(j),
                sign,
                bound,
                span: (high - low) * (1.0 + MARGIN),
                value: sign * (program.point[j as usize] - bound),
                is_integer: program.relaxation.columns[j as usize].is_integer(),
            }));
        }
        program.work += 4 * items.len() as u64;
        max.greatest().is_finite().then(|| Self { items, max: max.greatest() })
    }

    /// The deepest rounding, by one of the `divisors` or else by the coefficient of an integer that is off its bound.
    pub fn cut(mut self, divisors: &[f64], program: &mut Program) -> Option<Row> {
        let mut divisors = divisors.to_vec();
        if divisors.is_empty() {
            let is_inner = |item: &&Item| {
                item.is_integer && item.value > 1e-4 && matches!(item.source, Source::Column(_))
            };
            divisors.extend(
                self.items.iter().filter(is_inner).map(|item| item.coefficient.abs()).filter(|&a| a > 1e-6),
            );
            divisors.sort_unstable_by(|a, b| b.total_cmp(a));
            divisors.dedup_by(|a, b| *a > 0.999 * *b);
            divisors.truncate(DIVISORS);
            divisors.extend(divisors.first().map(|greatest| 1.5 * greatest));
        }
        let deepest = |this: &Self, divisors: &[f64]| {
            divisors.iter().map(|&divisor| (this.depth(divisor), divisor)).max_by(|a, b| a.0.total_cmp(&b.0))
        };
        program.work += (2 * divisors.len() * self.items.len()) as u64;
        let (_, divisor) = deepest(&self, &divisors).filter(|best| best.0 > 0.0)?;
        let (mut depth, divisor) = deepest(&self, &[8.0, 4.0, 2.0, 1.0].map(|parts| divisor / parts))?;
        let is_inner = |item: &Item| item.is_integer && item.value > 1e-4 && item.span < 1e3;
        let inner = (0..self.items.len())
            .filter(|&at| is_inner(&self.items[at]) && self.items[at].coefficient.abs() > 1e-6);
        for at in Vec::from_iter(inner.take(DIVISORS)) {
            let (item, max) = (self.items[at], self.max);
            self.complement(at, program);
            match self.depth(divisor) {
                deeper if deeper > depth => depth = deeper,
                _ => (self.items[at], self.max) = (item, max),
            }
        }
        program.work += 25 * self.items.len() as u64;
        let rounded = self.rounded(divisor)?;
        if rounded.items.iter().all(|item| item.is_integer) {
            rounded.into_integer_row(program)
        } else {
            rounded.into_real_row(program)
        }
    }

    /// Measures an integer column with a small span from its other bound.
    fn complement(&mut self, at: usize, program: &Program) {
        let item = &mut self.items[at];
        if let Source::Column(j) = item.source {
            let (low, high) = program.range(j);
            let shift = item.coefficient * (high - low);
            self.max += MARGIN * (self.max.abs() + shift.abs()) - shift;
            (item.coefficient, item.sign, item.value) =
                (-item.coefficient, -item.sign, high - low - item.value);
            item.bound = if item.sign > 0.0 { low } else { high };
        }
    }

    /// The rounded right-hand side, and the function that rounds each item.
    fn rounding(&self, divisor: f64) -> Option<(f64, impl Fn(&Item) -> f64 + use<>)> {
        let max = self.max / divisor;
        let max = max + MARGIN * max.abs();
        let lost = max - max.floor();
        let round = move |item: &Item| {
            let a = item.coefficient / divisor;
            let rounded = match item.is_integer {
                true => a.floor() + (a - a.floor() - lost).max(0.0) / (1.0 - lost),
                false => a.min(0.0) / (1.0 - lost),
            };
            let safe = rounded - MARGIN * (a.abs() + f64::from(item.is_integer));
            if a >= 0.0 { safe.max(0.0) } else { safe }
        };
        (lost.min(1.0 - lost) > LEAST_FRACTION && max.abs() < 1e9).then_some((max.floor(), round))
    }

    /// By how much the rounding misses the point.
    fn depth(&self, divisor: f64) -> f64 {
        let Some((max, round)) = self.rounding(divisor) else { return f64::NEG_INFINITY };
        let (mut activity, mut length) = (0.0, 1e-6);
        for item in &self.items {
            let a = round(item);
            (activity, length) = (activity + a * item.value, length + a * a);
        }
        (activity - max - 1e-4) / length.sqrt()
    }

    fn rounded(mut self, divisor: f64) -> Option<Self> {
        let (max, round) = self.rounding(divisor)?;
        let mut max = Self::sum_of(max);
        self.items.retain_mut(|item| {
            item.coefficient = round(item);
            let is_negligible = item.coefficient == 0.0 || item.coefficient.abs() * item.span < NEGLIGIBLE;
            if is_negligible && item.coefficient < 0.0 {
                max.add(-item.coefficient * item.span);
            }
            !is_negligible
        });
        Some(Self { max: max.greatest(), ..self })
    }

    fn sum_of(first: f64) -> Inexact {
        let mut sum = Inexact::default();
        sum.add(first);
        sum
    }

    fn into_integer_row(self, program: &Program) -> Option<Row> {
        // A wide item with a small coefficient would lose too much to a coarse scale.
        let fineness =
            self.items.iter().fold(1.0, |most, item| item.span.min(1.0 / item.coefficient.abs()).max(most));
        let scale = RESOLUTION * fineness.min(4096.0).log2().floor().exp2();
        let (mut max, mut cut) = (Self::sum_of(self.max * scale), Cut::default());
        for item in &self.items {
            let a = item.coefficient * scale;
            let a = a - f64::EPSILON * a.abs();
            let cost = (a.ceil() - a) * item.span;
            max.add(if cost < 1e-3 { cost } else { 0.0 });
            let a = Some(if cost < 1e-3 { a.ceil() } else { a.floor() }).filter(|a| a.abs() < 1e9)?;
            let a = (a * item.sign) as i128;
            cut.max += a * item.bound as i128;
            match item.source {
                Source::Column(column) => cut.terms.push((column, a)),
                Source::Row(row) => {
                    let terms = program.relaxation.rows[row as usize].terms.iter();
                    cut.terms.extend(terms.map(|&(column, b)| (column, a * b as i128)));
                }
            }
        }
        cut.max += max.greatest().floor() as i128;
        cut.into_row(program)
    }

    fn into_real_row(self, program: &mut Program) -> Option<Row> {
        let mut max = Self::sum_of(self.max);
        program.coefficients.reset(program.root.len());
        for item in &self.items {
            let a = item.coefficient * item.sign;
            max.add(a * item.bound);
            match item.source {
                Source::Column(column) => program.coefficients.add(a, &[(column, 1.0)]),
                Source::Row(row) => program.coefficients.add(a, &program.relaxation.rows[row as usize].terms),
            }
        }
        let least =
            program.coefficients.iter().fold(0.0, |most, term| term.1.value.abs().max(most)) / DYNAMISM;
        let mut terms = Vec::new();
        for (column, sum) in program.coefficients.iter() {
            let (low, high) = program.range(column);
            // The most that the left-hand side gains if the column's coefficient is taken to be `a`.
            let cost = |a: f64| {
                let (under, over) = (a - sum.value - sum.error(), a - sum.value + sum.error());
                [under * low, under * high, over * low, over * high]
                    .into_iter()
                    .fold(f64::NEG_INFINITY, f64::max)
            };
            let options = match sum.value {
                a if a.abs() < least || low == high => [0.0, -2.0 * least, 2.0 * least],
                a => [a, a - 3.0 * sum.error(), a + 3.0 * sum.error()],
            };
            let a = options.into_iter().find(|&a| cost(a).is_finite())?;
            max.add(cost(a));
            terms.extend((a != 0.0).then_some((column, a)));
        }
        terms.sort_unstable_by_key(|term| term.0);
        (!terms.is_empty()).then(|| Row::at_most(terms, max.greatest(), true))
    }
}

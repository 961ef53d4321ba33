//! Works backwards from a sum that should change to a source whose change may bring that about.
//!
//! At each node on the way it picks at random one input that can help, and the value that this would need. The result
//! is only a suggestion: the search evaluates it like any other move.

use fastrand::Rng;

use super::network::{Kind, Term};
use super::wiring::amount_for;
use super::{Network, Node, Requirement, RowId, Shape, Source, Value};

/// The number of values or entries that are sampled in search of a helpful one.
const SAMPLES: usize = 8;
/// The way back is given up after this many nodes, as it may go round a cycle.
const DEEPEST: usize = 200;

/// A node, and the value that it should have.
type Wish = (Node, i64);

impl Network {
    /// By how much a violated row's sum must change.
    pub fn shortfall(&self, row: RowId, rng: &mut Rng) -> i64 {
        let sum = self.rows.sum(row);
        match self.rows.requirement(row) {
            Requirement::Between(min, max) => sum.clamp(min, max) - sum,
            Requirement::NonZero => sign(rng),
        }
    }

    /// Appends up to `count` changes, each of which may move the row's sum by `change`, or part of the way.
    pub fn suggest(
        &mut self,
        row: RowId,
        change: i64,
        count: usize,
        rng: &mut Rng,
        into: &mut Vec<(Source, i64)>,
    ) {
        let (terms, full, mut steps) = (self.terms(row), into.len() + count, 0);
        for term in shuffled(terms, rng) {
            steps += if let Term::Scaled(..) = term { 1 } else { 8 };
            let wish = self.wish_of_term(term, change, rng);
            into.extend(wish.and_then(|wish| self.trace(wish, rng, &mut steps)));
            if into.len() == full {
                break;
            }
        }
        self.steps += steps;
    }

    fn trace(&self, mut wish: Wish, rng: &mut Rng, steps: &mut u64) -> Option<(Source, i64)> {
        for _ in 0..DEEPEST {
            *steps += 6;
            if let Some(source) = self.as_source(wish.0) {
                return Some((source, wish.1));
            }
            wish = self.wish_of_input(wish, rng, steps)?;
        }
        None
    }

    /// The nearest that the node can come to the value, unless it is there already.
    #[inline]
    fn wish(&self, node: Node, value: i64) -> Option<Wish> {
        let (min, max) = self.ranges[node.index()];
        Some((node, value.clamp(min, max))).filter(|wish| wish.1 != self.node_value(node))
    }

    /// What the node must become for `a · node` to change by at least `change`.
    #[inline]
    fn wish_to_change(&self, a: i64, node: Node, change: i64) -> Option<Wish> {
        let distance = if a.abs() == 1 {
            change.unsigned_abs()
        } else {
            change.unsigned_abs().div_ceil(a.unsigned_abs())
        };
        self.wish(node, self.node_value(node).saturating_add(distance as i64 * a.signum() * change.signum()))
    }

    fn wish_to_reach(&self, x: &Value, goal: i64) -> Option<Wish> {
        self.wish_to_change(x.scale, x.node, goal.saturating_sub(self.of(x)))
    }

    /// Of some random values of the node, the one that takes `function` nearest to its present value plus `change`.
    fn wish_by_sampling(
        &self,
        node: Node,
        change: i64,
        function: impl Fn(i64) -> i64,
        rng: &mut Rng,
    ) -> Option<Wish> {
        let ((min, max), value) = (self.ranges[node.index()], self.node_value(node));
        let now = function(value);
        let sampled = (0..SAMPLES).map(|_| rng.i64(min..=max)).chain([value - 1, value + 1]);
        let gains = sampled.map(|value| (function(value).saturating_sub(now), value));
        let helpful =
            gains.filter(|&(gain, value)| gain.signum() == change.signum() && (min..=max).contains(&value));
        self.wish(node, helpful.min_by_key(|sample| sample.0.abs_diff(change))?.1)
    }

    #[inline]
    fn wish_of_term(&self, term: &Term, change: i64, rng: &mut Rng) -> Option<Wish> {
        match term {
            Term::Scaled(a, node) => self.wish_to_change(*a, *node, change),
            Term::ByValue(node, amounts) => {
                let now = amount_for(amounts, self.node_value(*node));
                let helps = |amount: i64| (amount - now).signum() == change.signum();
                if helps(0) {
                    let (min, max) = self.ranges[node.index()];
                    let mut sampled = (0..SAMPLES).map(|_| rng.i64(min..=max));
                    if let Some(value) = sampled.find(|&value| helps(amount_for(amounts, value))) {
                        return self.wish(*node, value);
                    }
                }
                self.wish(*node, shuffled(amounts, rng).take(2 * SAMPLES).find(|entry| helps(entry.1))?.0)
            }
            Term::Pair(own, pair) => {
                let (x, y) = (self.value(*own), self.value(pair.other));
                if rng.bool() {
                    self.wish_by_sampling(own.node(), change, |x| pair.at(x, y), rng)
                } else {
                    self.wish_by_sampling(pair.other.node(), change, |y| pair.at(x, y), rng)
                }
            }
        }
    }

    fn wish_of_input(&self, (node, goal): Wish, rng: &mut Rng, steps: &mut u64) -> Option<Wish> {
        let change = goal - self.node_value(node);
        match &self.kinds[node.index()] {
            Kind::Source => None,
            Kind::Of(shape) => {
                let (sum, terms) = (self.node_sum(node), &self.node_terms[node.index()]);
                let change = match shape {
                    Shape::Clamp(..) => goal - sum,
                    Shape::IsZero if goal == 0 => sign(rng),
                    Shape::IsZero => -sum,
                    Shape::Abs => goal * if sum == 0 { sign(rng) } else { sum.signum() } - sum,
                    Shape::Table(_) => match terms.get(rng.usize(..terms.len().max(1)))? {
                        &Term::Scaled(a, input) => {
                            let rest = sum - a * self.node_value(input);
                            return self.wish_by_sampling(input, change, |x| shape.apply(rest + a * x), rng);
                        }
                        _ => sign(rng),
                    },
                };
                shuffled(terms, rng)
                    .inspect(|_| *steps += 1)
                    .find_map(|term| self.wish_of_term(term, change, rng))
            }
            Kind::Max(inputs) => shuffled(inputs, rng)
                .inspect(|_| *steps += 1)
                .filter(|x| change > 0 || self.of(x) == self.node_value(node))
                .find_map(|x| self.wish_to_reach(x, goal)),
            Kind::Element { index, entries, .. } => {
                let entry = |at: i64| entries.get(index.at(at) as usize);
                let keep = || self.wish_to_reach(entry(self.node_value(index.node))?, goal);
                let value = |at| entry(at).map_or(self.node_value(node), |entry| self.of(entry));
                rng.bool()
                    .then(keep)
                    .flatten()
                    .or_else(|| self.wish_by_sampling(index.node, change, value, rng))
                    .or_else(keep)
            }
            Kind::Binary(function, [x, y]) => {
                if y.node == Node::ZERO || (x.node != Node::ZERO && rng.bool()) {
                    self.wish_by_sampling(x.node, change, |value| function(x.at(value), self.of(y)), rng)
                } else {
                    self.wish_by_sampling(y.node, change, |value| function(self.of(x), y.at(value)), rng)
                }
            }
            Kind::Custom(invariant, inputs) => {
                *steps += inputs.len() as u64;
                let advice = self.invariants[*invariant].repair(rng).filter(|_| change < 0);
                advice.and_then(|(input, value)| self.wish_to_reach(&inputs[input], value)).or_else(|| {
                    shuffled(inputs, rng).find_map(|x| {
                        let (min, max) = self.ranges[x.node.index()];
                        self.wish(x.node, rng.i64(min..=max))
                    })
                })
            }
        }
    }

    /// By row: about how far its sum moves when one source changes.
    pub fn typical_steps(&self) -> Vec<f64> {
        let mut steps = vec![1.0; self.kinds.len()];
        let of_sum = |terms: &[Term], steps: &[f64]| {
            let of_term = |term: &Term| match term {
                Term::Scaled(a, node) => a.abs() as f64 * steps[node.index()],
                Term::ByValue(_, amounts) => mean(amounts.iter().map(|entry| entry.1.abs() as f64)),
                Term::Pair(_, pair) => pair.coefficient.abs() as f64,
            };
            mean(terms.iter().map(of_term))
        };
        for (node, kind) in self.kinds.iter().enumerate() {
            let width = (self.ranges[node].1 - self.ranges[node].0) as f64;
            let of_values = |inputs: &[Value]| {
                let varying = inputs.iter().filter(|x| x.node != Node::ZERO).take(4 * SAMPLES);
                mean(varying.map(|x| x.scale.abs() as f64 * steps[x.node.index()]))
            };
            let step = match kind {
                Kind::Of(Shape::Clamp(..) | Shape::Abs) => of_sum(&self.node_terms[node], &steps),
                Kind::Max(inputs) => of_values(inputs),
                Kind::Element { entries, .. } => of_values(entries).max(width.sqrt()),
                Kind::Of(_) | Kind::Binary(..) => width / 3.0,
                Kind::Source => width.sqrt().floor(),
                Kind::Custom(..) => 1.0,
            };
            steps[node] = step.min(width).max(1.0);
        }
        self.row_terms.iter().map(|terms| of_sum(terms, &steps).max(1.0)).collect()
    }
}

fn sign(rng: &mut Rng) -> i64 {
    if rng.bool() { 1 } else { -1 }
}

fn mean(numbers: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = numbers.fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
    sum / f64::max(count, 1.0)
}

/// Each item once, from a random start and by a random stride.
fn shuffled<'a, T>(items: &'a [T], rng: &mut Rng) -> impl Iterator<Item = &'a T> + use<'a, T> {
    /// Primes above any length, so that each is a stride that reaches every item.
    const PRIMES: [u32; 4] = [2_147_483_647, 2_654_435_761, 3_266_489_917, 4_294_967_291];
    let (len, bits) = (items.len().max(1) as u32, rng.u64(..));
    let (mut at, stride) = ((((bits >> 32) * u64::from(len)) >> 32) as u32, PRIMES[bits as usize % 4] % len);
    (0..items.len()).map(move |_| {
        at += stride;
        at -= if at >= len { len } else { 0 };
        &items[at as usize]
    })
}

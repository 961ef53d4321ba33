//! What each value is loaded with by the variables that take it, for local search.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::HashMap;
use crate::invariants::{Builder, Expr, Invariant, Value};
use crate::model::IntSet;

/// With up to this many pairs of a variable and a value, each value gets a sum of its own.
const MOST_PAIRS: u64 = 200_000;

/// For each value that may be taken, the weight of the items that take it. None if there are too many values.
pub fn loads(items: &[(Value, i64)], builder: &mut Builder) -> Option<BTreeMap<i64, Expr>> {
    let ranges: Vec<(i64, i64)> = items.iter().map(|item| builder.range(item.0)).collect();
    let pairs = ranges.iter().fold(0u64, |pairs, (min, max)| pairs.saturating_add(max.abs_diff(*min) + 1));
    let mut loads: BTreeMap<i64, Expr> = (pairs <= MOST_PAIRS).then(BTreeMap::new)?;
    for (&(x, weight), (min, max)) in items.iter().zip(ranges) {
        for value in min..=max {
            let load = loads.entry(value).or_default();
            *load = std::mem::take(load) + builder.is_zero(x - value) * weight;
        }
    }
    Some(loads)
}

/// The weight of the items that take one value.
pub fn load_of(value: impl Into<Expr>, items: &[(Value, i64)], builder: &mut Builder) -> Expr {
    let value = value.into();
    if !builder.spend(items.len()) {
        return 0.into();
    }
    items.iter().map(|&(x, weight)| builder.is_zero(x - value.clone()) * weight).sum()
}

/// Each with a weight of 1.
pub fn unweighted(values: Vec<Value>) -> Vec<(Value, i64)> {
    values.into_iter().map(|x| (x, 1)).collect()
}

/// Requires that no value outside `except` has a load above the capacity.
pub fn require_capacity(items: &[(Value, i64)], capacity: i64, except: &IntSet, builder: &mut Builder) {
    let Some(loads) = loads(items, builder) else {
        let overload = overload(items, capacity, except, builder);
        return builder.require_zero(overload);
    };
    for (_, load) in loads.into_iter().filter(|(value, _)| !except.contains(*value)) {
        builder.require_at_most(load, capacity);
    }
}

/// The sum, over the values outside `except`, of their load above the capacity. A change takes constant time.
pub fn overload(items: &[(Value, i64)], capacity: i64, except: &IntSet, builder: &mut Builder) -> Value {
    let total: i128 = items.iter().map(|item| i128::from(item.1)).sum();
    let mut invariant = Overload {
        items: items.iter().map(|item| (0, item.1)).collect(),
        ranges: items.iter().map(|item| builder.range(item.0)).collect(),
        loads: HashMap::default(),
        capacity,
        except: except.clone(),
        total: 0,
    };
    invariant.add(0, total as i64);
    builder.custom(invariant, items.iter().map(|item| item.0).collect(), total)
}

struct Overload {
    /// The value and the weight of each.
    items: Vec<(i64, i64)>,
    ranges: Vec<(i64, i64)>,
    loads: HashMap<i64, i64>,
    capacity: i64,
    except: IntSet,
    total: i64,
}

impl Overload {
    fn add(&mut self, value: i64, weight: i64) {
        if self.except.contains(value) {
            return;
        }
        let old = self.loads.remove(&value).unwrap_or(0);
        self.loads.extend((old + weight != 0).then_some((value, old + weight)));
        self.total += (old + weight).max(self.capacity) - old.max(self.capacity);
    }
}

impl Invariant for Overload {
    fn set(&mut self, input: usize, value: i64) -> usize {
        let (old, weight) = self.items[input];
        self.add(old, -weight);
        self.add(value, weight);
        self.items[input].0 = value;
        8
    }

    fn value(&mut self) -> i64 {
        self.total
    }

    fn repair(&self, rng: &mut Rng) -> Option<(usize, i64)> {
        let is_over =
            |&at: &usize| self.loads.get(&self.items[at].0).is_some_and(|&load| load > self.capacity);
        let start = rng.usize(..=self.items.len());
        let at = (start..self.items.len()).chain(0..start).find(is_over)?;
        Some((at, rng.i64(self.ranges[at].0..=self.ranges[at].1)))
    }
}

//! The variable and value choices of search annotations. Ties go to the earliest variable.

use fastrand::Rng;

use super::SetChoice;
use crate::kernel::{Atom, Cell, Signed, Store};
use crate::model::{ValueChoice, VarChoice};
use crate::views::{IntVar, View};

/// Branches on variables that are narrowed but never fixed.
pub trait Splitter {
    /// None if they are all narrow enough. `failures` counts, by kernel variable, those of its constraints.
    fn split(&self, store: &Store, failures: &[f32], rng: &mut Rng) -> Option<Atom>;

    fn weighs_failures(&self) -> bool {
        false
    }
}

pub struct Brancher {
    vars: Vec<IntVar>,
    /// The number of constraints on each variable.
    degrees: Vec<u32>,
    var_choice: VarChoice,
    value_choice: ValueChoice,
    /// The variables before this one are fixed.
    first_open: Cell,
    /// How much of the search space a decision on each variable has tended to leave, as a logarithm.
    impacts: Vec<f64>,
    /// The last variable chosen by impact, and the logarithm of the search space before that.
    measuring: Option<(usize, f64)>,
    /// Chooses among the variables, if they are the members of sets.
    sets: Option<Box<SetChoice>>,
    /// Takes the place of the variables, in a `float_search`.
    pub(super) splitter: Option<Box<dyn Splitter>>,
}

impl Brancher {
    pub fn new(
        store: &mut Store,
        vars: Vec<(IntVar, u32)>,
        var_choice: VarChoice,
        value_choice: ValueChoice,
    ) -> Self {
        let impacts = vec![0.0; if var_choice == VarChoice::Impact { vars.len() } else { 0 }];
        let (vars, degrees) = vars.into_iter().unzip();
        Self {
            vars,
            degrees,
            var_choice,
            value_choice,
            first_open: store.new_cell(0),
            impacts,
            measuring: None,
            sets: None,
            splitter: None,
        }
    }

    pub fn over_sets(store: &mut Store, choice: SetChoice) -> Self {
        let members = Self::new(store, choice.members(), VarChoice::InputOrder, choice.polarity());
        Self { sets: (!choice.is_in_order()).then(|| Box::new(choice)), ..members }
    }

    pub fn splitting(store: &mut Store, splitter: Box<dyn Splitter>) -> Self {
        Self {
            splitter: Some(splitter),
            ..Self::new(store, Vec::new(), VarChoice::InputOrder, ValueChoice::Min)
        }
    }

    /// Replaces a choice that removes one value at a time. On a wide domain it would go on without a failure, and
    /// so without a restart.
    pub fn hasten(&mut self) {
        self.value_choice = match self.value_choice {
            ValueChoice::OutMin => ValueChoice::Max,
            ValueChoice::OutMax => ValueChoice::Min,
            ValueChoice::OutMedian => ValueChoice::ReverseSplit,
            ValueChoice::OutRandom => ValueChoice::SplitRandom,
            other => other,
        };
    }

    pub fn vars(&self) -> &[IntVar] {
        &self.vars
    }

    pub fn weighs_failures(&self) -> bool {
        self.var_choice == VarChoice::DomWDeg
            || self.sets.as_ref().is_some_and(|sets| sets.weighs_failures())
            || self.splitter.as_ref().is_some_and(|it| it.weighs_failures())
    }

    /// `failures` counts, by kernel variable, those of its constraints.
    #[inline]
    pub fn select(&mut self, store: &mut Store, failures: &[f32]) -> Option<IntVar> {
        let start = store.cell(self.first_open) as usize;
        let first = start + self.vars[start..].iter().take_while(|x| x.is_fixed(store)).count();
        if first > start {
            store.set_cell(self.first_open, first as i64);
        }
        self.vars.get(first)?;
        if self.var_choice != VarChoice::InputOrder {
            store.work += (self.vars.len() - first) as u64 / 4;
        }
        let store = &*store;
        if let Some(sets) = &mut self.sets {
            return sets.select(store, first, failures);
        }
        let chosen = match self.var_choice {
            VarChoice::InputOrder => first,
            VarChoice::FirstFail => self.least(store, first, Some(2), |_, x| x.size(store)),
            VarChoice::AntiFirstFail => self.least(store, first, None, |_, x| !x.size(store)),
            VarChoice::Smallest => self.least(store, first, None, |_, x| x.min(store)),
            VarChoice::Largest => self.least(store, first, None, |_, x| -x.max(store)),
            VarChoice::Occurrence => self.least(store, first, None, |i, _| !self.degrees[i]),
            VarChoice::MostConstrained => {
                self.least(store, first, None, |i, x| (x.size(store), !self.degrees[i]))
            }
            VarChoice::MaxRegret => self.least(store, first, None, |_, x| {
                let min = x.min(store);
                !x.next_value(store, min + 1).map_or(0, |next| next.abs_diff(min))
            }),
            VarChoice::DomWDeg => self.least(store, first, None, |i, x| {
                x.size(store) as f32 / (self.degrees[i].max(1) as f32 + failures[x.var().index()])
            }),
            VarChoice::Impact => self.by_impact(store, first),
        };
        Some(self.vars[chosen])
    }

    /// The first open variable with the least key. No key is below `floor`.
    #[inline]
    fn least<K: PartialOrd>(
        &self,
        store: &Store,
        first: usize,
        floor: Option<K>,
        key: impl Fn(usize, IntVar) -> K,
    ) -> usize {
        let mut best = (first, key(first, self.vars[first]));
        for (i, &x) in self.vars.iter().enumerate().skip(first + 1) {
            if floor.as_ref() == Some(&best.1) {
                break;
            }
            if !x.is_fixed(store) {
                let key = key(i, x);
                if key < best.1 {
                    best = (i, key);
                }
            }
        }
        best.0
    }

    fn by_impact(&mut self, store: &Store, first: usize) -> usize {
        let space: f64 = self.vars[first..].iter().map(|x| log2(x.size(store))).sum();
        self.measure(space);
        let chosen = self.least(store, first, None, |i, _| self.impacts[i]);
        self.measuring = Some((chosen, space));
        chosen
    }

    fn measure(&mut self, space: f64) {
        if let Some((i, before)) = self.measuring.take() {
            self.impacts[i] += ((space - before).min(0.0) - self.impacts[i]) / 4.0;
        }
    }

    /// A failure leaves nothing of the search space.
    pub fn note_failure(&mut self) {
        self.measure(0.0);
    }

    /// The sides of `x` whose minima its value choice depends on.
    #[inline]
    pub fn ends_read(&self, x: IntVar) -> impl Iterator<Item = Signed> {
        let lower = (self.value_choice != ValueChoice::Max).then_some(x.signed());
        lower.into_iter().chain((self.value_choice != ValueChoice::Min).then_some(-x.signed()))
    }

    /// The decision on an open variable.
    #[inline]
    pub fn split(&self, x: IntVar, store: &Store, rng: &mut Rng) -> Atom {
        let bounds = x.bounds(store);
        let middle = bounds.min + (bounds.width() / 2) as i64;
        let median = || nth_value(x, store, (x.size(store) - 1) / 2);
        match self.value_choice {
            ValueChoice::Min => x.at_most(bounds.min),
            ValueChoice::Max => x.at_least(bounds.max),
            ValueChoice::Middle => {
                let below = (-x).next_value(store, -middle).map_or(bounds.min, |value| -value);
                let above = x.next_value(store, middle + 1).unwrap_or(bounds.max);
                x.equals(if below.abs_diff(bounds.min) >= bounds.max.abs_diff(above) { below } else { above })
            }
            ValueChoice::Median => x.equals(median()),
            ValueChoice::Random => x.equals(nth_value(x, store, rng.u64(..x.size(store)))),
            ValueChoice::Split => x.at_most(middle),
            ValueChoice::SplitRandom => x.at_most(middle).is(rng.bool()),
            ValueChoice::ReverseSplit => x.at_least(middle + 1),
            ValueChoice::Interval => {
                x.at_most(x.next_hole(store, bounds.min).map_or(middle, |hole| hole - 1))
            }
            ValueChoice::OutMin => x.at_least(bounds.min + 1),
            ValueChoice::OutMax => x.at_most(bounds.max - 1),
            ValueChoice::OutMedian => x.differs(median()),
            ValueChoice::OutRandom => x.differs(nth_value(x, store, rng.u64(..x.size(store)))),
        }
    }
}

/// Exact at powers of two and linear between them, which is the same on every platform.
pub fn log2(size: u64) -> f64 {
    let power = size.ilog2();
    f64::from(power) + (size as f64 / (1u64 << power) as f64 - 1.0)
}

/// The value with `n` others below it.
fn nth_value(x: IntVar, store: &Store, mut n: u64) -> i64 {
    let mut from = x.min(store);
    while let Some(hole) = x.next_hole(store, from).filter(|hole| hole.abs_diff(from) <= n) {
        n -= hole.abs_diff(from);
        from = x.next_value(store, hole).unwrap_or(hole);
    }
    from.saturating_add_unsigned(n)
}

//! Random arguments for a constraint, in every shape that a model can give them.
//!
//! An argument may be a constant, a variable used before, an alias `±x + c`, or a Boolean that names an
//! atom. Ask for domains freely: they are cut down afterwards until brute force is quick.

use std::ops::{RangeBounds, RangeInclusive};

use fastrand::Rng;

use crate::model::{
    Comparison, Constraint, Control, Global, IntSet, LIMIT, Model, Output, OutputItems, Relation, SetId,
    SetVariable, VarId, Variable,
};

/// The values of [`Generator::int`].
const SMALL: RangeInclusive<i64> = -4..=5;
/// A domain drawn from a longer range has only a few of its values.
const LONGEST_DENSE: u64 = 24;

/// Which shapes arguments may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shapes {
    Any,
    /// Each is a constant or a variable of its own.
    Distinct,
    /// Likewise, and without holes.
    Intervals,
}

pub struct Generator {
    pub rng: Rng,
    pub model: Model,
    /// The product of the domain sizes is cut down to this. A case may change it.
    pub space: u64,
    shapes: Shapes,
    /// The integer arguments so far.
    ints: Vec<VarId>,
    bools: Vec<VarId>,
    /// The variables that no side constraint determines.
    independent: Vec<VarId>,
    /// What is not printed.
    hidden: (Vec<VarId>, Vec<SetId>),
}

impl From<Relation> for Constraint {
    fn from(relation: Relation) -> Self {
        Self::new(relation, "generated")
    }
}

impl<T: Global> From<T> for Constraint {
    fn from(global: T) -> Self {
        Relation::from(global).into()
    }
}

/// Plain random choices.
impl Generator {
    pub fn value(&mut self, range: impl RangeBounds<i64>) -> i64 {
        self.rng.i64(range)
    }

    pub fn size(&mut self, range: impl RangeBounds<usize>) -> usize {
        self.rng.usize(range)
    }

    pub fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.size(..items.len())].clone()
    }

    /// Some number of `lengths` items.
    pub fn several<T, C: FromIterator<T>>(
        &mut self,
        lengths: impl RangeBounds<usize>,
        mut item: impl FnMut(&mut Self) -> T,
    ) -> C {
        (0..self.size(lengths)).map(|_| item(self)).collect()
    }

    /// Some values of the range, and at least one.
    pub fn domain(&mut self, range: RangeInclusive<i64>) -> IntSet {
        let (mut min, mut max) = range.clone().into_inner();
        if max.abs_diff(min) >= LONGEST_DENSE {
            let starts: Vec<i64> = self.several(1..=3, |g| g.value(range.clone()));
            let runs = if self.shapes == Shapes::Intervals { &starts[..1] } else { &starts };
            return IntSet::from_ranges(runs.iter().map(|&from| (from, max.min(from + self.value(0..4)))));
        }
        if self.one_in(2) {
            let (a, b) = (self.value(range.clone()), self.value(range));
            (min, max) = (a.min(b), a.max(b));
        }
        if self.shapes == Shapes::Intervals || self.one_in(2) {
            return IntSet::range(min, max);
        }
        let kept = self.value(min..=max);
        (min..=max).filter(|&value| value == kept || !self.one_in(3)).collect()
    }
}

/// Arguments.
impl Generator {
    /// An integer with small values of either sign.
    pub fn int(&mut self) -> VarId {
        self.int_in(SMALL)
    }

    /// An integer whose values all lie in the range.
    pub fn int_in(&mut self, range: RangeInclusive<i64>) -> VarId {
        let x = match self.shape(12) {
            0 => {
                let value = self.value(range);
                return self.constant(value);
            }
            1 => self.earlier_within(&range),
            2 => self.earlier_within(&(-LIMIT..=LIMIT)).and_then(|x| self.alias_within(x, &range)),
            3 if range.contains(&0) && range.contains(&1) && self.one_in(2) => Some(self.bool()),
            _ => None,
        };
        let x = x.unwrap_or_else(|| {
            let domain = self.domain(range);
            self.int_over(domain)
        });
        self.ints.push(x);
        x
    }

    /// An integer of its own with these values, which the kernel may see as `±x + c`.
    pub fn int_over(&mut self, domain: IntSet) -> VarId {
        let is_moderate = domain.bounds().is_some_and(|(min, max)| max.max(-min) < LIMIT - 8);
        if self.shape(5) != 1 || !is_moderate {
            return self.fresh(domain);
        }
        let (sign, offset) = (self.pick(&[1, -1]), self.value(-3..=3));
        let root = self.fresh(image(&domain, sign, -sign * offset));
        self.alias(root, sign, offset)
    }

    pub fn ints<C: FromIterator<VarId>>(&mut self, lengths: impl RangeBounds<usize>) -> C {
        self.several(lengths, Self::int)
    }

    pub fn ints_in<C: FromIterator<VarId>>(
        &mut self,
        lengths: impl RangeBounds<usize>,
        range: RangeInclusive<i64>,
    ) -> C {
        self.several(lengths, |g| g.int_in(range.clone()))
    }

    pub fn bool(&mut self) -> VarId {
        let b = match self.shape(12) {
            0 => {
                let value = self.value(0..=1);
                return self.constant(value);
            }
            1 if !self.bools.is_empty() => self.pick(&self.bools.clone()),
            2 if !self.bools.is_empty() => {
                let other = self.pick(&self.bools.clone());
                self.alias(other, -1, 1)
            }
            3 | 4 => self.named_atom(),
            _ => self.fresh(IntSet::range(0, 1)),
        };
        self.bools.push(b);
        b
    }

    pub fn bools<C: FromIterator<VarId>>(&mut self, lengths: impl RangeBounds<usize>) -> C {
        self.several(lengths, Self::bool)
    }

    pub fn constant(&mut self, value: i64) -> VarId {
        self.model.constant(value)
    }

    /// A new variable and nothing else.
    pub fn fresh(&mut self, domain: IntSet) -> VarId {
        let x = self.variable(domain);
        self.independent.push(x);
        x
    }

    /// Adds a side constraint. Each one hides some faults in the explanations of the others.
    pub fn post(&mut self, constraint: impl Into<Constraint>) {
        self.model.constraints.push(constraint.into());
    }

    /// One of `count` shapes: 0 is a constant, and the last is a plain variable.
    fn shape(&mut self, count: u32) -> u32 {
        let shape = self.rng.u32(..count);
        if shape == 0 || self.shapes == Shapes::Any { shape } else { count - 1 }
    }

    fn variable(&mut self, domain: IntSet) -> VarId {
        let name = format!("v{}", self.model.variables.len()).into();
        let introduced = self.one_in(4);
        self.model.add_variable(Variable { name, domain, unbounded: false, introduced })
    }

    fn earlier_within(&mut self, range: &RangeInclusive<i64>) -> Option<VarId> {
        let fits = |x: &VarId| self.model[*x].domain.iter().all(|value| range.contains(&value));
        let candidates: Vec<VarId> = self.ints.iter().copied().filter(fits).collect();
        self.rng.choice(candidates)
    }

    fn alias_within(&mut self, x: VarId, range: &RangeInclusive<i64>) -> Option<VarId> {
        let (sign, offset) = (self.pick(&[1, -1]), self.value(-2..=2));
        let fits = self.model[x].domain.iter().all(|value| range.contains(&(sign * value + offset)));
        fits.then(|| self.alias(x, sign, offset))
    }

    /// `sign · x + offset`.
    fn alias(&mut self, x: VarId, sign: i64, offset: i64) -> VarId {
        let alias = self.variable(image(&self.model[x].domain, sign, offset));
        let terms = [(1, alias), (-sign, x)].into();
        self.post(Relation::Linear { terms, comparison: Comparison::Eq, rhs: offset });
        alias
    }

    /// A Boolean that is true when an integer compares in some way with a constant.
    fn named_atom(&mut self) -> VarId {
        let earlier = self.earlier_within(&(-LIMIT..=LIMIT)).filter(|_| self.one_in(2));
        let x = earlier.unwrap_or_else(|| self.fresh(IntSet::range(-1, 2)));
        self.ints.push(x);
        let values: Vec<i64> = self.model[x].domain.iter().collect();
        let (sign, value) = (self.pick(&[1, -1]), self.pick(&values));
        let comparison = self.pick(&[Comparison::Eq, Comparison::Ne, Comparison::Le]);
        let b = self.variable(IntSet::range(0, 1));
        let relation = Relation::Linear { terms: [(sign, x)].into(), comparison, rhs: sign * value };
        self.post(Constraint { control: Control::Iff(b), ..relation.into() });
        b
    }
}

/// Sets. Their universes are not cut down afterwards.
impl Generator {
    /// A set with at most so many open elements, all within -1..=3.
    pub fn set(&mut self, most: u64) -> SetId {
        let earlier = self.model.set_ids().filter(|set| !self.hidden.1.contains(set)).collect::<Vec<_>>();
        match self.shape(8) {
            0 => self.constant_set(),
            1 if !earlier.is_empty() => self.pick(&earlier),
            _ => {
                let universe = if self.one_in(2) { IntSet::range(0, 3) } else { self.domain(-1..=3) };
                self.set_over(universe.iter().take(most as usize).collect())
            }
        }
    }

    pub fn constant_set(&mut self) -> SetId {
        let value =
            (-1..=3).filter(|&element| self.one_in(if (0..=2).contains(&element) { 2 } else { 8 })).collect();
        self.model.constant_set(&value)
    }

    /// A new set variable and nothing else.
    pub fn set_over(&mut self, universe: IntSet) -> SetId {
        self.space = (self.space >> (universe.len() / 2)).max(16);
        let name = format!("s{}", self.model.sets.len()).into();
        self.model.add_set(SetVariable { name, required: IntSet::default(), universe })
    }

    /// Keeps a variable out of the output. The printed ones must determine it.
    pub fn hide(&mut self, x: VarId) {
        self.hidden.0.push(x);
    }

    pub fn hide_set(&mut self, set: SetId) {
        self.hidden.1.push(set);
    }
}

/// Starting and finishing an instance.
impl Generator {
    pub(super) fn new(mut rng: Rng, shapes: Shapes) -> Self {
        let space = 1 << rng.u32(6..=10);
        let (ints, bools, independent, hidden) = Default::default();
        Self { rng, model: Model::default(), space, shapes, ints, bools, independent, hidden }
    }

    /// The model, small enough to enumerate, with every variable printed that is not hidden.
    pub(super) fn finish(mut self) -> Model {
        while self.assignments() > self.space {
            // The larger of two, so that domains end up of mixed sizes.
            let candidates = [(); 2].map(|()| self.independent[self.rng.usize(..self.independent.len())]);
            let x = candidates[usize::from(self.size_of(candidates[0]) < self.size_of(candidates[1]))];
            self.drop_value(x);
        }
        let ints: Vec<_> = self.model.var_ids().filter(|x| !self.hidden.0.contains(x)).collect();
        let sets: Vec<_> = self.model.set_ids().filter(|set| !self.hidden.1.contains(set)).collect();
        for (len, items) in [(ints.len(), OutputItems::Ints(ints)), (sets.len(), OutputItems::Sets(sets))] {
            self.model.outputs.push(Output { name: "all".into(), dimensions: vec![(1, len as i64)], items });
        }
        self.model
    }

    fn size_of(&self, x: VarId) -> u64 {
        self.model[x].domain.len()
    }

    fn assignments(&self) -> u64 {
        self.independent.iter().fold(1, |product, &x| product.saturating_mul(self.size_of(x)))
    }

    fn drop_value(&mut self, x: VarId) {
        let mut values: Vec<i64> = self.model[x].domain.iter().collect();
        if values.len() > 1 {
            let at_end = self.shapes == Shapes::Intervals || !self.one_in(3);
            values.remove(if at_end { self.pick(&[0, values.len() - 1]) } else { self.size(..values.len()) });
            self.model.variables[x.index()].domain = values.into_iter().collect();
        }
    }
}

fn image(domain: &IntSet, sign: i64, offset: i64) -> IntSet {
    domain.iter().map(|value| sign * value + offset).collect()
}

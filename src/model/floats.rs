//! Float variables, the constraints on them, and the tolerances within which those hold.
//!
//! No number here is NaN, and only the ends of a [`FloatSet`] may be infinite.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Control, Model, Relation, VarId};

/// A constraint may be off by this much, times the magnitude of its terms if that exceeds 1.
pub const FEASIBILITY_TOLERANCE: f64 = 1e-9;

/// How much better than `best` the next value of a float objective has to be.
pub fn optimality_gap(best: f64) -> f64 {
    (1e-6 * best.abs()).max(1e-8)
}

/// A float variable of a [`Model`]. A constant in a variable's place is one with one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FloatId(pub u32);

impl FloatId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub struct FloatVariable {
    /// Empty for a constant.
    pub name: Box<str>,
    pub domain: FloatSet,
    /// Made by the flattener, not by the modeller.
    pub introduced: bool,
}

/// Closed ranges, sorted and apart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FloatSet(Vec<(f64, f64)>);

impl FloatSet {
    pub fn all() -> Self {
        Self::range(f64::NEG_INFINITY, f64::INFINITY)
    }

    pub fn range(min: f64, max: f64) -> Self {
        Self::from_ranges(vec![(min, max)])
    }

    pub fn from_ranges(mut ranges: Vec<(f64, f64)>) -> Self {
        ranges.retain(|&(min, max)| min <= max && min < f64::INFINITY && max > f64::NEG_INFINITY);
        ranges.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    pub fn ranges(&self) -> &[(f64, f64)] {
        &self.0
    }

    /// None if the set is empty.
    pub fn bounds(&self) -> Option<(f64, f64)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    /// The only member, if there is just one.
    pub fn value(&self) -> Option<f64> {
        self.bounds().filter(|(min, max)| min == max).map(|(min, _)| min)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let overlaps = self.0.iter().flat_map(|&(min, max)| {
            let later = &other.0[other.0.partition_point(|range| range.1 < min)..];
            later.iter().take_while(move |range| range.0 <= max).map(move |r| (r.0.max(min), r.1.min(max)))
        });
        Self(overlaps.collect())
    }
}

/// The value of a float variable, ordered so that solutions can be compared.
#[derive(Clone, Copy, Debug)]
pub struct Real(pub f64);

impl Ord for Real {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Real {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatComparison {
    Eq,
    Ne,
    Le,
    Lt,
}

/// Only `Linear` and `Member` are ever under the control of a Boolean.
#[derive(Clone, Debug)]
pub enum FloatRelation {
    /// `Σ coefficient · variable ⋈ rhs`. A variable may occur twice, and a coefficient may be 0.
    Linear {
        terms: Box<[(f64, FloatId)]>,
        comparison: FloatComparison,
        rhs: f64,
    },
    Member(FloatId, FloatSet),
    /// `int2float`.
    OfInt(VarId, FloatId),
    Rounded(Rounding, FloatId, VarId),
    /// The function is defined on the arguments, and `result` is its value.
    Equals {
        function: FloatFunction,
        args: Box<[FloatId]>,
        result: FloatId,
    },
    /// `result = array[index - first]`.
    Element {
        index: VarId,
        first: i64,
        array: Arc<[FloatId]>,
        result: FloatId,
    },
    /// The integer is the [ordinal](crate::ordinal) of the float. A float objective is optimised as
    /// that integer, which occurs nowhere else.
    Ordinal(FloatId, VarId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Floor,
    Ceil,
    /// A half goes away from zero.
    Nearest,
}

/// `Times`, `Div` and `Pow` take two arguments, `Min` and `Max` at least one, and the others one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatFunction {
    Times,
    Div,
    Pow,
    Min,
    Max,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Log2,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

impl Model {
    /// By float: whether its domain or its definition shows that it takes whole values only.
    pub fn whole_floats(&self) -> Vec<bool> {
        let is_listed = |&(min, max): &(f64, f64)| min == max && min.fract() == 0.0;
        let mut whole: Vec<bool> =
            self.floats.iter().map(|x| x.domain.ranges().iter().all(is_listed)).collect();
        let in_force = self.constraints.iter().filter(|constraint| constraint.control == Control::Always);
        let mut relations: Vec<&FloatRelation> = in_force
            .filter_map(|constraint| match &constraint.relation {
                Relation::Float(relation) => Some(relation),
                _ => None,
            })
            .collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for relation in &relations {
                if let Some(x) = relation.whole_result(&whole) {
                    has_changed |= !std::mem::replace(&mut whole[x.index()], true);
                }
            }
            relations.reverse();
        }
        whole
    }
}

impl FloatRelation {
    /// A variable that is whole because the others are.
    fn whole_result(&self, whole: &[bool]) -> Option<FloatId> {
        use FloatFunction::*;
        let are_whole = |vars: &[FloatId]| vars.iter().all(|x| whole[x.index()]);
        match *self {
            Self::OfInt(_, x) => Some(x),
            Self::Equals { function: Times | Min | Max | Abs, ref args, result } => {
                are_whole(args).then_some(result)
            }
            Self::Element { ref array, result, .. } => are_whole(array).then_some(result),
            Self::Linear { ref terms, comparison: FloatComparison::Eq, rhs } => {
                let mut open = terms.iter().filter(|&&(a, x)| a.fract() != 0.0 || !whole[x.index()]);
                let &(a, x) = open.next()?;
                (a.abs() == 1.0 && rhs.fract() == 0.0 && open.next().is_none()).then_some(x)
            }
            _ => None,
        }
    }

    /// Visits each float variable once for each place that it has.
    pub fn for_each_float(&self, visit: &mut impl FnMut(FloatId)) {
        match *self {
            Self::Linear { ref terms, .. } => terms.iter().for_each(|term| visit(term.1)),
            Self::Member(x, _) | Self::OfInt(_, x) | Self::Rounded(_, x, _) | Self::Ordinal(x, _) => visit(x),
            Self::Equals { ref args, result, .. } => args.iter().copied().chain([result]).for_each(visit),
            Self::Element { ref array, result, .. } => array.iter().copied().chain([result]).for_each(visit),
        }
    }

    /// Visits the integer variables.
    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        match *self {
            Self::OfInt(x, _) | Self::Rounded(_, _, x) | Self::Ordinal(_, x) => visit(x),
            Self::Element { index, .. } => visit(index),
            Self::Linear { .. } | Self::Member(..) | Self::Equals { .. } => {}
        }
    }
}

//! Set variables, and the constraints on them.

use std::sync::Arc;

use super::{IntSet, VarId};

/// A set variable of a [`super::Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SetId(pub u32);

impl SetId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Its values are the sets between `required` and `universe`, of which there may be none.
#[derive(Clone, Debug)]
pub struct SetVariable {
    /// Empty for a constant.
    pub name: Box<str>,
    pub required: IntSet,
    /// Has few enough elements besides the required ones that each can be a variable.
    pub universe: IntSet,
}

impl SetVariable {
    pub fn is_constant(&self) -> bool {
        self.required == self.universe
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOperator {
    Intersection,
    Union,
    Difference,
    SymmetricDifference,
}

#[derive(Clone, Debug)]
pub enum SetRelation {
    Contains(SetId, VarId),
    Cardinality(SetId, VarId),
    Subset(SetId, SetId),
    Equal(SetId, SetId),
    Unequal(SetId, SetId),
    /// `x ≤ y`, or `x < y`, in the lexicographic order of their sorted lists of elements.
    Before {
        x: SetId,
        y: SetId,
        strict: bool,
    },
    /// The third set is the result.
    Operation(SetOperator, [SetId; 3]),
    /// `array[index - first] = result`, which is false outside the array.
    Element {
        index: VarId,
        first: i64,
        array: Arc<[SetId]>,
        result: SetId,
    },
    /// No element is in two of the sets.
    Disjoint(Arc<[SetId]>),
    /// The sets are disjoint, and together make up the last one.
    Partition(Arc<[SetId]>, SetId),
    /// `total` adds up the weights of the `(element, weight)` pairs whose element is in the set.
    Sum {
        weights: Box<[(i64, i64)]>,
        set: SetId,
        total: VarId,
    },
    /// Each integer is the index of a set, and each set holds just the indices of the integers that point
    /// to it. The two arrays are indexed from `first_int` and `first_set`.
    Channel {
        ints: Box<[VarId]>,
        first_int: i64,
        sets: Arc<[SetId]>,
        first_set: i64,
    },
    /// Each Boolean tells whether its index, counted from `first`, is in the set.
    Link {
        set: SetId,
        first: i64,
        bools: Box<[VarId]>,
    },
}

impl SetRelation {
    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        match self {
            Self::Contains(_, x)
            | Self::Cardinality(_, x)
            | Self::Element { index: x, .. }
            | Self::Sum { total: x, .. } => visit(*x),
            Self::Channel { ints: vars, .. } | Self::Link { bools: vars, .. } => {
                vars.iter().copied().for_each(visit);
            }
            Self::Subset(..)
            | Self::Equal(..)
            | Self::Unequal(..)
            | Self::Before { .. }
            | Self::Operation(..)
            | Self::Disjoint(_)
            | Self::Partition(..) => {}
        }
    }

    /// Visits each set once for each place that it has.
    pub fn for_each_set(&self, visit: &mut impl FnMut(SetId)) {
        match *self {
            Self::Contains(set, _)
            | Self::Cardinality(set, _)
            | Self::Sum { set, .. }
            | Self::Link { set, .. } => {
                visit(set);
            }
            Self::Subset(x, y) | Self::Equal(x, y) | Self::Unequal(x, y) | Self::Before { x, y, .. } => {
                [x, y].into_iter().for_each(visit);
            }
            Self::Operation(_, sets) => sets.into_iter().for_each(visit),
            Self::Element { array: ref sets, result: last, .. } | Self::Partition(ref sets, last) => {
                sets.iter().copied().chain([last]).for_each(visit);
            }
            Self::Disjoint(ref sets) | Self::Channel { ref sets, .. } => sets.iter().copied().for_each(visit),
        }
    }
}

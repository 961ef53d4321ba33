//! An assignment of a whole model, which need not satisfy it: `check` decides that.

use super::{FloatId, IntSet, Real, SetId, VarId};

/// A value for every variable of a model.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Solution {
    pub ints: Vec<i64>,
    pub sets: Vec<IntSet>,
    pub floats: Vec<Real>,
}

impl std::ops::Index<FloatId> for Solution {
    type Output = f64;

    fn index(&self, id: FloatId) -> &f64 {
        &self.floats[id.index()].0
    }
}

impl std::ops::Index<SetId> for Solution {
    type Output = IntSet;

    fn index(&self, id: SetId) -> &IntSet {
        &self.sets[id.index()]
    }
}

impl std::ops::Index<VarId> for Solution {
    type Output = i64;

    fn index(&self, id: VarId) -> &i64 {
        &self.ints[id.index()]
    }
}

/// Values for the integer, Boolean and set variables that are printed.
#[derive(Clone, Debug, Default)]
pub struct Printed {
    pub ints: Vec<(VarId, i64)>,
    pub sets: Vec<(SetId, IntSet)>,
}

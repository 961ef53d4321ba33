//! Values for some of a model's variables, and the atoms that impose them on a kernel.

use std::collections::BTreeMap;

use crate::floats::FloatVar;
use crate::kernel::Atom;
use crate::model::{FloatId, Real, VarId};
use crate::views::IntVar;

/// A solution meets its constraints only up to rounding, so a float is held within this share of its magnitude.
const LEEWAY: f64 = 1e-11;

#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    Int(VarId, i64),
    Float(FloatId, Real),
}

impl Setting {
    pub fn atoms(self, int: impl Fn(VarId) -> IntVar, float: impl Fn(FloatId) -> FloatVar) -> Vec<Atom> {
        match self {
            Self::Int(x, value) => vec![int(x).equals(value)],
            Self::Float(x, Real(value)) => {
                let leeway = LEEWAY * value.abs();
                vec![float(x).at_least(value - leeway), float(x).at_most(value + leeway)]
            }
        }
    }
}

/// The values that the arguments of `last_val` last had.
#[derive(Default)]
pub struct LastValues {
    pub ints: BTreeMap<VarId, i64>,
    pub floats: BTreeMap<FloatId, Real>,
}

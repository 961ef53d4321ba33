//! Box views: expressions that propagators use as if they were variables (Correia 2010, ch. 8).
//!
//! A view computes its bounds from its operands, and passes an update on to them. Two things must hold.
//! Bounds only narrow as domains do, and are exact when all variables are fixed. And whatever `set_min(v)`
//! prunes, assuming the opposite gives `max < v` (likewise for `set_max`): that is what lets a propagator
//! explain any inference through any view by explaining a failure.
//!
//! A view does not remember an update, so its bounds may be the same afterwards.

mod abs;
mod affine;
mod binary;
mod boolean;
mod bounds;
mod cached;
mod combine;
mod condition;
mod equality;
mod extremum;
mod int_var;
mod natural_product;
mod operators;
mod selection;
mod sum;

pub use abs::{Abs, Square};
pub use affine::{Neg, Scale};
pub use binary::{Binary, Operator};
pub use bounds::Bounds;
pub use cached::Cached;
pub use combine::{Affine, Dynamic, Either};
pub use condition::{Equals, NonPositive};
pub use equality::{are_apart, equate, explain_apart};
pub use extremum::{Max, MaxOf};
pub use int_var::IntVar;
pub use natural_product::NaturalProduct;
pub use operators::{Div, Mod, Pow, Times};
pub use selection::{IfThenElse, Select};
pub use sum::{Add, SumOf, explain_gap, explain_sum};

use crate::kernel::{Explanation, Inequality, Signed, State, Store, Subscriptions, Update};

/// Which bounds of a view a propagator wants to hear of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Min,
    Max,
    Both,
}

impl std::ops::Neg for Side {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Self::Min => Self::Max,
            Self::Max => Self::Min,
            Self::Both => Self::Both,
        }
    }
}

pub trait View {
    fn bounds(&self, state: &impl State) -> Bounds;

    #[inline]
    fn min(&self, state: &impl State) -> i64 {
        self.bounds(state).min
    }

    #[inline]
    fn max(&self, state: &impl State) -> i64 {
        self.bounds(state).max
    }

    fn set_min(&self, store: &mut Store, min: i64) -> Update;

    fn set_max(&self, store: &mut Store, max: i64) -> Update;

    /// Adds atoms that imply `self ≥ min`, which holds.
    fn explain_min(&self, why: &mut Explanation, min: i64);

    /// Adds atoms that imply `self ≤ max`, which holds.
    fn explain_max(&self, why: &mut Explanation, max: i64);

    fn watch(&self, on: &mut Subscriptions, side: Side);

    /// Adds to the left of `into` a linear expression that is at most `factor · self`, if one is known.
    fn linearize(&self, _store: &Store, _factor: i128, _into: &mut Inequality) -> Option<()> {
        None
    }

    /// `x` plus a constant, if that is an operand and never exceeds the view. A cycle may run through any
    /// such operand, and [`Self::linearize`] can choose only one.
    fn operand_below(&self, _x: Signed) -> Option<IntVar> {
        None
    }

    /// The variable that the view is, if it is one.
    fn as_var(&self) -> Option<IntVar> {
        None
    }
}

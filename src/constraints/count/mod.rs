//! `count` and `among`, and the tally of atoms on which all counting constraints rest.

mod check;
mod loads;
mod post;
mod rows;
mod tally;
#[cfg(test)]
mod tests;
mod violation;

pub use check::Totals;
pub use loads::{load_of, loads, overload, require_capacity, unweighted};
pub use post::narrow_sum;

use super::{Predicate, Signature, arguments};
use crate::model::{Global, IntSet, VarId};

arguments! {
    /// `count` of the variables equal `value`.
    pub struct Count {
        pub vars: Box<[VarId]> as unordered + by_value,
        pub value: VarId as by_value,
        pub count: VarId as result,
    }
}

arguments! {
    /// `count` of the variables are in `values`.
    pub struct Among {
        pub vars: Box<[VarId]> as unordered + by_value,
        pub values: IntSet,
        pub count: VarId as result,
    }
}

pub const SIGNATURES: &[&dyn Signature] =
    &[&Predicate::<Count>::new("oriel_count"), &Predicate::<Among>::new("oriel_among")];

impl Global for Count {}

impl Global for Among {}

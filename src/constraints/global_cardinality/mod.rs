//! `global_cardinality`: how often each of some values is taken.

mod check;
mod flow;
mod post;
mod rows;
#[cfg(test)]
mod tests;
mod violation;

use super::{Predicate, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// Each value is taken as often as its count says. A value may be listed twice.
    pub struct GlobalCardinality {
        pub vars: Box<[VarId]> as unordered + by_value,
        pub counts: Box<[(i64, VarId)]>,
    }
}

arguments! {
    /// Each value is taken a number of times between its limits. A value may be listed twice.
    pub struct GlobalCardinalityLowUp {
        pub vars: Box<[VarId]> as unordered + by_value,
        pub limits: Box<[(i64, (i64, i64))]>,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<GlobalCardinality>::new("oriel_global_cardinality"),
    &Predicate::<GlobalCardinalityLowUp>::new("oriel_global_cardinality_low_up"),
];

impl Global for GlobalCardinality {}

impl Global for GlobalCardinalityLowUp {}

//! `nvalue`: the number of different values.

mod check;
mod distinct_values;
mod post;
mod rows;
#[cfg(test)]
mod tests;
mod violation;

use super::{Predicate, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// The variables take `count` different values.
    pub struct NValue {
        pub vars: Box<[VarId]> as unordered + by_value,
        pub count: VarId as result,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[&Predicate::<NValue>::new("oriel_nvalue")];

impl Global for NValue {}

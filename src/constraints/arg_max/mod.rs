//! `arg_max` and `arg_min`.

mod check;
mod post;
mod propagator;
#[cfg(test)]
mod tests;
mod violation;

use super::{Predicate, Relax, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// `index` is the earliest position of the greatest value, or of the least.
    pub struct ArgMax {
        pub array: Box<[VarId]>,
        /// The first index of the array.
        pub first: i64,
        pub index: VarId as by_value,
        pub greatest: bool,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<ArgMax>::new("oriel_int_arg_max").with(|arg| arg.greatest = true),
    &Predicate::<ArgMax>::new("oriel_int_arg_min"),
    &Predicate::<ArgMax>::new("oriel_bool_arg_max").of_booleans().with(|arg| arg.greatest = true),
    &Predicate::<ArgMax>::new("oriel_bool_arg_min").of_booleans(),
];

impl Global for ArgMax {}

impl Relax for ArgMax {}

//! `increasing`: a sorted sequence.

mod check;
mod post;
#[cfg(test)]
mod tests;
mod violation;

use super::{Predicate, Relax, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// No variable exceeds the next.
    pub struct Increasing {
        pub vars: Box<[VarId]>,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<Increasing>::new("oriel_int_increasing"),
    &Predicate::<Increasing>::new("oriel_bool_increasing").of_booleans(),
];

impl Global for Increasing {}

impl Relax for Increasing {}

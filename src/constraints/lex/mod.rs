//! `lex_less` and `lex_lesseq`.

mod check;
mod post;
mod propagator;
#[cfg(test)]
mod tests;
mod violation;

use super::{Predicate, Relax, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// `x ≤ y`, or if `strict`, `x < y`, in lexicographic order. A proper prefix comes first.
    pub struct Lex {
        pub x: Box<[VarId]>,
        pub y: Box<[VarId]>,
        pub strict: bool,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<Lex>::new("oriel_int_lex_less").reifiable().with(|lex| lex.strict = true),
    &Predicate::<Lex>::new("oriel_int_lex_lesseq").reifiable(),
    &Predicate::<Lex>::new("oriel_bool_lex_less").of_booleans().reifiable().with(|lex| lex.strict = true),
    &Predicate::<Lex>::new("oriel_bool_lex_lesseq").of_booleans().reifiable(),
];

impl Global for Lex {}

impl Relax for Lex {}

//! `value_precede`, `value_precede_chain` and `seq_precede_chain`, which break symmetries among values.

mod chain;
mod check;
mod post;
#[cfg(test)]
mod tests;
mod violation;

use super::{Predicate, Relax, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// Each of the values but the first occurs only after the one before it has.
    pub struct ValuePrecede {
        pub values: Box<[i64]>,
        pub vars: Box<[VarId]> as by_value,
    }
}

arguments! {
    /// Each value above 1 occurs only after the next lower one has.
    pub struct SeqPrecede {
        pub vars: Box<[VarId]>,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<ValuePrecede>::new("oriel_value_precede_chain"),
    &Predicate::<SeqPrecede>::new("oriel_seq_precede_chain"),
];

impl Global for ValuePrecede {}

impl Global for SeqPrecede {}

impl Relax for ValuePrecede {}

impl Relax for SeqPrecede {}

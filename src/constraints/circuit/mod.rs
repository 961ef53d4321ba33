//! `circuit` and `subcircuit`: successors that form one cycle.

mod check;
mod connected;
mod post;
mod rows;
mod subtours;
#[cfg(test)]
mod tests;
mod violation;

use super::{Predicate, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// The successors of the nodes form one cycle of at least two nodes, or there is no node.
    pub struct Circuit {
        pub next: Box<[VarId]> as by_value,
        /// The number of the first node.
        pub first: i64,
        /// Any node may instead be its own successor, as in `subcircuit`.
        pub optional: bool,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<Circuit>::new("oriel_circuit"),
    &Predicate::<Circuit>::new("oriel_subcircuit").with(|circuit| circuit.optional = true),
];

impl Global for Circuit {}

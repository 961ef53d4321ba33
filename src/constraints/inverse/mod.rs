//! `inverse`: two permutations that undo each other.

mod channel;
mod check;
mod post;
mod propagator;
mod rows;
#[cfg(test)]
mod tests;
mod violation;

pub use check::positions;

use super::{Predicate, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// `f[i] = j ↔ g[j] = i`. Every value is an index of the other array.
    pub struct Inverse {
        pub f: Box<[VarId]> as by_value,
        /// The first index of `f`.
        pub f_first: i64,
        pub g: Box<[VarId]> as by_value,
        pub g_first: i64,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[&Predicate::<Inverse>::new("oriel_inverse")];

impl Global for Inverse {}

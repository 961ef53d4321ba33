//! `sliding_sum`: limits on the sum of every window of a sequence.

mod check;
mod post;
mod prefix_graph;
mod propagator;
mod rows;
#[cfg(test)]
mod tests;
mod violation;

use super::{Predicate, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// Any `window` consecutive variables add up to at least `low` and at most `up`.
    pub struct SlidingSum {
        pub low: i64,
        pub up: i64,
        /// Not negative. One that is longer than the sequence demands nothing.
        pub window: i64,
        pub vars: Box<[VarId]>,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[&Predicate::<SlidingSum>::new("oriel_sliding_sum")];

impl Global for SlidingSum {
    fn validate(&self) -> Result<(), String> {
        if self.window < 0 { Err(format!("the window {} is negative", self.window)) } else { Ok(()) }
    }
}

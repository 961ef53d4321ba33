//! `span`: a task that covers optional tasks exactly.

mod check;
mod post;
mod propagator;
mod rows;
#[cfg(test)]
pub(super) mod tests;
mod violation;

use super::scheduling::Task;
use super::{Predicate, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// A task runs from the first start to the last end of the parts that are present.
    pub struct Span {
        /// Free if no part is present.
        pub start: VarId,
        /// 0 if no part is present.
        pub duration: VarId,
        /// 1 if some part is present, else 0.
        pub present: VarId,
        /// Their durations may be negative, as in MiniZinc's decomposition.
        pub parts: Box<[Task]>,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[&Predicate::<Span>::new("oriel_span").extended()];

impl Global for Span {}

//! `alternative`: a task that is done in one of several ways.

mod check;
mod post;
mod rows;
#[cfg(test)]
mod tests;
mod violation;

use super::scheduling::Task;
use super::{Predicate, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// At most one option is present, and a task has its start and its duration.
    pub struct Alternative {
        /// Free if no option is present.
        pub start: VarId,
        /// 0 if no option is present.
        pub duration: VarId,
        /// The number of options that are present.
        pub present: VarId,
        /// Their durations may be negative, as in MiniZinc's decomposition.
        pub options: Box<[Task]>,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[&Predicate::<Alternative>::new("oriel_alternative").extended()];

impl Global for Alternative {}

//! `disjunctive` and `disjunctive_strict`: tasks on one machine, some of which may be optional.

mod check;
mod post;
mod propagator;
mod rows;
#[cfg(test)]
mod tests;
mod theta_tree;
mod violation;

pub use propagator::DisjunctivePropagator;

use super::scheduling::Task;
use super::{Predicate, Signature, arguments};
use crate::model::Global;

arguments! {
    /// Of any two tasks, one ends before the other starts. Unless `strict`, a duration of 0 exempts a task.
    pub struct Disjunctive {
        pub tasks: Box<[Task]>,
        pub strict: bool,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<Disjunctive>::new("oriel_disjunctive"),
    &Predicate::<Disjunctive>::new("oriel_disjunctive_opt").extended(),
    &Predicate::<Disjunctive>::new("oriel_disjunctive_strict").with(|machine| machine.strict = true),
    &Predicate::<Disjunctive>::new("oriel_disjunctive_strict_opt")
        .extended()
        .with(|machine| machine.strict = true),
];

impl Global for Disjunctive {}

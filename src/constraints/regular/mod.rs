//! `regular`, `cost_regular` and `mdd`: words that an automaton or a decision diagram accepts.

mod automaton;
mod check;
mod diagram;
mod mdd;
mod path_cost;
mod post;
mod rows;
#[cfg(test)]
mod tests;
mod violation;

pub use automaton::{Automaton, AutomatonState, Transition};

use std::sync::Arc;

use super::{Predicate, Signature, arguments};
use super::{Reading, Sort, Source};
use crate::model::{Global, VarId};
use diagram::Diagram;

arguments! {
    /// The automaton accepts the word, and the weights of its transitions add up to `cost`.
    pub struct Regular {
        pub word: Box<[VarId]> as by_value,
        pub automaton: Arc<Automaton>,
        pub cost: Option<VarId>,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<Regular>::new("oriel_regular").reifiable(),
    &Predicate::<Regular>::new("oriel_cost_regular").extended(),
    &Predicate::<Regular>::new("oriel_mdd").reifiable().read_by(5, read_mdd),
];

impl Global for Regular {}

fn read_mdd(source: &mut dyn Source) -> Reading<Regular> {
    Ok(Regular {
        word: source.vars(Sort::Int, None)?,
        automaton: Automaton::read_diagram(source)?.into(),
        cost: None,
    })
}

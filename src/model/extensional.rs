//! Constraints that list their solutions: as tuples, or as the words of an automaton.

use std::sync::Arc;

use super::VarId;

#[derive(Clone, Debug)]
pub enum Extensional {
    /// The variables, at least one, equal a tuple. The tuples follow one another, and may repeat.
    Table { vars: Box<[VarId]>, tuples: Arc<[i64]> },
    /// The automaton accepts the word, and the weights of its transitions add up to `cost`.
    Accepts { word: Box<[VarId]>, automaton: Arc<Automaton>, cost: Option<VarId> },
}

/// Deterministic. A decision diagram is one whose states are its nodes.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub states: Vec<AutomatonState>,
    pub start: u32,
}

#[derive(Clone, Debug, Default)]
pub struct AutomatonState {
    /// Ascending, with no symbol twice.
    pub transitions: Vec<Transition>,
    pub accepts: bool,
}

/// Taken on any of the symbols `min..=max`.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    pub min: i64,
    pub max: i64,
    pub to: u32,
    pub weight: i64,
}

impl Extensional {
    /// The variables whose single values matter.
    pub fn by_value(&self) -> &[VarId] {
        let (Self::Table { vars, .. } | Self::Accepts { word: vars, .. }) = self;
        vars
    }

    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        let cost = if let Self::Accepts { cost, .. } = self { *cost } else { None };
        self.by_value().iter().copied().chain(cost).for_each(visit);
    }
}

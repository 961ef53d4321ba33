//! What a search is asked to do.

use std::sync::Arc;

use super::floats::FloatSearch;
use super::{Brancher, Costs, Exchange, Pool, Relaxing, Structure};
use crate::kernel::Atom;
use crate::model::Restarts;
use crate::views::IntVar;

/// What leads a free search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Heuristic {
    #[default]
    Auto,
    Activity,
    DomWdeg,
    Impact,
    LookAhead,
    LookAheadSc,
    LookAheadSmall,
    LookAheadScSmall,
    Probing,
    Lns,
    Cores,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// The branchers are followed.
    #[default]
    Fixed,
    Free(Heuristic),
    /// One pass over the tree, by the branchers or else by failure counts, that measures how far it is.
    Sweep,
}

/// One of several searches on a model.
#[derive(Clone, Default)]
pub struct Role {
    pub index: usize,
    /// The number of searches with the same kernel, this one included; 0 is the same as 1.
    pub peers: usize,
    pub exchange: Option<Arc<Exchange>>,
    /// The parts of the tree that nobody has yet, if the peers split it.
    pub pool: Option<Arc<Pool>>,
}

#[derive(Default)]
pub struct Plan {
    /// Without branchers, `Fixed` is `Free`.
    pub style: Style,
    pub branchers: Vec<Brancher>,
    /// The variables that tell solutions apart. They are fixed next after the branchers'.
    pub distinguishing: Vec<IntVar>,
    /// To be minimised.
    pub objective: Option<IntVar>,
    /// A sum that the objective is no less than.
    pub costs: Option<Costs>,
    pub structure: Structure,
    /// The last stage, if there are float variables.
    pub floats: Option<Box<FloatSearch>>,
    pub restarts: Option<Restarts>,
    pub warm_start: Vec<(IntVar, i64)>,
    /// Solutions must satisfy these. If none does, [`super::Search::core`] tells which are to blame. They need
    /// learning.
    pub assumptions: Vec<Atom>,
    /// Solutions that agree on the distinguishing variables need not be told apart, and others must be.
    pub enumerate: bool,
    /// The search may turn learning off.
    pub adaptive: bool,
    pub relaxing: Relaxing,
    pub seed: u64,
    pub role: Role,
}

//! What a search is asked to do, in terms of its kernel's variables.

use std::sync::Arc;

use super::objective::NextBetter;
use super::{Brancher, ClauseExchange, Costs, Splitter, Strategy, Structure, Subtrees};
use crate::consistency::Postponed;
use crate::kernel::{Signed, Var};
use crate::model::Restarts;
use crate::tuning::Tuning;
use crate::views::IntVar;

/// What leads a free search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Heuristic {
    /// A mix of all strategies.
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
    /// Local search alone. A tree search runs only on a model that this cannot take.
    Local,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// The branchers are followed.
    #[default]
    Fixed,
    Free(Heuristic),
    /// One pass over the tree, by the branchers or else by dom/wdeg, that estimates how far it has come.
    DepthFirst,
}

/// Which strategies get most of the work under [`Heuristic::Auto`]. Threads differ in this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Emphasis {
    /// For a search with no peers.
    #[default]
    Balanced,
    Annotation,
    /// Activity that leans towards the last values held, and so strays from the best solution.
    Recent,
    Cores,
    Neighbourhoods,
    Activity,
    /// The orders and earliest starts of tasks, or else failures.
    Tasks,
    /// Probing and look-ahead.
    Inference,
}

/// The start of a task on some resource.
#[derive(Clone)]
pub struct PlannedTask {
    pub start: IntVar,
    /// Those that say whether it is present on each resource, and for how long.
    pub modes: Vec<Var>,
}

/// A search's place among those whose kernels have the same variables.
#[derive(Clone, Default)]
pub struct Role {
    pub index: usize,
    /// The number of such searches, this one included; 0 is the same as 1.
    pub peers: usize,
    pub clauses: Arc<ClauseExchange>,
    /// The subtrees that nobody has yet, if the peers split one tree.
    pub subtrees: Option<Arc<Subtrees>>,
}

/// Variables that the kernel narrows but never fixes, and what finds their values.
pub struct Continuous<'a> {
    /// No brancher but a [`Splitter`] may branch on them.
    pub vars: Vec<Var>,
    /// Tells solutions apart, once the distinguishing variables are fixed.
    pub distinguishing: Option<Box<dyn Splitter>>,
    /// Only if the objective is one of them.
    pub next_better: Option<NextBetter>,
    /// Makes the moves once all other variables are fixed. It hears of the beginning of each round, and nothing else.
    pub strategy: Box<dyn Strategy + 'a>,
}

#[derive(Default)]
pub struct Plan<'a> {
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
    /// Only for a free search.
    pub tasks: Vec<PlannedTask>,
    pub emphasis: Emphasis,
    pub continuous: Option<Continuous<'a>>,
    /// Strategies from other modules, each with its base share in the mix of [`Heuristic::Auto`]. Outside that mix they
    /// lead no rounds, but may still [prepare](Strategy::prepare) the kernel.
    pub strategies: Vec<(Box<dyn Strategy + 'a>, f64)>,
    /// The first of those leads the first round of the mix. Its share is not 0.
    pub others_lead_first: bool,
    /// A free search decides these variables last.
    pub postponed: Vec<Postponed>,
    /// Those of the branchers' variables, or of their negations, that nothing in the model bounds from below.
    pub unbounded: Vec<Signed>,
    pub restarts: Option<Restarts>,
    pub warm_start: Vec<(IntVar, i64)>,
    /// Solutions that agree on the distinguishing variables need not be told apart, and others must be.
    pub enumerate: bool,
    /// The search may turn learning off.
    pub adaptive: bool,
    pub seed: u64,
    /// With this seed, a free search starts from random values and in a random order, and not as the model has them.
    pub shuffle: Option<u64>,
    pub role: Role,
    pub tuning: Tuning,
}

impl Plan<'_> {
    pub fn is_free(&self) -> bool {
        matches!(self.style, Style::Free(_))
    }
}

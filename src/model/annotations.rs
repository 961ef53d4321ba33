//! What the annotations of the solve item ask of the search.

use super::{FloatId, IntSet, SetId, VarId};

#[derive(Clone, Debug, Default)]
pub struct Annotations {
    /// In order: `seq_search` is flattened.
    pub branchings: Vec<Branching>,
    pub restarts: Option<Restarts>,
    /// Values to try first.
    pub warm_start: Vec<(VarId, i64)>,
    pub warm_sets: Vec<(SetId, IntSet)>,
    pub warm_floats: Vec<(FloatId, f64)>,
    pub neighbourhood: Option<Neighbourhood>,
}

/// `relax_and_reconstruct`: at a restart, each variable may keep its value from the best solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Neighbourhood {
    pub vars: Vec<VarId>,
    /// The chance that a variable keeps its value, at most 100.
    pub keep_percent: u8,
    /// Stands in for the best solution until there is one: a value for each variable, or empty.
    pub initial: Vec<i64>,
}

/// One `int_search`, `bool_search`, `set_search` or `float_search`: it has variables of one kind only.
#[derive(Clone, Debug)]
pub struct Branching {
    pub vars: Vec<VarId>,
    pub sets: Vec<SetId>,
    pub floats: Option<FloatScope>,
    pub var_choice: VarChoice,
    pub value_choice: ValueChoice,
}

#[derive(Clone, Debug)]
pub struct FloatScope {
    pub vars: Vec<FloatId>,
    /// A variable is split until it is no wider than this.
    pub precision: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarChoice {
    InputOrder,
    FirstFail,
    AntiFirstFail,
    Smallest,
    Largest,
    Occurrence,
    MostConstrained,
    MaxRegret,
    DomWDeg,
    Impact,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueChoice {
    /// `indomain_min`, and `indomain`.
    Min,
    Max,
    Middle,
    Median,
    Random,
    Split,
    SplitRandom,
    ReverseSplit,
    Interval,
    OutMin,
    OutMax,
    OutMedian,
    OutRandom,
}

/// The number of failures from one restart to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Restarts {
    Never,
    Constant(u64),
    Linear(u64),
    Luby(u64),
    Geometric { base: f64, scale: u64 },
}

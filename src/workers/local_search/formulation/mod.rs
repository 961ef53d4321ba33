//! Restates a model for local search: a few decisions, functions that give all other variables, and rows.
//!
//! | Step | Finds |
//! |---|---|
//! | [`structures`] | The constraints that moves keep |
//! | [`flows`] | Quantities that follow a route |
//! | [`definitions`] | The variables that are functions of others |
//! | [`derivation`] | Those that guarded equations set, or that constraints push one way only |
//! | [`order`] | An order in which to evaluate them, without the cycles that have none |
//! | [`emit`] | The graph |
//!
//! Whatever these find, an assignment that violates no row is a solution of the model.

mod bounds;
mod definitions;
mod dependencies;
mod derivation;
mod derived;
mod emit;
mod flows;
mod harm;
mod order;
mod roles;
mod structures;

pub use dependencies::{Computed, Dependencies};
pub use structures::Shape;

use super::objective::Objective;
use crate::analysis::Analysis;
use crate::invariants::{Graph, Network, Source, Value};
use crate::model::{IntSet, VarId};
use roles::Plan;

/// The plan lists each place of each variable, and many look-ups may share one long array.
const MOST_PLACES: u64 = 1 << 26;

/// How much is taken from the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// All that can be. That may leave out some solutions, and values may go round a cycle for ever.
    Derived,
    /// Only the variables that equal a function of others.
    Plain,
}

/// A source that the search sets by itself.
pub struct Decision {
    pub source: Source,
    pub domain: IntSet,
    pub meaning: Meaning,
    /// It stands for a variable of the flattener's while none of the equations that set it applies, which may be never.
    pub is_fallback: bool,
}

/// What a source says about the model's variables.
pub enum Meaning {
    /// It is the value of this variable.
    Var(VarId),
    /// It is the number of the one that is true, or the next number if none is.
    Choice(Vec<(VarId, i64)>),
}

impl Meaning {
    /// From values for the variables. One that expanding the sets has introduced may have none, and counts as 0.
    pub fn read(&self, ints: &[i64]) -> i64 {
        match self {
            Self::Var(x) => ints.get(x.index()).copied().unwrap_or(0),
            Self::Choice(members) => members
                .iter()
                .find(|member| ints.get(member.0.index()) == Some(&1))
                .map_or(members.len() as i64, |member| member.1),
        }
    }

    /// The first variable that it stands for.
    pub fn var(&self) -> VarId {
        match self {
            Self::Var(x) => *x,
            Self::Choice(members) => members[0].0,
        }
    }
}

/// The sources of a structure. Slots and items count from 0, and spare slots hold the items that no other does.
pub struct Arrangement {
    pub shape: Shape,
    /// By slot, spare ones included.
    pub items: Vec<Source>,
    /// By item.
    pub slots: Vec<Source>,
    /// For each slot that is not spare: the items that it may hold, and what it stands for.
    pub domains: Vec<(IntSet, Meaning)>,
    /// By item: the value that it gives a slot's variable.
    pub values: Vec<i64>,
}

/// How many of the variables have each role.
#[derive(Clone, Copy, Default)]
pub struct Census {
    pub defined: usize,
    pub derived: usize,
    /// Of the derived ones: those that follow a route.
    pub routed: usize,
}

pub struct Formulation {
    pub network: Network,
    pub objective: Objective,
    /// The least and the greatest cost that the objective's domain allows.
    pub costs: (i64, i64),
    pub decisions: Vec<Decision>,
    pub arrangements: Vec<Arrangement>,
    pub census: Census,
    pub readout: Readout,
}

/// Gives the model's variables their values.
pub struct Readout {
    graph: Graph,
    /// By variable.
    values: Vec<Value>,
}

impl Readout {
    pub fn size(&self) -> usize {
        self.values.len()
    }

    #[cfg(test)]
    pub fn sums_from_scratch(&self, network: &Network) -> Vec<i64> {
        self.graph.sums_from_scratch(&network.evaluate(&self.graph))
    }

    #[cfg(test)]
    pub fn may_have_cycles(&self) -> bool {
        self.graph.may_have_cycles()
    }

    pub fn read(&self, network: &Network) -> Vec<i64> {
        let nodes = network.evaluate(&self.graph);
        self.values.iter().map(|x| x.at(nodes[x.node.index()])).collect()
    }
}

impl Formulation {
    /// The model has only integers and Booleans, and no empty domain. None if it or its numbers are too large.
    pub fn new(analysis: &Analysis, style: Style) -> Option<Self> {
        let (plan, order) = Plan::complete(analysis, style)?;
        emit::emit(&plan, &order)
    }
}

impl<'a> Plan<'a> {
    /// The roles of all roots, and the order in which to evaluate them.
    fn complete(analysis: &'a Analysis<'a>, style: Style) -> Option<(Self, Vec<VarId>)> {
        let is_modest = |x| {
            let alias = analysis.aliases.of(x);
            let near = IntSet::range(-emit::HORIZON, emit::HORIZON);
            alias.offset.abs() <= emit::HORIZON
                && !analysis.aliases.domain(alias.root).intersection(&near).is_empty()
        };
        analysis.model.var_ids().all(is_modest).then_some(())?;
        let open = analysis.model.var_ids().filter(|&x| analysis.aliases.value(x).is_none());
        let roots = open.filter(|&x| analysis.aliases.of(x).root == x);
        (roots.map(|root| u64::from(analysis.usage[root].degree)).sum::<u64>() <= MOST_PLACES)
            .then_some(())?;
        let is_derived = style == Style::Derived;
        let mut plan = Plan::new(analysis, is_derived);
        plan.find_structures(is_derived);
        plan.choose_definitions();
        if is_derived {
            plan.derive();
            plan.find_implicit_circuits();
        }
        let order = plan.order(is_derived);
        Some((plan, order))
    }
}

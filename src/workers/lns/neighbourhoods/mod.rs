//! The kinds of neighbourhood. Each chooses what to set free around one assignment, and what else to require.
//!
//! Every solution of a neighbourhood is one of the model. All kinds but [`Kind::Rens`] contain their centre.

mod graph;
mod matrix;
mod precedences;
mod relaxation;
mod routes;
mod selection;
mod timeline;
mod values;

pub use relaxation::LpPoint;
pub use routes::Route;
pub use selection::Selection;
pub use timeline::Timeline;

use super::decisions::Decision;
use super::space::Space;
use crate::model::{Constraint, IntSet, Relation, Solution, VarId};

#[derive(Default)]
pub struct Neighbourhood {
    /// What the search is to change.
    pub free: Vec<Decision>,
    /// Further roots that may move.
    pub loose: Vec<VarId>,
    /// Roots that keep their values although they are computed from open ones.
    pub held: Vec<VarId>,
    pub added: Vec<Constraint>,
    /// The indices of the constraints that are left out.
    pub dropped: Vec<u32>,
    /// Of choosing it.
    pub work: u64,
}

impl Neighbourhood {
    pub fn require(&mut self, relation: Relation) {
        self.added.push(Constraint::new(relation, "neighbourhood"));
    }

    pub fn require_value(&mut self, x: VarId, value: i64) {
        self.require(Relation::Member(x, IntSet::range(value, value)));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Random,
    /// Near each other in the constraint graph.
    Graph,
    /// Near the terms of the objective that cost most.
    Costly,
    /// Declared next to each other.
    Segments,
    /// Those with one of a few values, such as the contents of some bins.
    Values,
    /// Those with values in one range, such as some positions of a sequence.
    Range,
    /// Some of those that are in use, and all that are not.
    Unused,
    /// Some rows or columns.
    Lines,
    /// Where some rows cross some columns.
    Block,
    /// The arcs of some stretches of a route.
    Strings,
    /// The tasks in a window of time. With this kind and the next two, all other tasks keep their order.
    Window,
    /// The tasks of some resources.
    Resources,
    /// Tasks that precedences join.
    Jobs,
    /// Those in which the centre differs from another good solution.
    Crossover,
    /// Those in which the centre differs from the LP's solution (Danna, Rothberg and Le Pape 2005).
    Rins,
    /// Those that are fractional in the LP's solution, while all others take its values (Berthold 2014).
    Rens,
}

/// What a neighbourhood may draw on besides its centre.
#[derive(Clone, Copy, Default)]
pub struct Guides<'a> {
    pub other: Option<&'a Solution>,
    pub lp: Option<&'a LpPoint>,
}

impl Kind {
    pub const ALL: [Self; 16] = [
        Self::Graph,
        Self::Random,
        Self::Costly,
        Self::Segments,
        Self::Values,
        Self::Range,
        Self::Unused,
        Self::Lines,
        Self::Block,
        Self::Strings,
        Self::Window,
        Self::Resources,
        Self::Jobs,
        Self::Crossover,
        Self::Rins,
        Self::Rens,
    ];

    /// As the user is told.
    pub fn name(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Graph => "constraint graph",
            Self::Costly => "costly terms",
            Self::Segments => "segments",
            Self::Values => "values",
            Self::Range => "range",
            Self::Unused => "unused",
            Self::Lines => "lines",
            Self::Block => "block",
            Self::Strings => "strings",
            Self::Window => "window",
            Self::Resources => "resources",
            Self::Jobs => "jobs",
            Self::Crossover => "crossover",
            Self::Rins => "RINS",
            Self::Rens => "RENS",
        }
    }

    /// Whether the model has what this kind needs.
    pub fn suits(self, space: &Space) -> bool {
        match self {
            Self::Lines => !space.families.is_empty(),
            Self::Block => space.families.len() > 1,
            Self::Strings => !space.routes.is_empty(),
            Self::Window | Self::Jobs => space.timeline.len() > 2,
            Self::Resources => space.timeline.len() > 2 && space.timeline.resources.len() > 1,
            Self::Rins | Self::Rens => !space.costs.is_empty(),
            _ => true,
        }
    }

    /// Its base share, beside the others. A kind that rests on a structure is more likely to suit a model that has it.
    pub fn weight(self) -> f64 {
        match self {
            Self::Lines | Self::Block | Self::Strings | Self::Window => 2.0,
            Self::Graph
            | Self::Costly
            | Self::Range
            | Self::Jobs
            | Self::Resources
            | Self::Rins
            | Self::Random => 1.0,
            Self::Segments | Self::Values | Self::Crossover | Self::Unused => 0.7,
            Self::Rens => 0.3,
        }
    }

    pub fn needs_lp(self) -> bool {
        matches!(self, Self::Rins | Self::Rens)
    }

    /// A neighbourhood of the selection's centre and size. Without its guide, a kind chooses at random.
    pub fn choose(self, mut selection: Selection, guides: Guides) -> Neighbourhood {
        let it = &mut selection;
        match (self, guides) {
            (Self::Graph, _) => graph::connected(it),
            (Self::Costly, _) => graph::around_costs(it),
            (Self::Segments, _) => matrix::segments(it),
            (Self::Values, _) => values::few_values(it),
            (Self::Range, _) => values::range(it),
            (Self::Unused, _) => values::with_unused(it),
            (Self::Lines, _) => matrix::lines(it),
            (Self::Block, _) => matrix::block(it),
            (Self::Strings, _) => routes::strings(it),
            (Self::Window, _) => return precedences::window(selection),
            (Self::Resources, _) => return precedences::resources(selection),
            (Self::Jobs, _) => return precedences::jobs(selection),
            (Self::Crossover, Guides { other: Some(other), .. }) => values::differences(it, other),
            (Self::Rins, Guides { lp: Some(lp), .. }) => lp.rins(it),
            (Self::Rens, Guides { lp: Some(lp), .. }) => return lp.rens(selection),
            _ => it.fill_at_random(),
        }
        selection.into_neighbourhood()
    }
}

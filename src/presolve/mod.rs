//! From a model to an easier one.
//!
//! Every variable keeps its id and its meaning: domains narrow, constraints are dropped, rewritten or
//! added, and variables are appended. [`Restorer::restore`] turns each solution of the new model into one of
//! the old. Budgets are counted work.
//!
//! [`Model::restrict`] and [`Model::excerpt`] are different: they fix some variables, and renumber what is left.

mod cliques;
mod congruences;
mod definition;
mod differences;
mod draft;
mod dual;
mod duplicates;
mod entailed;
mod exclusion;
mod form;
mod linear;
mod lists;
mod locks;
mod resources;
mod restrict;
mod row;
mod shared_starts;
mod symmetry;
mod tabling;

pub use lists::Lists;
pub use restrict::{Fixings, Restricted, picked_entry};

use std::borrow::Cow;

use crate::model::{Model, Solution, ValueChoice, VarChoice, VarId};
use draft::{Draft, Step};
use dual::Repairs;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Switch {
    #[default]
    Auto,
    On,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    Symmetry,
    Entailed,
    Linear,
    Duplicates,
    SharedStarts,
    Resources,
    AllDifferent,
    AtMostOne,
    Tabling,
    Congruences,
    Differences,
    DualFixing,
    Pairing,
    Weakening,
}

impl Technique {
    /// In the order in which they run. Symmetry is first since greedy choices would hide it, and weakening
    /// is last since its repairs may change any variable that it has freed.
    pub const ALL: [Self; 14] = [
        Self::Symmetry,
        Self::Entailed,
        Self::Linear,
        Self::Duplicates,
        Self::SharedStarts,
        Self::Resources,
        Self::AllDifferent,
        Self::AtMostOne,
        Self::Tabling,
        Self::Congruences,
        Self::Differences,
        Self::DualFixing,
        Self::Pairing,
        Self::Weakening,
    ];

    pub fn keeps_all_solutions(self) -> bool {
        !matches!(self, Self::Symmetry | Self::DualFixing | Self::Pairing | Self::Weakening)
    }

    /// Whether `auto` uses it. This comes from measurements.
    fn pays(self) -> bool {
        matches!(
            self,
            Self::Duplicates
                | Self::SharedStarts
                | Self::Resources
                | Self::AllDifferent
                | Self::Congruences
                | Self::Differences
        )
    }

    fn apply(self, draft: &mut Draft, effort: Effort) -> Step {
        match self {
            Self::Symmetry => symmetry::break_symmetries(draft, effort),
            Self::Entailed => entailed::settle(draft),
            Self::Linear => linear::simplify(draft),
            Self::Duplicates => duplicates::merge(draft),
            Self::SharedStarts => shared_starts::share(draft),
            Self::Resources => resources::recover(draft, effort),
            Self::AllDifferent => exclusion::all_different(draft, effort),
            Self::AtMostOne => exclusion::at_most_one(draft, effort),
            Self::Tabling => tabling::tabulate(draft, effort),
            Self::Congruences => congruences::combine(draft),
            Self::Differences => differences::restate(draft),
            Self::DualFixing => dual::fix(draft),
            Self::Pairing => dual::pair(draft),
            Self::Weakening => dual::weaken(draft),
        }
    }
}

/// How hard a technique tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Only as far as is likely to pay.
    Thrifty,
    Forced,
}

/// What the user has asked of presolve and of the search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    pub presolve: Switch,
    pub symmetry: Switch,
    /// The search need not follow the annotations.
    pub free: bool,
    /// One solution, or one optimum, is not enough.
    pub needs_all_solutions: bool,
}

/// `auto` leaves alone a model with more constraints, or with more places for variables in them.
const MOST_CONSTRAINTS: usize = 100_000;
const MOST_PLACES: usize = 1_000_000;

impl Request {
    fn techniques(self, model: &Model) -> Vec<(Technique, Effort)> {
        let free = self.free || model.annotations.branchings.is_empty();
        if !model.on_restart.is_empty() || !(free || has_static_order(model)) {
            return Vec::new();
        }
        let may_lose_solutions = free && !self.needs_all_solutions && model.steering_vars().next().is_none();
        let is_small = self.presolve == Switch::Auto
            && model.constraints.len() <= MOST_CONSTRAINTS
            && places(model) <= MOST_PLACES;
        let effort = |technique: Technique| {
            let own = if technique == Technique::Symmetry { self.symmetry } else { Switch::Auto };
            match if own == Switch::Auto { self.presolve } else { own } {
                _ if !(may_lose_solutions || technique.keeps_all_solutions()) => None,
                Switch::Auto => (is_small && technique.pays()).then_some(Effort::Thrifty),
                Switch::On => Some(Effort::Forced),
                Switch::Off => None,
            }
        };
        Technique::ALL.into_iter().filter_map(|technique| Some((technique, effort(technique)?))).collect()
    }
}

/// Whether the annotations order the solutions in a way that no degree and no propagation can change.
fn has_static_order(model: &Model) -> bool {
    use ValueChoice::{Interval, Max, Min, OutMax, OutMin, ReverseSplit, Split};
    model.annotations.branchings.iter().all(|branching| {
        branching.sets.is_empty()
            && branching.floats.is_none()
            && branching.var_choice == VarChoice::InputOrder
            && matches!(branching.value_choice, Min | Max | Split | ReverseSplit | Interval | OutMin | OutMax)
    })
}

fn places(model: &Model) -> usize {
    let mut count = 0;
    model.constraints.iter().for_each(|constraint| constraint.for_each_var(&mut |_| count += 1));
    count
}

pub struct Reduced<'m> {
    pub model: Cow<'m, Model>,
    pub restorer: Restorer,
}

/// The way back from the solutions of a reduced model.
pub struct Restorer {
    variables: usize,
    repairs: Option<Repairs>,
    /// Variables whose possible values lie further apart than the range of the integers is wide.
    pub sparse: Vec<VarId>,
}

impl Restorer {
    /// Makes a solution of the reduced model one of the original. That may improve its objective, so that the
    /// next solutions of the search need not be improvements.
    pub fn restore(&self, solution: &mut Solution) {
        self.repairs.iter().for_each(|repairs| repairs.apply(solution));
        solution.ints.truncate(self.variables);
    }
}

pub fn reduce(model: &Model, request: Request) -> Reduced<'_> {
    reduce_by(model, &request.techniques(model))
}

/// Applies the techniques, which are in the order of [`Technique::ALL`].
pub fn reduce_by<'m>(model: &'m Model, techniques: &[(Technique, Effort)]) -> Reduced<'m> {
    let restorer = |repairs, sparse| Restorer { variables: model.variables.len(), repairs, sparse };
    let unchanged = Reduced { model: Cow::Borrowed(model), restorer: restorer(None, Vec::new()) };
    let Some(mut draft) = (!techniques.is_empty()).then(|| Draft::new(model)).flatten() else {
        return unchanged;
    };
    for &(technique, effort) in techniques {
        let before = draft.changes;
        if technique.apply(&mut draft, effort).is_err() {
            log::info!("presolve: {technique:?} finds that there is no solution");
            draft.refute();
            break;
        }
        log::info!("presolve: {technique:?} makes {} changes", draft.changes - before);
    }
    if draft.changes == 0 {
        return unchanged;
    }
    let sparse = std::mem::take(&mut draft.sparse);
    let (model, repairs) = draft.finish();
    Reduced { model: Cow::Owned(model), restorer: restorer(repairs, sparse) }
}

/// Work that a technique may still do.
struct Budget(i64);

impl Budget {
    /// So many steps for each place in the model, and a few to start with; far more when forced.
    fn new(draft: &Draft, effort: Effort, per_place: i64) -> Self {
        let steps = per_place * (draft.places as i64 + 5_000);
        Self(if effort == Effort::Forced { 50 * steps } else { steps })
    }

    /// Tells whether anything is left.
    fn spend(&mut self, steps: usize) -> bool {
        self.0 -= steps as i64;
        !self.is_spent()
    }

    fn is_spent(&self) -> bool {
        self.0 <= 0
    }
}

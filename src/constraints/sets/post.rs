//! What has been made for the sets of a model, and the choice of how to post each relation on them.

use std::rc::Rc;
use std::sync::Arc;

use super::Mirror;
use super::SetUse;
use super::cardinality::Count;
use super::layout::{Members, align};
use crate::HashMap;
use crate::constraints::{Context, Posted, Reification};
use crate::kernel::Atom;
use crate::model::{SetId, SetRelation};
use crate::views::IntVar;

/// What has been made for a model's sets so far.
pub struct Sets {
    /// By set, as are the next two.
    pub uses: Arc<[SetUse]>,
    pub members: Vec<Option<Members>>,
    pub(super) cardinalities: Vec<Option<Count>>,
    /// How many of some atoms are true.
    pub(super) counts: HashMap<Box<[Atom]>, IntVar>,
    pub(super) mirrors: HashMap<Rc<[Atom]>, Mirror>,
    /// Atoms that stand for the disjunction of two others.
    pub(super) disjunctions: HashMap<[Atom; 2], Atom>,
    /// Implicit sets whose cardinality variable only bounds the cardinality, which is counted on reading.
    pub loosely_counted: Vec<SetId>,
    /// How many elements of implicit sets were given atoms after all, for the sake of learning.
    pub(super) named_pairs: usize,
}

impl Sets {
    pub fn new(uses: Arc<[SetUse]>) -> Self {
        Self {
            members: vec![None; uses.len()],
            cardinalities: vec![None; uses.len()],
            counts: HashMap::default(),
            mirrors: HashMap::default(),
            disjunctions: HashMap::default(),
            loosely_counted: Vec::new(),
            named_pairs: 0,
            uses,
        }
    }
}

impl dyn Context + '_ {
    pub fn set_relation(&mut self, relation: &SetRelation, reified: Reification) -> Posted {
        match *relation {
            SetRelation::Contains(set, x) => self.contains(set, x, reified),
            SetRelation::Cardinality(set, n) => self.has_cardinality(set, n, reified),
            SetRelation::Subset(x, y) => self.subset(x, y, reified),
            SetRelation::Equal(x, y) => self.equal_sets(x, y, reified),
            SetRelation::Unequal(x, y) => self.equal_sets(x, y, reified.negated()),
            SetRelation::Before { x, y, strict } => self.before(x, y, strict, reified),
            SetRelation::Operation(operator, sets) => self.operation(operator, sets, reified),
            SetRelation::Element { index, first, ref array, result } => {
                self.set_element(index, first, array, result, reified)
            }
            SetRelation::Disjoint(ref sets) => self.disjoint(sets, None),
            SetRelation::Partition(ref sets, whole) => self.disjoint(sets, Some(whole)),
            SetRelation::Sum { ref weights, set, total } => self.set_sum(weights, set, total, reified),
            SetRelation::Channel { ref ints, first_int, ref sets, first_set } => {
                self.int_set_channel(ints, first_int, sets, first_set)
            }
            SetRelation::Link { set, first, ref bools } => {
                let members = self.members(set);
                (first..).zip(bools).try_for_each(|(element, &b)| {
                    let b = self.atom(b);
                    self.any(&[members.get(element)], Reification::iff(b))
                })
            }
        }
    }

    pub fn members(&mut self, set: SetId) -> Members {
        self.bind_members(set, |_| None)
    }

    /// Unless the set has its atoms already, gives each open element the known one, or else a new one.
    pub fn bind_members(&mut self, set: SetId, known: impl Fn(i64) -> Option<Atom>) -> Members {
        if let Some(members) = &self.sets.members[set.index()] {
            return members.clone();
        }
        let bounds = [&self.model()[set].universe, &self.model()[set].required].map(Members::constant);
        let mut parts = Vec::new();
        for ((min, max), [_, required]) in align(bounds.each_ref()) {
            if required == Atom::TRUE {
                parts.push(((min, max), Atom::TRUE));
            } else {
                parts.extend(
                    (min..=max)
                        .map(|v| ((v, v), known(v).unwrap_or_else(|| self.declare(&[(0, 1)]).at_least(1)))),
                );
            }
        }
        self.sets.members[set.index()].insert(parts.into_iter().collect()).clone()
    }
}

//! Set variables. A set is a membership atom for each element that it may hold, and, where that can pay,
//! a variable for its cardinality (Gervet 1997; Azevedo 2007).
//!
//! What a relation says of each element becomes clauses, so a change wakes only what speaks of that
//! element, and explains itself. What it says of the cardinalities becomes linear constraints.

mod counting;
mod globals;
mod layout;
mod map;
mod relations;

pub use map::SetMap;

use std::rc::Rc;

use super::{Lowering, Posted, Reification};
use crate::HashMap;
use crate::analysis::SetUse;
use crate::constraints::sets::Mirror;
use crate::kernel::Atom;
use crate::model::{Constraint, Control, Relation, SetId, SetRelation};
use crate::views::IntVar;
use counting::Count;
use layout::{Members, align};
use relations::Gate;

/// What has been made for a model's sets so far.
pub(super) struct Sets<'m> {
    /// By set, as are the next two.
    uses: &'m [SetUse],
    members: Vec<Option<Members>>,
    cardinalities: Vec<Option<Count>>,
    /// How many of some atoms are true.
    counts: HashMap<Box<[Atom]>, IntVar>,
    mirrors: HashMap<Rc<[Atom]>, Mirror>,
    /// Atoms that stand for the disjunction of two others.
    disjunctions: HashMap<[Atom; 2], Atom>,
    /// Implicit sets whose cardinality variable only bounds the cardinality, which is counted on reading.
    loosely_counted: Vec<SetId>,
    /// How many elements of implicit sets were given atoms after all, for the sake of learning.
    named_pairs: usize,
}

impl<'m> Sets<'m> {
    pub fn new(uses: &'m [SetUse]) -> Self {
        Self {
            uses,
            members: vec![None; uses.len()],
            cardinalities: vec![None; uses.len()],
            counts: HashMap::default(),
            mirrors: HashMap::default(),
            disjunctions: HashMap::default(),
            loosely_counted: Vec::new(),
            named_pairs: 0,
        }
    }
}

impl Lowering<'_> {
    pub(super) fn set_relation(&mut self, relation: &SetRelation, reified: Reification) -> Posted {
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

    /// Lets the sets and Booleans that a constraint defines use atoms that exist already: a complement
    /// needs none of its own. The constraint must still be posted.
    pub(super) fn share_members(&mut self, constraint: &Constraint) {
        let (Relation::Set(relation), Control::Always) = (&constraint.relation, constraint.control) else {
            return;
        };
        match *relation {
            SetRelation::Operation(operator, [x, y, result])
                if !self.sets.uses[result.index()].is_implicit =>
            {
                let (x, y) = (self.members(x), self.members(y));
                self.bind_members(result, |element| {
                    Gate::of(operator, x.get(element), y.get(element)).as_atom()
                });
            }
            SetRelation::Equal(x, y) => {
                let (from, to) = if self.sets.members[y.index()].is_some() { (y, x) } else { (x, y) };
                let from = self.members(from);
                self.bind_members(to, |element| Some(from.get(element)));
            }
            SetRelation::Link { set, first, ref bools } => {
                let members = self.members(set);
                for (element, &b) in (first..).zip(bools) {
                    self.bind_atom(b, |_| Some(members.get(element)));
                }
            }
            _ => {}
        }
    }

    /// The atom that an element is in a set.
    pub(super) fn element_atom(&mut self, set: SetId, element: i64) -> Atom {
        self.members(set).get(element)
    }

    /// Gives a place to the sets that no constraint mentions.
    pub(super) fn bind_other_sets(&mut self) {
        for set in self.model.set_ids() {
            if !self.sets.uses[set.index()].is_implicit {
                self.members(set);
            }
        }
    }

    fn members(&mut self, set: SetId) -> Members {
        self.bind_members(set, |_| None)
    }

    /// Unless the set has its atoms already, gives each open element the known one, or else a new one.
    fn bind_members(&mut self, set: SetId, known: impl Fn(i64) -> Option<Atom>) -> Members {
        if let Some(members) = &self.sets.members[set.index()] {
            return members.clone();
        }
        let bounds = [&self.model[set].universe, &self.model[set].required].map(Members::constant);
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

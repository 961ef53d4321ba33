//! Where a model's sets are in a kernel: which atoms they share with others, and how their values are read off a
//! store, even if they have no atoms of their own.

use super::Lowering;
use crate::HashMap;
use crate::analysis::Alias;
use crate::constraints::sets::{Gate, Span, align, is_constant};
use crate::kernel::{Atom, State};
use crate::model::{Constraint, Control, IntSet, Relation, SetId, SetRelation, Solution, VarId};

pub struct SetMap {
    /// By set.
    gates: Vec<Vec<(Span, Gate)>>,
    /// Variables that follow from the cardinality of a set: the variable, its alias, and the cardinality's.
    counted: Vec<(SetId, VarId, Alias, Alias)>,
}

impl SetMap {
    pub fn atoms(&self, set: SetId, value: &IntSet) -> impl Iterator<Item = Atom> {
        let gates = self.gates[set.index()].iter();
        gates.filter_map(|&(span, gate)| Some(gate.as_atom()?.is(value.contains(span.0))))
    }

    /// The elements whose membership is an atom other than a constant, each with that atom.
    pub fn open_members(&self, set: SetId) -> impl Iterator<Item = (i64, Atom)> {
        let atoms =
            self.gates[set.index()].iter().filter_map(|&(span, gate)| Some((span.0, gate.as_atom()?)));
        atoms.filter(|member| !is_constant(member.1))
    }

    /// The elements that a set must hold, and those that it may. Only for a set that has atoms of its own.
    pub fn bounds(&self, set: SetId, state: &impl State) -> [IntSet; 2] {
        let atoms =
            || self.gates[set.index()].iter().filter_map(|&(span, gate)| Some((span, gate.as_atom()?)));
        [
            IntSet::from_ranges(atoms().filter(|part| state.is_true(part.1)).map(|part| part.0)),
            IntSet::from_ranges(atoms().filter(|part| !state.is_false(part.1)).map(|part| part.0)),
        ]
    }

    /// The store's variables are all fixed, and the solution has its integers.
    pub fn read(&self, state: &impl State, solution: &mut Solution) {
        solution.sets.resize(self.gates.len(), IntSet::default());
        for (set, gates) in solution.sets.iter_mut().zip(&self.gates) {
            set.refill(gates.iter().filter(|(_, gate)| gate.holds(state)).map(|&(span, _)| span));
        }
        for &(set, x, alias, cardinality) in &self.counted {
            solution.ints[x.index()] = alias.of_root(cardinality.to_root(solution[set].len() as i64));
        }
    }
}

impl Lowering<'_> {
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
                let (x, y) = (self.context().members(x), self.context().members(y));
                self.context().bind_members(result, |element| {
                    Gate::of(operator, x.get(element), y.get(element)).as_atom()
                });
            }
            SetRelation::Equal(x, y) => {
                let (from, to) = if self.sets.members[y.index()].is_some() { (y, x) } else { (x, y) };
                let from = self.context().members(from);
                self.context().bind_members(to, |element| Some(from.get(element)));
            }
            SetRelation::Link { set, first, ref bools } => {
                let members = self.context().members(set);
                for (element, &b) in (first..).zip(bools) {
                    self.bind_atom(b, |_| Some(members.get(element)));
                }
            }
            _ => {}
        }
    }

    /// Gives a place to the sets that no constraint mentions.
    pub(super) fn bind_other_sets(&mut self) {
        for set in self.model.set_ids() {
            if !self.sets.uses[set.index()].is_implicit {
                self.context().members(set);
            }
        }
    }

    pub(super) fn set_map(&mut self) -> SetMap {
        let own = self.sets.members.iter().map(|members| {
            let parts = members.iter().flat_map(|members| members.parts());
            parts.map(|&(span, atom)| (span, Gate::Both([atom, Atom::TRUE], true))).collect()
        });
        let mut gates: Vec<Vec<_>> = own.collect();
        for constraint in &self.model.constraints {
            if let Relation::Set(SetRelation::Operation(operator, [x, y, result])) = constraint.relation
                && self.sets.uses[result.index()].is_implicit
            {
                let columns = align([&self.context().members(x), &self.context().members(y)]).into_iter();
                gates[result.index()] =
                    columns.map(|(span, [a, b])| (span, Gate::of(operator, a, b))).collect();
            }
        }
        let by_root: HashMap<VarId, (SetId, Alias)> = (self.sets.loosely_counted.iter())
            .filter_map(|&set| Some((set, self.aliases.of(self.sets.uses[set.index()].cardinality?))))
            .map(|(set, cardinality)| (cardinality.root, (set, cardinality)))
            .collect();
        let counted = self.model.var_ids().filter_map(|x| {
            let alias = self.aliases.of(x);
            by_root.get(&alias.root).map(|&(set, cardinality)| (set, x, alias, cardinality))
        });
        SetMap { gates, counted: counted.collect() }
    }
}

//! Where a model's variables are in a kernel. The map goes both ways: it reads a solution off a store, and turns a
//! solution into values for the kernel's variables.

use std::rc::Rc;

use super::Lowering;
use super::sets::SetMap;
use super::variables::Binding;
use crate::analysis::tree::Tree;
use crate::constraints::indicators::Indicators;
use crate::constraints::relaxation::Place;
use crate::floats::FloatVar;
use crate::kernel::{Atom, State, Var};
use crate::model::{FloatId, IntSet, SetId, Solution, VarId};
use crate::ordinal;
use crate::views::{IntVar, View};

pub struct VariableMap {
    /// By variable of the model.
    pub(super) places: Rc<[Place]>,
    /// The removed variables, each after the leaves of its tree.
    pub(super) derived: Rc<[(VarId, Tree)]>,
    pub(super) sets: SetMap,
    /// By float variable of the model.
    floats: Vec<FloatVar>,
    pub(super) indicators: Indicators,
}

impl VariableMap {
    pub fn place(&self, x: VarId) -> Place {
        self.places[x.index()]
    }

    /// Whether the variable was replaced by its expression, and so has no place in the kernel.
    pub fn is_removed(&self, x: VarId) -> bool {
        matches!(self.place(x), Place::Derived)
    }

    pub fn float(&self, x: FloatId) -> FloatVar {
        self.floats[x.index()]
    }

    /// The atom that gives a variable this value, unless the variable was removed.
    pub fn atom(&self, x: VarId, value: i64) -> Option<Atom> {
        match self.place(x) {
            Place::Int(x) => Some(x.equals(value)),
            Place::Atom { atom, if_true, .. } => Some(atom.is(value == if_true)),
            Place::Derived => None,
        }
    }

    /// The atoms that give a set this value, as far as its members are atoms.
    pub fn set_atoms(&self, set: SetId, value: &IntSet) -> impl Iterator<Item = Atom> {
        self.sets.atoms(set, value)
    }

    /// The values that a solution gives to the kernel's variables, each at most once and in the order of the variables.
    /// Those that lowering added for one constraint, such as the states of an automaton, are left to propagation.
    pub fn phases(&self, solution: &Solution) -> Vec<(IntVar, i64)> {
        let ints = self.places.iter().zip(&solution.ints).filter_map(|(place, &value)| match *place {
            Place::Int(x) => Some((x.var(), x.signed().orient(value - x.offset()))),
            Place::Atom { .. } | Place::Derived => None,
        });
        // Every member of a set is a 0/1 variable or a constant.
        let members =
            (0..).map(SetId).zip(&solution.sets).flat_map(|(set, value)| self.sets.atoms(set, value));
        let floats = self.floats.iter().zip(&solution.floats).filter_map(|(var, value)| match var {
            FloatVar::Ordinal(x) => Some((x.var(), x.orient(ordinal::of(value.0)))),
            FloatVar::Constant(_) | FloatVar::Int(_) => None,
        });
        let mut values: Vec<(Var, i64)> =
            ints.chain(members.map(|atom| (atom.var(), atom.holds_for(1).into()))).chain(floats).collect();
        values.sort_by_key(|value| value.0);
        values.dedup_by_key(|value| value.0);
        values.retain(|value| value.0 != Var::ZERO);
        let indicators = self.indicators.iter().filter_map(|(atom, indicator)| {
            let at = values.binary_search_by_key(&atom.var(), |value| value.0).ok()?;
            Some((indicator.var(), atom.holds_for(values[at].1).into()))
        });
        values.extend(indicators.collect::<Vec<_>>());
        values.sort_by_key(|value| value.0);
        values.into_iter().map(|(x, value)| (x.into(), value)).collect()
    }

    /// Sets the integers and the sets of a solution from a state in which the kernel's variables are all fixed. A float
    /// is a narrow range there, in which the search for a point finds its value.
    pub fn read(&self, state: &impl State, solution: &mut Solution) {
        solution.ints.clear();
        solution.ints.extend(self.places.iter().map(|place| match *place {
            Place::Int(x) => x.min(state),
            Place::Atom { atom, if_true, .. } if state.is_true(atom) => if_true,
            Place::Atom { if_false, .. } => if_false,
            Place::Derived => 0,
        }));
        self.sets.read(state, solution);
        for (x, tree) in &*self.derived {
            solution.ints[x.index()] = tree.evaluate(&|leaf| solution[leaf]);
        }
    }
}

impl Lowering<'_> {
    /// Only once every variable has its place.
    pub(super) fn variable_map(&mut self) -> VariableMap {
        let places = self.model.var_ids().map(|x| self.place(x)).collect();
        let sets = self.set_map();
        let reading = self.recovery.shallow(self.aliases);
        let roots = self.recovery.removed().filter_map(|(root, definition)| {
            let constraint = &self.model.constraints[definition];
            Some((root, reading.definition(&constraint.relation, constraint.control, root)?))
        });
        let aliases = self.model.var_ids().filter(|&x| self.is_removed(x) && self.aliases.of(x).root != x);
        let derived = roots.chain(aliases.map(|x| (x, reading.var(x)))).collect();
        let floats =
            self.floats.unknowns[..self.model.floats.len()].iter().map(|unknown| unknown.var).collect();
        VariableMap { places, derived, sets, floats, indicators: std::mem::take(&mut self.indicators) }
    }

    fn place(&mut self, x: VarId) -> Place {
        let alias = self.aliases.of(x);
        match self.bindings[alias.root.index()] {
            Binding::Atom { atom, min } => {
                Place::Atom { atom, if_false: alias.of_root(min), if_true: alias.of_root(min + 1) }
            }
            _ if self.is_removed(x) => Place::Derived,
            _ => Place::Int(self.int(x)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::analysis::{Analysis, Policy};
    use crate::lower::lower;

    #[test]
    fn phases_lead_back_to_the_solution_that_they_came_from() {
        let text = "var 0..9: x :: output_var; var -9..9: y :: output_var; var bool: small :: output_var;
            var set of 1..3: s :: output_var; var 0..1: one :: output_var;
            constraint int_lin_eq([1, 1], [x, y], 2); constraint int_le_reif(x, 3, small);
            constraint bool2int(small, one); constraint set_in(x, s);
            solve satisfy;";
        let model = crate::flatzinc::read("phases.fzn", text.as_bytes()).unwrap();
        let analysis = Analysis::of(&model);
        let solutions = crate::harness::oracle::all_solutions(&model);
        assert_eq!(solutions.len(), 12);
        for solution in solutions {
            let policy = Policy { enumerate: true, ..Policy::small() };
            let mut lowered =
                lower(&analysis, policy, &Default::default(), false, &Default::default()).unwrap().unwrap();
            lowered.ints(&model.var_ids().collect::<Vec<_>>());
            for (x, value) in lowered.variables.phases(&solution) {
                lowered.engine.impose(x.equals(value)).unwrap();
            }
            lowered.engine.propagate().unwrap();
            let mut read = crate::model::Solution::default();
            lowered.variables.read(&lowered.engine.store, &mut read);
            assert_eq!(read, solution);
        }
    }
}

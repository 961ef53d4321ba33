//! Reading a model's solutions off the kernel.

use super::Compiler;
use super::sets::SetReader;
use super::variables::Binding;
use crate::analysis::tree::Tree;
use crate::kernel::{Atom, State};
use crate::model::{IntSet, SetId, Solution, VarId};
use crate::views::{IntVar, View};

pub struct Reader {
    places: Vec<Place>,
    /// The removed variables, each after the leaves of its tree.
    derived: Vec<(VarId, Tree)>,
    sets: SetReader,
}

/// Where the kernel keeps a variable of the model.
#[derive(Clone, Copy)]
pub enum Place {
    Int(IntVar),
    Atom { atom: Atom, if_false: i64, if_true: i64 },
    Derived,
}

impl Reader {
    pub fn place(&self, x: VarId) -> Place {
        self.places[x.index()]
    }

    pub fn derived(&self) -> &[(VarId, Tree)] {
        &self.derived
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

    /// The kernel's variables are all fixed.
    pub fn read(&self, state: &impl State, solution: &mut Solution) {
        solution.ints.clear();
        solution.ints.extend(self.places.iter().map(|place| match *place {
            Place::Int(x) => x.min(state),
            Place::Atom { atom, if_true, .. } if state.is_true(atom) => if_true,
            Place::Atom { if_false, .. } => if_false,
            Place::Derived => 0,
        }));
        self.sets.read(state, solution);
        for (x, tree) in &self.derived {
            solution.ints[x.index()] = tree.evaluate(&|leaf| solution[leaf]);
        }
    }
}

impl Compiler<'_> {
    pub fn reader(&mut self) -> Reader {
        let places = self.model.var_ids().map(|x| self.place(x)).collect();
        let sets = self.set_reader();
        let reading = self.recovery.shallow(&self.aliases);
        let roots = self.recovery.removed().filter_map(|(root, definition)| {
            let constraint = &self.model.constraints[definition];
            Some((root, reading.definition(&constraint.relation, constraint.control, root)?))
        });
        let aliases = self.model.var_ids().filter(|&x| self.is_removed(x) && self.aliases.of(x).root != x);
        Reader { places, sets, derived: roots.chain(aliases.map(|x| (x, reading.var(x)))).collect() }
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

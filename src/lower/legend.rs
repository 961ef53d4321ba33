//! From the kernel back to the model, for those who watch a search: what its atoms are called, and which
//! constraint each propagator serves.

use super::{Lowered, Place};
use crate::HashMap;
use crate::kernel::{Atom, Claim, Var};
use crate::model::{Constraint, OutputItems, VarId};
use crate::ordinal;
use crate::views::{FloatVar, IntVar};

/// Stands for the constraint of a propagator that serves several, or none.
pub(super) const NO_OWNER: u32 = u32::MAX;

/// Writes atoms in MiniZinc's notation, with the names of the output where there are any.
#[derive(Default)]
pub struct Legend(HashMap<Var, Meaning>);

enum Meaning {
    Int(String, IntVar),
    Float(String),
    /// The variable has two values, and the text is true when the atom is.
    Truth(String, Atom),
    /// The variable is a 0/1 copy: the first atom, which is on it, is true when the second is.
    Copy(Atom, Atom),
}

impl Legend {
    pub fn atom(&self, atom: Atom) -> String {
        let says = |truth: Atom| {
            let Claim::AtLeast(x, min) = truth.claim() else { unreachable!("two values differ by a bound") };
            atom.holds_for(x.orient(min))
        };
        let (name, x) = match self.0.get(&atom.var()) {
            Some(Meaning::Truth(text, truth)) if says(*truth) => return text.clone(),
            Some(Meaning::Truth(text, _)) if text.contains(' ') => return format!("not ({text})"),
            Some(Meaning::Truth(text, _)) => return format!("not {text}"),
            Some(&Meaning::Copy(truth, original)) => return self.atom(original.is(says(truth))),
            Some(Meaning::Int(name, x)) => (name.clone(), *x),
            Some(Meaning::Float(name)) if let Claim::AtLeast(x, min) = atom.claim() => {
                let relation = if x.is_negated() { "<=" } else { ">=" };
                return format!("{name} {relation} {:?}", ordinal::value(x.orient(min)));
            }
            Some(Meaning::Float(_)) | None => (format!("_{}", atom.var().index()), atom.var().into()),
        };
        let (relation, value) = match atom.claim() {
            Claim::AtLeast(y, min) => (if y == x.signed() { ">=" } else { "<=" }, y.orient(min)),
            Claim::Equals(_, value) => ("=", value),
            Claim::Differs(_, value) => ("!=", value),
        };
        format!("{name} {relation} {}", i128::from(x.signed().orient(value)) + i128::from(x.offset()))
    }

    fn name(&mut self, x: Var, meaning: impl FnOnce() -> Meaning) {
        self.0.entry(x).or_insert_with(meaning);
    }
}

impl Lowered<'_> {
    /// The first name that a variable is given stays. This adds nothing to the kernel.
    pub fn legend(&self) -> Legend {
        let mut legend = Legend::default();
        for (float, unknown) in self.analysis.model.floats.iter().zip(&self.floats.unknowns) {
            if let FloatVar::Ordinal(x) = unknown.var {
                legend.name(x.var(), || Meaning::Float(float.name.to_string()));
            }
        }
        for output in &self.analysis.model.outputs {
            if let OutputItems::Ints(vars) | OutputItems::Bools(vars) = &output.items {
                for (position, &x) in (0..).zip(vars) {
                    let is_bool = matches!(output.items, OutputItems::Bools(_));
                    self.name_var(&mut legend, x, output.name_at(position), is_bool);
                }
            }
        }
        let printed = self.analysis.model.outputs.iter().flat_map(|output| {
            let sets = if let OutputItems::Sets(sets) = &output.items { &sets[..] } else { &[] };
            (0..).zip(sets).map(|(position, &set)| (set, output.name_at(position)))
        });
        let name_vars = |legend: &mut Legend, introduced: bool| {
            for x in
                self.analysis.model.var_ids().filter(|&x| self.analysis.model[x].introduced == introduced)
            {
                self.name_var(legend, x, self.analysis.model[x].name.to_string(), false);
            }
        };
        name_vars(&mut legend, false);
        for (set, name) in printed
            .chain(self.analysis.model.set_ids().map(|set| (set, self.analysis.model[set].name.to_string())))
        {
            let is_own = |atom| !self.analysis.sets[set.index()].is_implicit && self.is_whole_variable(atom);
            for (element, atom) in self.variables.sets.open_members(set).filter(|member| is_own(member.1)) {
                legend.name(atom.var(), || Meaning::Truth(format!("{element} in {name}"), atom));
            }
        }
        name_vars(&mut legend, true);
        for (atom, indicator) in self.variables.indicators.iter() {
            legend.name(indicator.var(), || Meaning::Copy(indicator.at_least(1), atom));
        }
        legend
    }

    fn name_var(&self, legend: &mut Legend, x: VarId, name: String, is_bool: bool) {
        let Place::Int(x) = self.variables.place(x) else { return };
        if !name.is_empty() && x.var() != Var::ZERO {
            legend.name(x.var(), || {
                if is_bool { Meaning::Truth(name, x.at_least(1)) } else { Meaning::Int(name, x) }
            });
        }
    }

    /// Whether the atom's truth fixes its variable, and so does its falsity.
    fn is_whole_variable(&self, atom: Atom) -> bool {
        matches!(atom.claim(), Claim::AtLeast(x, min) if (self.engine.store.root_min(x), self.engine.store.root_max(x)) == (min - 1, min))
    }

    /// For each propagator, the constraint that it was posted for.
    pub fn owners(&self) -> impl Iterator<Item = Option<&Constraint>> {
        let owner = |id| self.analysis.model.constraints.get(*self.owners.get(id)? as usize);
        (0..self.engine.propagator_count()).map(owner)
    }
}

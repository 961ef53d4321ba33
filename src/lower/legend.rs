//! From the kernel back to the model, for those who watch a search: what its atoms are called, and where
//! its propagators and clauses come from.

use super::Lowered;
use crate::HashMap;
use crate::constraints::relaxation::Place;
use crate::floats::FloatVar;
use crate::kernel::{Atom, Claim, Flaw, Origin, Source, Var, Violation};
use crate::model::{OutputItems, VarId};
use crate::ordinal;
use crate::views::IntVar;

/// A message shows this many premises.
const MOST_SHOWN: usize = 40;

/// Writes atoms in MiniZinc's notation, with the names of the output where there are any.
#[derive(Default)]
pub struct Legend {
    meanings: HashMap<Var, Meaning>,
    /// By constraint: its predicate and its line.
    constraints: Vec<(&'static str, u32)>,
}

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
        let (name, x) = match self.meanings.get(&atom.var()) {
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

    /// The line of the constraint with this index in the model that was lowered.
    pub fn line(&self, constraint: u32) -> u32 {
        self.constraints[constraint as usize].1
    }

    /// Such as "a clause of `bool_clause` on line 7".
    pub fn source(&self, source: Source) -> String {
        let origin = match source.origin() {
            Origin::Declaration => "of a declaration".into(),
            Origin::Constraint(index) => {
                let (predicate, line) = self.constraints[index as usize];
                format!("of `{predicate}` on line {line}")
            }
            Origin::Combination => "of several constraints together".into(),
            Origin::Definition(x) => {
                format!("that defines a Boolean for {}", self.atom(x.signed().at_least(1)))
            }
            Origin::Cycle => "from the sum of a cycle".into(),
            Origin::Relaxation => "of the linear relaxation".into(),
            Origin::Search => "of the search".into(),
            Origin::Learnt => "that was learnt".into(),
            Origin::Imported => "from another thread".into(),
        };
        match source {
            Source::Propagator(id, _) => format!("propagator {id} {origin}"),
            Source::Clause(_) => format!("a clause {origin}"),
            Source::Domain(_) => format!("the domain of a variable {origin}"),
            Source::Fact(_) => format!("a fact {origin}"),
        }
    }

    /// Says what loses a debug solution, and shows the step.
    pub fn violation(&self, violation: &Violation) -> String {
        let Violation { source, flaw, premises, conclusion } = violation;
        let mut shown: Vec<String> = premises.iter().take(MOST_SHOWN).map(|&atom| self.atom(atom)).collect();
        shown.extend((premises.len() > MOST_SHOWN).then(|| "...".into()));
        let conclusion = if *conclusion == Atom::FALSE { "false".into() } else { self.atom(*conclusion) };
        let flaw = match flaw {
            Flaw::CutsOff => "cuts it off",
            Flaw::Unfounded => "rests on an atom that was not yet true",
        };
        format!("{} {flaw}: [{}] -> {conclusion}", self.source(*source), shown.join(", "))
    }

    fn name(&mut self, x: Var, meaning: impl FnOnce() -> Meaning) {
        self.meanings.entry(x).or_insert_with(meaning);
    }
}

impl Lowered<'_> {
    /// The first name that a variable is given stays. This adds nothing to the kernel.
    pub fn legend(&self) -> Legend {
        let constraints =
            self.analysis.model.constraints.iter().map(|constraint| (constraint.predicate, constraint.line));
        let mut legend = Legend { meanings: HashMap::default(), constraints: constraints.collect() };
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{Analysis, Policy};
    use crate::lower::lower;

    const MODEL: &str = "var 0..9: x :: output_var; var bool: a :: output_var; var bool: b :: output_var; var bool: small :: output_var;
        constraint bool_clause([a, b], []);
        constraint int_le_reif(x, 3, small);
        constraint oriel_all_different([x, 5, 6]);
        solve satisfy;";

    #[test]
    fn lowering_gives_variables_and_clauses_their_origins_in_the_model() {
        let model = crate::flatzinc::read("origins.fzn", MODEL.as_bytes()).unwrap();
        let named = |name: &str| model.var_ids().find(|&x| &*model[x].name == name).unwrap();
        let analysis = Analysis::of(&model);
        let policy = Policy { learning: true, enumerate: true, ..Policy::small() };
        let mut lowered =
            lower(&analysis, policy, &Default::default(), false, &Default::default()).unwrap().unwrap();
        let [x, a, b, small] = ["x", "a", "b", "small"].map(|name| lowered.int(named(name)));
        let (legend, engine) = (lowered.legend(), &mut lowered.engine);
        assert_eq!(engine.origin_of_var(x.var()), Origin::Declaration);
        assert_eq!(engine.origin_of_var(small.var()), Origin::Definition(small.var()));
        engine.propagate().unwrap();
        let mut culprit = |first: Atom, second: Atom| {
            engine.decide(first);
            engine.impose(second).unwrap();
            engine.propagate().unwrap_err();
            let source = engine.source_of_conflict();
            engine.backtrack(0);
            legend.source(source)
        };
        assert_eq!(culprit(a.at_most(0), b.at_most(0)), "a clause of `bool_clause` on line 2");
        assert_eq!(culprit(small.at_least(1), x.at_least(7)), "a clause that defines a Boolean for x >= 4");
    }
}

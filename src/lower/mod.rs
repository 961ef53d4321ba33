//! From a model to a kernel: variables for its classes of aliases, and clauses and propagators for its
//! constraints.

mod catalogue;
mod counting;
mod domains;
mod element;
mod extensional;
mod floats;
mod function;
mod intension;
mod legend;
mod linear;
mod logic;
mod networks;
mod order;
mod permutation;
mod reader;
mod report;
mod scheduling;
mod sets;
mod table;
mod tabulate;
mod tile;
mod trees;
mod variables;

pub use legend::Legend;
pub use reader::{Place, Reader};
pub use report::ViewCounts;

use crate::HashMap;
use crate::analysis::{Aliases, Notation, Policy, Recovery, Sum, Usage, Views, costs};
use crate::consistency::Settings;
use crate::kernel::{Atom, Conflict, Engine, Propagator, State, Store};
use crate::model::{Constraint, Control, Model, Relation, Strength};
use crate::propagators::floats::System;
use crate::views::IntVar;
use report::Report;
use variables::Binding;

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {predicate}: {cause}")]
pub struct Error {
    line: u32,
    predicate: &'static str,
    cause: String,
}

/// Why posting cannot go on.
#[derive(Debug)]
enum Halt {
    Infeasible,
    /// The constraint is beyond one of Oriel's limits.
    Refused(&'static str),
}

impl From<Conflict> for Halt {
    fn from(_: Conflict) -> Self {
        Self::Infeasible
    }
}

type Posted<T = ()> = Result<T, Halt>;

/// `if_true → relation` and `if_false → ¬relation`. [`Atom::FALSE`] leaves a half out.
#[derive(Clone, Copy, Debug)]
struct Reification {
    if_true: Atom,
    if_false: Atom,
}

impl Reification {
    const ALWAYS: Self = Self { if_true: Atom::TRUE, if_false: Atom::FALSE };

    fn iff(atom: Atom) -> Self {
        Self { if_true: atom, if_false: !atom }
    }

    /// The same statement about the relation's negation.
    fn negated(self) -> Self {
        Self { if_true: self.if_false, if_false: self.if_true }
    }
}

/// A model's kernel, and where the model's variables are in it.
pub struct Compiler<'m> {
    pub engine: Engine,
    model: &'m Model,
    aliases: Aliases,
    usage: Usage,
    /// A sum that the minimised objective is no less than.
    pub costs: Option<Sum>,
    recovery: Recovery,
    views: Views,
    pub counts: ViewCounts,
    report: Option<Report<'m>>,
    /// By root.
    bindings: Vec<Binding>,
    /// The 0/1 variables that stand for atoms.
    indicators: HashMap<Atom, IntVar>,
    /// The position in a grid, by row, column and width.
    grid_indices: HashMap<(IntVar, IntVar, u32), IntVar>,
    tables: table::Tables,
    networks: networks::Networks,
    is_search_free: bool,
    sets: sets::Sets,
    floats: System,
    /// By propagator: the index of its constraint.
    owners: Vec<u32>,
}

/// None if the model turns out to have no solution. With `explain`, a report is kept.
pub fn compile<'m>(
    model: &'m Model,
    policy: Policy,
    consistency: &Settings,
    explain: bool,
) -> Result<Option<Compiler<'m>>, Error> {
    let networks = networks::Networks::new(model, consistency, policy.learning)?;
    let aliases = Aliases::find(model);
    if aliases.is_infeasible() || model.sets.iter().any(|set| !set.required.is_subset(&set.universe)) {
        return Ok(None);
    }
    let mut usage = Usage::survey(model, &aliases);
    let costs = (policy.free && policy.learning).then(|| costs(model, &aliases)).flatten();
    costs.iter().flat_map(|sum| &sum.terms).for_each(|term| usage.mark_cost(term.1));
    let mut compiler = Compiler {
        engine: Engine::new(policy.learning, &policy.tuning),
        model,
        recovery: Recovery::find(model, &aliases, &usage, policy),
        views: policy.views,
        is_search_free: policy.free,
        counts: ViewCounts::default(),
        report: explain.then(|| Report::new(Notation::new(model, &aliases))),
        usage,
        aliases,
        costs,
        bindings: vec![Binding::None; model.variables.len()],
        indicators: HashMap::default(),
        grid_indices: HashMap::default(),
        tables: table::Tables::default(),
        networks,
        sets: sets::Sets::new(model),
        floats: System::default(),
        owners: Vec::new(),
    };
    model.constraints.iter().for_each(|constraint| compiler.share_members(constraint));
    let mut done = std::mem::take(&mut compiler.aliases.absorbed);
    for (_, definition) in compiler.recovery.removed() {
        done[definition] = true;
        compiler.counts.removed_variables += 1;
    }
    for (constraint, done) in model.constraints.iter().zip(&mut done) {
        *done = *done || (!compiler.has_trees(constraint) && compiler.name_atom(constraint).is_some());
    }
    if compiler.bind_floats().is_err() || compiler.keep_meaning_of_removed().is_err() {
        return Ok(None);
    }
    compiler.owners.resize(compiler.engine.propagator_count(), legend::NO_OWNER);
    for (index, constraint) in (0..).zip(&model.constraints).filter(|&(index, _)| !done[index as usize]) {
        match compiler.constraint(constraint) {
            Ok(()) => compiler.owners.resize(compiler.engine.propagator_count(), index),
            Err(Halt::Infeasible) => return Ok(None),
            Err(Halt::Refused(cause)) => {
                return Err(Error {
                    line: constraint.line,
                    predicate: constraint.predicate,
                    cause: cause.into(),
                });
            }
        }
    }
    if let Err(Halt::Infeasible) = compiler.sharpen_orders().and_then(|()| compiler.compare_rows()) {
        return Ok(None);
    }
    compiler.bind_the_rest();
    compiler.bind_other_sets();
    Ok(compiler.post_networks(&done).is_ok().then_some(compiler))
}

impl Compiler<'_> {
    fn constraint(&mut self, constraint: &Constraint) -> Posted {
        self.networks.enter(constraint);
        let reified = match constraint.control {
            Control::Always => Reification::ALWAYS,
            Control::Iff(b) => Reification::iff(self.atom(b)),
            Control::If(b) => Reification { if_true: self.atom(b), if_false: Atom::FALSE },
        };
        let reified =
            Reification { if_true: self.settled(reified.if_true), if_false: self.settled(reified.if_false) };
        if self.has_trees(constraint) {
            return self.over_trees(constraint, reified);
        }
        if constraint.strength == Strength::Domain {
            self.strengthen_to_domain(constraint, reified)?;
        }
        match &constraint.relation {
            Relation::Linear { terms, comparison, rhs } => {
                self.linear_constraint(terms, *comparison, *rhs, reified)
            }
            Relation::Any(literals) => {
                let atoms = self.literals(literals, true);
                self.any(&atoms, reified)
            }
            Relation::All(literals) => {
                let atoms = self.literals(literals, false);
                self.any(&atoms, reified.negated())
            }
            Relation::Odd(vars) => {
                let atoms = self.atoms(vars);
                self.odd(atoms, reified)
            }
            Relation::Permutation(permutation) => self.permutation(permutation, constraint.strength),
            Relation::Counting(counting) => self.counting(counting, constraint.strength),
            Relation::Extensional(relation) => self.extensional(relation, reified),
            Relation::Scheduling(relation) => self.scheduling(relation, reified, constraint.strength),
            Relation::Order(order) => self.order(order, reified),
            Relation::Set(relation) => self.set_relation(relation, reified),
            Relation::Float(relation) => self.float_relation(relation, reified),
            Relation::Member(x, set) => {
                let x = self.int(*x);
                self.member(x, set, reified)
            }
            Relation::Equals(function, result) => {
                self.function(function, *result, reified, constraint.strength)
            }
        }
    }

    fn has_trees(&self, constraint: &Constraint) -> bool {
        self.recovery.mentions_removed(&self.aliases, constraint)
    }

    /// The lines of the report, if one was kept.
    pub fn take_report(&mut self) -> Vec<String> {
        self.report.take().map(|report| report.finish(self.counts)).unwrap_or_default()
    }

    fn store(&self) -> &Store {
        &self.engine.store
    }

    /// The atom, or the constant that it has become.
    fn settled(&self, atom: Atom) -> Atom {
        self.store().truth(atom).map_or_else(|| self.store().normalize(atom), |truth| Atom::TRUE.is(truth))
    }

    fn post(&mut self, propagator: impl Propagator + 'static) -> Posted {
        self.post_with(|_| propagator)
    }

    /// Posts a propagator that needs the store to be built, for its cells or its first state.
    fn post_with<P: Propagator + 'static>(&mut self, build: impl FnOnce(&mut Store) -> P) -> Posted {
        Ok(self.engine.post(build)?)
    }

    fn clause(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Posted {
        Ok(self.engine.add_clause(atoms)?)
    }

    fn require(&mut self, atom: Atom) -> Posted {
        Ok(self.engine.impose(atom)?)
    }
}

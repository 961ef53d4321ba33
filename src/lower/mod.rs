//! From a model to a kernel: variables for its classes of aliases, and clauses and propagators for its constraints.
//!
//! [`lower`] does it in one pass. Its working state, [`Lowering`], never leaves this module: all that others need to
//! know about the kernel is in [`Lowered`].

mod catalogue;
mod counting;
mod domains;
mod element;
mod extensional;
mod floats;
mod function;
mod indicators;
mod intension;
mod legend;
mod linear;
mod logic;
mod lowered;
mod networks;
mod order;
mod permutation;
mod report;
mod scheduling;
mod sets;
mod table;
mod tabulate;
mod tile;
mod trees;
mod variable_map;
mod variables;

pub use legend::Legend;
pub use lowered::Lowered;
pub use report::ViewCounts;
pub use variable_map::{Place, VariableMap};

use crate::HashMap;
use crate::analysis::{Aliases, Analysis, Notation, Policy, Recovery, Usage, Views};
use crate::consistency::Settings;
use crate::kernel::{Atom, Conflict, Engine, Origin, Propagator, Store};
use crate::model::{Constraint, Control, Model, Relation, Strength};
use crate::propagators::extensional::Tables;
use crate::propagators::floats::System;
use crate::views::IntVar;
use indicators::Indicators;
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

/// A kernel under construction, and where the model's variables are in it so far.
struct Lowering<'m> {
    engine: Engine,
    model: &'m Model,
    aliases: &'m Aliases,
    usage: &'m Usage,
    recovery: &'m Recovery,
    tables: &'m Tables,
    views: Views,
    counts: ViewCounts,
    report: Option<Report<'m>>,
    /// By root.
    bindings: Vec<Binding>,
    indicators: Indicators,
    /// The position in a grid, by row, column and width.
    grid_indices: HashMap<(IntVar, IntVar, u32), IntVar>,
    networks: networks::Networks,
    is_search_free: bool,
    sets: sets::Sets<'m>,
    floats: System,
}

/// Builds a kernel for the analysed model. None if the model turns out to have no solution. With `explain`, the result
/// has a report.
///
/// The same model, policy and settings always give the same variables, so such kernels can exchange atoms.
pub fn lower<'m>(
    analysis: &'m Analysis<'m>,
    policy: Policy,
    consistency: &Settings,
    explain: bool,
) -> Result<Option<Lowered<'m>>, Error> {
    let Analysis { model, aliases, usage, sets, tables, .. } = analysis;
    let networks = networks::Networks::new(model, consistency, policy.learning)?;
    if analysis.is_infeasible() {
        return Ok(None);
    }
    let mut lowering = Lowering {
        engine: Engine::new(policy.learning, &policy.tuning),
        model,
        aliases,
        usage,
        recovery: analysis.recovery(policy),
        tables,
        views: policy.views,
        is_search_free: policy.free,
        counts: ViewCounts::default(),
        report: explain.then(|| Report::new(Notation::new(model, aliases))),
        bindings: vec![Binding::None; model.variables.len()],
        indicators: Indicators::default(),
        grid_indices: HashMap::default(),
        networks,
        sets: sets::Sets::new(sets),
        floats: System::default(),
    };
    lowering.engine.set_origin(Origin::Declaration);
    let done = lowering.bind_definitions();
    if lowering.bind_floats().is_err() || lowering.keep_meaning_of_removed().is_err() {
        return Ok(None);
    }
    for (index, constraint) in (0..).zip(&model.constraints).filter(|&(index, _)| !done[index as usize]) {
        lowering.engine.set_origin(Origin::Constraint(index));
        match lowering.constraint(constraint) {
            Ok(()) => {}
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
    lowering.engine.set_origin(Origin::Combination);
    if let Err(Halt::Infeasible) = lowering.sharpen_orders().and_then(|()| lowering.compare_rows()) {
        return Ok(None);
    }
    lowering.bind_the_rest();
    lowering.bind_other_sets();
    if lowering.post_networks(&done).is_err() {
        return Ok(None);
    }
    lowering.engine.set_origin(Origin::Search);
    Ok(Some(Lowered {
        variables: lowering.variable_map(),
        report: lowering.report.map(|report| report.finish(lowering.counts)).unwrap_or_default(),
        engine: lowering.engine,
        floats: lowering.floats,
        counts: lowering.counts,
        analysis,
        policy,
    }))
}

impl Lowering<'_> {
    /// Binds the variables that are only other names for atoms. Tells, by constraint, whether aliases, trees and these
    /// bindings say all that it does, so that it need not be posted.
    fn bind_definitions(&mut self) -> Vec<bool> {
        self.model.constraints.iter().for_each(|constraint| self.share_members(constraint));
        let mut done = self.aliases.absorbed.clone();
        for (_, definition) in self.recovery.removed() {
            done[definition] = true;
            self.counts.removed_variables += 1;
        }
        for (constraint, done) in self.model.constraints.iter().zip(&mut done) {
            *done = *done || (!self.has_trees(constraint) && self.name_atom(constraint).is_some());
        }
        done
    }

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
        self.recovery.mentions_removed(self.aliases, constraint)
    }

    fn store(&self) -> &Store {
        &self.engine.store
    }

    /// The atom, or the constant that it has become.
    fn settled(&self, atom: Atom) -> Atom {
        indicators::settled(self.store(), atom)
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

//! From a model to a kernel: variables for its classes of aliases, and clauses and propagators for its constraints.
//!
//! [`lower`] does it in one pass. Its working state, [`Lowering`], never leaves this module: all that others need to
//! know about the kernel is in [`Lowered`].

mod catalogue;
mod context;
mod domains;
mod floats;
mod intension;
mod legend;
mod linear;
mod lowered;
mod networks;
mod orders;
mod report;
mod rows;
mod sets;
mod tabulate;
mod tile;
mod trees;
mod variable_map;
mod variables;

pub use legend::Legend;
pub use lowered::Lowered;
pub use report::ViewCounts;
pub use rows::{Extent, Rows};
pub use variable_map::VariableMap;

use std::rc::Rc;

use crate::analysis::{Aliases, Analysis, Notation, Policy, Recovery, Usage, Views};
use crate::cancel::Cancel;
use crate::consistency::Settings;
use crate::constraints::sets::Sets;
use crate::constraints::{Halt, Posted, Poster, Reification, native};
use crate::floats::System;
use crate::kernel::{Atom, Engine, Origin};
use crate::model::{Constraint, Control, Model, Relation, Strength, VarChoice};
use report::Report;
use variables::Binding;

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {predicate}: {cause}")]
pub struct Error {
    line: u32,
    predicate: &'static str,
    cause: String,
}

/// A kernel under construction, and where the model's variables are in it so far.
struct Lowering<'m> {
    poster: Poster,
    model: &'m Model,
    aliases: &'m Aliases,
    usage: &'m Usage,
    recovery: &'m Recovery,
    views: Views,
    counts: ViewCounts,
    report: Option<Report<'m>>,
    /// By root.
    bindings: Vec<Binding>,
    networks: networks::Networks,
    floats: System,
}

/// Builds a kernel for the analysed model. None if the model turns out to have no solution, or `cancel` is cancelled
/// meanwhile. The kernel goes on obeying that token. With `explain`, the result has a report.
///
/// The same model, policy and settings always give the same variables, so such kernels can exchange atoms.
pub fn lower<'m>(
    analysis: &'m Analysis<'m>,
    policy: Policy,
    consistency: &Settings,
    explain: bool,
    cancel: &Cancel,
) -> Result<Option<Lowered<'m>>, Error> {
    let Analysis { model, aliases, usage, sets, tables, .. } = analysis;
    let networks = networks::Networks::new(model, consistency)?;
    if analysis.is_infeasible() {
        return Ok(None);
    }
    let mut lowering = Lowering {
        poster: Poster::new(
            Engine::new(policy.learning, &policy.tuning),
            policy.tuning,
            policy.free,
            tables.clone(),
            Sets::new(sets.clone()),
        ),
        model,
        aliases,
        usage,
        recovery: analysis.recovery(policy),
        views: policy.views,
        counts: ViewCounts::default(),
        report: explain.then(|| Report::new(Notation::new(model, aliases))),
        bindings: vec![Binding::None; model.variables.len()],
        networks,
        floats: System::default(),
    };
    lowering.engine.obey(cancel);
    let is_in_order = model.annotations.branchings.iter().all(|it| it.var_choice == VarChoice::InputOrder);
    lowering.may_defer = policy.free || is_in_order;
    lowering.is_large_schedule = analysis.is_large_schedule(&policy.tuning);
    lowering.gatherings = lowering.networks.gatherings(policy.learning);
    lowering.engine.set_origin(Origin::Declaration);
    let done = lowering.bind_definitions();
    if lowering.bind_floats().is_err() || lowering.keep_meaning_of_removed().is_err() {
        return Ok(None);
    }
    for (index, constraint) in (0..).zip(&model.constraints).filter(|&(index, _)| !done[index as usize]) {
        if cancel.is_cancelled() {
            return Ok(None);
        }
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
    let (variables, floats) = (lowering.variable_map(), Rc::new(lowering.floats));
    let (places, derived) = (variables.places.clone(), variables.derived.clone());
    Ok(Some(Lowered {
        rows: Rows {
            model,
            places,
            derived,
            floats: floats.clone(),
            orders: lowering.poster.orders,
            members: lowering.poster.sets.members,
        },
        variables,
        report: lowering.report.map(|report| report.finish(lowering.counts)).unwrap_or_default(),
        engine: lowering.poster.engine,
        floats,
        postponed: lowering.networks.postponed,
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
        self.current_gathering = constraint.consistency.into();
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
            Relation::Global(global) => match native(&**global) {
                (_, false) if reified != Reification::ALWAYS => Err(Halt::NOT_REIFIABLE),
                (global, _) => global.post(self, reified, constraint.strength),
            },
            Relation::Set(relation) => self.context().set_relation(relation, reified),
            Relation::Float(relation) => self.float_relation(relation, reified),
            Relation::Member(x, set) => {
                let x = self.int(*x);
                self.member(x, set, reified)
            }
            Relation::Equals(function, result) => {
                let by_value = match constraint.strength {
                    Strength::Default => self.usage[self.aliases.of(*result).root].by_value > 0,
                    strength => strength == Strength::Domain,
                };
                self.context().function(function, *result, reified, by_value)
            }
        }
    }

    fn has_trees(&self, constraint: &Constraint) -> bool {
        self.recovery.mentions_removed(self.aliases, constraint)
    }
}

//! The rows of a lowered model, over the kernel's variables and atoms.

mod reals;

use super::VariableMap;
use crate::analysis::tree::{Node, Tree};
use crate::constraints::native;
use crate::constraints::relaxation::{Column, Conditions, Expr, Relaxation, RowWriter};
use crate::floats::{FloatVar, System};
use crate::kernel::{Signed, Store, Var};
use crate::model::{Constraint, Control, Model, Relation, VarId};

/// Only at the root.
pub fn relax(
    model: &Model,
    variables: &VariableMap,
    floats: Option<&System>,
    store: &Store,
    objective: Option<Signed>,
) -> Relaxation {
    let objective = objective.unwrap_or(Var::ZERO.signed());
    let mut unknowns = floats.iter().flat_map(|system| &system.unknowns);
    let is_real =
        unknowns.any(|unknown| matches!(unknown.var, FloatVar::Ordinal(x) if x.var() == objective.var()));
    let objective = if is_real { Column::Real(objective) } else { Column::Int(objective) };
    let mut rows = RowWriter::new(model, variables.places(), store, objective);
    for (x, tree) in variables.derived() {
        derive(&mut rows, model, *x, tree);
    }
    for constraint in &model.constraints {
        if let (Relation::Global(global), Control::Always) = (&constraint.relation, constraint.control) {
            native(&**global).0.share_columns(&mut rows);
        }
    }
    model.constraints.iter().for_each(|constraint| write(&mut rows, constraint));
    floats.into_iter().for_each(|system| rows.floats(system));
    rows.finish()
}

/// A sum stands for its variable. Any other expression gets a column, which its constraint ties down.
fn derive(rows: &mut RowWriter, model: &Model, x: VarId, tree: &Tree) {
    let (min, max) = model[x].domain.bounds().unwrap_or(tree.range);
    let expr = if tree.terms().iter().any(Tree::is_composite) {
        let min = min.max(tree.range.0);
        rows.hidden(min, max.min(tree.range.1).max(min))
    } else {
        let terms = tree.terms().iter().map(|term| match term.node {
            Node::Leaf(leaf) => rows.value(leaf) * term.scale + term.offset,
            _ => term.offset.into(),
        });
        let sum: Expr = terms.sum();
        rows.between(Some(min), sum.clone(), Some(max));
        sum
    };
    rows.derived.insert(x, expr);
}

fn write(rows: &mut RowWriter, constraint: &Constraint) {
    let (if_true, if_false) = match constraint.control {
        Control::Always => (1.into(), 0.into()),
        Control::Iff(b) => (rows.value(b), !rows.value(b)),
        Control::If(b) => (rows.value(b), 0.into()),
    };
    let when = Conditions { if_true, if_false };
    match &constraint.relation {
        Relation::Linear { terms, comparison, rhs } => {
            let sum: Expr = terms.iter().map(|&(a, x)| rows.value(x) * a).sum();
            rows.linear((sum - *rhs).merged(), *comparison, when);
        }
        Relation::Any(literals) => rows.any(literals, true, when),
        Relation::All(literals) => rows.any(literals, false, when.negated()),
        Relation::Odd(vars) => rows.odd(vars, &when),
        Relation::Member(x, set) => rows.member(*x, set, when),
        Relation::Equals(..) | Relation::Global(_) if when.if_true.value() != Some(1) => {}
        Relation::Equals(function, result) => _ = rows.function(function, *result),
        Relation::Global(global) => _ = native(&**global).0.relax(rows),
        // Sets have no rows, and those of floats come from the system that lowering made of them.
        Relation::Set(_) | Relation::Float(_) => {}
    }
}

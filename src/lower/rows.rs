//! The linear rows of a lowered model, over the kernel's own variables and atoms.
//!
//! Most runs never need them. So lowering only keeps what they follow from, nearly all of which the kernel's owner
//! keeps anyway, and each constraint writes its rows when they are asked for, against the root's domains of that time.

use std::rc::Rc;

use crate::analysis::tree::{Node, Tree};
use crate::constraints::native;
use crate::constraints::relaxation::{Column, Conditions, Expr, Place, Relaxation, RowWriter};
use crate::constraints::scheduling::PairOrders;
use crate::constraints::sets::Members;
use crate::floats::{FloatVar, System};
use crate::kernel::{Store, Var};
use crate::model::{Constraint, Control, Model, Relation, VarId};
use crate::views::IntVar;

/// What the rows of one lowering follow from.
pub struct Rows<'m> {
    pub(super) model: &'m Model,
    /// By variable of the model.
    pub(super) places: Rc<[Place]>,
    /// The variables that were replaced by their expressions, each after the leaves of its tree.
    pub(super) derived: Rc<[(VarId, Tree)]>,
    pub(super) floats: Rc<System>,
    pub(super) orders: PairOrders,
    /// By set.
    pub(super) members: Vec<Option<Members>>,
}

/// Which rows to build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Those of the constraints as the model states them.
    Stated,
    /// Also those of the Booleans that lowering made to order pairs of tasks or rectangles. They are many, and weak
    /// until the search has decided the Booleans.
    WithOrders,
}

impl Rows<'_> {
    /// The store is that of the same lowering, at the root. `objective` is to be minimised.
    pub fn build(&self, store: &Store, objective: Option<IntVar>, extent: Extent) -> Relaxation {
        let objective = objective.map_or(Var::ZERO.signed(), IntVar::signed);
        let mut unknowns = self.floats.unknowns.iter();
        let is_real =
            unknowns.any(|unknown| matches!(unknown.var, FloatVar::Ordinal(x) if x.var() == objective.var()));
        let objective = if is_real { Column::Real(objective) } else { Column::Int(objective) };
        let mut rows = RowWriter::new(self.model, &self.places, store, objective);
        for (x, tree) in &*self.derived {
            derive(&mut rows, self.model, *x, tree);
        }
        for constraint in &self.model.constraints {
            if let (Relation::Global(global), Control::Always) = (&constraint.relation, constraint.control) {
                native(&**global).0.share_columns(&mut rows);
            }
        }
        self.model.constraints.iter().for_each(|constraint| write(&mut rows, constraint, &self.members));
        rows.floats(&self.floats);
        if extent == Extent::WithOrders {
            self.orders.relax(&mut rows);
        }
        rows.finish()
    }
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

fn write(rows: &mut RowWriter, constraint: &Constraint, members: &[Option<Members>]) {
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
        Relation::Set(relation) => _ = rows.set_relation(relation, members, when),
        // The rows of floats come from the system that lowering made of them.
        Relation::Float(_) => {}
    }
}

//! Incremental evaluation for local search: functions of some sources, kept up to date as the sources change.
//!
//! These are the invariants of constraint-based local search (Van Hentenryck and Michel 2005). A [`Builder`] makes a
//! [`Graph`] of functions, with *rows* that say which values they should have. The graph is wired into a [`Network`],
//! in which a change costs only what it changes, and is undone as cheaply.
//!
//! Nothing here knows of the kernel: every node has exactly one value at all times.

mod builder;
mod expr;
mod graph;
mod network;
mod pairs;
mod queue;
mod repair;
mod rows;
mod scan;

mod wiring;

pub use builder::Builder;
pub use expr::{Expr, Node, Value};
pub use graph::{Graph, Invariant, Op, Requirement, Shape};
pub use network::{Mark, Network, Source, Term};
pub use rows::RowId;
pub use wiring::amount_for;

use std::rc::Rc;
use std::sync::Arc;

use crate::model::VarId;

#[derive(Clone)]
pub enum Array {
    Constants(Rc<[i64]>),
    Values(Rc<[Value]>),
}

/// Where a constraint states its violation. It is satisfied exactly when every row that it requires is.
pub trait Scope {
    fn builder(&mut self) -> &mut Builder;

    /// The value of one of the constraint's inputs.
    fn value(&mut self, x: VarId) -> Value;

    /// Says that `x` equals `value`. That defines `x` if the constraint was chosen to, and is a row otherwise.
    fn equate(&mut self, x: VarId, value: Expr);

    /// The values of an array that constraints may share.
    fn array(&mut self, vars: &Arc<[VarId]>) -> Array;

    fn values(&mut self, vars: &[VarId]) -> Vec<Value> {
        vars.iter().map(|&x| self.value(x)).collect()
    }
}

//! Collects the tables that are to form a consistency network, as they are posted.

use std::sync::Arc;

use super::Tuples;
use crate::kernel::{Store, Var};
use crate::views::IntVar;

/// A variable may join with this many values, or with as many as its table has tuples.
const WIDEST_UNLISTED: u64 = 256;

#[derive(Default)]
pub struct Gathering {
    /// The least number of variables of a table that joins. None if no table does.
    pub least_arity: Option<usize>,
    /// The network keeps its tables GAC, and nothing needs the sharper reasons of their own propagators.
    pub replaces_tables: bool,
    /// Whether the user is told of a table that cannot join.
    pub warns: bool,
    pub tables: Vec<(Box<[IntVar]>, Arc<Tuples>)>,
    /// The variables of the tables that could not join.
    pub left_out: Vec<Var>,
}

impl Gathering {
    /// Takes note of a table that must hold, and tells whether the network will stand in for it.
    pub fn take(&mut self, store: &Store, vars: &[IntVar], tuples: &Arc<Tuples>) -> bool {
        // A network lists its domains, and one with very wide gaps keeps values that are in no tuple.
        let rows = (tuples.values.len() / vars.len().max(1)) as u64;
        if vars.iter().any(|x| x.size(store) > rows.max(WIDEST_UNLISTED)) {
            if self.warns && self.left_out.is_empty() {
                log::warn!("a table whose values lie too far apart is kept only GAC");
            }
            self.left_out.extend(vars.iter().map(|x| x.var()));
            return false;
        }
        if self.least_arity.is_some_and(|least| vars.len() >= least) {
            self.tables.push((vars.into(), tuples.clone()));
        }
        self.replaces_tables
    }
}

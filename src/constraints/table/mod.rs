//! `table`: a constraint that lists its solutions, also reified and negated.

mod binary;
mod check;
mod compact_table;
mod gathering;
mod live_tuples;
mod negative_table;
mod post;
mod rows;
mod supports;
#[cfg(test)]
mod tests;
mod tuples;
mod valid_tuples;
mod violation;
mod words;

use binary::Matrix;
pub use compact_table::CompactTable;
pub use gathering::Gathering;
pub use live_tuples::{LiveTuples, full_words};
pub use supports::{Row, Supports};
pub use tuples::{Tables, Tuples};
pub use valid_tuples::ValidTuples;
pub use words::ones;

use std::sync::Arc;

use super::{Predicate, Signature, arguments};
use crate::model::{Global, VarId};
use words::{is_single, narrow};

arguments! {
    /// The variables, of which there is at least one, equal a tuple.
    pub struct Table {
        pub vars: Box<[VarId]> as by_value,
        /// The tuples follow one another, and may repeat.
        pub tuples: Arc<[i64]>,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<Table>::new("oriel_int_table").reifiable(),
    &Predicate::<Table>::new("oriel_bool_table").of_booleans().reifiable(),
];

impl Global for Table {
    fn validate(&self) -> Result<(), String> {
        if self.vars.is_empty() {
            Err("a table needs at least one variable".into())
        } else if !self.tuples.len().is_multiple_of(self.vars.len()) {
            Err(format!("{} values do not make tuples of {}", self.tuples.len(), self.vars.len()))
        } else {
            Ok(())
        }
    }
}

//! `all_different` and `alldifferent_except`, on values, on bounds or on domains.

mod bounds;
mod check;
mod domains;
mod hall_intervals;
mod owners;
mod post;
mod rows;
#[cfg(test)]
mod tests;
mod values;
mod violation;

pub use bounds::DifferentBounds;
pub use check::are_distinct;

use super::{Predicate, Signature, arguments};
use crate::kernel::Store;
use crate::model::{Global, IntSet, Strength, VarId};
use crate::views::IntVar;

arguments! {
    /// No value outside `except` is taken twice.
    pub struct AllDifferent {
        pub vars: Box<[VarId]> as unordered + by_value,
        pub except: IntSet as extension,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<AllDifferent>::new("oriel_all_different"),
    &Predicate::<AllDifferent>::new("oriel_all_different_except").extended(),
];

impl Global for AllDifferent {
    fn uses_holes(&self, strength: Strength) -> bool {
        strength != Strength::Bounds
    }

    fn as_all_different(&self) -> Option<&[VarId]> {
        self.except.is_empty().then_some(&self.vars)
    }
}

/// Whether no open variable occurs twice.
fn are_independent(store: &Store, vars: &[IntVar]) -> bool {
    let mut open: Vec<_> = vars.iter().filter(|x| !x.is_fixed(store)).map(|x| x.var()).collect();
    open.sort_unstable();
    open.windows(2).all(|pair| pair[0] != pair[1])
}

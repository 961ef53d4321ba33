//! `bin_packing_load` and `bin_packing`: items with weights, each of which goes into a bin.

mod check;
mod contents;
mod packing_bound;
mod post;
mod rows;
mod subset_sum;
#[cfg(test)]
mod tests;
mod violation;

use super::{Predicate, Signature, arguments};
use crate::model::{Global, VarId};

arguments! {
    /// Each item is in one of the bins, and each load is the weight of its bin's items.
    pub struct BinPackingLoad {
        /// The bin of each item, and its weight, which is not negative.
        pub items: Box<[(VarId, i64)]> as by_value,
        pub loads: Box<[VarId]>,
        /// The number of the first bin.
        pub first: i64,
    }
}

arguments! {
    /// The items that share a bin weigh at most `capacity`. Neither it nor a weight is negative.
    pub struct BinPacking {
        pub items: Box<[(VarId, i64)]> as by_value,
        pub capacity: i64,
    }
}

pub const SIGNATURES: &[&dyn Signature] = &[
    &Predicate::<BinPackingLoad>::new("oriel_bin_packing_load"),
    &Predicate::<BinPacking>::new("oriel_bin_packing"),
];

impl Global for BinPackingLoad {
    fn validate(&self) -> Result<(), String> {
        validate_weights(&self.items)
    }
}

impl Global for BinPacking {
    fn validate(&self) -> Result<(), String> {
        validate_weights(&self.items)?;
        if self.capacity < 0 { Err(format!("the capacity {} is negative", self.capacity)) } else { Ok(()) }
    }
}

fn validate_weights(items: &[(VarId, i64)]) -> Result<(), String> {
    let negative = items.iter().find(|item| item.1 < 0);
    negative.map_or(Ok(()), |(_, weight)| Err(format!("the weight {weight} is negative")))
}

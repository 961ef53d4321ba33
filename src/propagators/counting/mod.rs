//! How often values are taken: `count`, `among`, `global_cardinality`, `nvalue` and bin packing.

mod cardinality_flow;
mod distinct_values;
mod packing_bound;
mod subset_sum;
mod tally;

pub use cardinality_flow::CardinalityFlow;
pub use distinct_values::DistinctValues;
pub use packing_bound::PackingBound;
pub use subset_sum::SubsetSum;
pub use tally::Tally;

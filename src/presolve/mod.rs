//! Reasoning on the model, outside the kernel.

mod aliases;
mod range;
mod sets;
pub mod strength;
mod usage;

pub use aliases::{Alias, Aliases, Sum};
pub use range::escaping_variable;
pub use sets::{SetUse, survey_sets};
pub use usage::Usage;

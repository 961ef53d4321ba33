//! Reasoning on the model, outside the kernel.

mod aliases;
mod range;
pub mod strength;
mod usage;

pub use aliases::{Aliases, Sum};
pub use range::escaping_variable;
pub use usage::Usage;

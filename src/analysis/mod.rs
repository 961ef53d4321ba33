//! Facts about a model, found outside the kernel. None of this changes the model.
//!
//! [`Aliases`], [`Usage`] and [`Recovery`] tell the lowering which variables it needs and which are [`tree`]s of
//! others, and [`escaping_variable`] checks the answer of an exhausted search.

mod aliases;
mod costs;
mod notation;
mod policy;
mod range;
mod reading;
mod recovery;
mod sets;
pub mod strength;
pub mod tree;
mod usage;

pub use aliases::{Alias, Aliases, Sum};
pub use costs::costs;
pub use notation::Notation;
pub use policy::{Policy, Views};
pub use range::escaping_variable;
pub use recovery::Recovery;
pub use sets::{SetUse, survey_sets};
pub use usage::Usage;

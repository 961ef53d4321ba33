//! Array access by a variable index, in one or two dimensions.

mod lookup;
mod post;
mod rows;
#[cfg(test)]
mod tests;
mod variable_array;
mod violation;

use lookup::Lookup;
pub use variable_array::Element;
pub use violation::evaluate;

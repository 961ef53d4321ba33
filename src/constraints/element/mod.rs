//! Array access by a variable index, in one or two dimensions.

mod lookup;
mod post;
mod rows;
#[cfg(test)]
mod tests;
mod variable_array;

use lookup::Lookup;
pub use variable_array::Element;

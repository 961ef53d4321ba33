//! Products, quotients, powers, `abs`, `min` and `max`. Each is a view that a variable equals.

mod equal;
mod long_maximum;
mod post;
mod remembered;
mod rows;
#[cfg(test)]
mod tests;
mod violation;

use equal::{Equal, Unequal};
pub use post::Target;
pub use remembered::Remembered;
pub use violation::evaluate;

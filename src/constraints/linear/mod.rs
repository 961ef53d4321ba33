//! Comparisons and sums.

mod less_eq;
mod linear_ne;
mod long_linear;
mod long_wide_linear;
mod post;
mod rows;
mod same;
mod short_linear;
mod sum_at_most;
#[cfg(test)]
mod tests;
mod violation;
mod wide_linear;

pub use less_eq::LessEq;
use linear_ne::LinearNe;
pub use long_linear::LongLinear;
use long_wide_linear::LongWideLinear;
pub use post::{NARROW, OVERFLOW, WIDE};
use same::Same;
pub use short_linear::Linear;
pub use sum_at_most::SumAtMost;
pub use violation::require;
use wide_linear::WideLinear;

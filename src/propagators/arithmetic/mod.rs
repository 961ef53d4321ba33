//! Comparisons and sums. Every other arithmetic constraint is one of these over a view.

mod equal;
mod less_eq;
mod linear;
mod linear_ne;
mod long_linear;
mod remembered;
mod same;
mod sum_at_most;
mod wide_linear;

pub use equal::{Equal, Unequal};
pub use less_eq::LessEq;
pub use linear::Linear;
pub use linear_ne::LinearNe;
pub use long_linear::LongLinear;
pub use remembered::Remembered;
pub use same::Same;
pub use sum_at_most::SumAtMost;
pub use wide_linear::WideLinear;

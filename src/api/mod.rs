//! The public Rust interface. Every item here is a promise, so there are few.

mod expression;
mod problem;

pub use expression::{Condition, Expr, Int, Operand, Shape, sum};
pub use problem::{Error, Problem, Solution, Solutions, ValueOrder, VariableOrder};

//! The public Rust interface. A [`Problem`] builds a model, and is solved by the same `solve` as a FlatZinc file.
//!
//! Every public item here is a promise, so there are few. Misuse gives an [`Error`] and leaves the problem's meaning
//! unchanged.

mod argument;
mod error;
mod expression;
mod extensional;
mod floats;
mod globals;
mod options;
mod problem;
mod sets;
mod solution;
mod solutions;
mod solving;
#[cfg(test)]
mod tests;
mod variables;

pub use argument::Argument;
pub use error::{DetailedError, Error};
pub use expression::{Bool, Condition, Expr, Int, Operand, Shape, sum};
pub use options::Options;
pub use problem::{Direction, Problem, ValueOrder, VariableOrder};
pub use solution::{Solution, Value};
pub use solutions::Solutions;
pub use solving::{Event, Outcome, Statistics, Status};
pub use variables::{Float, Objective, Set, Variable};

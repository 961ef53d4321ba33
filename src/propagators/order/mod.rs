//! Constraints on the order of values in a sequence, most of which break symmetries.

mod arg_max;
mod lex;
mod precede;

pub use arg_max::ArgMax;
pub use lex::Lex;
pub use precede::{Listed, Naturals, PrecedeChain};

//! Graphs of variables and values as rows of bits, for the propagators that match and connect them.

mod bits;
mod components;
mod value_graph;

pub use bits::Bits;
pub use components::Components;
pub use value_graph::{Frame, ValueGraph};

//! Graphs of variables and values as rows of bits, for the propagators that match and connect them.

mod bits;
mod components;
mod value_graph;

pub use bits::Bits;
pub use components::Components;
pub use value_graph::{Frame, ValueGraph};

/// Posts `$propagator::<W>::new(store, ...)` with the shortest rows that have `$bits` bits, if any do.
macro_rules! post_on_bit_rows {
    ($poster:expr, $bits:expr, $propagator:ident::new($($argument:expr),*)) => {
        match usize::div_ceil($bits, 64) {
            0..=1 => $poster.post_with(|store| $propagator::<1>::new(store, $($argument),*)),
            2 => $poster.post_with(|store| $propagator::<2>::new(store, $($argument),*)),
            3..=8 => $poster.post_with(|store| $propagator::<8>::new(store, $($argument),*)),
            9..=Frame::MOST_WORDS => {
                $poster.post_with(|store| $propagator::<{ Frame::MOST_WORDS }>::new(store, $($argument),*))
            }
            _ => Ok(()),
        }
    };
}

pub(super) use post_on_bit_rows;

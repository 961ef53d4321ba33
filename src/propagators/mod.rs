//! Propagators on floats.

pub mod floats;

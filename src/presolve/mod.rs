//! Reasoning on the model, outside the kernel.

pub mod range;

//! The cases: a file for each family of constraints, and a test for each constraint.

mod arithmetic;
mod counting;
mod element;
mod extensional;
mod linear;
mod logic;
mod numbers;
mod order;
mod permutation;
mod scheduling;
mod sets;

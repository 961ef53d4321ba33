//! The cases: a file for each family of constraints, and a test for each constraint.

mod logic;
mod order;

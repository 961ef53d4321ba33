//! The one test harness for all propagators: small random instances against brute force.
//!
//! A case draws a constraint from a [`Generator`]. Its solutions by [`crate::model::check`] are compared
//! with those of every kind of search, and the lowered model is audited: each explanation, conflict and
//! nogood must hold in all solutions. The cases of a constraint are the `tests.rs` of its folder:
//!
//! ```text
//! check("times", |g| Relation::Equals(Function::Times(g.int(), g.int()), g.int()));
//! Case::new("odd").reified().consistent(Strength::Default, Consistency::Domain).check(|g| ...);
//! ```
//!
//! `models/` tests whole FlatZinc models, in which every global takes part by its declaration.
//!
//! A failure prints its seed and model. `ORIEL_TEST_SEED=n` replays that one instance, and
//! `ORIEL_TEST_SCALE=n` runs `n` times as many.

mod audit;
mod case;
pub mod compare;
mod faults;
mod floats;
mod generator;
mod models;
pub mod numbers;
pub mod oracle;
mod solutions;
mod trees;
pub mod trials;

pub use audit::Consistency;
pub use case::{Case, Mode, check};
pub use generator::Generator;

//! Whole models, as FlatZinc text: what only shows when constraints, goal and search meet.

mod calls;
mod cancelling;
mod consistency;
mod creeping;
mod debug_solution;
mod globals;
mod local_search;
mod medium;
mod predicates;
mod random;
mod reductions;
mod relaxation;
mod restriction;
mod scheduling;
mod strategies;
mod structured;
mod sub_models;
mod tasks;
mod workers;
mod writer;

use crate::model::check::check;
use crate::model::{Goal, Model, Solution};

fn read(text: &str) -> Model {
    crate::flatzinc::read("generated.fzn", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// What is minimised; 0 if nothing is.
fn cost(model: &Model, solution: &Solution) -> i64 {
    match model.goal {
        Goal::Satisfy => 0,
        Goal::Minimize(x) => solution[x],
        Goal::Maximize(x) => -solution[x],
    }
}

/// The cost of the last solution, having checked that each is a solution and better than the one before.
fn final_cost(model: &Model, solutions: &[Solution]) -> Option<i64> {
    solutions.iter().for_each(|solution| assert_eq!(check(model, solution), Ok(()), "{solution:?}"));
    let costs: Vec<i64> = solutions.iter().map(|solution| cost(model, solution)).collect();
    assert!(costs.is_sorted_by(|a, b| a > b), "the costs {costs:?} do not improve");
    costs.last().copied()
}

/// An array literal.
fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}

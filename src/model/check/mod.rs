//! Checks a solution against the model as it was read.
//!
//! This is the last defence against a wrong answer, so it shares no code with the propagators, and its
//! arithmetic is exact for any integers.

mod arithmetic;
mod floats;
mod sets;
#[cfg(test)]
mod tests;

pub use arithmetic::evaluate;

use super::{Comparison, Constraint, Control, Model, Relation, Solution};

/// The first thing found wrong with a solution.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Violation {
    #[error("the solution has {found} values for {expected} variables")]
    Length { expected: usize, found: usize },
    #[error("the value {value} is outside the domain of `{variable}`")]
    Domain { variable: String, value: i64 },
    #[error("the value of the set `{0}` is outside its domain")]
    SetDomain(String),
    #[error("the value of the float `{0}` is outside its domain")]
    FloatDomain(String),
    #[error("the assumption `{0}` does not hold")]
    Assumption(String),
    #[error("the constraint `{predicate}` on line {line} does not hold")]
    Constraint { predicate: &'static str, line: u32 },
}

/// Checks every domain and every constraint.
pub fn check(model: &Model, solution: &Solution) -> Result<(), Violation> {
    for (expected, found) in [
        (model.variables.len(), solution.ints.len()),
        (model.sets.len(), solution.sets.len()),
        (model.floats.len(), solution.floats.len()),
    ] {
        if expected != found {
            return Err(Violation::Length { expected, found });
        }
    }
    for (set, value) in model.sets.iter().zip(&solution.sets) {
        if !set.required.is_subset(value) || !value.is_subset(&set.universe) {
            return Err(Violation::SetDomain(set.name.to_string()));
        }
    }
    for (float, value) in model.floats.iter().zip(&solution.floats) {
        if !floats::is_member(value.0, &float.domain) {
            return Err(Violation::FloatDomain(float.name.to_string()));
        }
    }
    for (variable, &value) in model.variables.iter().zip(&solution.ints) {
        if !variable.domain.contains(value) {
            let variable = match variable.domain.value() {
                Some(constant) if variable.name.is_empty() => constant.to_string(),
                _ => variable.name.to_string(),
            };
            return Err(Violation::Domain { variable, value });
        }
    }
    if let Some(&x) = model.assumptions.iter().find(|&&x| solution[x] != 1) {
        return Err(Violation::Assumption(model[x].name.to_string()));
    }
    match model.constraints.iter().find(|constraint| !satisfies(constraint, solution)) {
        Some(&Constraint { predicate, line, .. }) => Err(Violation::Constraint { predicate, line }),
        None => Ok(()),
    }
}

/// Whether one constraint holds. Domains are not looked at.
pub fn satisfies(constraint: &Constraint, solution: &Solution) -> bool {
    match constraint.control {
        Control::Always => holds(&constraint.relation, solution),
        Control::Iff(b) => match &constraint.relation {
            Relation::Float(relation) => floats::agrees(relation, solution[b] != 0, solution),
            relation => (solution[b] != 0) == holds(relation, solution),
        },
        Control::If(b) => solution[b] == 0 || holds(&constraint.relation, solution),
    }
}

/// Whether a relation is true. Domains are not looked at.
pub fn holds(relation: &Relation, solution: &Solution) -> bool {
    let truth = |x| solution[x] != 0;
    match relation {
        Relation::Linear { terms, comparison, rhs } => {
            let order = arithmetic::compare_sum(terms, *rhs, solution);
            match comparison {
                Comparison::Eq => order.is_eq(),
                Comparison::Ne => order.is_ne(),
                Comparison::Le => order.is_le(),
            }
        }
        Relation::Any(literals) => literals.iter().any(|&(x, wanted)| truth(x) == wanted),
        Relation::All(literals) => literals.iter().all(|&(x, wanted)| truth(x) == wanted),
        Relation::Odd(vars) => vars.iter().fold(false, |odd, &x| odd != truth(x)),
        Relation::Global(global) => global.holds(solution),
        Relation::Set(relation) => sets::holds(relation, solution),
        Relation::Float(relation) => floats::agrees(relation, true, solution),
        Relation::Member(x, set) => set.contains(solution[*x]),
        Relation::Equals(function, y) => arithmetic::evaluate(function, solution) == Some(solution[*y]),
    }
}

//! How far an assignment is from satisfying a constraint, for local search.

use super::{arithmetic, linear, logic, native};
use crate::invariants::Scope;
use crate::model::{Global, Relation, VarId};

/// States a global's violation as rows over functions of its variables.
pub trait Measure: Global {
    /// The rows all hold exactly when the constraint does. Several small rows serve better than one large one: each
    /// gets a weight of its own, and tells the search where to look.
    fn require(&self, scope: &mut dyn Scope);

    /// The variables that the others determine. [`Self::require`] passes each to [`Scope::equate`], and does not ask
    /// for its value.
    fn results(&self) -> Vec<VarId> {
        Vec::new()
    }
}

/// Adds the rows of a relation over integers and Booleans.
pub fn require(relation: &Relation, scope: &mut dyn Scope) {
    match relation {
        Relation::Linear { terms, comparison, rhs } => linear::require(terms, *comparison, *rhs, scope),
        Relation::Any(literals) => logic::require_at_least(1, literals, scope),
        Relation::All(literals) => logic::require_at_least(literals.len(), literals, scope),
        Relation::Odd(vars) => logic::require_odd(vars, scope),
        Relation::Member(x, set) => {
            let x = scope.value(*x);
            scope.builder().require_member(x, set);
        }
        Relation::Equals(function, y) => {
            let value = arithmetic::evaluate(function, scope);
            scope.equate(*y, value.into());
        }
        Relation::Global(global) => native(&**global).0.require(scope),
        Relation::Set(_) | Relation::Float(_) => {
            unreachable!("local search expands sets, and takes no floats")
        }
    }
}

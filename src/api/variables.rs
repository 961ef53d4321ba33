//! Set and float variables, and what all kinds of variable can do.

use std::collections::BTreeSet;

use super::expression::{Facts, Owner};
use super::{Bool, Error, Expr, Int, Problem, Shape};
use crate::model::{self, Annotations, FloatId, IntSet, LIMIT, SetId, VarId};

/// A variable whose value is a set of integers, from [`Problem::set`].
#[derive(Clone, Copy, Debug)]
pub struct Set {
    pub(super) id: SetId,
    pub(super) owner: Owner,
}

/// A float variable, from [`Problem::float`].
#[derive(Clone, Copy, Debug)]
pub struct Float {
    pub(super) id: FloatId,
    pub(super) owner: Owner,
}

/// An [`Int`], a [`Bool`], a [`Set`] or a [`Float`].
pub trait Variable: Copy + sealed::Variable<<Self as Variable>::Value> {
    /// `i64`, `bool`, `BTreeSet<i64>` or `f64`.
    type Value;
}

/// What can be minimised or maximised: an [`Expr`] or a [`Float`].
pub trait Objective: sealed::Objective {}

impl<T: sealed::Objective> Objective for T {}

pub(super) mod sealed {
    use super::{Annotations, Error, Owner, Problem, VarId, model};

    pub trait Variable<V> {
        fn owner(&self) -> Owner;

        /// None if the variable is younger than the solution.
        fn value_in(&self, solution: &model::Solution) -> Option<V>;

        fn add_hint(&self, value: V, annotations: &mut Annotations) -> Result<(), Error>;
    }

    pub trait Objective {
        /// Forgets any earlier objective, and returns the integer variable for the model's goal.
        fn replace_objective(self, problem: &mut Problem) -> Result<VarId, Error>;
    }
}

/// The value, if the solver can represent it.
fn within_limit(value: i64) -> Result<i64, Error> {
    if (-LIMIT..=LIMIT).contains(&value) { Ok(value) } else { Err(Error::Overflow) }
}

impl Variable for Int {
    type Value = i64;
}

impl sealed::Variable<i64> for Int {
    fn owner(&self) -> Owner {
        self.facts.owner
    }

    fn value_in(&self, solution: &model::Solution) -> Option<i64> {
        solution.ints.get(self.id().index()).copied()
    }

    fn add_hint(&self, value: i64, annotations: &mut Annotations) -> Result<(), Error> {
        annotations.warm_start.push((self.id(), within_limit(value)?));
        Ok(())
    }
}

impl Variable for Bool {
    type Value = bool;
}

impl sealed::Variable<bool> for Bool {
    fn owner(&self) -> Owner {
        self.0.facts.owner
    }

    fn value_in(&self, solution: &model::Solution) -> Option<bool> {
        solution.ints.get(self.id().index()).map(|&value| value == 1)
    }

    fn add_hint(&self, value: bool, annotations: &mut Annotations) -> Result<(), Error> {
        annotations.warm_start.push((self.id(), value.into()));
        Ok(())
    }
}

impl Variable for Set {
    type Value = BTreeSet<i64>;
}

impl sealed::Variable<BTreeSet<i64>> for Set {
    fn owner(&self) -> Owner {
        self.owner
    }

    fn value_in(&self, solution: &model::Solution) -> Option<BTreeSet<i64>> {
        solution.sets.get(self.id.index()).map(|set| set.iter().collect())
    }

    fn add_hint(&self, value: BTreeSet<i64>, annotations: &mut Annotations) -> Result<(), Error> {
        let value: IntSet = value.into_iter().map(within_limit).collect::<Result<_, _>>()?;
        annotations.warm_sets.push((self.id, value));
        Ok(())
    }
}

impl Variable for Float {
    type Value = f64;
}

impl sealed::Variable<f64> for Float {
    fn owner(&self) -> Owner {
        self.owner
    }

    fn value_in(&self, solution: &model::Solution) -> Option<f64> {
        solution.floats.get(self.id.index()).map(|value| value.0)
    }

    fn add_hint(&self, value: f64, annotations: &mut Annotations) -> Result<(), Error> {
        value.is_finite().then(|| annotations.warm_floats.push((self.id, value))).ok_or(Error::NotFinite)
    }
}

impl<S: Shape> sealed::Objective for Expr<S> {
    fn replace_objective(self, problem: &mut Problem) -> Result<VarId, Error> {
        let x = problem.define(self)?.id();
        problem.model.forget_float_objective();
        Ok(x)
    }
}

impl sealed::Objective for Float {
    fn replace_objective(self, problem: &mut Problem) -> Result<VarId, Error> {
        problem.admit(Facts::of(self.owner))?;
        problem.model.forget_float_objective();
        Ok(problem.model.set_float_objective(self.id))
    }
}

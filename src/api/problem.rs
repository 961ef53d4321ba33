//! Stating a problem, and iterating over its solutions.

use std::ops::{Index, RangeInclusive};
use std::sync::atomic::{AtomicU64, Ordering};

use super::expression::{Condition, Expr, Facts, Int, Owner, Shape};
use crate::constraints::all_different::DifferentBounds;
use crate::constraints::linear::LessEq;
use crate::kernel::{Atom, Engine, Propagator, State, Store, Var};
use crate::model::{ValueChoice, VarChoice};
use crate::search::{Brancher, Pause, Plan, Search};
use crate::views::IntVar;

/// The greatest magnitude that may arise in an expression: views do not check for overflow.
const MAX_MASS: u64 = 1 << 59;

/// Why a variable or a constraint was not added. The problem is unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The range of a variable is empty.
    #[error("a variable needs at least one value")]
    EmptyDomain,
    /// A value, or a part of an expression, could exceed ±2^59.
    #[error("a value or a part of an expression could exceed ±2^59")]
    Overflow,
    /// A variable belongs to another problem.
    #[error("a variable belongs to another problem")]
    ForeignVariable,
}

/// Which variable to branch on next. Ties go to the earliest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableOrder {
    /// The first that is not fixed.
    Given,
    /// The one with the fewest values.
    FirstFail,
}

/// Which values of a variable to try first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueOrder {
    /// The least.
    Min,
    /// The greatest.
    Max,
    /// The lower half.
    Split,
}

/// Variables and constraints. See the [crate's example](crate).
pub struct Problem {
    engine: Engine,
    owner: Owner,
    vars: Vec<IntVar>,
    branchers: Vec<Brancher>,
    feasible: bool,
}

impl Default for Problem {
    fn default() -> Self {
        Self::new()
    }
}

impl Problem {
    /// A problem with no variables, to be solved with clause learning.
    pub fn new() -> Self {
        static PROBLEMS: AtomicU64 = AtomicU64::new(0);
        let owner = Owner::Problem(PROBLEMS.fetch_add(1, Ordering::Relaxed));
        Self {
            engine: Engine::new(true, &Default::default()),
            owner,
            vars: Vec::new(),
            branchers: Vec::new(),
            feasible: true,
        }
    }

    /// Chooses between clause learning and plain depth-first search.
    pub fn set_learning(&mut self, learning: bool) {
        self.engine.set_learning(learning);
    }

    /// A new variable.
    pub fn int(&mut self, values: RangeInclusive<i64>) -> Result<Int, Error> {
        let (min, max) = (*values.start(), *values.end());
        let facts = Facts { owner: self.owner, mass: min.unsigned_abs().max(max.unsigned_abs()) };
        self.admit(facts)?;
        if values.is_empty() {
            return Err(Error::EmptyDomain);
        }
        let view = self.engine.new_var(&[(min, max)]).into();
        self.vars.push(view);
        Ok(Expr { view, facts })
    }

    /// Requires a condition to hold. It is propagated on bounds.
    pub fn post(&mut self, condition: Condition<impl Shape>) -> Result<(), Error> {
        self.admit(condition.0.facts)?;
        self.add(|_| LessEq { condition: Atom::TRUE, x: condition.0.view, y: IntVar::from(Var::ZERO) });
        Ok(())
    }

    /// Requires expressions of one shape to take different values. It is propagated on bounds.
    pub fn all_different<S: Shape>(&mut self, items: impl IntoIterator<Item = Expr<S>>) -> Result<(), Error> {
        let views = self.admit_all(items)?;
        if views.len() > 1 {
            self.add(|store| DifferentBounds::new(store, views));
        }
        Ok(())
    }

    /// Has the search fix these variables first, after those of earlier calls. Without any such call, the
    /// search chooses for itself.
    pub fn branch(
        &mut self,
        vars: impl IntoIterator<Item = Int>,
        variables: VariableOrder,
        values: ValueOrder,
    ) -> Result<(), Error> {
        let vars = self.admit_all(vars)?.into_iter().map(|x| (x, 1)).collect();
        let variables = match variables {
            VariableOrder::Given => VarChoice::InputOrder,
            VariableOrder::FirstFail => VarChoice::FirstFail,
        };
        let values = match values {
            ValueOrder::Min => ValueChoice::Min,
            ValueOrder::Max => ValueChoice::Max,
            ValueOrder::Split => ValueChoice::Split,
        };
        self.branchers.push(Brancher::new(&mut self.engine.store, vars, variables, values));
        Ok(())
    }

    /// Every solution, once.
    pub fn solutions(self) -> Solutions {
        self.search(None)
    }

    /// Ever better solutions. The last is optimal. To maximise, negate the objective.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// let (width, height) = (problem.int(0..=10)?, problem.int(0..=10)?);
    /// problem.post((2 * (width + height)).le(14))?;
    /// let best = problem.minimize(-(width * height))?.last().unwrap();
    /// assert_eq!(best[width] * best[height], 12);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn minimize(mut self, objective: Expr<impl Shape>) -> Result<Solutions, Error> {
        self.admit(objective.facts)?;
        let bounds = objective.view.bounds(&self.engine.store);
        let cost = IntVar::from(self.engine.new_var(&[(bounds.min, bounds.max)]));
        self.add(|_| LessEq { condition: Atom::TRUE, x: objective.view.clone(), y: cost });
        self.add(|_| LessEq { condition: Atom::TRUE, x: cost, y: objective.view });
        Ok(self.search(Some(cost)))
    }

    fn search(self, objective: Option<IntVar>) -> Solutions {
        let (branchers, distinguishing, enumerate) = (self.branchers, self.vars, objective.is_none());
        let plan =
            Plan { branchers, distinguishing, objective, enumerate, adaptive: true, ..Plan::default() };
        Solutions { search: self.feasible.then(|| Search::new(self.engine, plan)), owner: self.owner }
    }

    fn add<P: Propagator + 'static>(&mut self, build: impl FnOnce(&mut Store) -> P) {
        self.feasible = self.feasible && self.engine.post(build).is_ok();
    }

    fn admit(&self, facts: Facts) -> Result<(), Error> {
        if facts.owner != self.owner && facts.owner != Owner::Nobody {
            Err(Error::ForeignVariable)
        } else if facts.mass > MAX_MASS {
            Err(Error::Overflow)
        } else {
            Ok(())
        }
    }

    fn admit_all<S>(&self, items: impl IntoIterator<Item = Expr<S>>) -> Result<Vec<S>, Error> {
        items.into_iter().map(|item| self.admit(item.facts).map(|()| item.view)).collect()
    }
}

/// The search of a [`Problem`], which runs as it is iterated.
#[must_use]
pub struct Solutions {
    search: Option<Search<'static>>,
    owner: Owner,
}

impl Iterator for Solutions {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        let search = self.search.as_mut()?;
        loop {
            match search.resume() {
                Pause::Progress | Pause::Idle => {}
                Pause::Exhausted => return None,
                Pause::Solution => {
                    let store = search.store();
                    return Some(Solution {
                        values: store.vars().map(|x| store.min(x.signed())).collect(),
                        owner: self.owner,
                    });
                }
            }
        }
    }
}

/// A value for every variable, read as `solution[x]`, which panics for a variable of another problem.
#[derive(Clone, Debug)]
pub struct Solution {
    /// Of all the kernel's variables but the constant one.
    values: Vec<i64>,
    owner: Owner,
}

impl Index<Int> for Solution {
    type Output = i64;

    fn index(&self, x: Int) -> &i64 {
        assert!(x.facts.owner == self.owner, "{}", Error::ForeignVariable);
        &self.values[x.view.var().index() - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sum;

    /// The solutions over three small variables are those that `holds` accepts, with and without learning.
    fn assert_solves<S: Shape>(
        condition: impl Fn(Int, Int, Int) -> Condition<S>,
        holds: impl Fn(i64, i64, i64) -> bool,
    ) {
        let all = (-3..=3).flat_map(|x| (-3..=3).flat_map(move |y| (-3..=3).map(move |z| [x, y, z])));
        let expected: Vec<[i64; 3]> = all.filter(|&[x, y, z]| holds(x, y, z)).collect();
        assert!(!expected.is_empty() && expected.len() < 343);
        for learning in [true, false] {
            let mut problem = Problem::new();
            problem.set_learning(learning);
            let vars = [(); 3].map(|()| problem.int(-3..=3).unwrap());
            problem.post(condition(vars[0], vars[1], vars[2])).unwrap();
            let mut found: Vec<_> = problem.solutions().map(|solution| vars.map(|x| solution[x])).collect();
            found.sort_unstable();
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn every_operator_means_what_it_does_on_integers() {
        assert_solves(
            |x, y, z| (x * y + 2 - z * -3 + x * 0).eq(1 + -z),
            |x, y, z| x * y + 2 + 3 * z == 1 - z,
        );
        assert_solves(
            |x, y, z| x.max(y).gt(z.min(1)) & (4 - y).abs().ne(2 * z),
            |x, y, z| x.max(y) > z.min(1) && (4 - y).abs() != 2 * z,
        );
        assert_solves(
            |x, y, z| !x.lt(y) | sum([x, y, z].map(|v| v.ge(1).to_int())).le(0),
            |x, y, z| x >= y || x.max(y).max(z) < 1,
        );
    }

    #[test]
    fn branching_orders_the_solutions() {
        let mut problem = Problem::new();
        let (x, y) = (problem.int(1..=3).unwrap(), problem.int(1..=2).unwrap());
        problem.all_different([x, y]).unwrap();
        problem.branch([x, y], VariableOrder::FirstFail, ValueOrder::Max).unwrap();
        let found: Vec<_> = problem.solutions().map(|solution| (solution[x], solution[y])).collect();
        assert_eq!(found, [(3, 2), (1, 2), (3, 1), (2, 1)]);
    }

    #[test]
    fn what_cannot_be_posted_is_an_error() {
        let (mut problem, mut other) = (Problem::new(), Problem::new());
        let (x, foreign) = (problem.int(0..=1 << 40).unwrap(), other.int(0..=1).unwrap());
        assert_eq!(problem.int(RangeInclusive::new(1, 0)).err(), Some(Error::EmptyDomain));
        assert_eq!(problem.int(0..=i64::MAX).err(), Some(Error::Overflow));
        assert_eq!(problem.post((x * x * 0).le(1)), Err(Error::Overflow));
        assert_eq!(problem.post(x.le(i64::MIN)), Err(Error::Overflow));
        assert_eq!(problem.post(x.le(foreign)), Err(Error::ForeignVariable));
        assert_eq!(problem.all_different([foreign]), Err(Error::ForeignVariable));
    }

    #[test]
    fn a_cycle_over_wide_variables_has_no_solution() {
        let mut problem = Problem::new();
        let (x, y) = (problem.int(0..=1 << 50).unwrap(), problem.int(0..=1 << 50).unwrap());
        problem.post(x.lt(y)).unwrap();
        problem.post(y.lt(x)).unwrap();
        assert_eq!(problem.solutions().count(), 0);
    }
}

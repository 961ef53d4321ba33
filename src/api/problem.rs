//! Stating a problem: its integer and Boolean variables, its conditions, its objective and its search.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering};

use super::expression::{Facts, Owner};
use super::{Bool, Condition, DetailedError, Error, Expr, Int, Objective, Operand, Shape, Variable};
use crate::constraints::all_different::AllDifferent;
use crate::constraints::expression::{Expression, Inlined, Plain, variable_of};
use crate::flatzinc;
use crate::model::{
    self, Branching, Constraint, Control, FloatId, Goal, IntSet, Model, Output, OutputItems, SetId, Strength,
    ValueChoice, VarChoice, VarId,
};
use crate::portfolio::Learning;

/// The greatest magnitude that may arise in an expression: views do not check for overflow.
const MAX_MASS: u64 = 1 << 59;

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

/// Which way an objective is to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// As low as possible.
    Minimize,
    /// As high as possible.
    Maximize,
}

/// The variables that the user made. They tell solutions apart, as all others are functions of them.
#[derive(Default)]
pub(super) struct Decisions {
    ints: Vec<VarId>,
    pub sets: Vec<SetId>,
    pub floats: Vec<FloatId>,
}

impl Decisions {
    /// An array for each kind that there is.
    pub fn outputs(&self) -> Vec<Output> {
        let arrays = [
            (self.ints.len(), OutputItems::Ints(self.ints.clone())),
            (self.sets.len(), OutputItems::Sets(self.sets.clone())),
            (self.floats.len(), OutputItems::Floats(self.floats.clone())),
        ];
        let output =
            |(length, items)| Output { name: "".into(), dimensions: vec![(1, length as i64)], items };
        arrays.into_iter().filter(|array| array.0 > 0).map(output).collect()
    }
}

/// Variables and constraints. See the [crate's example](crate).
pub struct Problem {
    pub(super) model: Model,
    pub(super) owner: Owner,
    pub(super) decisions: Decisions,
    pub(super) learning: Learning,
}

impl Default for Problem {
    fn default() -> Self {
        Self::new()
    }
}

impl Problem {
    /// A problem with no variables, to be solved with clause learning for as long as that pays.
    pub fn new() -> Self {
        static PROBLEMS: AtomicU64 = AtomicU64::new(0);
        let owner = Owner::Problem(PROBLEMS.fetch_add(1, Ordering::Relaxed));
        Self { model: Model::default(), owner, decisions: Decisions::default(), learning: Learning::Auto }
    }

    /// Reads FlatZinc, as text or as JSON, with its objective and its search annotations. `name` is what a message
    /// calls the file.
    ///
    /// ```
    /// use oriel::{Options, Problem, Value};
    ///
    /// let text = "var 1..9: x :: output_var; constraint int_le(x, 6); solve maximize x;";
    /// let outcome = Problem::from_flatzinc("example.fzn", text)?.solve(&Options::new())?;
    /// assert_eq!(outcome.solution.unwrap().value("x"), Some(Value::Int(6)));
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn from_flatzinc(name: &str, contents: impl AsRef<[u8]>) -> Result<Self, DetailedError> {
        let model = flatzinc::read(name, contents.as_ref())
            .map_err(|error| DetailedError::new(Error::InvalidFlatZinc, error))?;
        Ok(Self { model, ..Self::new() })
    }

    /// Chooses between clause learning and plain depth-first search.
    pub fn set_learning(&mut self, learning: bool) {
        self.learning = if learning { Learning::On } else { Learning::Off };
    }

    /// A new variable.
    pub fn int(&mut self, values: RangeInclusive<i64>) -> Result<Int, Error> {
        let (min, max) = (*values.start(), *values.end());
        self.admit(Facts { owner: self.owner, mass: min.unsigned_abs().max(max.unsigned_abs()) })?;
        if values.is_empty() {
            return Err(Error::EmptyDomain);
        }
        let x = self.derived_int(min, max);
        self.note_decision(x.id());
        Ok(x)
    }

    /// A new Boolean variable.
    pub fn bool(&mut self) -> Bool {
        let b = self.derived_bool();
        self.note_decision(b.id());
        b
    }

    /// Requires a condition to hold. It is propagated at least on bounds.
    ///
    /// Linear comparisons and disjunctions of Booleans become the same constraints as in FlatZinc, which presolve and
    /// the linear relaxation work on. Anything else becomes one propagator for each conjunct, in which its whole
    /// tree is inlined.
    pub fn post(&mut self, condition: Condition<impl Shape>) -> Result<(), Error> {
        self.admit(condition.0.facts)?;
        self.add(Expression::at_most_zero(condition.0.view), None);
        Ok(())
    }

    /// A Boolean that is true exactly if the condition holds.
    pub fn reify(&mut self, condition: Condition<impl Shape>) -> Result<Bool, Error> {
        self.admit(condition.0.facts)?;
        let (expression, b) = (Expression::at_most_zero(condition.0.view), self.derived_bool());
        let relation = match expression.plain(&self.model) {
            Plain { mut relations, is_complete: true } if relations.len() == 1 => relations.remove(0),
            _ => expression.into(),
        };
        let (control, defines) = (Control::Iff(b.id()), Some(b.id()));
        self.model.constraints.push(Constraint {
            control,
            defines,
            ..Constraint::new(relation, "condition")
        });
        Ok(b)
    }

    /// A variable that equals an expression, to read in a solution or to branch on.
    pub fn define(&mut self, value: impl Operand) -> Result<Int, Error> {
        let Expr { view, facts } = value.into_expr();
        self.admit(facts)?;
        let mut vars = Vec::new();
        let (min, max) = view.term(&mut vars).bounds(&vars, &self.model);
        let x = match view.as_variable() {
            Some(x) => x,
            None if min == max => self.model.constant(min),
            None => {
                let x = self.derived_int(min, max).id();
                self.add(Expression::equal(view, x), Some(x));
                x
            }
        };
        Ok(Int::new(x, self.owner, (min, max)))
    }

    /// Requires expressions of one shape to take different values. It is propagated on bounds.
    pub fn all_different<S: Shape>(&mut self, items: impl IntoIterator<Item = Expr<S>>) -> Result<(), Error> {
        let views = self.admit_all(items)?;
        if views.len() > 1 {
            let relation = match views.iter().map(S::as_variable).collect() {
                Some(vars) => AllDifferent { vars, except: IntSet::default() }.into(),
                None => Expression::all_different(views).into(),
            };
            self.model.constraints.push(Constraint {
                strength: Strength::Bounds,
                ..Constraint::new(relation, "all_different")
            });
        }
        Ok(())
    }

    /// Has the solver look for the least or the greatest value of an expression or a float, in place of any earlier
    /// objective.
    pub fn set_objective(&mut self, direction: Direction, objective: impl Objective) -> Result<(), Error> {
        let x = objective.replace_objective(self)?;
        self.model.goal = match direction {
            Direction::Minimize => Goal::Minimize(x),
            Direction::Maximize => Goal::Maximize(x),
        };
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
        let vars = self.admit_all(vars)?.into_iter().filter_map(variable_of).collect();
        let var_choice = match variables {
            VariableOrder::Given => VarChoice::InputOrder,
            VariableOrder::FirstFail => VarChoice::FirstFail,
        };
        let value_choice = match values {
            ValueOrder::Min => ValueChoice::Min,
            ValueOrder::Max => ValueChoice::Max,
            ValueOrder::Split => ValueChoice::Split,
        };
        self.model.annotations.branchings.push(Branching {
            vars,
            sets: Vec::new(),
            floats: None,
            var_choice,
            value_choice,
        });
        Ok(())
    }

    /// Has the search try this value first, as MiniZinc's `warm_start` does. A hint need not be part of a solution.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// let x = problem.int(0..=99)?;
    /// problem.hint(x, 42)?;
    /// assert_eq!(problem.solutions().next().unwrap()[x], 42);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn hint<V: Variable>(&mut self, x: V, value: V::Value) -> Result<(), Error> {
        self.admit(Facts::of(x.owner()))?;
        x.add_hint(value, &mut self.model.annotations)
    }

    /// Forgets all hints, so that the next run can have others.
    pub fn clear_hints(&mut self) {
        let annotations = &mut self.model.annotations;
        (annotations.warm_start, annotations.warm_sets, annotations.warm_floats) = Default::default();
    }

    /// Posts the linear parts of an expression, and the expression itself if they do not say all of it.
    fn add(&mut self, expression: Expression, defines: Option<VarId>) {
        let Plain { mut relations, is_complete } = expression.plain(&self.model);
        relations.extend((!is_complete).then(|| expression.into()));
        let constraint = |relation| Constraint { defines, ..Constraint::new(relation, "condition") };
        self.model.constraints.extend(relations.into_iter().map(constraint));
    }

    /// A variable that a constraint is about to define.
    pub(super) fn derived_int(&mut self, min: i64, max: i64) -> Int {
        let (name, domain) = (format!("x{}", self.model.variables.len()).into(), IntSet::range(min, max));
        let x = self.model.add_variable(model::Variable { name, domain, unbounded: false, introduced: true });
        Int::new(x, self.owner, (min, max))
    }

    pub(super) fn derived_bool(&mut self) -> Bool {
        Bool::new(self.derived_int(0, 1))
    }

    fn note_decision(&mut self, x: VarId) {
        self.model.variables[x.index()].introduced = false;
        self.decisions.ints.push(x);
    }

    pub(super) fn admit(&self, facts: Facts) -> Result<(), Error> {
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

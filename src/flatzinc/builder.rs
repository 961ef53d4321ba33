//! Builds a model from items, one at a time.
//!
//! An alias shares its target's variable and narrows that variable's domain. The variable that stands
//! for a constant is shared by the whole model, and so is never narrowed.

mod floats;
mod outputs;
mod parameters;
mod sets;
mod unlisted;

use super::builtins::Predicates;
use super::limits::{MAX_ARRAY_LENGTH, MAX_VARIABLES};
use super::scope::{Array, Scope, Value};
use super::source::{Fault, Position, Result, Source};
use super::syntax::{Base, Call, Declaration, Expr, INFINITY, Kind, Method};
use super::{labels, search, steering};
use crate::constraints::Sort;
use crate::model::{Goal, IntSet, LIMIT, Model, SetId, VarId, Variable};
use unlisted::Unlisted;

pub struct Builder<'a> {
    pub source: Source<'a>,
    pub scope: Scope<'a>,
    predicates: Predicates<'a>,
    unlisted: Unlisted,
    /// The first set of each declaration that makes new ones.
    set_declarations: Vec<(SetId, Position)>,
}

impl<'a> Builder<'a> {
    pub fn new(source: Source<'a>) -> Self {
        let scope = Scope::new(source.size());
        Self {
            source,
            scope,
            predicates: Predicates::default(),
            unlisted: Unlisted::default(),
            set_declarations: Vec::new(),
        }
    }

    pub fn finish(self) -> Model {
        let mut model = self.scope.model;
        model.variables.shrink_to_fit();
        model.constraints.shrink_to_fit();
        model
    }

    pub fn declare(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        self.define(declaration)
            .and_then(|()| self.annotated_output(declaration))
            .map_err(within(declaration.name))?;
        self.check_size(declaration.at)
    }

    pub fn constrain(&mut self, call: &Call<'a>) -> Result<()> {
        let line = u32::try_from(self.source.line(call.at)).unwrap_or(u32::MAX);
        let specs = &mut self.scope.model.consistency_specs;
        let consistency = super::consistency::number(&call.annotations, &self.source, specs)?;
        let first = self.scope.model.constraints.len();
        if !steering::read(call, &mut self.scope)? {
            self.predicates.post(call, line, &mut self.scope)?;
            self.label(call);
        }
        self.scope.model.constraints[first..].iter_mut().for_each(|posted| posted.consistency = consistency);
        self.check_size(call.at)
    }

    /// Labels the last constraint.
    fn label(&mut self, call: &Call<'a>) {
        let Model { constraints, labels, .. } = &mut self.scope.model;
        let label = labels::label(&call.annotations, &self.source);
        let Some((last, earlier)) =
            constraints.split_last().filter(|_| label.is_some() || !labels.is_empty())
        else {
            return;
        };
        // Constraints with no label matter only where they share a line with one that has.
        if labels.is_empty() {
            earlier
                .iter()
                .rev()
                .take_while(|other| other.line == last.line)
                .for_each(|other| labels.add(other, None));
        }
        labels.add(last, label.as_deref());
    }

    pub fn solve(&mut self, method: &Method<'a>, annotations: &[Expr<'a>]) -> Result<()> {
        self.scope.model.annotations = search::annotations(annotations, &mut self.scope, &mut self.source)?;
        self.scope.model.goal = match method {
            Method::Satisfy => Goal::Satisfy,
            Method::Minimize(objective) => Goal::Minimize(self.objective(objective)?),
            Method::Maximize(objective) => Goal::Maximize(self.objective(objective)?),
        };
        Ok(())
    }

    fn objective(&mut self, objective: &Expr<'a>) -> Result<VarId> {
        if self.scope.is_of_floats(objective)? {
            return self.float_objective(objective);
        }
        let sort = self.scope.sort_of(objective)?.unwrap_or(Sort::Int);
        self.scope
            .var(objective, sort)
            .map_err(|fault| fault.map(|cause| format!("in the objective: {cause}")))
    }

    fn index_set(&self, expr: &Expr<'a>) -> Result<(i64, i64)> {
        match (&expr.kind, self.scope.set(expr)?.ranges()) {
            (&Kind::Range(min, max), _) => Ok((min, max)),
            (_, []) => Ok((1, 0)),
            (_, &[range]) => Ok(range),
            _ => Err(Fault::new(expr.at, "an index set must be a range")),
        }
    }

    fn check_size(&self, at: Position) -> Result<()> {
        if self.scope.model.variables.len() + self.scope.model.sets.len() + self.scope.model.floats.len()
            > MAX_VARIABLES
        {
            return Err(Fault::new(at, format!("the model exceeds the limit of {MAX_VARIABLES} variables")));
        }
        Ok(())
    }

    fn define(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let &Declaration { at, name, ref element, .. } = declaration;
        let length = declaration.index_set.as_ref().map(|set| self.length(set)).transpose()?;
        let sort = match (element.is_var, element.base) {
            (false, _) => return self.define_parameter(declaration, length),
            (true, Base::Bool) => Sort::Bool,
            (true, Base::Int) => Sort::Int,
            (true, Base::Float) => return self.define_floats(declaration, length),
            (true, Base::Set) => return self.define_sets(declaration, length),
        };
        let mut variable = self.variable(declaration, sort)?;
        let Some(length) = length else {
            let id = match &declaration.value {
                Some(value) => {
                    let target = self.scope.var(value, sort)?;
                    let id = self.narrow(target, &variable, name);
                    let target = &mut self.scope.model.variables[id.index()];
                    target.introduced &= variable.introduced || target.name.is_empty();
                    id
                }
                None => {
                    variable.name = name.into();
                    self.scope.model.add_variable(variable)
                }
            };
            return self.scope.define(name, at, Value::Var(sort, id));
        };
        let vars = match &declaration.value {
            Some(value) => {
                let vars = self.scope.vars(value, sort)?;
                check_length(length, vars.len(), value.at)?;
                match element.domain {
                    Some(_) => vars.iter().map(|&x| self.narrow(x, &variable, name)).collect(),
                    None => vars.into_shared(),
                }
            }
            None => {
                self.unlisted.reserve(length, variable.domain.ranges().len(), at)?;
                let element = |i| Variable { name: format!("{name}[{i}]").into(), ..variable.clone() };
                (1..=length).map(|i| self.scope.model.add_variable(element(i))).collect()
            }
        };
        self.scope.define_array(name, at, Array::Vars(sort, vars))
    }

    fn length(&self, index_set: &Expr<'a>) -> Result<usize> {
        let (first, last) = self.index_set(index_set)?;
        match usize::try_from(last) {
            _ if last < first => Ok(0),
            _ if first != 1 => Err(Fault::new(index_set.at, "the index set of an array must start at 1")),
            Ok(length) if length <= MAX_ARRAY_LENGTH => Ok(length),
            _ => Err(Fault::new(
                index_set.at,
                format!("{last} elements exceed the limit of {MAX_ARRAY_LENGTH}"),
            )),
        }
    }

    /// A nameless variable of the declared type.
    fn variable(&self, declaration: &Declaration<'a>, sort: Sort) -> Result<Variable> {
        let is_open = |(min, max)| min == -INFINITY || max == INFINITY;
        let (domain, unbounded) = match (&declaration.element.domain, sort) {
            (_, Sort::Bool) => (IntSet::range(0, 1), false),
            (None, _) => (IntSet::range(-LIMIT, LIMIT), true),
            (Some(domain), _) => {
                let unbounded = match &domain.kind {
                    &Kind::Range(min, max) => is_open((min, max)),
                    Kind::Set(set) => set.bounds().is_some_and(is_open),
                    _ => false,
                };
                (self.scope.set(domain)?, unbounded)
            }
        };
        let introduced = declaration.is_introduced();
        Ok(Variable { name: "".into(), domain, unbounded, introduced })
    }

    /// Holds `id` to the domain of `declared`, which has the given name.
    fn narrow(&mut self, id: VarId, declared: &Variable, name: &str) -> VarId {
        let target = &mut self.scope.model.variables[id.index()];
        let domain = target.domain.intersection(&declared.domain);
        if target.name.is_empty() && domain.is_empty() {
            return self.scope.model.add_variable(Variable { name: name.into(), domain, ..declared.clone() });
        }
        target.domain = domain;
        target.unbounded &= declared.unbounded;
        id
    }
}

/// Says in which declaration a fault is.
fn within(name: &str) -> impl Fn(Fault) -> Fault {
    move |fault| fault.map(|cause| format!("in the declaration of `{name}`: {cause}"))
}

fn check_length(declared: usize, found: usize, at: Position) -> Result<()> {
    if declared == found {
        return Ok(());
    }
    Err(Fault::new(at, format!("the index set is 1..{declared}, but the array has length {found}")))
}

//! Builds a model from items, one at a time.
//!
//! An alias shares its target's variable and narrows that variable's domain. The variable that stands
//! for a constant is shared by the whole model, and so is never narrowed.

mod floats;

use std::sync::Arc;

use super::builtins::Predicates;
use super::limits::{MAX_ARRAY_LENGTH, MAX_UNLISTED_VARIABLES, MAX_VARIABLES};
use super::scope::{Array, Scope, Sort, Value};
use super::source::{Fault, Position, Result, Source};
use super::syntax::{Base, Call, Declaration, Expr, INFINITY, Kind, Method, Type};
use super::{labels, search, steering, universes};
use crate::model::{Goal, IntSet, LIMIT, Model, Output, OutputItems, SetId, SetVariable, VarId, Variable};

pub struct Builder<'a> {
    pub source: Source<'a>,
    pub scope: Scope<'a>,
    predicates: Predicates<'a>,
    unlisted_variables: usize,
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
            unlisted_variables: 0,
            set_declarations: Vec::new(),
        }
    }

    /// Called after the last item.
    pub fn bound_sets(&mut self) -> Result<()> {
        universes::bound(&mut self.scope.model).map_err(|(set, cause)| {
            let later = self.set_declarations.partition_point(|&(first, _)| first <= set);
            Fault::new(self.set_declarations[later - 1].1, cause)
        })
    }

    pub fn finish(self) -> Model {
        let mut model = self.scope.model;
        model.variables.shrink_to_fit();
        model.constraints.shrink_to_fit();
        model
    }

    pub fn declare(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let name = declaration.name;
        self.define(declaration)
            .and_then(|()| self.annotated_output(declaration))
            .map_err(|fault| fault.map(|cause| format!("in the declaration of `{name}`: {cause}")))?;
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
        self.scope.model.strategy = search::strategy(annotations, &mut self.scope, &mut self.source)?;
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

    /// Has a declared name printed with each solution. Without `dimensions`, an array is indexed from 1.
    pub fn output(&mut self, name: &'a str, at: Position, dimensions: Option<Vec<(i64, i64)>>) -> Result<()> {
        let expr = Expr { at, kind: Kind::Name(name) };
        let is_array = dimensions.is_some() || self.scope.names_array(&expr);
        let (count, items) = if self.scope.is_of_sets(&expr)? {
            let sets = if is_array {
                self.scope.set_vars(&expr)?.to_vec()
            } else {
                vec![self.scope.set_var(&expr)?]
            };
            (sets.len(), OutputItems::Sets(sets))
        } else if self.scope.is_of_floats(&expr)? {
            let floats = if is_array {
                self.scope.float_vars(&expr)?.to_vec()
            } else {
                vec![self.scope.float_var(&expr)?]
            };
            (floats.len(), OutputItems::Floats(floats))
        } else if let Some(sort) = self.scope.sort_of(&expr)? {
            let vars = if is_array {
                self.scope.vars(&expr, sort)?.to_vec()
            } else {
                vec![self.scope.var(&expr, sort)?]
            };
            (vars.len(), if sort == Sort::Bool { OutputItems::Bools(vars) } else { OutputItems::Ints(vars) })
        } else {
            let cause =
                format!("`{name}` cannot be printed: it is not a number, a Boolean or a set of integers");
            return Err(Fault::new(at, cause));
        };
        let dimensions =
            dimensions.unwrap_or_else(|| if is_array { vec![(1, count as i64)] } else { Vec::new() });
        let size = |&(min, max): &(i64, i64)| if min <= max { max.abs_diff(min) + 1 } else { 0 };
        if dimensions.iter().map(size).fold(1, u64::saturating_mul) != count as u64 {
            return Err(Fault::new(
                at,
                format!("the index sets of `output_array` do not fit {count} elements"),
            ));
        }
        self.scope.model.outputs.push(Output { name: name.into(), dimensions, items });
        Ok(())
    }

    fn annotated_output(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        for annotation in &declaration.annotations {
            let dimensions = match annotation.as_annotation() {
                Some(("output_var", _)) => None,
                Some(("output_array", [Expr { kind: Kind::Array(sets), .. }])) if !sets.is_empty() => {
                    Some(sets.iter().map(|set| self.index_set(set)).collect::<Result<_>>()?)
                }
                Some(("output_array", _)) => {
                    return Err(Fault::new(annotation.at, "`output_array` takes an array of index sets"));
                }
                _ => continue,
            };
            return self.output(declaration.name, annotation.at, dimensions);
        }
        Ok(())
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
                // Each has its own copy of the domain.
                self.reserve_unlisted(
                    length.saturating_mul(variable.domain.ranges().len().div_ceil(8).max(1)),
                    at,
                )?;
                let element = |i| Variable { name: format!("{name}[{i}]").into(), ..variable.clone() };
                (1..=length).map(|i| self.scope.model.add_variable(element(i))).collect()
            }
        };
        self.scope.define_array(name, at, Array::Vars(sort, vars))
    }

    fn define_sets(&mut self, declaration: &Declaration<'a>, length: Option<usize>) -> Result<()> {
        let &Declaration { at, name, ref element, .. } = declaration;
        let universe = element.domain.as_ref().map(|domain| self.scope.set(domain)).transpose()?;
        let sets: Arc<[SetId]> = match (&declaration.value, length) {
            (Some(value), None) => [self.scope.set_var(value)?].into(),
            (Some(value), Some(length)) => {
                let sets = self.scope.set_vars(value)?;
                check_length(length, sets.len(), value.at)?;
                sets
            }
            (None, _) => self.new_sets(name, at, universe.as_ref(), length)?,
        };
        // Narrowing a shared constant changes nothing, or else leaves the model with no solution.
        if let Some(universe) = universe.filter(|_| declaration.value.is_some()) {
            for set in &*sets {
                let set = &mut self.scope.model.sets[set.index()];
                set.universe = set.universe.intersection(&universe);
            }
        }
        match length {
            Some(_) => self.scope.define_array(name, at, Array::SetVars(sets)),
            None => self.scope.define(name, at, Value::SetVar(sets[0])),
        }
    }

    fn new_sets(
        &mut self,
        name: &str,
        at: Position,
        universe: Option<&IntSet>,
        length: Option<usize>,
    ) -> Result<Arc<[SetId]>> {
        let universe = universe.cloned().unwrap_or_else(|| IntSet::range(-LIMIT, LIMIT));
        self.reserve_unlisted(
            length.unwrap_or(0).saturating_mul(universe.ranges().len().div_ceil(8).max(1)),
            at,
        )?;
        self.set_declarations.push((SetId(self.scope.model.sets.len() as u32), at));
        let mut add = |name: String| {
            let (required, universe) = (IntSet::default(), universe.clone());
            self.scope.model.add_set(SetVariable { name: name.into(), required, universe })
        };
        Ok(match length {
            Some(length) => (1..=length).map(|i| add(format!("{name}[{i}]"))).collect(),
            None => [add(name.into())].into(),
        })
    }

    fn reserve_unlisted(&mut self, count: usize, at: Position) -> Result<()> {
        self.unlisted_variables = self.unlisted_variables.saturating_add(count);
        if self.unlisted_variables > MAX_UNLISTED_VARIABLES {
            let cause = format!(
                "arrays with no right-hand side exceed the limit of {MAX_UNLISTED_VARIABLES} variables"
            );
            return Err(Fault::new(at, cause));
        }
        Ok(())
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
        let introduced =
            declaration.annotations.iter().any(|a| matches!(a.kind, Kind::Name("var_is_introduced")));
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

    fn define_parameter(&mut self, declaration: &Declaration<'a>, length: Option<usize>) -> Result<()> {
        let &Declaration { at, name, ref element, .. } = declaration;
        let Some(value) = &declaration.value else {
            return Err(Fault::new(at, "a parameter needs a value"));
        };
        let Some(length) = length else {
            let value = self.parameter(value, element)?;
            return self.scope.define(name, at, value);
        };
        let array = match (element.base, &value.kind) {
            (Base::Int | Base::Bool, _) => {
                let sort = if element.base == Base::Int { Sort::Int } else { Sort::Bool };
                let values = self.scope.constants(value, sort)?.into_shared();
                self.check_members(&values, element, value.at)?;
                Array::Constants { sort, values, vars: None }
            }
            (_, Kind::Array(values)) => Array::Others(
                values.iter().map(|value| self.parameter(value, element)).collect::<Result<_>>()?,
            ),
            _ => return Err(self.scope.mismatch(value, "an array written in place")),
        };
        check_length(length, array.len(), value.at)?;
        self.scope.define_array(name, at, array)
    }

    fn parameter(&self, value: &Expr<'a>, declared: &Type<'a>) -> Result<Value> {
        Ok(match declared.base {
            Base::Bool => Value::Constant(Sort::Bool, self.scope.constant(value, Sort::Bool)?),
            Base::Int => {
                let constant = self.scope.constant(value, Sort::Int)?;
                self.check_members(&[constant], declared, value.at)?;
                Value::Constant(Sort::Int, constant)
            }
            Base::Float => Value::Float(self.scope.float(value)?),
            Base::Set => match self.scope.value(value)? {
                Some(set @ (Value::Set(_) | Value::FloatSet(_))) => set,
                _ => return Err(self.scope.mismatch(value, "a set")),
            },
        })
    }

    fn check_members(&self, values: &[i64], declared: &Type<'a>, at: Position) -> Result<()> {
        let Some(domain) = &declared.domain else { return Ok(()) };
        let domain = self.scope.set(domain)?;
        match values.iter().find(|&&value| !domain.contains(value)) {
            Some(value) => Err(Fault::new(at, format!("{value} is outside the declared domain"))),
            None => Ok(()),
        }
    }
}

fn check_length(declared: usize, found: usize, at: Position) -> Result<()> {
    if declared == found {
        return Ok(());
    }
    Err(Fault::new(at, format!("the index set is 1..{declared}, but the array has length {found}")))
}

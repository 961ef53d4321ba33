//! What names mean, and the typed reading of expressions.
//!
//! Every number that leaves this module is within `±LIMIT`. A named array is stored once, and shared by
//! all who ask for it.

mod decimals;
mod floats;
mod sets;

use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use super::names::Names;
use super::source::{Fault, Position, Result};
use super::syntax::{Expr, INFINITY, Kind};
use crate::constraints::Sort;
use crate::model::{FloatId, FloatSet, IntSet, LIMIT, Model, SetId, VarId};

impl Sort {
    fn pick(self, int: &'static str, bool: &'static str) -> &'static str {
        if self == Self::Int { int } else { bool }
    }
}

/// Anything but an array.
#[derive(Clone, Debug)]
pub enum Value {
    Constant(Sort, i64),
    Var(Sort, VarId),
    Float(f64),
    Set(Rc<IntSet>),
    SetVar(SetId),
    FloatVar(FloatId),
    FloatSet(Rc<FloatSet>),
}

pub enum Array {
    /// `vars` is made when the constants first stand in the place of variables.
    Constants {
        sort: Sort,
        values: Arc<[i64]>,
        vars: Option<Arc<[VarId]>>,
    },
    Vars(Sort, Arc<[VarId]>),
    SetVars(Arc<[SetId]>),
    FloatVars(Arc<[FloatId]>),
    /// Constant floats or constant sets.
    Others(Box<[Value]>),
}

impl Array {
    pub fn len(&self) -> usize {
        match self {
            Self::Constants { values, .. } => values.len(),
            Self::Vars(_, vars) => vars.len(),
            Self::SetVars(sets) => sets.len(),
            Self::FloatVars(floats) => floats.len(),
            Self::Others(values) => values.len(),
        }
    }

    fn get(&self, at: usize) -> Option<Value> {
        match self {
            Self::Constants { sort, values, .. } => Some(Value::Constant(*sort, *values.get(at)?)),
            Self::Vars(sort, vars) => Some(Value::Var(*sort, *vars.get(at)?)),
            Self::SetVars(sets) => Some(Value::SetVar(*sets.get(at)?)),
            Self::FloatVars(floats) => Some(Value::FloatVar(*floats.get(at)?)),
            Self::Others(values) => values.get(at).cloned(),
        }
    }
}

/// The elements of a named array, or of one written in place.
pub enum List<T> {
    Named(Arc<[T]>),
    Literal(SmallVec<[T; 8]>),
}

impl<T: Copy> List<T> {
    pub fn into_shared(self) -> Arc<[T]> {
        match self {
            Self::Named(items) => items,
            Self::Literal(items) => items[..].into(),
        }
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Named(items) => items,
            Self::Literal(items) => items,
        }
    }
}

/// Eight bytes, since there is one for each variable.
#[derive(Clone, Copy)]
enum Symbol {
    Var(Sort, VarId),
    Parameter(u32),
    Array(u32),
}

/// The model so far, and the names that lead into it.
pub struct Scope<'a> {
    pub model: Model,
    names: Names<'a, Symbol>,
    parameters: Vec<Value>,
    arrays: Vec<Array>,
}

impl<'a> Scope<'a> {
    pub fn new(file_size: usize) -> Self {
        Self { model: Model::default(), names: Names::new(file_size), parameters: vec![], arrays: vec![] }
    }

    pub fn define(&mut self, name: &'a str, at: Position, value: Value) -> Result<()> {
        if let Value::Var(sort, id) = value {
            return self.insert(name, at, Symbol::Var(sort, id));
        }
        let symbol = Symbol::Parameter(next_index(&self.parameters, at)?);
        self.parameters.push(value);
        self.insert(name, at, symbol)
    }

    pub fn define_array(&mut self, name: &'a str, at: Position, array: Array) -> Result<()> {
        let symbol = Symbol::Array(next_index(&self.arrays, at)?);
        self.arrays.push(array);
        self.insert(name, at, symbol)
    }

    fn insert(&mut self, name: &'a str, at: Position, symbol: Symbol) -> Result<()> {
        if self.names.insert(name, symbol) {
            Ok(())
        } else {
            Err(Fault::new(at, "the name is declared twice"))
        }
    }

    pub fn is_declared(&self, name: &'a str) -> bool {
        self.names.get(name).is_some()
    }

    fn symbol(&self, name: &'a str, at: Position) -> Result<Symbol> {
        self.names
            .get(name)
            .ok_or_else(|| Fault::new(at, format!("`{name}` is not declared before this use")))
    }

    /// The place in `arrays` of the array that `expr` names, if it names one.
    fn array_index(&self, expr: &Expr<'a>) -> Option<usize> {
        let Kind::Name(name) = expr.kind else { return None };
        match self.names.get(name)? {
            Symbol::Array(index) => Some(index as usize),
            _ => None,
        }
    }

    pub fn names_array(&self, expr: &Expr<'a>) -> bool {
        self.array_index(expr).is_some()
    }

    /// `None` for an array, a string or an annotation.
    #[inline]
    pub fn value(&self, expr: &Expr<'a>) -> Result<Option<Value>> {
        Ok(match expr.kind {
            Kind::Int(value) => Some(Value::Constant(Sort::Int, value)),
            Kind::Bool(value) => Some(Value::Constant(Sort::Bool, value.into())),
            Kind::Name(name) => match self.symbol(name, expr.at)? {
                Symbol::Var(sort, id) => Some(Value::Var(sort, id)),
                Symbol::Parameter(index) => Some(self.parameters[index as usize].clone()),
                Symbol::Array(_) => None,
            },
            _ => self.rare_value(expr)?,
        })
    }

    fn rare_value(&self, expr: &Expr<'a>) -> Result<Option<Value>> {
        Ok(match expr.kind {
            Kind::Float(value) => Some(Value::Float(value)),
            Kind::FloatSet(ref set) => Some(Value::FloatSet(Rc::new(FloatSet::clone(set)))),
            Kind::Range(..) | Kind::Set(_) => Some(Value::Set(Rc::new(self.set(expr)?))),
            Kind::Var(sort, id) => Some(Value::Var(sort, id)),
            Kind::SetVar(id) => Some(Value::SetVar(id)),
            Kind::FloatVar(id) => Some(Value::FloatVar(id)),
            Kind::Huge => return Err(beyond_range(expr.at)),
            Kind::Access(ref access) => Some(self.element(access.0, &access.1, expr.at)?),
            _ => None,
        })
    }

    fn element(&self, name: &'a str, index: &Expr<'a>, at: Position) -> Result<Value> {
        let Symbol::Array(array) = self.symbol(name, at)? else {
            return Err(Fault::new(at, format!("`{name}` is not an array")));
        };
        let (array, place) = (&self.arrays[array as usize], self.constant(index, Sort::Int)?);
        usize::try_from(place - 1).ok().and_then(|offset| array.get(offset)).ok_or_else(|| {
            Fault::new(
                index.at,
                format!("index {place} is outside 1..{}, the index set of `{name}`", array.len()),
            )
        })
    }

    /// A variable, or the variable that stands for a constant.
    pub fn var(&mut self, expr: &Expr<'a>, sort: Sort) -> Result<VarId> {
        match self.value(expr)? {
            Some(Value::Var(found, id)) if found == sort => Ok(id),
            Some(Value::Constant(found, value)) if found == sort => Ok(self.model.constant(value)),
            _ => Err(self.mismatch(expr, sort.pick("an integer", "a Boolean"))),
        }
    }

    pub fn constant(&self, expr: &Expr<'a>, sort: Sort) -> Result<i64> {
        match self.value(expr)? {
            Some(Value::Constant(found, value)) if found == sort => Ok(value),
            _ => Err(self.mismatch(expr, sort.pick("an integer constant", "a Boolean constant"))),
        }
    }

    pub fn set(&self, expr: &Expr<'a>) -> Result<IntSet> {
        match expr.kind {
            Kind::Range(min, max) => Ok(IntSet::range(min.max(-LIMIT), max.min(LIMIT))),
            Kind::Set(ref set) => Ok(set.intersection(&IntSet::range(-LIMIT, LIMIT))),
            _ => match self.value(expr)? {
                Some(Value::Set(set)) => Ok(Rc::unwrap_or_clone(set)),
                _ => Err(self.mismatch(expr, "a set of integers")),
            },
        }
    }

    pub fn constant_sets(&self, expr: &Expr<'a>) -> Result<Vec<IntSet>> {
        if let Kind::Array(elements) = &expr.kind {
            return elements.iter().map(|element| self.set(element)).collect();
        }
        let set = |array: &Array, at| match array.get(at)? {
            Value::Set(set) => Some(Rc::unwrap_or_clone(set)),
            _ => None,
        };
        let array = self.array_index(expr).map(|index| &self.arrays[index]);
        let sets = array.and_then(|array| (0..array.len()).map(|at| set(array, at)).collect());
        sets.ok_or_else(|| self.mismatch(expr, "an array of constant sets"))
    }

    pub fn vars(&mut self, expr: &Expr<'a>, sort: Sort) -> Result<List<VarId>> {
        if let Kind::Array(elements) = &expr.kind {
            return literal(elements, |element| self.var(element, sort));
        }
        match self.array_index(expr).map(|index| &mut self.arrays[index]) {
            Some(Array::Vars(found, vars)) if *found == sort => Ok(List::Named(vars.clone())),
            Some(Array::Constants { sort: found, values, vars }) if *found == sort => {
                let as_vars = || values.iter().map(|&value| self.model.constant(value)).collect();
                Ok(List::Named(vars.get_or_insert_with(as_vars).clone()))
            }
            // An empty array in JSON has no type.
            Some(array) if array.len() == 0 => Ok(List::Literal(SmallVec::new())),
            _ => Err(self.mismatch(expr, sort.pick("an array of integers", "an array of Booleans"))),
        }
    }

    pub fn constants(&self, expr: &Expr<'a>, sort: Sort) -> Result<List<i64>> {
        if let Kind::Array(elements) = &expr.kind {
            return literal(elements, |element| self.constant(element, sort));
        }
        match self.array_index(expr).map(|index| &self.arrays[index]) {
            Some(Array::Constants { sort: found, values, .. }) if *found == sort => {
                Ok(List::Named(values.clone()))
            }
            Some(array) if array.len() == 0 => Ok(List::Literal(SmallVec::new())),
            _ => {
                let wanted = sort.pick("an array of integer constants", "an array of Boolean constants");
                Err(self.mismatch(expr, wanted))
            }
        }
    }

    /// A single value, or the first element of an array.
    fn first_value(&self, expr: &Expr<'a>) -> Result<Option<Value>> {
        match (&expr.kind, self.array_index(expr)) {
            (Kind::Array(elements), _) if !elements.is_empty() => self.value(&elements[0]),
            (_, Some(index)) => Ok(self.arrays[index].get(0)),
            _ => self.value(expr),
        }
    }

    /// The sort of a value or of an array's elements; `None` for floats, sets and the like.
    pub fn sort_of(&self, expr: &Expr<'a>) -> Result<Option<Sort>> {
        let value = match (&expr.kind, self.array_index(expr)) {
            (Kind::Array(elements), _) if elements.is_empty() => return Ok(Some(Sort::Int)),
            (Kind::Array(elements), _) => self.value(&elements[0])?,
            (_, Some(index)) => match self.arrays[index] {
                Array::Constants { sort, .. } | Array::Vars(sort, _) => return Ok(Some(sort)),
                Array::SetVars(_) | Array::FloatVars(_) | Array::Others(_) => None,
            },
            _ => self.value(expr)?,
        };
        Ok(match value {
            Some(Value::Constant(sort, _) | Value::Var(sort, _)) => Some(sort),
            _ => None,
        })
    }

    /// The fault of finding `expr` where `wanted` belongs.
    #[cold]
    pub fn mismatch(&self, expr: &Expr<'a>, wanted: &str) -> Fault {
        let found = match (self.value(expr), self.array_index(expr).map(|index| &self.arrays[index])) {
            (Err(fault), _) => return fault,
            (Ok(Some(Value::Constant(sort, _))), _) => sort.pick("an integer", "a Boolean"),
            (Ok(Some(Value::Var(sort, _))), _) => sort.pick("an integer variable", "a Boolean variable"),
            (Ok(Some(Value::Float(value))), _) if value.abs() >= INFINITY as f64 => "a number beyond ±2^62",
            (Ok(Some(Value::Float(_))), _) => "a float",
            (Ok(Some(Value::Set(_))), _) => "a set of integers",
            (Ok(Some(Value::SetVar(_))), _) => "a set variable",
            (Ok(Some(Value::FloatVar(_))), _) => "a float variable",
            // Serde reads an integer of more than 64 bits as a float.
            (Ok(Some(Value::FloatSet(set))), _)
                if set.bounds().is_some_and(|(min, max)| max.max(-min) > LIMIT as f64) =>
            {
                "a set with a number beyond ±2^62"
            }
            (Ok(Some(Value::FloatSet(_))), _) => "a set of floats",
            (_, Some(Array::Constants { sort, .. })) => {
                sort.pick("an array of integers", "an array of Booleans")
            }
            (_, Some(Array::Vars(sort, _))) => {
                sort.pick("an array of integer variables", "an array of Boolean variables")
            }
            (_, Some(Array::SetVars(_))) => "an array of set variables",
            (_, Some(Array::FloatVars(_))) => "an array of float variables",
            (_, Some(Array::Others(_))) => "an array of floats or sets",
            (_, None) => match expr.kind {
                Kind::Array(_) => "an array",
                Kind::String => "a string",
                _ => "an annotation",
            },
        };
        match expr.kind {
            Kind::Name(name) => Fault::new(expr.at, format!("expected {wanted}, but `{name}` is {found}")),
            _ => Fault::new(expr.at, format!("expected {wanted}, found {found}")),
        }
    }
}

fn literal<'a, T>(elements: &[Expr<'a>], mut read: impl FnMut(&Expr<'a>) -> Result<T>) -> Result<List<T>> {
    let mut items = SmallVec::with_capacity(elements.len());
    for element in elements {
        items.push(read(element)?);
    }
    Ok(List::Literal(items))
}

fn next_index<T>(items: &[T], at: Position) -> Result<u32> {
    u32::try_from(items.len()).map_err(|_| Fault::new(at, "too many declarations"))
}

fn beyond_range(at: Position) -> Fault {
    Fault::new(at, "a number lies beyond ±2^62, the range of Oriel's integers")
}

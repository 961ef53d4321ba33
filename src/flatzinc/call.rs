//! A constraint item that comes from a program instead of a file. It passes through the same tables and checks.

use super::builtins::Predicates;
use super::scope::Scope;
use super::source::{Fault, Position, Result};
use super::syntax::{Call, Expr, Kind};
use crate::constraints::Sort;
use crate::model::{FloatId, IntSet, LIMIT, Model, SetId, VarId};

/// There is no text to point into.
const NOWHERE: Position = Position(0);

/// Any values may be given. The variables must be the model's.
#[derive(Clone, Debug)]
pub enum Argument {
    Bool(bool),
    Int(i64),
    Float(f64),
    /// The union of these ranges.
    Set(Vec<(i64, i64)>),
    Var(Sort, VarId),
    SetVar(SetId),
    FloatVar(FloatId),
    Array(Vec<Argument>),
}

impl Argument {
    fn into_expr(self) -> Result<Expr<'static>> {
        let kind = match self {
            Self::Bool(truth) => Kind::Bool(truth),
            Self::Int(value) => Kind::integer(value.into()),
            Self::Float(value) if value.is_nan() => {
                return Err(Fault::new(NOWHERE, "a float is not a number"));
            }
            Self::Float(value) => Kind::Float(value),
            Self::Set(ranges)
                if ranges.iter().any(|&(min, max)| min <= max && (min < -LIMIT || max > LIMIT)) =>
            {
                Kind::Huge
            }
            Self::Set(ranges) => {
                Kind::Set(IntSet::from_ranges(ranges.into_iter().filter(|range| range.0 <= range.1)).into())
            }
            Self::Var(sort, x) => Kind::Var(sort, x),
            Self::SetVar(set) => Kind::SetVar(set),
            Self::FloatVar(x) => Kind::FloatVar(x),
            Self::Array(items) => Kind::Array(items.into_iter().map(Self::into_expr).collect::<Result<_>>()?),
        };
        Ok(Expr { at: NOWHERE, kind })
    }
}

/// Adds a call of a predicate to the model. If the call is wrong, the model keeps its meaning, and the error says why.
pub fn post(model: &mut Model, predicate: &str, arguments: Vec<Argument>) -> std::result::Result<(), String> {
    let args =
        arguments.into_iter().map(Argument::into_expr).collect::<Result<_>>().map_err(Fault::into_cause)?;
    let call = Call { at: NOWHERE, name: predicate, args, annotations: Vec::new() };
    let mut scope = Scope::new(0);
    std::mem::swap(model, &mut scope.model);
    let posted = Predicates::default().post(&call, 0, &mut scope);
    *model = scope.model;
    posted.map_err(Fault::into_cause)
}

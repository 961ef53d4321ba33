//! The typed reading of set variables. A constant set may stand for one.

use std::sync::Arc;

use super::{Array, Scope, Value};
use crate::flatzinc::source::Result;
use crate::flatzinc::syntax::{Expr, Kind};
use crate::model::{Model, SetId};

impl<'a> Scope<'a> {
    /// A set variable, or the one that stands for a constant set.
    pub fn set_var(&mut self, expr: &Expr<'a>) -> Result<SetId> {
        let value = self.value(expr)?;
        let set = value.and_then(|value| as_set_var(&value, &mut self.model));
        set.ok_or_else(|| self.mismatch(expr, "a set of integers"))
    }

    pub fn set_vars(&mut self, expr: &Expr<'a>) -> Result<Arc<[SetId]>> {
        if let Kind::Array(elements) = &expr.kind {
            return elements.iter().map(|element| self.set_var(element)).collect();
        }
        let sets = match self.array_index(expr).map(|index| &self.arrays[index]) {
            Some(Array::SetVars(sets)) => Some(sets.clone()),
            Some(Array::Others(values)) => {
                values.iter().map(|value| as_set_var(value, &mut self.model)).collect()
            }
            Some(array) if array.len() == 0 => Some([].into()),
            _ => None,
        };
        sets.ok_or_else(|| self.mismatch(expr, "an array of sets of integers"))
    }

    /// Whether this is a set of integers, or an array that starts with one.
    pub fn is_of_sets(&self, expr: &Expr<'a>) -> Result<bool> {
        let is_array = self.array_index(expr).is_some_and(|at| matches!(self.arrays[at], Array::SetVars(_)));
        Ok(is_array || matches!(self.first_value(expr)?, Some(Value::Set(_) | Value::SetVar(_))))
    }
}

fn as_set_var(value: &Value, model: &mut Model) -> Option<SetId> {
    match value {
        Value::SetVar(set) => Some(*set),
        Value::Set(constant) => Some(model.constant_set(constant)),
        _ => None,
    }
}

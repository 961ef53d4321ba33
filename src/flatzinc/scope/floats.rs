//! The typed reading of floats. An integer constant may stand for one.

use std::sync::Arc;

use super::decimals::{mended, mended_range};
use super::{Array, Scope, Value};
use crate::constraints::Sort;
use crate::flatzinc::source::{Fault, Result};
use crate::flatzinc::syntax::{Expr, Kind, real_ranges};
use crate::model::{FloatId, FloatSet};

impl<'a> Scope<'a> {
    /// A float variable, or the one that stands for a constant.
    pub fn float_var(&mut self, expr: &Expr<'a>) -> Result<FloatId> {
        let value = self.value(expr)?;
        self.as_float_var(value, expr, "a float")
    }

    pub fn float_vars(&mut self, expr: &Expr<'a>) -> Result<Arc<[FloatId]>> {
        if let Kind::Array(elements) = &expr.kind {
            return elements.iter().map(|element| self.float_var(element)).collect();
        }
        let wanted = "an array of floats";
        let index = self.array_index(expr).ok_or_else(|| self.mismatch(expr, wanted))?;
        if let Array::FloatVars(vars) = &self.arrays[index] {
            return Ok(vars.clone());
        }
        (0..self.arrays[index].len())
            .map(|at| self.as_float_var(self.arrays[index].get(at), expr, wanted))
            .collect()
    }

    fn as_float_var(&mut self, value: Option<Value>, expr: &Expr<'a>, wanted: &str) -> Result<FloatId> {
        match (as_float(&value), value) {
            (_, Some(Value::FloatVar(x))) => Ok(x),
            (Some(constant), _) if constant.is_finite() => Ok(self.model.constant_float(constant)),
            (Some(_), _) => Err(Fault::new(expr.at, "a float variable cannot be infinite")),
            (None, _) => Err(self.mismatch(expr, wanted)),
        }
    }

    pub fn float(&self, expr: &Expr<'a>) -> Result<f64> {
        as_float(&self.value(expr)?).ok_or_else(|| self.mismatch(expr, "a float constant"))
    }

    pub fn floats(&self, expr: &Expr<'a>) -> Result<Vec<f64>> {
        if let Kind::Array(elements) = &expr.kind {
            return elements.iter().map(|element| self.float(element)).collect();
        }
        let array = self.array_index(expr).map(|index| &self.arrays[index]);
        let floats = array.and_then(|array| (0..array.len()).map(|at| as_float(&array.get(at))).collect());
        floats.ok_or_else(|| self.mismatch(expr, "an array of float constants"))
    }

    pub fn float_set(&self, expr: &Expr<'a>) -> Result<FloatSet> {
        Ok(match (&expr.kind, self.value(expr)?) {
            (&Kind::Range(min, max), _) => FloatSet::from_ranges(real_ranges(&[(min, max)]).collect()),
            (Kind::Set(set), _) => FloatSet::from_ranges(real_ranges(set.ranges()).collect()),
            (_, Some(Value::Set(set))) => FloatSet::from_ranges(real_ranges(set.ranges()).collect()),
            (_, Some(Value::FloatSet(set))) => {
                FloatSet::from_ranges(set.ranges().iter().map(mended_range).collect())
            }
            _ => return Err(self.mismatch(expr, "a set of floats")),
        })
    }

    /// Whether this is a float, or an array that starts with one.
    pub fn is_of_floats(&self, expr: &Expr<'a>) -> Result<bool> {
        let is_array =
            self.array_index(expr).is_some_and(|at| matches!(self.arrays[at], Array::FloatVars(_)));
        Ok(is_array || matches!(self.first_value(expr)?, Some(Value::Float(_) | Value::FloatVar(_))))
    }
}

fn as_float(value: &Option<Value>) -> Option<f64> {
    match *value {
        Some(Value::Float(value)) => Some(mended(value)),
        Some(Value::Constant(Sort::Int, value)) => Some(value as f64),
        _ => None,
    }
}

//! Declarations of parameters: constants, and arrays of them.

use super::{Builder, check_length};
use crate::constraints::Sort;
use crate::flatzinc::scope::{Array, Value};
use crate::flatzinc::source::{Fault, Position, Result};
use crate::flatzinc::syntax::{Base, Declaration, Expr, Kind, Type};

impl<'a> Builder<'a> {
    pub(super) fn define_parameter(
        &mut self,
        declaration: &Declaration<'a>,
        length: Option<usize>,
    ) -> Result<()> {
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

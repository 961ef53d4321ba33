//! Typed access to the arguments of one constraint, from left to right.

use std::fmt::Display;
use std::sync::Arc;

use crate::constraints::Sort;
use crate::flatzinc::scope::{List, Scope, Value};
use crate::flatzinc::source::{Fault, Position, Result};
use crate::flatzinc::syntax::{Expr, Kind};
use crate::model::{FloatId, FloatSet, IntSet, SetId, VarId};

pub struct Args<'r, 'a> {
    at: Position,
    rest: std::slice::Iter<'r, Expr<'a>>,
    pub(super) scope: &'r mut Scope<'a>,
}

impl<'r, 'a> Args<'r, 'a> {
    pub fn new(at: Position, args: &'r [Expr<'a>], scope: &'r mut Scope<'a>) -> Self {
        Self { at, rest: args.iter(), scope }
    }

    pub(super) fn next(&mut self) -> Result<&'r Expr<'a>> {
        let arg = self.rest.next().ok_or_else(|| self.fault("too few arguments"))?;
        self.at = arg.at;
        Ok(arg)
    }

    /// A fault at the argument last read.
    pub fn fault(&self, cause: impl Display) -> Fault {
        Fault::new(self.at, cause)
    }

    pub fn var(&mut self, sort: Sort) -> Result<VarId> {
        self.next().and_then(|arg| self.scope.var(arg, sort))
    }

    pub fn vars(&mut self, sort: Sort) -> Result<List<VarId>> {
        self.next().and_then(|arg| self.scope.vars(arg, sort))
    }

    /// An array of variables that pairs up with an earlier array of the given length.
    pub fn matching_vars(&mut self, sort: Sort, length: usize) -> Result<List<VarId>> {
        let vars = self.vars(sort)?;
        self.check_length(length, vars.len())?;
        Ok(vars)
    }

    pub fn check_length(&self, expected: usize, found: usize) -> Result<()> {
        if expected == found {
            Ok(())
        } else {
            Err(self.fault(format!("the arrays have unequal lengths, {expected} and {found}")))
        }
    }

    pub fn int(&mut self) -> Result<i64> {
        self.next().and_then(|arg| self.scope.constant(arg, Sort::Int))
    }

    pub fn ints(&mut self) -> Result<List<i64>> {
        self.next().and_then(|arg| self.scope.constants(arg, Sort::Int))
    }

    pub fn float(&mut self) -> Result<f64> {
        self.next().and_then(|arg| self.scope.float(arg))
    }

    pub fn floats(&mut self) -> Result<Vec<f64>> {
        self.next().and_then(|arg| self.scope.floats(arg))
    }

    pub fn float_set(&mut self) -> Result<FloatSet> {
        self.next().and_then(|arg| self.scope.float_set(arg))
    }

    pub fn float_var(&mut self) -> Result<FloatId> {
        self.next().and_then(|arg| self.scope.float_var(arg))
    }

    pub fn float_vars(&mut self) -> Result<Arc<[FloatId]>> {
        self.next().and_then(|arg| self.scope.float_vars(arg))
    }

    /// Whether the next argument is a set variable.
    pub fn is_set_var(&self) -> bool {
        let is_literal = |arg: &&Expr| matches!(arg.kind, Kind::Set(_) | Kind::Range(..));
        let next = self.rest.clone().next().filter(|arg| !is_literal(arg));
        next.is_some_and(|arg| matches!(self.scope.value(arg), Ok(Some(Value::SetVar(_)))))
    }

    pub fn set_var(&mut self) -> Result<SetId> {
        self.next().and_then(|arg| self.scope.set_var(arg))
    }

    pub fn set_vars(&mut self) -> Result<Arc<[SetId]>> {
        self.next().and_then(|arg| self.scope.set_vars(arg))
    }

    pub fn set(&mut self) -> Result<IntSet> {
        self.next().and_then(|arg| self.scope.set(arg))
    }
}

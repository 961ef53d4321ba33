//! Typed access to the arguments of one constraint, from left to right.

use std::fmt::Display;

use crate::flatzinc::scope::{List, Scope, Sort};
use crate::flatzinc::source::{Fault, Position, Result};
use crate::flatzinc::syntax::Expr;
use crate::model::{IntSet, VarId};

pub struct Args<'r, 'a> {
    at: Position,
    rest: std::slice::Iter<'r, Expr<'a>>,
    scope: &'r mut Scope<'a>,
}

impl<'r, 'a> Args<'r, 'a> {
    pub fn new(at: Position, args: &'r [Expr<'a>], scope: &'r mut Scope<'a>) -> Self {
        Self { at, rest: args.iter(), scope }
    }

    fn next(&mut self) -> Result<&'r Expr<'a>> {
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
        if vars.len() != length {
            return Err(self.fault(format!("the arrays have unequal lengths, {length} and {}", vars.len())));
        }
        Ok(vars)
    }

    pub fn int(&mut self) -> Result<i64> {
        self.next().and_then(|arg| self.scope.constant(arg, Sort::Int))
    }

    pub fn ints(&mut self) -> Result<List<i64>> {
        self.next().and_then(|arg| self.scope.constants(arg, Sort::Int))
    }

    pub fn constants(&mut self, sort: Sort) -> Result<List<i64>> {
        self.next().and_then(|arg| self.scope.constants(arg, sort))
    }

    pub fn constant_sets(&mut self) -> Result<Vec<IntSet>> {
        self.next().and_then(|arg| self.scope.constant_sets(arg))
    }

    pub fn set(&mut self) -> Result<IntSet> {
        self.next().and_then(|arg| self.scope.set(arg))
    }
}

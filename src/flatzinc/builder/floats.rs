//! Declarations of float variables, and a float objective.

use std::sync::Arc;

use super::{Builder, check_length};
use crate::flatzinc::scope::{Array, Value};
use crate::flatzinc::source::Result;
use crate::flatzinc::syntax::{Declaration, Expr};
use crate::model::{Constraint, FloatId, FloatRelation, FloatSet, FloatVariable, Relation, VarId};

impl<'a> Builder<'a> {
    pub(super) fn define_floats(
        &mut self,
        declaration: &Declaration<'a>,
        length: Option<usize>,
    ) -> Result<()> {
        let &Declaration { at, name, ref element, .. } = declaration;
        let domain =
            element.domain.as_ref().map_or(Ok(FloatSet::all()), |domain| self.scope.float_set(domain))?;
        let introduced = declaration.is_introduced();
        let declared = FloatVariable { name: name.into(), domain, introduced };
        let floats: Arc<[FloatId]> = match (&declaration.value, length) {
            (Some(value), None) => [self.scope.float_var(value)?].into(),
            (Some(value), Some(length)) => {
                let floats = self.scope.float_vars(value)?;
                check_length(length, floats.len(), value.at)?;
                floats
            }
            (None, None) => [self.scope.model.add_float(declared.clone())].into(),
            (None, Some(length)) => {
                self.unlisted.reserve(length, declared.domain.ranges().len(), at)?;
                let item = |i| FloatVariable { name: format!("{name}[{i}]").into(), ..declared.clone() };
                (1..=length).map(|i| self.scope.model.add_float(item(i))).collect()
            }
        };
        if declaration.value.is_some() && element.domain.is_some() {
            floats.iter().for_each(|&x| self.narrow_float(x, &declared));
        }
        match length {
            Some(_) => self.scope.define_array(name, at, Array::FloatVars(floats)),
            None => self.scope.define(name, at, Value::FloatVar(floats[0])),
        }
    }

    /// Holds an alias's target to its domain. Domains that do not meet may be apart only by rounding, which
    /// is for a constraint to judge.
    fn narrow_float(&mut self, x: FloatId, declared: &FloatVariable) {
        let target = &mut self.scope.model.floats[x.index()];
        let domain = target.domain.intersection(&declared.domain);
        if domain.bounds().is_some() {
            target.domain = domain;
        } else {
            self.add_implicit(FloatRelation::Member(x, declared.domain.clone()), "float_set_in");
        }
    }

    /// The integer that stands for a float objective.
    pub(super) fn float_objective(&mut self, objective: &Expr<'a>) -> Result<VarId> {
        let x = self.scope.float_var(objective)?;
        Ok(self.scope.model.set_float_objective(x))
    }

    fn add_implicit(&mut self, relation: FloatRelation, predicate: &'static str) {
        self.scope.model.constraints.push(Constraint::new(Relation::Float(relation), predicate));
    }
}

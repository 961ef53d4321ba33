//! Declarations of set variables.

use std::sync::Arc;

use super::{Builder, check_length};
use crate::flatzinc::scope::{Array, Value};
use crate::flatzinc::source::{Fault, Position, Result};
use crate::flatzinc::syntax::Declaration;
use crate::flatzinc::universes;
use crate::model::{IntSet, LIMIT, SetId, SetVariable};

impl<'a> Builder<'a> {
    /// Called after the last item.
    pub fn bound_sets(&mut self) -> Result<()> {
        universes::bound(&mut self.scope.model).map_err(|(set, cause)| {
            let later = self.set_declarations.partition_point(|&(first, _)| first <= set);
            Fault::new(self.set_declarations[later - 1].1, cause)
        })
    }

    pub(super) fn define_sets(&mut self, declaration: &Declaration<'a>, length: Option<usize>) -> Result<()> {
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
        self.unlisted.reserve(length.unwrap_or(0), universe.ranges().len(), at)?;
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
}

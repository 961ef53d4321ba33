//! What is printed with each solution.

use super::Builder;
use crate::constraints::Sort;
use crate::flatzinc::source::{Fault, Position, Result};
use crate::flatzinc::syntax::{Declaration, Expr, Kind};
use crate::model::{Output, OutputItems};

impl<'a> Builder<'a> {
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

    pub(super) fn annotated_output(&mut self, declaration: &Declaration<'a>) -> Result<()> {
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
}

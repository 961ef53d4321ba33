//! Reads `oriel_consistency("spec")` on a constraint. The spec is kept as text, which lowering parses.

use super::labels::string;
use super::source::{Fault, Result, Source};
use super::syntax::{Expr, Kind};

/// The number that [`crate::model::Constraint::consistency`] takes. A new spec joins `specs`.
pub fn number(annotations: &[Expr], source: &Source, specs: &mut Vec<Box<str>>) -> Result<u16> {
    let is_ours =
        |annotation: &&Expr| annotation.as_annotation().is_some_and(|call| call.0 == "oriel_consistency");
    let Some(annotation) = annotations.iter().find(is_ours) else { return Ok(0) };
    let spec = match annotation.as_annotation() {
        Some((_, [Expr { at, kind: Kind::String }])) => string(source.rest(*at)),
        _ => None,
    };
    let spec = spec.ok_or_else(|| Fault::new(annotation.at, "`oriel_consistency` takes one string"))?;
    let index = specs.iter().rposition(|known| **known == spec).unwrap_or_else(|| {
        specs.push(spec.into());
        specs.len() - 1
    });
    u16::try_from(index + 1).map_err(|_| Fault::new(annotation.at, "more than 65,535 consistency specs"))
}

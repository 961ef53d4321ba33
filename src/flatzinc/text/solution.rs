//! Reads back the last solution in a solver's output.

use nom::Parser;

use super::expr::expr;
use super::tokens::{Parsed, identifier, skip_blanks, symbol};
use super::{fault, unexpected};
use crate::HashMap;
use crate::flatzinc::source::{Fault, Position, Result};
use crate::flatzinc::syntax::{Expr, Kind};
use crate::model::{IntSet, Model, OutputItems, Printed};

const END: &str = "----------";

pub fn read(text: &str, model: &Model) -> Result<Printed> {
    let starts_line = |&at: &usize| at == 0 || text.as_bytes()[at - 1] == b'\n';
    let mut ends = text.rmatch_indices(END).map(|found| found.0).filter(starts_line);
    let Some(end) = ends.next() else {
        return Err(Fault::new(Position::before(text), format!("no solution: no line `{END}` ends one")));
    };
    let mut input = skip_blanks(&text[ends.next().map_or(0, |at| at + END.len())..]);
    let mut unread: HashMap<&str, _> = model.outputs.iter().map(|output| (&*output.name, output)).collect();
    let mut printed = Printed::default();
    while input.len() > text.len() - end {
        let (rest, (name, value)) = assignment(input).map_err(fault)?;
        let output = unread.remove(name).ok_or_else(|| unexpected(input, "a further output of the model"))?;
        let is_array = matches!(value.kind, Kind::Call(_) | Kind::Array(_));
        if is_array == output.dimensions.is_empty() || take(&output.items, value, &mut printed).is_none() {
            let message = format!("`{name}` has the wrong type or length, or a number out of range");
            return Err(Fault::new(Position::before(input), message));
        }
        input = rest;
    }
    match unread.keys().min() {
        Some(name) => {
            Err(Fault::new(Position::before(input), format!("the solution has no value for `{name}`")))
        }
        None => Ok(printed),
    }
}

fn assignment(input: &str) -> Parsed<'_, (&str, Expr<'_>)> {
    let (rest, (name, (), value, ())) = (identifier, symbol("`=`"), expr, symbol("`;`")).parse(input)?;
    Ok((rest, (name, value)))
}

fn take(items: &OutputItems, value: Expr, printed: &mut Printed) -> Option<()> {
    let values = match value.kind {
        Kind::Call(mut call) => return take(items, call.1.pop()?, printed),
        Kind::Array(values) => values,
        _ => vec![value],
    };
    let length = values.len();
    for (position, value) in values.into_iter().enumerate() {
        match (items, value.kind) {
            (OutputItems::Ints(vars), Kind::Int(value)) => printed.ints.push((*vars.get(position)?, value)),
            (OutputItems::Bools(vars), Kind::Bool(value)) => {
                printed.ints.push((*vars.get(position)?, value.into()))
            }
            (OutputItems::Sets(sets), Kind::Set(set)) => printed.sets.push((*sets.get(position)?, *set)),
            (OutputItems::Sets(sets), Kind::Range(min, max)) => {
                printed.sets.push((*sets.get(position)?, IntSet::range(min, max)));
            }
            _ => return None,
        }
    }
    let expected = match items {
        OutputItems::Ints(vars) | OutputItems::Bools(vars) => vars.len(),
        OutputItems::Sets(sets) => sets.len(),
        OutputItems::Floats(floats) => floats.len(),
    };
    (length == expected).then_some(())
}

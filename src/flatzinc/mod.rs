//! FlatZinc in its two spellings, text and JSON.
//!
//! Each reader hands one item at a time to the same builder, so no syntax tree of the whole file ever
//! exists, and names are borrowed from the input. Whatever the bytes, the result is a model or an error
//! with a position.

mod builder;
mod builtins;
pub mod call;
mod consistency;
mod decode;
mod json;
mod labels;
mod limits;
mod names;
pub mod output;
mod scope;
mod search;
mod source;
mod steering;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod universes;

pub use limits::MAX_SET_UNIVERSE;
pub use source::Error;

use crate::model::{Model, Printed};
use builder::Builder;
use source::{Fault, Position, Source};

/// Reads the contents of a file. `name` is what messages call it.
pub fn read(name: &str, bytes: &[u8]) -> Result<Model, Error> {
    let text = decode::decode(bytes);
    let unescaped = typed_arena::Arena::new();
    let mut builder = Builder::new(Source::new(name, &text));
    let outcome = if text.trim_start().starts_with('{') {
        json::read(&text, &unescaped, &mut builder)
    } else {
        text::read(&text, &mut builder)
    };
    let outcome = outcome.and_then(|()| builder.bound_sets());
    let model = builder.finish();
    let fault = match outcome {
        // A very plain MiniZinc model is also FlatZinc, but as FlatZinc it prints nothing.
        Ok(()) if has_extension(name, "mzn") && model.outputs.is_empty() => {
            Fault::new(Position::before(&text), "no variable is marked for output")
        }
        Ok(()) => return Ok(model),
        Err(fault) => fault,
    };
    let advice = advice(name, &text);
    Err(Source::new(name, &text).error(fault.map(|cause| cause + &advice)))
}

/// Reads the last solution in what was printed for the model.
pub fn read_solution(name: &str, bytes: &[u8], model: &Model) -> Result<Printed, Error> {
    let text = decode::decode(bytes);
    text::solution::read(&text, model).map_err(|fault| Source::new(name, &text).error(fault))
}

fn has_extension(name: &str, wanted: &str) -> bool {
    std::path::Path::new(name).extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted))
}

/// The command that the user meant, if the file is for MiniZinc and not from it.
fn advice(name: &str, text: &str) -> String {
    let starts_item = |line: &str| {
        ["include \"", "output [", "output[", "enum ", "function ", "constraint forall"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let (what, files) = if has_extension(name, "mzn") {
        ("a MiniZinc model", name.to_owned())
    } else if has_extension(name, "dzn") || json::is_data(text) {
        ("MiniZinc data", format!("model.mzn {name}"))
    } else if text.lines().any(starts_item) {
        ("a MiniZinc model", "model.mzn".to_owned())
    } else {
        return String::new();
    };
    format!("\nThis looks like {what}, not FlatZinc. Run: minizinc --solver oriel {files}")
}

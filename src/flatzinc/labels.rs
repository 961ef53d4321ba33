//! Reads the annotations that say where a constraint came from: its name, and its `mzn_path`.

use super::source::Source;
use super::syntax::{Expr, Kind};

/// The name of the constraint item, else of the expression, else the file and line.
pub fn label(annotations: &[Expr], source: &Source) -> Option<String> {
    let text = |wanted: &str| {
        annotations.iter().find_map(|annotation| match annotation.as_annotation()? {
            (name, [Expr { at, kind: Kind::String }]) if name == wanted => string(source.rest(*at)),
            _ => None,
        })
    };
    text("mzn_constraint_name").or_else(|| text("mzn_expression_name")).or_else(|| place(&text("mzn_path")?))
}

/// The contents of the string that `rest` starts with: `"…"`, or in JSON `"string": "…"`. The readers skip
/// strings, since few runs have any.
pub fn string(rest: &str) -> Option<String> {
    if let Some(value) = rest.strip_prefix("\"string\"").and_then(|rest| rest.trim_start().strip_prefix(':'))
    {
        return serde_json::Deserializer::from_str(value).into_iter().next()?.ok();
    }
    let (mut characters, mut text) = (rest.strip_prefix('"')?.chars(), String::new());
    loop {
        text.push(match characters.next()? {
            '"' => return Some(text),
            '\\' => match characters.next()? {
                'n' => '\n',
                't' => '\t',
                other => other,
            },
            other => other,
        });
    }
}

/// A path is a stack of calls, outermost first, each `file|line|column|…;`. The innermost that is still in the
/// first one's file is the modeller's own; the rest are the library's.
fn place(path: &str) -> Option<String> {
    let mut calls = path.split(';').filter_map(|call| {
        let mut parts = call.split('|');
        Some((parts.next().filter(|file| !file.is_empty())?, parts.next()?.parse::<u32>().ok()?))
    });
    let first = calls.next()?;
    let (file, line) = calls.rfind(|call| call.0 == first.0).unwrap_or(first);
    Some(format!("{}:{line}", file.rsplit(['/', '\\']).next()?))
}

//! Expressions and annotations. The next character decides each choice, so nothing is read twice.

use nom::Parser;
use nom::sequence::terminated;

use super::tokens::{Parsed, expected, identifier, keyword, number, skip_blanks, string, symbol};
use crate::flatzinc::limits::MAX_NESTING;
use crate::flatzinc::source::Position;
use crate::flatzinc::syntax::{Expr, Kind};

/// What is "expected" when the limit on nesting is passed.
pub const LESS_NESTING: &str = "less nesting";

pub fn expr(input: &str) -> Parsed<'_, Expr<'_>> {
    nested(input, 0)
}

/// `:: annotation`, any number of times.
pub fn annotations(mut input: &str) -> Parsed<'_, Vec<Expr<'_>>> {
    let mut annotations = Vec::new();
    while let Ok((rest, ())) = symbol("`::`")(input) {
        let (rest, annotation) = expr(rest)?;
        annotations.push(annotation);
        input = rest;
    }
    Ok((input, annotations))
}

/// `(argument, ...)`.
pub fn arguments(input: &str) -> Parsed<'_, Vec<Expr<'_>>> {
    let (input, ()) = symbol("`(`")(input)?;
    list(input, b')', expr)
}

/// Items up to and including the closing bracket. A comma may follow the last.
#[inline]
pub fn list<'a, T>(
    mut input: &'a str,
    close: u8,
    item: impl Fn(&'a str) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<T>> {
    let mut items = Vec::new();
    while input.bytes().next() != Some(close) {
        let (rest, next) = item(input)?;
        items.push(next);
        input = match (rest.bytes().next(), close) {
            (Some(b','), _) => skip_blanks(&rest[1..]),
            (Some(byte), _) if byte == close => rest,
            (_, b')') => return expected(rest, "`,` or `)`"),
            (_, b']') => return expected(rest, "`,` or `]`"),
            _ => return expected(rest, "`,` or `}`"),
        };
    }
    Ok((skip_blanks(&input[1..]), items))
}

fn nested(input: &str, depth: usize) -> Parsed<'_, Expr<'_>> {
    if depth > MAX_NESTING {
        return expected(input, LESS_NESTING);
    }
    let (rest, kind) = match input.bytes().next() {
        Some(b'0'..=b'9' | b'-' | b'+' | b'{') => numeric(input)?,
        Some(b'[') => {
            let (rest, elements) = list(skip_blanks(&input[1..]), b']', |input| nested(input, depth + 1))?;
            (rest, Kind::Array(elements))
        }
        Some(b'"') => (string(input)?.0, Kind::String),
        Some(b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'\'') => named(input, depth)?,
        _ => return expected(input, "an expression"),
    };
    Ok((rest, Expr { at: Position::before(input), kind }))
}

#[inline]
fn named(input: &str, depth: usize) -> Parsed<'_, Kind<'_>> {
    let (rest, name) = identifier(input)?;
    let inner = |input| nested(input, depth + 1);
    Ok(match (rest.bytes().next(), name) {
        (Some(b'('), _) => {
            let (rest, args) = list(skip_blanks(&rest[1..]), b')', inner)?;
            (rest, Kind::Call(Box::new((name, args))))
        }
        (Some(b'['), _) => {
            let (rest, index) = terminated(inner, symbol("`]`")).parse(skip_blanks(&rest[1..]))?;
            (rest, Kind::Access(Box::new((name, index))))
        }
        (_, "true") => (rest, Kind::Bool(true)),
        (_, "false") => (rest, Kind::Bool(false)),
        (_, "infinity") => numeric(input)?,
        _ => (rest, Kind::Name(name)),
    })
}

/// A number or a set of numbers. MiniZinc writes some sets as a `union` of ranges.
#[inline]
fn numeric(input: &str) -> Parsed<'_, Kind<'_>> {
    let (mut rest, first) = number_or_set(input)?;
    if !rest.starts_with('u') {
        return Ok((rest, first));
    }
    let mut parts = vec![first];
    while let Ok((after, ())) = keyword("`union`")(rest) {
        let (after, part) = number_or_set(after)?;
        parts.push(part);
        rest = after;
    }
    if parts.len() == 1 { Ok((rest, parts.remove(0))) } else { numbers(input, rest, Kind::union(parts)) }
}

#[inline]
fn number_or_set(input: &str) -> Parsed<'_, Kind<'_>> {
    if let Some(members) = input.strip_prefix('{') {
        let (rest, members) = list(skip_blanks(members), b'}', number)?;
        return numbers(input, rest, Kind::union(members));
    }
    let (rest, first) = number(input)?;
    let Ok((rest, ())) = symbol("`..`")(rest) else { return Ok((rest, first)) };
    let (rest, last) = number(rest)?;
    numbers(input, rest, Kind::range(&first, &last))
}

fn numbers<'a>(input: &'a str, rest: &'a str, set: Option<Kind<'a>>) -> Parsed<'a, Kind<'a>> {
    set.map_or_else(|| expected(input, "a set of numbers"), |set| Ok((rest, set)))
}

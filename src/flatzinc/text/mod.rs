//! The reader of FlatZinc text.
//!
//! Items may come in any order in which each name is declared before its use and the solve item is last.

mod expr;
pub mod solution;
mod tokens;

use nom::combinator::{cut, opt};
use nom::sequence::{delimited, preceded, terminated};
use nom::{Err, Parser};

use super::builder::Builder;
use super::limits::MAX_NESTING;
use super::source::{Fault, Position, Result};
use super::syntax::{Base, Call, Declaration, Expr, Kind, Method, Type};
use expr::{LESS_NESTING, annotations, arguments, expr, list};
use tokens::{Expected, Parsed, expected, identifier, keyword, skip_blanks, split_word, symbol};

pub fn read<'a>(text: &'a str, builder: &mut Builder<'a>) -> Result<()> {
    let mut input = skip_blanks(text);
    loop {
        let (word, after) = split_word(input);
        input = match word {
            "constraint" => {
                let (rest, call) = constraint(skip_blanks(after)).map_err(fault)?;
                builder.constrain(&call)?;
                rest
            }
            "var" | "array" | "bool" | "int" | "float" | "set" => declare(input, builder)?,
            "predicate" => predicate(skip_blanks(after)).map_err(fault)?.0,
            "solve" => {
                let (rest, (annotations, method)) = solve(skip_blanks(after)).map_err(fault)?;
                builder.solve(&method, &annotations)?;
                return if rest.is_empty() {
                    Ok(())
                } else {
                    Err(unexpected(rest, "nothing after the solve item"))
                };
            }
            _ if input.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '{') => {
                declare(input, builder)?
            }
            _ if input.is_empty() => return Err(unexpected(input, "a solve item")),
            _ => return Err(unexpected(input, "a declaration, a constraint or a solve item")),
        };
    }
}

fn declare<'a>(input: &'a str, builder: &mut Builder<'a>) -> Result<&'a str> {
    let (rest, declaration) = declaration(input).map_err(fault)?;
    builder.check_ahead(&declaration, declarations_from(rest))?;
    builder.declare(&declaration)?;
    Ok(rest)
}

/// Those up to the solve item or the first error.
fn declarations_from(mut input: &str) -> impl Iterator<Item = Declaration<'_>> {
    std::iter::from_fn(move || {
        while let ("constraint", after) = split_word(input) {
            input = constraint(skip_blanks(after)).ok()?.0;
        }
        let (rest, found) = declaration(input).ok()?;
        input = rest;
        Some(found)
    })
}

fn constraint(input: &str) -> Parsed<'_, Call<'_>> {
    let (rest, (name, args, annotations, ())) =
        (identifier, arguments, annotations, symbol("`;`")).parse(input)?;
    Ok((rest, Call { at: Position::before(input), name, args, annotations }))
}

fn declaration(input: &str) -> Parsed<'_, Declaration<'_>> {
    let index_set = (delimited(symbol("`[`"), expr, symbol("`]`")), keyword("`of`")).map(|(set, ())| set);
    let (input, (index_set, element, ())) =
        (opt(preceded(keyword("`array`"), cut(index_set))), element_type, symbol("`:`")).parse(input)?;
    let (rest, (name, annotations, value, ())) =
        (identifier, annotations, opt(preceded(symbol("`=`"), cut(expr))), symbol("`;`")).parse(input)?;
    Ok((rest, Declaration { at: Position::before(input), name, index_set, element, annotations, value }))
}

fn element_type(input: &str) -> Parsed<'_, Type<'_>> {
    let (input, var) = opt(keyword("`var`")).parse(input)?;
    let (input, set) = opt(preceded(keyword("`set`"), cut(keyword("`of`")))).parse(input)?;
    let (word, after) = split_word(input);
    let (rest, base, domain) = match word {
        "bool" => (skip_blanks(after), Base::Bool, None),
        "int" => (skip_blanks(after), Base::Int, None),
        "float" => (skip_blanks(after), Base::Float, None),
        _ => match expr(input) {
            Ok((rest, set @ Expr { kind: Kind::FloatSet(_), .. })) => (rest, Base::Float, Some(set)),
            Ok((
                rest,
                set @ Expr { kind: Kind::Range(..) | Kind::Set(_) | Kind::Huge | Kind::Name(_), .. },
            )) => (rest, Base::Int, Some(set)),
            Err(Err::Error(inside)) if inside.rest.len() < input.len() => return Err(Err::Error(inside)),
            _ => return expected(input, "a type"),
        },
    };
    if var.is_some() && set.is_some() && base != Base::Int {
        return expected(input, "integers, which are all that a set variable can hold");
    }
    Ok((rest, Type { is_var: var.is_some(), base: if set.is_some() { Base::Set } else { base }, domain }))
}

/// A declaration says nothing that the table of builtins does not, so only its syntax matters.
fn predicate(input: &str) -> Parsed<'_, ()> {
    let parameter = |input| {
        let index_sets = (symbol("`[`"), |input| list(input, b']', expr), keyword("`of`"));
        let array = opt(preceded(keyword("`array`"), cut(index_sets)));
        (array, element_type, symbol("`:`"), identifier, annotations).map(drop).parse(input)
    };
    let parameters = preceded(symbol("`(`"), |input| list(input, b')', parameter));
    (identifier, parameters, annotations, symbol("`;`")).map(drop).parse(input)
}

fn solve(input: &str) -> Parsed<'_, (Vec<Expr<'_>>, Method<'_>)> {
    terminated((annotations, method), symbol("`;`")).parse(input)
}

fn method(input: &str) -> Parsed<'_, Method<'_>> {
    match identifier(input) {
        Ok((rest, "satisfy")) => Ok((rest, Method::Satisfy)),
        Ok((rest, "minimize")) => expr.map(Method::Minimize).parse(rest),
        Ok((rest, "maximize")) => expr.map(Method::Maximize).parse(rest),
        _ => expected(input, "`satisfy`, `minimize` or `maximize`"),
    }
}

fn fault(error: Err<Expected>) -> Fault {
    match error {
        Err::Error(Expected { rest, what: LESS_NESTING })
        | Err::Failure(Expected { rest, what: LESS_NESTING }) => {
            Fault::new(Position::before(rest), format!("nesting exceeds the limit of {MAX_NESTING} levels"))
        }
        Err::Error(Expected { rest, what }) | Err::Failure(Expected { rest, what }) => unexpected(rest, what),
        Err::Incomplete(_) => unexpected("", "more text"),
    }
}

fn unexpected(rest: &str, what: &str) -> Fault {
    let found = match (rest.chars().next(), split_word(rest).0) {
        (None, _) => "the end of the file".to_owned(),
        (Some('\n'), _) => "the end of the line".to_owned(),
        _ if rest.starts_with("/*") => "a comment with no end".to_owned(),
        (Some(c), "") if c.is_ascii_graphic() => format!("`{c}`"),
        (Some(c), "") => format!("`{}`", c.escape_debug()),
        (_, word) => format!("`{word:.40}`"),
    };
    Fault::new(Position::before(rest), format!("expected {what}, found {found}"))
}

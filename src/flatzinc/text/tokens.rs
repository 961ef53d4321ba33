//! The tokens of FlatZinc text.
//!
//! Every parser starts at a token and also consumes the blanks and comments after it, so a position
//! always points at something.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{opt, recognize};
use nom::error::{ErrorKind, ParseError};
use nom::sequence::preceded;
use nom::{Err, IResult, Parser};

use crate::flatzinc::syntax::Kind;

/// What should have come at the start of `rest`.
#[derive(Debug)]
pub struct Expected<'a> {
    pub rest: &'a str,
    pub what: &'static str,
}

impl<'a> ParseError<&'a str> for Expected<'a> {
    fn from_error_kind(rest: &'a str, _: ErrorKind) -> Self {
        Self { rest, what: "a token" }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub type Parsed<'a, T> = IResult<&'a str, T, Expected<'a>>;

pub fn expected<'a, T>(rest: &'a str, what: &'static str) -> Parsed<'a, T> {
    Err(Err::Error(Expected { rest, what }))
}

/// Skips blanks and comments. A block comment with no end is left for the next parser to stumble on.
#[inline]
pub fn skip_blanks(mut input: &str) -> &str {
    loop {
        input = match input.as_bytes() {
            [b' ' | b'\t' | b'\n' | b'\r' | b'\x0C', ..] => &input[1..],
            [b'%' | b'/', ..] => match skip_comment(input) {
                Some(rest) => rest,
                None => return input,
            },
            _ => return input,
        };
    }
}

fn skip_comment(input: &str) -> Option<&str> {
    match input.strip_prefix("/*") {
        Some(comment) => Some(comment.split_once("*/")?.1),
        None => Some(input.strip_prefix('%')?.split_once('\n').map_or("", |(_, rest)| rest)),
    }
}

/// Punctuation, given in backquotes as an error would show it.
#[inline]
pub fn symbol<'a>(quoted: &'static str) -> impl Fn(&'a str) -> Parsed<'a, ()> {
    move |input| match input.strip_prefix(&quoted[1..quoted.len() - 1]) {
        Some(rest) => Ok((skip_blanks(rest), ())),
        None => expected(input, quoted),
    }
}

/// A whole word, given in backquotes as an error would show it.
#[inline]
pub fn keyword<'a>(quoted: &'static str) -> impl Fn(&'a str) -> Parsed<'a, ()> {
    move |input| match input.strip_prefix(&quoted[1..quoted.len() - 1]) {
        Some(rest) if !rest.bytes().next().is_some_and(is_word_byte) => Ok((skip_blanks(rest), ())),
        _ => expected(input, quoted),
    }
}

#[inline]
fn is_word_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

/// The run of letters, digits and underscores that `input` starts with, and what follows it.
#[inline]
pub fn split_word(input: &str) -> (&str, &str) {
    input.split_at(input.bytes().position(|byte| !is_word_byte(byte)).unwrap_or(input.len()))
}

/// A quoted name keeps its quotes, since it must be printed with them.
#[inline]
pub fn identifier(input: &str) -> Parsed<'_, &str> {
    let (name, rest) = match input.bytes().next() {
        Some(b'\'') => quoted_name(input).map(|(rest, name)| (name, rest))?,
        Some(first) if is_word_byte(first) && !first.is_ascii_digit() => split_word(input),
        _ => return expected(input, "a name"),
    };
    Ok((skip_blanks(rest), name))
}

fn quoted_name(input: &str) -> Parsed<'_, &str> {
    recognize((char('\''), take_till(|c| c == '\'' || c == '\n'), char('\''))).parse(input).map_err(
        |error: Err<Expected>| error.map(|Expected { rest, .. }| Expected { rest, what: "a closing `'`" }),
    )
}

pub fn string(input: &str) -> Parsed<'_, ()> {
    let mut bytes = input.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return Ok((skip_blanks(&input[at + 1..]), ())),
            b'\n' => return expected(&input[at..], "a closing `\"`"),
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    expected("", "a closing `\"`")
}

/// An integer in base 8, 10 or 16, a float or an infinity, with any sign.
#[inline]
pub fn number(input: &str) -> Parsed<'_, Kind<'_>> {
    let (sign, unsigned) = match input.bytes().next() {
        Some(b'-') => (-1, &input[1..]),
        Some(b'+') => (1, &input[1..]),
        _ => (1, input),
    };
    // Eighteen decimal digits are always within the range, and nearly every number is that short.
    let (mut value, mut length) = (0, 0);
    for digit in unsigned.bytes().take(18).take_while(u8::is_ascii_digit) {
        (value, length) = (value * 10 + i64::from(digit - b'0'), length + 1);
    }
    let (rest, kind) = match unsigned.as_bytes()[length..] {
        [b'.', b'0'..=b'9', ..] => rare_number(unsigned, sign)?,
        [next, ..] if length > 0 && !is_word_byte(next) => (&unsigned[length..], Kind::Int(sign * value)),
        _ => rare_number(unsigned, sign)?,
    };
    Ok((skip_blanks(rest), kind))
}

fn rare_number(input: &str, sign: i64) -> Parsed<'_, Kind<'_>> {
    let integer = |radix| {
        take_while1(move |c: char| c.is_digit(radix)).map(move |digits| {
            i128::from_str_radix(digits, radix)
                .map_or(Kind::Huge, |value| Kind::integer(i128::from(sign) * value))
        })
    };
    let exponent = || (one_of("eE"), opt(one_of("+-")), digit1);
    let fraction = recognize((digit1, char('.'), digit1, opt(exponent())));
    let float = alt((fraction, recognize((digit1, exponent())), tag("infinity")))
        .map_opt(|text: &str| Some(Kind::Float(sign as f64 * text.parse::<f64>().ok()?)));
    let hexadecimal = preceded(alt((tag("0x"), tag("0X"))), integer(16));
    let parsed: Parsed<Kind> =
        alt((hexadecimal, preceded(tag("0o"), integer(8)), float, integer(10))).parse(input);
    match parsed {
        Ok((rest, kind)) if split_word(rest).0.is_empty() => Ok((rest, kind)),
        _ => expected(input, "a number"),
    }
}

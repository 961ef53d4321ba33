//! The language of `--consistency`: `name` or `name(argument, …)`, where an argument is `key=value` or,
//! for a driver, another spec.

use std::fmt;
use std::str::FromStr;

use super::catalogue::{self, Parameter, Row, Values};

/// Drivers nest no deeper.
const DEEPEST: usize = 16;

/// A spec that has been checked against the catalogue.
#[derive(Clone)]
pub struct Spec {
    row: &'static Row,
    /// By parameter of the row: a number, or the index of a word.
    values: Vec<u64>,
    children: Vec<Spec>,
}

impl Spec {
    fn of(row: &'static Row) -> Self {
        Self { row, values: row.parameters.iter().map(Parameter::default).collect(), children: Vec::new() }
    }

    pub(super) fn row(&self) -> &'static Row {
        self.row
    }

    pub(super) fn children(&self) -> &[Spec] {
        &self.children
    }

    /// A numeric parameter of the row. `all` is `u64::MAX`.
    pub(super) fn number(&self, name: &str) -> u64 {
        self.values[self.position(name).expect("the row declares the parameter")]
    }

    /// A parameter of the row that is one of some words.
    pub(super) fn word(&self, name: &str) -> &'static str {
        match self.position(name).map(|at| (&self.row.parameters[at].values, self.values[at])) {
            Some((Values::Words(words), index)) => words[index as usize],
            _ => unreachable!("the row declares the words of `{name}`"),
        }
    }

    pub(super) fn is_on(&self, name: &str) -> bool {
        self.word(name) == "on"
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.row.parameters.iter().position(|parameter| parameter.name == name)
    }

    pub fn is_auto(&self) -> bool {
        self.row.name == "auto"
    }

    /// Whether it asks for nothing beyond the constraints' own propagators.
    pub fn is_plain(&self) -> bool {
        self.row.name == "gac"
    }

    /// Whether it keeps all its relations GAC at every node, so that they need no other propagator.
    pub fn is_gac(&self) -> bool {
        self.row.is_gac
    }
}

impl Default for Spec {
    fn default() -> Self {
        Self::of(&catalogue::ROWS[0])
    }
}

impl FromStr for Spec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut parser = Parser { rest: text };
        let name = parser.word()?;
        let spec = parser.spec(name, 0)?;
        if parser.rest.trim().is_empty() { Ok(spec) } else { Err(parser.expected("the end")) }
    }
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} at `{rest}`"),
        }
    }

    fn eat(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> Result<&'a str, String> {
        let text = self.rest.trim_start();
        let end = text.find(|c: char| c.is_whitespace() || "(),=".contains(c)).unwrap_or(text.len());
        if end == 0 {
            return Err(self.expected("a name or a value"));
        }
        self.rest = &text[end..];
        Ok(&text[..end])
    }

    fn spec(&mut self, name: &str, depth: usize) -> Result<Spec, String> {
        let row = catalogue::ROWS.iter().find(|row| row.name == name);
        let mut spec = Spec::of(
            row.ok_or_else(|| format!("unknown consistency `{name}`; `--consistency=help` lists them"))?,
        );
        if depth > DEEPEST {
            return Err(format!("drivers nest more than {DEEPEST} deep"));
        }
        if depth > 0 && spec.is_auto() {
            return Err("`auto` cannot stand inside a driver".into());
        }
        let mut given = Vec::new();
        if self.eat('(') && !self.eat(')') {
            loop {
                let word = self.word()?;
                if !self.eat('=') {
                    spec.children.push(self.spec(word, depth + 1)?);
                } else if given.contains(&word) {
                    return Err(format!("`{name}` is given `{word}` twice"));
                } else {
                    let at =
                        spec.position(word).ok_or_else(|| format!("`{name}` has no parameter `{word}`"))?;
                    spec.values[at] = spec.row.parameters[at].parse(self.word()?)?;
                    given.push(word);
                }
                if self.eat(')') {
                    break;
                } else if !self.eat(',') {
                    return Err(self.expected("`,` or `)`"));
                }
            }
        }
        if let (Some(min), Some(max)) = (spec.position("min"), spec.position("max"))
            && let (min, max) = (spec.values[min], spec.values[max])
            && min > max
        {
            return Err(format!("`{name}` would never run: its `min`, {min}, exceeds its `max`, {max}"));
        }
        match (spec.row.children, spec.children.len()) {
            (0, 0) | (1, 1) | (2.., 1..) => Ok(spec),
            (0, _) => Err(format!("`{name}` is no driver: its arguments have the form `key=value`")),
            (1, _) => Err(format!("`{name}` drives exactly one algorithm, as in `{name}(pw-ct)`")),
            _ => Err(format!("`{name}` drives one or more algorithms, as in `{name}(pw-ct, per-fb)`")),
        }
    }
}

/// The shortest text that gives the spec.
impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let changed =
            self.row.parameters.iter().zip(&self.values).filter(|(p, value)| p.default() != **value);
        let arguments: Vec<String> = (self.children.iter().map(|child| format!("{child:?}")))
            .chain(changed.map(|(parameter, &value)| format!("{}={}", parameter.name, parameter.show(value))))
            .collect();
        f.write_str(self.row.name)?;
        if arguments.is_empty() { Ok(()) } else { write!(f, "({})", arguments.join(", ")) }
    }
}

//! Positions in the input, and the errors and warnings that carry them.

use std::fmt::Display;

use crate::HashMap;

/// Why a file could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}:{line}:{column}: {cause}")]
pub struct Error {
    pub file: String,
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    pub cause: String,
}

/// A place in the text, as the number of bytes that follow it: a parser knows only what is left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position(pub usize);

impl Position {
    /// `rest` must reach to the end of the text.
    pub fn before(rest: &str) -> Self {
        Self(rest.len())
    }
}

/// An [`Error`] whose line and column are not yet counted. Boxed, to keep results small.
#[derive(Debug)]
pub struct Fault(Box<(Position, String)>);

pub type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    #[cold]
    pub fn new(at: Position, cause: impl Display) -> Self {
        Self(Box::new((at, cause.to_string())))
    }

    pub fn into_cause(self) -> String {
        self.0.1
    }

    /// Rewords the cause.
    #[cold]
    pub fn map(self, reword: impl FnOnce(String) -> String) -> Self {
        let (at, cause) = *self.0;
        Self::new(at, reword(cause))
    }
}

/// The text being read. Lines are counted from the last place asked for, so a forward pass is linear.
pub struct Source<'a> {
    name: &'a str,
    text: &'a str,
    offset: usize,
    line: usize,
    warned: HashMap<String, ()>,
}

impl<'a> Source<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, offset: 0, line: 1, warned: HashMap::default() }
    }

    pub fn size(&self) -> usize {
        self.text.len()
    }

    /// The text from a place to the end.
    pub fn rest(&self, at: Position) -> &'a str {
        self.text.get(self.text.len().saturating_sub(at.0)..).unwrap_or_default()
    }

    pub fn line(&mut self, at: Position) -> usize {
        let offset = self.text.len().saturating_sub(at.0);
        let between = &self.text.as_bytes()[offset.min(self.offset)..offset.max(self.offset)];
        let breaks = between.iter().filter(|&&byte| byte == b'\n').count();
        self.line = if offset < self.offset { self.line - breaks } else { self.line + breaks };
        self.offset = offset;
        self.line
    }

    pub fn error(&mut self, fault: Fault) -> Error {
        let (at, cause) = *fault.0;
        let line = self.line(at);
        let before = self.text.as_bytes()[..self.offset].iter().rev().take_while(|&&byte| byte != b'\n');
        let starts_character = |&&byte: &&u8| byte & 0xC0 != 0x80;
        Error { file: self.name.to_owned(), line, column: before.filter(starts_character).count() + 1, cause }
    }

    /// Logs each distinct warning once.
    pub fn warn(&mut self, at: Position, warning: String) {
        if self.warned.insert(warning.clone(), ()).is_none() {
            let located = self.error(Fault::new(at, warning));
            log::warn!("{located}");
        }
    }
}

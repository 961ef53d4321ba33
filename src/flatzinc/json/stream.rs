//! Streams JSON through serde into expressions, one record at a time.
//!
//! Serde gives no positions for well-formed values, but a borrowed string shows where it lies. Any other
//! value takes the position of the last string before it.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use smallvec::SmallVec;
use typed_arena::Arena;

use crate::flatzinc::limits::MAX_NESTING;
use crate::flatzinc::source::{Fault, Position, Result};
use crate::flatzinc::syntax::{Expr, Kind};

/// A JSON object. Fields are removed as they are used.
pub struct Record<'a> {
    pub at: Position,
    pub fields: SmallVec<[(&'a str, Expr<'a>); 4]>,
}

impl<'a> Record<'a> {
    pub fn take(&mut self, key: &str) -> Option<Expr<'a>> {
        let index = self.fields.iter().position(|field| field.0 == key)?;
        Some(self.fields.swap_remove(index).1)
    }

    pub fn require(&mut self, key: &str) -> Result<Expr<'a>> {
        self.take(key).ok_or_else(|| Fault::new(self.at, format!("the field \"{key}\" is missing")))
    }
}

pub struct Stream<'a> {
    text: &'a str,
    /// Holds the strings that had escapes, and so cannot be borrowed from the text.
    unescaped: &'a Arena<u8>,
    at: Cell<Position>,
    /// A fault on its way out through serde, whose errors cannot carry it.
    fault: Cell<Option<Fault>>,
}

impl<'a> Stream<'a> {
    pub fn new(text: &'a str, unescaped: &'a Arena<u8>) -> Self {
        Self { text, unescaped, at: Cell::new(Position::before(text)), fault: Cell::new(None) }
    }

    /// The top-level fields, with their values still as text.
    pub fn sections(&self) -> Result<Vec<(&'a str, &'a str)>> {
        self.run(self.text, Any(Sections(self)))
    }

    pub fn expr(&self, part: &'a str) -> Result<Expr<'a>> {
        self.run(part, Any(Exprs { stream: self, depth: 0 }))
    }

    pub fn record(&self, part: &'a str) -> Result<Record<'a>> {
        self.run(part, Any(Records(self)))
    }

    /// Visits an object of records, with their keys, or an array of them, with empty keys.
    pub fn each_record(
        &self,
        part: &'a str,
        keyed: bool,
        visit: impl FnMut(&'a str, Record<'a>) -> Result<()>,
    ) -> Result<()> {
        self.run(part, Any(Each { stream: self, keyed, visit }))
    }

    /// Where a slice of the text starts.
    pub fn position(&self, part: &str) -> Position {
        Position(self.text.as_bytes().as_ptr_range().end.addr() - part.as_ptr().addr())
    }

    fn run<S: DeserializeSeed<'a>>(&self, part: &'a str, seed: S) -> Result<S::Value> {
        self.at.set(self.position(part));
        let mut deserializer = serde_json::Deserializer::from_str(part);
        deserializer.disable_recursion_limit();
        let value = seed.deserialize(&mut deserializer).and_then(|value| deserializer.end().map(|()| value));
        value.map_err(|error| self.fault.take().unwrap_or_else(|| self.locate(part, &error)))
    }

    fn locate(&self, part: &str, error: &serde_json::Error) -> Fault {
        let lines: usize =
            part.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = Position(self.position(part).0.saturating_sub(lines + error.column().saturating_sub(1)));
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        if error.is_eof() {
            Fault::new(Position(0), "the JSON ends too early")
        } else {
            Fault::new(at, cause)
        }
    }

    fn raise<E: de::Error>(&self, fault: Fault) -> E {
        self.fault.set(Some(fault));
        E::custom("")
    }

    fn borrow(&self, string: &'a str) -> &'a str {
        let opening_quote = self.position(string).0 + 1;
        self.at.set(Position(opening_quote));
        string
    }

    fn key<A: MapAccess<'a>>(&self, map: &mut A) -> Outcome<Option<&'a str>, A::Error> {
        map.next_key_seed(Any(Keys(self)))
    }

    fn fields<A: MapAccess<'a>>(&self, mut map: A, depth: usize) -> Outcome<Record<'a>, A::Error> {
        let mut record = Record { at: self.at.get(), fields: SmallVec::new() };
        while let Some(key) = self.key(&mut map)? {
            if record.fields.is_empty() {
                record.at = self.at.get();
            }
            record.fields.push((key, map.next_value_seed(Any(Exprs { stream: self, depth }))?));
        }
        Ok(record)
    }
}

type Outcome<T, E> = std::result::Result<T, E>;

/// Makes a visitor a seed that takes whatever comes.
struct Any<V>(V);

impl<'a, V: Visitor<'a>> DeserializeSeed<'a> for Any<V> {
    type Value = V::Value;

    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Outcome<V::Value, D::Error> {
        deserializer.deserialize_any(self.0)
    }
}

struct Keys<'s, 'a>(&'s Stream<'a>);

impl<'a> Visitor<'a> for Keys<'_, 'a> {
    type Value = &'a str;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_borrowed_str<E>(self, key: &'a str) -> Outcome<&'a str, E> {
        Ok(self.0.borrow(key))
    }

    fn visit_str<E>(self, key: &str) -> Outcome<&'a str, E> {
        Ok(self.0.unescaped.alloc_str(key))
    }
}

struct Sections<'s, 'a>(&'s Stream<'a>);

impl<'a> Visitor<'a> for Sections<'_, 'a> {
    type Value = Vec<(&'a str, &'a str)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Outcome<Self::Value, A::Error> {
        let mut sections = Vec::new();
        while let Some(key) = self.0.key(&mut map)? {
            sections.push((key, map.next_value::<&RawValue>()?.get()));
        }
        Ok(sections)
    }
}

struct Records<'s, 'a>(&'s Stream<'a>);

impl<'a> Visitor<'a> for Records<'_, 'a> {
    type Value = Record<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, map: A) -> Outcome<Record<'a>, A::Error> {
        self.0.fields(map, 0)
    }
}

struct Each<'s, 'a, F> {
    stream: &'s Stream<'a>,
    keyed: bool,
    visit: F,
}

impl<'a, F: FnMut(&'a str, Record<'a>) -> Result<()>> Visitor<'a> for Each<'_, 'a, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.keyed { "an object" } else { "an array" })
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Outcome<(), A::Error> {
        if !self.keyed {
            return Err(de::Error::invalid_type(de::Unexpected::Map, &self));
        }
        while let Some(key) = self.stream.key(&mut map)? {
            let at = self.stream.at.get();
            let record = Record { at, ..map.next_value_seed(Any(Records(self.stream)))? };
            (self.visit)(key, record).map_err(|fault| self.stream.raise(fault))?;
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut seq: A) -> Outcome<(), A::Error> {
        if self.keyed {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        }
        while let Some(record) = seq.next_element_seed(Any(Records(self.stream)))? {
            (self.visit)("", record).map_err(|fault| self.stream.raise(fault))?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Exprs<'s, 'a> {
    stream: &'s Stream<'a>,
    depth: usize,
}

impl<'a> Exprs<'_, 'a> {
    fn here<E>(self, kind: Kind<'a>) -> Outcome<Expr<'a>, E> {
        Ok(Expr { at: self.stream.at.get(), kind })
    }

    fn deeper<E: de::Error>(self) -> Outcome<Self, E> {
        if self.depth >= MAX_NESTING {
            return Err(E::custom(format!("nesting exceeds the limit of {MAX_NESTING} levels")));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'a> Visitor<'a> for Exprs<'_, 'a> {
    type Value = Expr<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a FlatZinc expression")
    }

    fn visit_bool<E>(self, value: bool) -> Outcome<Expr<'a>, E> {
        self.here(Kind::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Outcome<Expr<'a>, E> {
        self.here(Kind::integer(value.into()))
    }

    fn visit_u64<E>(self, value: u64) -> Outcome<Expr<'a>, E> {
        self.here(Kind::integer(value.into()))
    }

    fn visit_f64<E>(self, value: f64) -> Outcome<Expr<'a>, E> {
        self.here(Kind::Float(value))
    }

    fn visit_borrowed_str<E>(self, name: &'a str) -> Outcome<Expr<'a>, E> {
        self.here(Kind::Name(self.stream.borrow(name)))
    }

    fn visit_str<E>(self, name: &str) -> Outcome<Expr<'a>, E> {
        self.here(Kind::Name(self.stream.unescaped.alloc_str(name)))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut seq: A) -> Outcome<Expr<'a>, A::Error> {
        let (at, inner, mut elements) = (self.stream.at.get(), self.deeper()?, Vec::new());
        while let Some(element) = seq.next_element_seed(Any(inner))? {
            elements.push(element);
        }
        Ok(Expr { at, kind: Kind::Array(elements) })
    }

    fn visit_map<A: MapAccess<'a>>(self, map: A) -> Outcome<Expr<'a>, A::Error> {
        let record = self.stream.fields(map, self.deeper::<A::Error>()?.depth)?;
        super::object(record).map_err(|fault| self.stream.raise(fault))
    }
}

//! The reader of FlatZinc JSON.
//!
//! The keys of a JSON object have no order. So a first pass only finds the sections, which are then read
//! in the order that the builder needs, and an alias may come before its target.

mod stream;

use typed_arena::Arena;

use super::builder::Builder;
use super::scope::Value;
use super::source::{Fault, Position, Result};
use super::syntax::{Base, Call, Declaration, Expr, Kind, Method, Type};
use crate::HashMap;
use crate::constraints::Sort;
use stream::{Record, Stream};

const SECTIONS: [&str; 6] = ["variables", "arrays", "constraints", "output", "solve", "version"];

/// Whether the text is a JSON object with none of FlatZinc's main sections, as MiniZinc's data files are.
pub fn is_data(text: &str) -> bool {
    let is_foreign = |section: &(&str, &str)| !["variables", "constraints", "solve"].contains(&section.0);
    Stream::new(text, &Arena::new()).sections().is_ok_and(|sections| sections.iter().all(is_foreign))
}

pub fn read<'a>(text: &'a str, unescaped: &'a Arena<u8>, builder: &mut Builder<'a>) -> Result<()> {
    let stream = Stream::new(text, unescaped);
    let (mut sections, mut unknown) = ([None; SECTIONS.len()], Vec::new());
    for (key, part) in stream.sections()? {
        match SECTIONS.iter().position(|&known| known == key) {
            Some(index) if sections[index].replace(part).is_none() => {}
            Some(_) => {
                return Err(Fault::new(stream.position(part), format!("the field \"{key}\" is repeated")));
            }
            None => unknown.push((key, stream.position(part))),
        }
    }
    let [variables, arrays, constraints, output, solve, _] = sections;
    let missing = |key| Fault::new(Position::before(text), format!("the field \"{key}\" is missing"));
    let variables = variables.ok_or_else(|| missing("variables"))?;
    let constraints = constraints.ok_or_else(|| missing("constraints"))?;
    let solve = solve.ok_or_else(|| missing("solve"))?;

    let mut reader = Reader { builder, waiting: HashMap::default() };
    unknown.into_iter().for_each(|(key, at)| reader.ignore(key, at));
    stream.each_record(variables, true, |name, record| reader.variable(name, record))?;
    reader.refuse_waiting()?;
    if let Some(arrays) = arrays {
        stream.each_record(arrays, true, |name, record| reader.array(name, record))?;
    }
    stream.each_record(constraints, false, |_, record| reader.constraint(record))?;
    if let Some(output) = output {
        reader.output(stream.expr(output)?)?;
    }
    reader.solve(stream.record(solve)?)
}

struct Reader<'r, 'a> {
    builder: &'r mut Builder<'a>,
    /// Aliases, by the name of a target that is still to come.
    waiting: HashMap<&'a str, Vec<Declaration<'a>>>,
}

impl<'a> Reader<'_, 'a> {
    fn variable(&mut self, name: &'a str, mut record: Record<'a>) -> Result<()> {
        let declared = record.require("type")?;
        let base = match declared.kind {
            Kind::Name("bool") => Base::Bool,
            Kind::Name("int") => Base::Int,
            Kind::Name("float") => Base::Float,
            Kind::Name("set of int") => Base::Set,
            _ => return Err(Fault::new(declared.at, format!("`{name}` has an unknown type"))),
        };
        let domain = record.take("domain").map(set).transpose()?;
        if base == Base::Bool && domain.is_some() {
            return Err(Fault::new(record.at, format!("`{name}` is a Boolean, and cannot have a domain")));
        }
        let (element, value) = (Type { is_var: true, base, domain }, record.take("rhs"));
        let declaration = self.declaration(name, record, element, None, value)?;
        match declaration.value {
            Some(Expr { kind: Kind::Name(target), .. }) if !self.builder.scope.is_declared(target) => {
                self.waiting.entry(target).or_default().push(declaration);
                return Ok(());
            }
            _ => self.builder.declare(&declaration)?,
        }
        let mut ready = self.waiting.remove(name).unwrap_or_default();
        while let Some(alias) = ready.pop() {
            self.builder.declare(&alias)?;
            ready.extend(self.waiting.remove(alias.name).unwrap_or_default());
        }
        Ok(())
    }

    /// Has the builder report the first alias whose target never came.
    fn refuse_waiting(&mut self) -> Result<()> {
        let first = self.waiting.values().flatten().max_by_key(|alias| alias.at.0);
        first.map_or(Ok(()), |alias| self.builder.declare(alias))
    }

    /// An array states no type: it has that of its elements.
    fn array(&mut self, name: &'a str, mut record: Record<'a>) -> Result<()> {
        let Expr { at, kind: Kind::Array(elements) } = record.require("a")? else {
            return Err(Fault::new(record.at, format!("the field \"a\" of `{name}` is not an array")));
        };
        let mut element = Type { is_var: false, base: Base::Int, domain: None };
        // Anything amiss is the builder's to report.
        for value in elements.iter().filter_map(|expr| self.builder.scope.value(expr).ok()?) {
            element.is_var |= matches!(value, Value::Var(..) | Value::SetVar(_) | Value::FloatVar(_));
            element.base = match value {
                Value::Constant(Sort::Int, _) | Value::Var(Sort::Int, _) => element.base,
                Value::Constant(Sort::Bool, _) | Value::Var(Sort::Bool, _) => Base::Bool,
                Value::Float(_) | Value::FloatVar(_) => Base::Float,
                Value::Set(_) | Value::SetVar(_) | Value::FloatSet(_) => Base::Set,
            };
        }
        let index_set = Expr { at, kind: Kind::Range(1, elements.len() as i64) };
        let value = Expr { at, kind: Kind::Array(elements) };
        let declaration = self.declaration(name, record, element, Some(index_set), Some(value))?;
        self.builder.declare(&declaration)
    }

    fn declaration(
        &mut self,
        name: &'a str,
        mut record: Record<'a>,
        element: Type<'a>,
        index_set: Option<Expr<'a>>,
        value: Option<Expr<'a>>,
    ) -> Result<Declaration<'a>> {
        let (at, mut annotations) = (record.at, annotations(&mut record)?);
        if let Some(Expr { kind: Kind::Bool(true), .. }) = record.take("introduced") {
            annotations.push(Expr { at, kind: Kind::Name("var_is_introduced") });
        }
        record.take("defined");
        self.finish(&record, &["type", "domain", "rhs", "a", "introduced", "defined"])?;
        Ok(Declaration { at, name, index_set, element, annotations, value })
    }

    fn constraint(&mut self, mut record: Record<'a>) -> Result<()> {
        let id = record.require("id")?;
        let (name, args) = (name(&id)?, elements(record.require("args")?)?);
        let mut annotations = annotations(&mut record)?;
        if let Some(defined) = record.take("defines") {
            let at = defined.at;
            annotations.push(Expr { at, kind: Kind::Call(Box::new(("defines_var", vec![defined]))) });
        }
        self.finish(&record, &["id", "args", "defines"])?;
        self.builder.constrain(&Call { at: id.at, name, args, annotations })
    }

    fn output(&mut self, names: Expr<'a>) -> Result<()> {
        let annotated = self.builder.scope.model.outputs.iter().map(|output| (output.name.clone(), ()));
        let mut printed: HashMap<Box<str>, ()> = annotated.collect();
        for expr in elements(names)? {
            let name = name(&expr)?;
            if printed.insert(name.into(), ()).is_none() {
                self.builder.output(name, expr.at, None)?;
            }
        }
        Ok(())
    }

    fn solve(&mut self, mut record: Record<'a>) -> Result<()> {
        let method = record.require("method")?;
        let method = match method.kind {
            Kind::Name("satisfy") => Method::Satisfy,
            Kind::Name("minimize") => Method::Minimize(record.require("objective")?),
            Kind::Name("maximize") => Method::Maximize(record.require("objective")?),
            _ => return Err(Fault::new(method.at, "expected \"satisfy\", \"minimize\" or \"maximize\"")),
        };
        let annotations = annotations(&mut record)?;
        self.finish(&record, &["method", "objective"])?;
        self.builder.solve(&method, &annotations)
    }

    /// Accounts for the fields that are left once the `known` ones and `"ann"` have been taken.
    fn finish(&mut self, record: &Record<'a>, known: &[&str]) -> Result<()> {
        for (key, value) in &record.fields {
            if *key == "ann" || known.contains(key) {
                return Err(Fault::new(value.at, format!("the field \"{key}\" is repeated or out of place")));
            }
            self.ignore(key, value.at);
        }
        Ok(())
    }

    fn ignore(&mut self, key: &str, at: Position) {
        self.builder.source.warn(at, format!("ignoring the unknown field \"{key}\""));
    }
}

/// An object in the place of an expression: a set, a string or an annotation.
fn object(mut record: Record) -> Result<Expr> {
    let at = record.at;
    let expr = if let Some(ranges) = record.take("set") {
        set(ranges)?
    } else if record.take("string").is_some() {
        Expr { at, kind: Kind::String }
    } else {
        let call = (name(&record.require("id")?)?, elements(record.require("args")?)?);
        Expr { at, kind: Kind::Call(Box::new(call)) }
    };
    match record.fields.first() {
        Some((key, value)) => {
            Err(Fault::new(value.at, format!("the field \"{key}\" is repeated or out of place")))
        }
        None => Ok(expr),
    }
}

fn set(ranges: Expr) -> Result<Expr> {
    let range = |pair: &Expr| match &pair.kind {
        Kind::Array(ends) => match &ends[..] {
            [min, max] => Kind::range(&min.kind, &max.kind),
            _ => None,
        },
        _ => None,
    };
    let at = ranges.at;
    let parts: Option<Vec<Kind>> = elements(ranges)?.iter().map(range).collect();
    let kind =
        parts.and_then(Kind::union).ok_or_else(|| Fault::new(at, "expected an array of [min, max] pairs"))?;
    Ok(Expr { at, kind })
}

fn annotations<'a>(record: &mut Record<'a>) -> Result<Vec<Expr<'a>>> {
    record.take("ann").map_or(Ok(Vec::new()), elements)
}

fn elements(expr: Expr) -> Result<Vec<Expr>> {
    match expr.kind {
        Kind::Array(elements) => Ok(elements),
        _ => Err(Fault::new(expr.at, "expected an array")),
    }
}

fn name<'a>(expr: &Expr<'a>) -> Result<&'a str> {
    match expr.kind {
        Kind::Name(name) => Ok(name),
        _ => Err(Fault::new(expr.at, "expected a name")),
    }
}

//! One item, as both readers hand it to the builder. Nothing here is resolved or type-checked yet.

use super::source::Position;
use crate::constraints::Sort;
use crate::model::{FloatId, FloatSet, IntSet, LIMIT, SetId, VarId};

/// Stands for `infinity` at the end of a range. No other integer in an [`Expr`] exceeds `LIMIT`.
pub const INFINITY: i64 = LIMIT + 1;

#[derive(Debug)]
pub struct Expr<'a> {
    pub at: Position,
    pub kind: Kind<'a>,
}

#[derive(Debug)]
pub enum Kind<'a> {
    Bool(bool),
    Int(i64),
    Float(f64),
    /// An integer beyond `±LIMIT`, or a set that holds one. It is an error only where its value matters.
    Huge,
    /// Unlike a set, it keeps its ends when it is empty.
    Range(i64, i64),
    Set(Box<IntSet>),
    FloatSet(Box<FloatSet>),
    String,
    Name(&'a str),
    /// `name[index]`.
    Access(Box<(&'a str, Expr<'a>)>),
    Array(Vec<Expr<'a>>),
    Call(Box<(&'a str, Vec<Expr<'a>>)>),
    /// Variables that a program passes without a name. No reader makes these.
    Var(Sort, VarId),
    SetVar(SetId),
    FloatVar(FloatId),
}

impl Kind<'_> {
    pub fn integer(value: i128) -> Self {
        match i64::try_from(value) {
            Ok(value) if (-LIMIT..=LIMIT).contains(&value) => Self::Int(value),
            _ => Self::Huge,
        }
    }

    /// The range between two numbers, or `None` if either is something else.
    pub fn range(min: &Kind, max: &Kind) -> Option<Self> {
        let end = |end: &Kind| match *end {
            Kind::Int(value) => Some(value),
            Kind::Float(value) if value.is_infinite() => Some(if value < 0.0 { -INFINITY } else { INFINITY }),
            _ => None,
        };
        match (min, max) {
            _ if end(min).is_some() && end(max).is_some() => Some(Kind::Range(end(min)?, end(max)?)),
            (Kind::Huge, Kind::Int(_) | Kind::Float(_) | Kind::Huge)
            | (Kind::Int(_) | Kind::Float(_), Kind::Huge) => Some(Kind::Huge),
            _ => Some(Kind::FloatSet(Box::new(FloatSet::range(min.real()?, max.real()?)))),
        }
    }

    pub fn real(&self) -> Option<f64> {
        match *self {
            Self::Int(value) => Some(value as f64),
            Self::Float(value) => Some(value),
            _ => None,
        }
    }

    /// The set of some numbers, ranges and sets, or `None` if one is something else.
    pub fn union(parts: impl IntoIterator<Item = Self>) -> Option<Self> {
        let (mut ranges, mut reals, mut is_huge) = (Vec::new(), None::<Vec<_>>, false);
        for part in parts {
            match part {
                Self::Int(value) => ranges.push((value, value)),
                Self::Range(min, max) => ranges.push((min, max)),
                Self::Set(set) => ranges.extend(set.ranges()),
                Self::Huge => is_huge = true,
                Self::Float(value) => reals.get_or_insert_default().push((value, value)),
                Self::FloatSet(set) => reals.get_or_insert_default().extend(set.ranges()),
                _ => return None,
            }
        }
        Some(match reals {
            _ if is_huge => Self::Huge,
            Some(mut reals) => {
                reals.extend(real_ranges(&ranges));
                Self::FloatSet(Box::new(FloatSet::from_ranges(reals)))
            }
            None => Self::Set(Box::new(IntSet::from_ranges(ranges))),
        })
    }
}

/// Ranges that were written with integers or infinities, as ranges of floats.
pub fn real_ranges(ranges: &[(i64, i64)]) -> impl Iterator<Item = (f64, f64)> {
    let real = |end: i64| if end.abs() == INFINITY { f64::INFINITY.copysign(end as f64) } else { end as f64 };
    ranges.iter().map(move |&(min, max)| (real(min), real(max)))
}

impl<'a> Expr<'a> {
    /// The name and arguments, if this has the form of an annotation.
    pub fn as_annotation(&self) -> Option<(&'a str, &[Expr<'a>])> {
        match &self.kind {
            Kind::Name(name) => Some((name, &[])),
            Kind::Call(call) => Some((call.0, &call.1)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Bool,
    Int,
    Float,
    Set,
}

/// The type of a single value, or of the elements of an array.
#[derive(Debug)]
pub struct Type<'a> {
    pub is_var: bool,
    pub base: Base,
    pub domain: Option<Expr<'a>>,
}

#[derive(Debug)]
pub struct Declaration<'a> {
    pub at: Position,
    pub name: &'a str,
    /// Present for an array.
    pub index_set: Option<Expr<'a>>,
    pub element: Type<'a>,
    pub annotations: Vec<Expr<'a>>,
    pub value: Option<Expr<'a>>,
}

impl Declaration<'_> {
    /// Whether the flattener made it, and not the modeller.
    pub fn is_introduced(&self) -> bool {
        self.annotations.iter().any(|annotation| matches!(annotation.kind, Kind::Name("var_is_introduced")))
    }
}

/// A constraint item.
#[derive(Debug)]
pub struct Call<'a> {
    pub at: Position,
    pub name: &'a str,
    pub args: Vec<Expr<'a>>,
    pub annotations: Vec<Expr<'a>>,
}

#[derive(Debug)]
pub enum Method<'a> {
    Satisfy,
    Minimize(Expr<'a>),
    Maximize(Expr<'a>),
}

//! The linear relaxation of a kernel: rows over columns that the kernel's domains bound.
//!
//! Every solution of the kernel within its root's domains gives the columns values that satisfy every row. A
//! constraint that has no useful rows, or whose numbers are too large, is left out.

mod encoding;
mod expr;
mod writer;

pub use encoding::{Encoding, total};
pub use expr::Expr;
pub use writer::{Conditions, Place, RowWriter, offset};

use crate::kernel::{Atom, Signed, State, Var};
use crate::ordinal;

/// The rows of a global that must hold. Rows only strengthen the search, so having none is always correct.
pub trait Relax {
    /// Runs before any constraint writes its rows, to claim columns, or give one to atoms that the global makes equivalent.
    fn share_columns(&self, _rows: &mut RowWriter) {}

    /// Writes rows that every solution of the global satisfies. It may give up at any point, by returning None.
    fn relax(&self, _rows: &mut RowWriter) -> Option<()> {
        None
    }
}

/// Integers up to this magnitude are exact as doubles.
pub const EXACT: i64 = 1 << 53;
/// Once the rows have this many terms, no more variables get a column for each value.
pub const MOST_TERMS: usize = 600_000;

/// An integer quantity, but for the last two kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Int(Signed),
    /// 1 if the atom is true, else 0.
    Atom(Atom),
    /// One that the kernel does not know, between these bounds.
    Hidden(i64, i64),
    /// A continuous variable, whose bounds in the kernel are ordinals.
    Real(Signed),
    /// By how much a row is violated: 0 if the atom is true, else any amount, which its bounds give as 1.
    Excess(Atom),
}

impl Column {
    #[inline]
    pub fn bounds(self, state: &impl State) -> (i64, i64) {
        match self {
            Self::Excess(atom) => (0, (!state.is_true(atom)).into()),
            Self::Int(x) | Self::Real(x) => (state.min(x), state.max(x)),
            Self::Atom(atom) => (state.is_true(atom).into(), (!state.is_false(atom)).into()),
            Self::Hidden(min, max) => (min, max),
        }
    }

    #[inline]
    pub fn min(self, state: &impl State) -> i64 {
        match self {
            Self::Excess(_) => 0,
            Self::Int(x) | Self::Real(x) => state.min(x),
            Self::Atom(atom) => state.is_true(atom).into(),
            Self::Hidden(min, _) => min,
        }
    }

    /// The column and the constant whose difference is this one: `self = constant - column`.
    #[inline]
    pub fn complement(self) -> (Self, i64) {
        match self {
            Self::Int(x) => (Self::Int(-x), 0),
            Self::Real(x) => (Self::Real(-x), 0),
            Self::Excess(_) => unreachable!("no bound is inferred on an excess"),
            Self::Atom(atom) => (Self::Atom(!atom), 1),
            Self::Hidden(min, max) => (Self::Hidden(-max, -min), 0),
        }
    }

    /// The atom `self ≥ value`, for a value within the root's bounds but for the least.
    #[inline]
    pub fn at_least(self, value: i64) -> Option<Atom> {
        match self {
            Self::Int(x) | Self::Real(x) => Some(x.at_least(value)),
            Self::Excess(atom) => Some(!atom),
            Self::Atom(atom) => Some(atom),
            Self::Hidden(..) => None,
        }
    }

    /// The atom `self ≤ value`, for a value within the root's bounds but for the greatest.
    pub fn at_most(self, value: i64) -> Option<Atom> {
        self.at_least(value + 1).map(|atom| !atom)
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        !matches!(self, Self::Real(_) | Self::Excess(_))
    }

    /// The numbers that its bounds stand for.
    #[inline]
    pub fn reals(self, (min, max): (i64, i64)) -> (f64, f64) {
        match self {
            Self::Real(_) => (ordinal::low(min), -ordinal::low(-max)),
            Self::Excess(_) if max > 0 => (0.0, f64::INFINITY),
            _ => (min as f64, max as f64),
        }
    }

    pub fn var(self) -> Option<Var> {
        self.at_least(1).map(Atom::var)
    }
}

/// `lower ≤ Σ coefficient · column ≤ upper`.
#[derive(Clone, Debug)]
pub struct Row {
    /// By column, with none twice.
    pub terms: Box<[(u32, f64)]>,
    pub lower: f64,
    pub upper: f64,
    /// If not, its columns are integers, and its numbers are infinite or integers up to [`EXACT`].
    pub is_real: bool,
}

impl Row {
    pub fn at_most(terms: impl Into<Box<[(u32, f64)]>>, upper: f64, is_real: bool) -> Self {
        Self { terms: terms.into(), lower: f64::NEG_INFINITY, upper, is_real }
    }
}

/// A column, or if `negated`, 1 less the column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    pub column: u32,
    pub negated: bool,
}

impl Literal {
    pub fn value(self, point: &[f64]) -> f64 {
        if self.negated { 1.0 - point[self.column as usize] } else { point[self.column as usize] }
    }
}

/// The arcs of a circuit or of a rooted tree, whose subtours are too many to list. Just one arc enters each node but the root.
#[derive(Default)]
pub struct Tour {
    pub nodes: usize,
    /// From, to, and whether it is taken, unless it is for certain. A loop leaves its node out. They are ordered by their heads.
    pub arcs: Vec<(u32, u32, Option<Literal>)>,
    /// The node from which all that are in are reached. In a circuit any node is.
    pub root: Option<usize>,
}

/// A convex function, whose tangents are too many to list.
pub enum Curve {
    /// `x² ≤ z`, over integers.
    Square { x: Expr, z: Expr },
    /// `f(x) ≤ z`, where `x` and `z` are each a continuous column with its sign.
    Real { function: Convex, x: (u32, f64), z: (u32, f64) },
}

#[derive(Clone, Copy)]
pub enum Convex {
    Square,
    Exp,
    MinusLn,
    MinusSqrt,
}

/// Tasks that are all present on one resource, whose sets are too many to list.
pub struct Resource {
    pub capacity: i64,
    pub loads: Vec<Load>,
}

/// The least that a task takes of a resource. The duration and the demand are positive.
pub struct Load {
    pub start: Expr,
    pub release: i64,
    pub duration: i64,
    pub demand: i64,
}

#[derive(Default)]
pub struct Relaxation {
    /// The first is to be minimised.
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub tours: Vec<Tour>,
    pub curves: Vec<Curve>,
    pub resources: Vec<Resource>,
    /// The continuous variables, by their index among the floats, each with its column.
    pub reals: Vec<(usize, u32)>,
}

impl Relaxation {
    pub fn size(&self) -> usize {
        self.rows.iter().map(|row| row.terms.len() + 1).sum()
    }
}

//! A model as linear rows over columns that the kernel's domains bound.
//!
//! Every solution of the kernel within its root's domains gives the columns values that satisfy every
//! row. A constraint that has no useful rows, or whose numbers are too large, is left out.

mod constraints;
mod encoding;
mod expr;
mod functions;
mod globals;
mod reals;

use crate::HashMap;
use crate::analysis::tree::{Node, Tree};
use crate::kernel::{Atom, Signed, State, Store, Var};
use crate::lower::{Place, VariableMap};
use crate::model::{Model, VarId};
use crate::ordinal;
use crate::propagators::floats::System;
use crate::views::FloatVar;
use encoding::Encodings;
use expr::Expr;

/// Integers up to this magnitude are exact as doubles.
pub const EXACT: i64 = 1 << 53;
/// Once the rows have this many terms, no more variables get a column for each value.
const MOST_TERMS: usize = 600_000;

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

/// The arcs of a `circuit`, whose subtours are too many to list.
#[derive(Default)]
pub struct Tour {
    pub nodes: usize,
    /// From, to, and whether it is taken, unless it is for certain. A loop leaves its node out.
    pub arcs: Vec<(u32, u32, Option<Literal>)>,
}

#[derive(Default)]
pub struct Relaxation {
    /// The first is to be minimised.
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub tours: Vec<Tour>,
    /// The continuous variables, by their index among the floats, each with its column.
    pub reals: Vec<(usize, u32)>,
}

impl Relaxation {
    /// Only at the root.
    pub fn of(
        model: &Model,
        variables: &VariableMap,
        floats: Option<&System>,
        store: &Store,
        objective: Option<Signed>,
    ) -> Self {
        let mut builder = Builder {
            model,
            variables,
            store,
            relaxation: Self::default(),
            of_var: vec![None; store.var_count()],
            derived: HashMap::default(),
            encodings: Encodings::default(),
            grids: HashMap::default(),
            terms: 0,
        };
        let objective = objective.unwrap_or(Var::ZERO.signed());
        let mut unknowns = floats.iter().flat_map(|system| &system.unknowns);
        let is_real =
            unknowns.any(|unknown| matches!(unknown.var, FloatVar::Ordinal(x) if x.var() == objective.var()));
        let column = builder.column(if is_real { Column::Real(objective) } else { Column::Int(objective) });
        builder.of_var[objective.var().index()] = Some(column);
        for (x, tree) in variables.derived() {
            builder.derive(*x, tree);
        }
        model.constraints.iter().for_each(|constraint| builder.share_inverse(constraint));
        model.constraints.iter().for_each(|constraint| builder.constraint(constraint));
        floats.into_iter().for_each(|system| builder.floats(system));
        builder.link_atoms();
        builder.relaxation
    }

    pub fn size(&self) -> usize {
        self.rows.iter().map(|row| row.terms.len() + 1).sum()
    }
}

struct Builder<'a> {
    model: &'a Model,
    variables: &'a VariableMap,
    store: &'a Store,
    relaxation: Relaxation,
    /// The column of each of the kernel's variables.
    of_var: Vec<Option<u32>>,
    /// The variables that the kernel has no place for.
    derived: HashMap<VarId, Expr>,
    encodings: Encodings,
    /// For a pair of indices: the pairs of their values, each with its 0/1 column.
    grids: HashMap<(VarId, VarId), Grid>,
    terms: usize,
}

type Grid = Vec<(i64, i64, Expr)>;

impl Builder<'_> {
    fn column(&mut self, column: Column) -> u32 {
        self.relaxation.columns.push(column);
        self.relaxation.columns.len() as u32 - 1
    }

    fn hidden(&mut self, min: i64, max: i64) -> Expr {
        Expr::column(self.column(Column::Hidden(min, max)))
    }

    fn signed(&mut self, x: Signed) -> Expr {
        if self.store.is_fixed(x) {
            return self.store.min(x).into();
        }
        let column =
            self.of_var[x.var().index()].unwrap_or_else(|| self.column(Column::Int(x.var().signed())));
        self.of_var[x.var().index()] = Some(column);
        let is_same = self.relaxation.columns[column as usize] == Column::Int(x);
        Expr::column(column) * if is_same { 1 } else { -1 }
    }

    fn value(&mut self, x: VarId) -> Expr {
        match self.variables.place(x) {
            Place::Int(x) => self.signed(x.signed()) + x.offset(),
            Place::Atom { atom, if_false, if_true } => self.atom(atom) * (if_true - if_false) + if_false,
            Place::Derived => self.derived.get(&x).cloned().unwrap_or_else(Expr::unknown),
        }
    }

    /// A sum stands for its variable. Any other expression gets a column, which its constraint ties down.
    fn derive(&mut self, x: VarId, tree: &Tree) {
        let (min, max) = self.model[x].domain.bounds().unwrap_or(tree.range);
        let expr = if tree.terms().iter().any(Tree::is_composite) {
            let min = min.max(tree.range.0);
            self.hidden(min, max.min(tree.range.1).max(min))
        } else {
            let terms = tree.terms().iter().map(|term| match term.node {
                Node::Leaf(leaf) => self.value(leaf) * term.scale + term.offset,
                _ => term.offset.into(),
            });
            let sum: Expr = terms.sum();
            self.between(Some(min), sum.clone(), Some(max));
            sum
        };
        self.derived.insert(x, expr);
    }

    /// The least and the greatest value, each unless it is beyond [`EXACT`].
    fn range(&self, expr: &Expr) -> (Option<i64>, Option<i64>) {
        let (mut min, mut max) = (expr.constant().map(i128::from), expr.constant().map(i128::from));
        for &(column, a) in expr.terms() {
            let (low, high) = self.relaxation.columns[column as usize].bounds(self.store);
            let (low, high) = (i128::from(a) * i128::from(low), i128::from(a) * i128::from(high));
            min = min.and_then(|min| min.checked_add(low.min(high)));
            max = max.and_then(|max| max.checked_add(low.max(high)));
        }
        let exact =
            |end: Option<i128>| end.filter(|end| end.unsigned_abs() <= EXACT as u128).map(|end| end as i64);
        (exact(min), exact(max))
    }

    fn bounds(&self, expr: &Expr) -> Option<(i64, i64)> {
        let (min, max) = self.range(expr);
        min.zip(max)
    }

    fn at_most(&mut self, less: Expr, more: Expr) {
        self.between(None, less - more, Some(0));
    }

    fn equal(&mut self, a: Expr, b: Expr) {
        self.between(Some(0), a - b, Some(0));
    }

    fn between(&mut self, lower: Option<i64>, expr: Expr, upper: Option<i64>) {
        let expr = expr.merged();
        let (Some(constant), (min, max)) = (expr.constant(), self.range(&expr)) else { return };
        let binds = (
            lower.is_some() && (min.is_none() || min < lower),
            upper.is_some() && (max.is_none() || max > upper),
        );
        let is_exact = |a: i64| a.unsigned_abs() <= EXACT as u64;
        if binds == (false, false)
            || expr.terms().is_empty()
            || !expr.terms().iter().all(|term| is_exact(term.1))
        {
            return;
        }
        let divisor = expr.terms().iter().fold(0, |divisor, term| num_integer::gcd(divisor, term.1));
        let side = |bound: Option<i64>, sign: i64| {
            let bound = bound.and_then(|bound| bound.checked_sub(constant)).filter(|&bound| is_exact(bound));
            sign as f64 * bound.map_or(f64::INFINITY, |bound| (sign * bound).div_euclid(divisor) as f64)
        };
        let (lower, upper) = (side(lower, -1), side(upper, 1));
        if lower <= upper && (lower.is_finite() || upper.is_finite()) {
            self.terms += expr.terms().len();
            let terms = expr.terms().iter().map(|&(column, a)| (column, (a / divisor) as f64)).collect();
            self.relaxation.rows.push(Row { terms, lower, upper, is_real: false });
        }
    }

    /// `condition → expr ≤ 0`, where the condition is 0 or 1.
    fn implies(&mut self, condition: &Expr, expr: Expr) {
        let expr = expr.merged();
        match (condition.value(), self.range(&expr).1) {
            (Some(1), _) => self.at_most(expr, 0.into()),
            (None, Some(excess)) if excess > 0 => self.at_most(expr, !condition.clone() * excess),
            _ => {}
        }
    }
}

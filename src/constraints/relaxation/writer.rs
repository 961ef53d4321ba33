//! Writes rows as formulas over the model's variables, which it looks up in the kernel.

use super::encoding::Encodings;
use super::{Column, EXACT, Expr, Relaxation, Row, Tour};
use crate::HashMap;
use crate::kernel::{Atom, Signed, State, Store};
use crate::model::{Model, VarId};
use crate::views::IntVar;

/// Where the kernel keeps a variable of the model.
#[derive(Clone, Copy)]
pub enum Place {
    Int(IntVar),
    Atom { atom: Atom, if_false: i64, if_true: i64 },
    Derived,
}

/// The 0/1 expressions under which a relation holds, and under which it does not.
pub struct Conditions {
    pub if_true: Expr,
    pub if_false: Expr,
}

impl Conditions {
    pub fn negated(self) -> Self {
        Self { if_true: self.if_false, if_false: self.if_true }
    }
}

pub struct RowWriter<'a> {
    pub(super) model: &'a Model,
    /// By variable of the model.
    pub(super) places: &'a [Place],
    /// At the root.
    pub store: &'a Store,
    pub relaxation: Relaxation,
    /// The column of each of the kernel's variables.
    pub of_var: Vec<Option<u32>>,
    /// The variables that the kernel has no place for.
    pub derived: HashMap<VarId, Expr>,
    pub(super) encodings: Encodings,
    /// For a pair of indices: the pairs of their values, each with its 0/1 column.
    pub(in crate::constraints) grids: HashMap<(VarId, VarId), Grid>,
    /// The number of terms in all rows so far.
    pub terms: usize,
}

type Grid = Vec<(i64, i64, Expr)>;

impl<'a> RowWriter<'a> {
    /// `objective` is the column to minimise, which is that of a variable.
    pub fn new(model: &'a Model, places: &'a [Place], store: &'a Store, objective: Column) -> Self {
        let mut of_var = vec![None; store.var_count()];
        if let Some(x) = objective.var() {
            of_var[x.index()] = Some(0);
        }
        let relaxation = Relaxation { columns: vec![objective], ..Relaxation::default() };
        let (derived, encodings, grids) = Default::default();
        Self { model, places, store, relaxation, of_var, derived, encodings, grids, terms: 0 }
    }

    /// Adds the rows that tie the columns of atoms to their variables.
    pub fn finish(mut self) -> Relaxation {
        self.link_atoms();
        self.relaxation
    }

    /// Has the LP separate subtour cuts among these arcs, each with whether it is taken. See [`Tour`].
    pub fn add_tour(
        &mut self,
        nodes: usize,
        arcs: Vec<(usize, usize, Expr)>,
        root: Option<usize>,
    ) -> Option<()> {
        let possible = arcs.into_iter().filter(|arc| arc.2.value() != Some(0));
        let arc = |(from, to, taken): (usize, usize, Expr)| {
            Some((
                from as u32,
                to as u32,
                if taken.value().is_some() { None } else { Some(taken.as_literal()?) },
            ))
        };
        let mut arcs: Vec<_> = possible.map(arc).collect::<Option<_>>()?;
        arcs.sort_by_key(|arc| arc.1);
        self.relaxation.tours.push(Tour { nodes, arcs, root });
        Some(())
    }

    pub fn column(&mut self, column: Column) -> u32 {
        self.relaxation.columns.push(column);
        self.relaxation.columns.len() as u32 - 1
    }

    /// A new column that stands for no variable of the kernel.
    pub fn hidden(&mut self, min: i64, max: i64) -> Expr {
        Expr::column(self.column(Column::Hidden(min, max)))
    }

    pub(super) fn signed(&mut self, x: Signed) -> Expr {
        if self.store.is_fixed(x) {
            return self.store.min(x).into();
        }
        let column =
            self.of_var[x.var().index()].unwrap_or_else(|| self.column(Column::Int(x.var().signed())));
        self.of_var[x.var().index()] = Some(column);
        let is_same = self.relaxation.columns[column as usize] == Column::Int(x);
        Expr::column(column) * if is_same { 1 } else { -1 }
    }

    /// A variable of the kernel.
    pub fn int(&mut self, x: IntVar) -> Expr {
        self.signed(x.signed()) + x.offset()
    }

    /// A variable of the model. The expression is unknown if it overflows, and no row is then made of it.
    pub fn value(&mut self, x: VarId) -> Expr {
        match self.places[x.index()] {
            Place::Int(x) => self.int(x),
            Place::Atom { atom, if_false, if_true } => self.atom(atom) * (if_true - if_false) + if_false,
            Place::Derived => self.derived.get(&x).cloned().unwrap_or_else(Expr::unknown),
        }
    }

    /// The least and the greatest value, each unless it is beyond [`EXACT`].
    pub fn range(&self, expr: &Expr) -> (Option<i64>, Option<i64>) {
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

    /// Both ends of the [range](Self::range), if it has both.
    pub fn bounds(&self, expr: &Expr) -> Option<(i64, i64)> {
        let (min, max) = self.range(expr);
        min.zip(max)
    }

    pub fn at_most(&mut self, less: Expr, more: Expr) {
        self.between(None, less - more, Some(0));
    }

    pub fn equal(&mut self, a: Expr, b: Expr) {
        self.between(Some(0), a - b, Some(0));
    }

    /// Adds the row `lower ≤ expr ≤ upper`, unless the bounds imply it or its numbers are not exact as doubles.
    pub fn between(&mut self, lower: Option<i64>, expr: Expr, upper: Option<i64>) {
        let expr = expr.merged();
        let (min, max) = self.range(&expr);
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
        let expr = match (binds, lower.zip(min), upper.zip(max)) {
            ((true, false), Some((lower, min)), _) => -self.tightened(-expr, lower.saturating_sub(min)),
            ((false, true), _, Some((upper, max))) => self.tightened(expr, max.saturating_sub(upper)),
            _ => expr,
        };
        let (Some(constant), lower, upper) =
            (expr.constant(), lower.filter(|_| binds.0), upper.filter(|_| binds.1))
        else {
            return;
        };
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

    /// Coefficient tightening. An expression that can exceed its limit by at most `excess` is within it once any column with a
    /// greater coefficient is off its worst bound. So that coefficient can be `excess`, with the same maximum.
    fn tightened(&self, expr: Expr, excess: i64) -> Expr {
        let reduction = |&(column, a): &(u32, i64)| {
            let (min, max) = self.relaxation.columns[column as usize].bounds(self.store);
            (Expr::column(column) - if a > 0 { max } else { min }) * (a - a.signum() * excess)
        };
        let reductions: Expr = expr.terms().iter().filter(|term| term.1.abs() > excess).map(reduction).sum();
        if reductions.terms().is_empty() { expr } else { (expr - reductions).merged() }
    }

    /// `condition → expr ≤ 0`, where the condition is 0 or 1.
    pub fn implies(&mut self, condition: &Expr, expr: Expr) {
        let expr = expr.merged();
        match (condition.value(), self.range(&expr).1) {
            (Some(1), _) => self.at_most(expr, 0.into()),
            (None, Some(excess)) if excess > 0 => self.at_most(expr, !condition.clone() * excess),
            _ => {}
        }
    }

    /// Ties the conditions to a 0/1 expression for the relation.
    pub fn tie(&mut self, holds: Expr, when: Conditions) {
        if (when.if_true.clone() + when.if_false.clone()).merged().value() == Some(1) {
            self.equal(when.if_true, holds);
        } else {
            self.at_most(when.if_true, holds.clone());
            self.at_most(when.if_false, !holds);
        }
    }
}

/// The position of `index` in an array that is indexed from `first`, unless it is negative.
pub fn offset(index: i64, first: i64) -> Option<usize> {
    index.checked_sub(first)?.try_into().ok()
}

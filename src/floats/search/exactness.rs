//! How far a value that follows from the integers is from the true one, and what may be concluded from it.
//!
//! An error of 0 means that nothing was rounded. Any other is an estimate.

use super::equation::Equation;
use crate::floats::{
    Application, FloatVar, Interval, LongSum, Row, Sense, System, TIE, UNTIED, image_of, is_exact,
};
use crate::kernel::Store;
use crate::model::{FloatFunction, FloatId};
use crate::views::View;

/// With a greater error, two sides that seem equal may well differ.
pub const TRUSTED: f64 = 1e-6;

/// The error of a number that was read, or converted from an integer.
pub fn error_of(value: f64) -> f64 {
    if is_exact(value) { 0.0 } else { (f64::EPSILON / 2.0 * value.abs()).max(f64::MIN_POSITIVE) }
}

/// The left side less the right.
pub struct Balance {
    pub amount: f64,
    pub error: f64,
    /// The half spaces take this much for a tie.
    tie: f64,
    is_complement: bool,
}

impl Balance {
    pub fn of(equation: &Equation, system: &System, point: &[f64], errors: &[f64]) -> Self {
        let call = match equation {
            Equation::Row(row) => return Self::of_row(row, system, point, errors),
            Equation::Function(call) => call,
        };
        let (arg, result) = (|at: usize| point[call.args[at].index()], point[call.result.index()]);
        let (amount, value) = (equation.excess(point).amount, super::equation::value_of(call, point));
        let is_unrounded = match call.function {
            FloatFunction::Abs | FloatFunction::Min | FloatFunction::Max => true,
            _ if !is_exact(value) => false,
            FloatFunction::Times => arg(0).mul_add(arg(1), -value) == 0.0,
            FloatFunction::Div => value.mul_add(arg(1), -arg(0)) == 0.0,
            FloatFunction::Sqrt => value.mul_add(value, -arg(0)) == 0.0,
            FloatFunction::Pow => arg(0).fract() == 0.0 && arg(1).fract() == 0.0 && arg(1) >= 0.0,
            _ => false,
        };
        let mut error = 0.0;
        if !is_unrounded || equation.vars().any(|x| errors[x] > 0.0) {
            error = f64::MIN_POSITIVE + if is_unrounded { 0.0 } else { f64::EPSILON * result.abs() };
            equation.for_each_slope(point, |x, slope| error += slope.abs() * errors[x]);
            // A flat slope times an infinite error is NaN, which `min` replaces.
            error = error.min(f64::MAX).max(swing(call, point, errors));
        }
        Self { amount, error, tie: 0.0, is_complement: false }
    }

    fn of_row(row: &Row, system: &System, point: &[f64], errors: &[f64]) -> Self {
        let term = |&(a, x): &(f64, FloatId)| {
            (a, point[x.index()], errors[x.index()], matches!(system[x].var, FloatVar::Ordinal(_)))
        };
        let (mut sum, mut error, mut tie) = (LongSum::default(), 0.0, 0.0);
        for (a, x, of_x, is_boxed) in
            row.terms.iter().map(term).chain([(-1.0, row.rhs, error_of(row.rhs), false)])
        {
            let term = a * x;
            let own = a.abs() * of_x + x.abs() * error_of(a) + a.mul_add(x, -term).abs();
            (sum, error) = (sum.plus(term), error + own);
            // A half space sees a continuous variable by its box, whose ends are seldom exact.
            if (own > 0.0 || is_boxed || !is_exact(x)) && term.abs() < UNTIED {
                tie += TIE * term.abs();
            }
        }
        let is_rounded = error > 0.0 || row.terms.iter().any(|term| !is_exact(point[term.1.index()]));
        let tie = if is_rounded { tie } else { 0.0 };
        Self { amount: sum.value(), error, tie, is_complement: row.is_complement }
    }

    /// Sides that differ by no more than this count as equal. After cancellation, the error is the greater.
    fn margin(&self) -> f64 {
        self.tie.max(self.error)
    }

    /// Whether the left side is less, by more than a tie.
    pub fn is_negative(&self) -> bool {
        -self.amount > self.margin()
    }

    /// Whether the comparison fails for certain, or leaves these values to its opposite.
    pub fn refutes(&self, sense: Sense) -> bool {
        let is_sharp = self.error == 0.0 || self.is_complement;
        self.amount.is_finite()
            && match sense {
                Sense::Lt => self.error <= TRUSTED && !self.is_negative(),
                Sense::Le => is_sharp && self.amount > self.margin(),
                Sense::Eq => is_sharp && self.amount.abs() > self.margin(),
            }
    }
}

/// How far the arguments' errors can move the value. A slope misses that at a turn, a kink or a pole.
fn swing(call: &Application, point: &[f64], errors: &[f64]) -> f64 {
    let image = |share: f64| {
        let around = |x: &FloatId| {
            let (value, error) = (point[x.index()], share * errors[x.index()].min(f64::MAX));
            Interval::new(value - error, value + error)
        };
        image_of(call.function, call.args.iter().map(around))
    };
    // Both are rounded outwards, which is no error of the arguments.
    let (narrow, wide) = (image(0.0), image(1.0));
    (wide.max - narrow.max).max(narrow.min - wide.min)
}

/// Whether a row of whole numbers fails. They may be too large for a double to tell.
pub fn fails_in_integers(row: &Row, system: &System, store: &Store) -> bool {
    let whole = |value: f64| (is_exact(value) && value.fract() == 0.0).then_some(value as i128);
    let add = |sum: i128, &(a, x): &(f64, FloatId)| {
        let value = match system[x].var {
            FloatVar::Int(x) => x.min(store).into(),
            FloatVar::Constant(value) => whole(value)?,
            FloatVar::Ordinal(_) => return None,
        };
        sum.checked_add(whole(a)? * value)
    };
    whole(-row.rhs).and_then(|start| row.terms.iter().try_fold(start, add)).is_some_and(|excess| {
        match row.sense {
            Sense::Eq => excess != 0,
            Sense::Le => excess > 0,
            Sense::Lt => excess >= 0,
        }
    })
}

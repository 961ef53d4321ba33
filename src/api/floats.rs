//! Float variables, and linear constraints on them.

use std::ops::RangeInclusive;

use super::{Argument, DetailedError, Error, Float, Operand, Problem};
use crate::model::{FloatSet, FloatVariable};

/// Float variables. Their constraints hold within 10^-9, and an optimum is proved within 10^-6. Functions, such as
/// `float_times` and `float_sin`, and reified comparisons are posted with [`Self::constrain`].
impl Problem {
    /// A new variable. Either end of the range may be infinite.
    ///
    /// ```
    /// use oriel::{Direction, Options, Problem};
    ///
    /// let mut problem = Problem::new();
    /// let (side, area) = (problem.float(0.0..=9.0)?, problem.float(0.0..=2.0)?);
    /// problem.constrain("float_times", [side.into(), side.into(), area.into()])?;
    /// problem.set_objective(Direction::Maximize, side)?;
    /// let best = problem.solve(&Options::new())?.solution.unwrap();
    /// assert!((best[side] - 2f64.sqrt()).abs() < 1e-5);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn float(&mut self, values: RangeInclusive<f64>) -> Result<Float, Error> {
        let (min, max) = values.into_inner();
        if min.is_nan() || max.is_nan() {
            return Err(Error::NotFinite);
        }
        if min > max || min == f64::INFINITY || max == f64::NEG_INFINITY {
            return Err(Error::EmptyDomain);
        }
        let x = self.new_float(min, max, false);
        self.decisions.floats.push(x.id);
        Ok(x)
    }

    /// A float with the value of an integer.
    pub fn float_of(&mut self, value: impl Operand) -> Result<Float, DetailedError> {
        let (int, x) = (self.define(value)?, self.new_float(f64::NEG_INFINITY, f64::INFINITY, true));
        self.constrain("int2float", [int.into(), x.into()]).map(|()| x)
    }

    /// Requires `Σ coefficient · variable` to be in a range, of which either end may be infinite.
    pub fn float_linear(
        &mut self,
        terms: impl IntoIterator<Item = (f64, Float)>,
        within: RangeInclusive<f64>,
    ) -> Result<(), DetailedError> {
        let ((coefficients, vars), (min, max)): ((Vec<_>, Vec<_>), _) =
            (terms.into_iter().unzip(), within.into_inner());
        if min.is_nan() || max.is_nan() || !coefficients.iter().all(|a| a.is_finite()) {
            return Err(Error::NotFinite.into());
        }
        let row = |sign: f64, rhs: f64| {
            [Argument::array(coefficients.iter().map(|a| sign * a)), vars[..].into(), (sign * rhs).into()]
        };
        if min == max {
            return self.constrain("float_lin_eq", row(1.0, max));
        }
        self.constrain("float_lin_le", row(1.0, max))?;
        self.constrain("float_lin_le", row(-1.0, min))
    }

    fn new_float(&mut self, min: f64, max: f64, introduced: bool) -> Float {
        let name = format!("float {}", self.model.floats.len()).into();
        let id = self.model.add_float(FloatVariable { name, domain: FloatSet::range(min, max), introduced });
        Float { id, owner: self.owner }
    }
}

//! Rows that enclose the graph of a function. Each method gives up where its numbers are too large.

use crate::constraints::relaxation::{Curve, Expr, RowWriter};
use crate::model::{Function, VarId};

/// The most tangents below a square that are there from the start.
const TANGENTS: i64 = 24;

impl RowWriter<'_> {
    pub fn function(&mut self, function: &Function, result: VarId) -> Option<()> {
        let z = self.value(result);
        match *function {
            Function::Abs(x) => {
                let x = self.value(x);
                self.maximum(vec![x.clone(), -x], z)
            }
            Function::Max(ref vars) => {
                let operands = vars.iter().map(|&x| self.value(x)).collect();
                self.maximum(operands, z)
            }
            Function::Min(ref vars) => {
                let operands = vars.iter().map(|&x| -self.value(x)).collect();
                self.maximum(operands, -z)
            }
            Function::Times(x, y) if x == y => self.square(x, z),
            Function::Times(x, y) => self.product(x, y, z),
            Function::Pow(x, y) => self.value(y).value().filter(|&y| y == 2).and_then(|_| self.square(x, z)),
            Function::Div(x, y) | Function::Mod(x, y) => {
                let (x, divisor) = (self.value(x), self.value(y).value().filter(|&divisor| divisor > 0)?);
                let (min, max) = self.bounds(&x)?;
                let remainder = (if min < 0 { 1 - divisor } else { 0 }, divisor - 1);
                if matches!(function, Function::Div(..)) {
                    self.between(Some(remainder.0), x - z * divisor, Some(remainder.1));
                } else {
                    let quotient = self.hidden(min / divisor, max / divisor);
                    self.equal(x, quotient * divisor + z);
                }
                Some(())
            }
            Function::Element { index, first, ref array } => self.element(index, first, array, z),
            Function::Element2d { row, column, first, width, ref array } => {
                self.element_2d([row, column], first, width as usize, array, z)
            }
        }
    }

    fn maximum(&mut self, mut operands: Vec<Expr>, z: Expr) -> Option<()> {
        operands.iter().for_each(|x| self.at_most(x.clone(), z.clone()));
        let floor = operands.iter().filter_map(|x| self.range(x).0).max()?;
        operands.retain(|x| self.range(x).1.is_none_or(|max| max > floor));
        let bounds: Vec<_> = operands.iter().map(|x| self.bounds(x)).collect::<Option<_>>()?;
        if let ([x], &[(min, max)]) = (&operands[..], &bounds[..]) {
            // The chord above `max(floor, x)`.
            self.at_most((z - floor) * (max - min), (x.clone() - min) * (max - floor));
        } else {
            self.at_most(z - floor, operands.into_iter().zip(bounds).map(|(x, bounds)| x - bounds.0).sum());
        }
        Some(())
    }

    /// The envelope of McCormick (1976): at each corner of the box, `(x - a)(y - b)` has a known sign.
    fn product(&mut self, x: VarId, y: VarId, z: Expr) -> Option<()> {
        let (x, y) = (self.value(x), self.value(y));
        for (factor, other) in [(&x, &y), (&y, &x)] {
            if let Some(factor) = factor.value() {
                self.equal(other.clone() * factor, z);
                return Some(());
            }
        }
        let (xs, ys) = (self.bounds(&x)?, self.bounds(&y)?);
        for (a, b, sign) in [(xs.0, ys.0, 1), (xs.1, ys.1, 1), (xs.0, ys.1, -1), (xs.1, ys.0, -1)] {
            self.at_most(0.into(), (z.clone() - x.clone() * b - (y.clone() - b) * a) * sign);
        }
        Some(())
    }

    /// Below the chord between the bounds, and above those between neighbouring integers.
    fn square(&mut self, x: VarId, z: Expr) -> Option<()> {
        let x = self.value(x);
        let (min, max) = self.bounds(&x)?;
        let chord = |a: i64, b: i64| x.clone() * (a + b) - Expr::from(a) * b;
        self.at_most(z.clone(), chord(min, max));
        for a in (min..max).step_by((1 + (max - min) / TANGENTS) as usize) {
            self.at_most(chord(a, a + 1), z.clone());
        }
        if max - min >= TANGENTS {
            self.relaxation.curves.push(Curve::Square { x, z });
        }
        Some(())
    }
}

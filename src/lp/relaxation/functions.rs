//! Rows that enclose the graph of a function. Each method gives up where its numbers are too large.

use super::{Builder, Expr};
use crate::model::{Function, VarId};

/// The most pairs of two indices' values that get a column each.
const MOST_CELLS: usize = 2600;
/// The most tangents below a square.
const TANGENTS: i64 = 24;

impl Builder<'_> {
    pub(super) fn function(&mut self, function: &Function, result: VarId) -> Option<()> {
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
            Function::Element { index, first, ref array } => {
                let entry = |(i, taken): (i64, Expr)| Some((taken, *array.get(offset(i, first)?)?));
                let choices = self.encoding(index)?.into_iter().filter_map(entry).collect();
                self.choice(choices, z)
            }
            Function::Element2d { row, column, first, width, ref array } => {
                let entry = |(i, j, taken): (i64, i64, Expr)| {
                    let (i, j) = (offset(i, first.0)?, offset(j, first.1).filter(|&j| j < width as usize)?);
                    Some((taken, *array.get(i.checked_mul(width as usize)?.checked_add(j)?)?))
                };
                let choices = self.grid(row, column)?.into_iter().filter_map(entry).collect();
                self.choice(choices, z)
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
        Some(())
    }

    /// Just one of the conditions holds, and `z` equals the variable that goes with it.
    fn choice(&mut self, choices: Vec<(Expr, VarId)>, z: Expr) -> Option<()> {
        let choices: Vec<(Expr, Expr)> =
            choices.into_iter().map(|(taken, x)| (taken, self.value(x))).collect();
        let bounds: Vec<_> = choices.iter().map(|choice| self.bounds(&choice.1)).collect::<Option<_>>()?;
        let weighted = |end: fn(&(i64, i64)) -> i64| -> Expr {
            choices.iter().zip(&bounds).map(|(choice, bounds)| choice.0.clone() * end(bounds)).sum()
        };
        let (least, greatest) = (weighted(|bounds| bounds.0), weighted(|bounds| bounds.1));
        if bounds.iter().all(|bounds| bounds.0 == bounds.1) {
            self.equal(least, z);
            return Some(());
        }
        self.at_most(least, z.clone());
        self.at_most(z.clone(), greatest);
        if self.terms < super::MOST_TERMS {
            for (taken, x) in choices.into_iter().filter(|choice| choice.1.value().is_none()) {
                self.implies(&taken, z.clone() - x.clone());
                self.implies(&taken, x - z.clone());
            }
        }
        Some(())
    }

    /// The pairs of values of two variables, each with the 0/1 expression that it is taken.
    fn grid(&mut self, x: VarId, y: VarId) -> Option<Vec<(i64, i64, Expr)>> {
        if let Some(known) = self.grids.get(&(x, y)) {
            return Some(known.clone());
        }
        self.size(x)?.checked_mul(self.size(y)?).filter(|&cells| cells <= MOST_CELLS)?;
        let (xs, ys) = (self.encoding(x)?, self.encoding(y)?);
        let mut cells = Vec::new();
        for (i, row) in &xs {
            for (j, column) in &ys {
                let taken = match (xs.len(), ys.len()) {
                    (1, _) => column.clone(),
                    (_, 1) => row.clone(),
                    _ => self.hidden(0, 1),
                };
                cells.push((*i, *j, taken));
            }
        }
        for (row, (_, taken)) in cells.chunks(ys.len()).zip(xs) {
            self.equal(row.iter().map(|cell| cell.2.clone()).sum(), taken);
        }
        for (j, (_, taken)) in ys.iter().enumerate() {
            self.equal(cells[j..].iter().step_by(ys.len()).map(|cell| cell.2.clone()).sum(), taken.clone());
        }
        self.grids.insert((x, y), cells.clone());
        Some(cells)
    }
}

pub(super) fn offset(index: i64, first: i64) -> Option<usize> {
    index.checked_sub(first)?.try_into().ok()
}

//! Rows for array access, over a column for each value of the index or each pair of values of two.

use crate::constraints::relaxation::{Expr, MOST_TERMS, RowWriter, offset};
use crate::model::VarId;

/// The most pairs of two indices' values that get a column each.
const MOST_CELLS: usize = 2600;

impl RowWriter<'_> {
    pub fn element(&mut self, index: VarId, first: i64, array: &[VarId], z: Expr) -> Option<()> {
        let entry = |(i, taken): (i64, Expr)| Some((taken, *array.get(offset(i, first)?)?));
        let choices = self.encoding(index)?.into_iter().filter_map(entry).collect();
        self.choice(choices, z)
    }

    pub fn element_2d(
        &mut self,
        [row, column]: [VarId; 2],
        first: (i64, i64),
        width: usize,
        array: &[VarId],
        z: Expr,
    ) -> Option<()> {
        let entry = |(i, j, taken): (i64, i64, Expr)| {
            let (i, j) = (offset(i, first.0)?, offset(j, first.1).filter(|&j| j < width)?);
            Some((taken, *array.get(i.checked_mul(width)?.checked_add(j)?)?))
        };
        let choices = self.grid(row, column)?.into_iter().filter_map(entry).collect();
        self.choice(choices, z)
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
        if self.terms < MOST_TERMS {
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

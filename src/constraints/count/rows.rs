//! The count is the sum of the columns of the counted values.

use super::{Among, Count};
use crate::constraints::relaxation::{Expr, Relax, RowWriter};

impl Relax for Count {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let (value, count) = (rows.value(self.value).value()?, rows.value(self.count));
        let taken = self.vars.iter().map(|&x| rows.equals(x, value)).sum();
        rows.equal(taken, count);
        Some(())
    }
}

impl Relax for Among {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let taken = self.vars.iter().map(|&x| rows.within(x, &self.values)).sum::<Option<Expr>>()?;
        let count = rows.value(self.count);
        rows.equal(taken, count);
        Some(())
    }
}

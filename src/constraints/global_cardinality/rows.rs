//! A row for each value, over the columns of the variables that may take it.

use super::{GlobalCardinality, GlobalCardinalityLowUp};
use crate::constraints::relaxation::total;
use crate::constraints::relaxation::{Relax, RowWriter};

impl Relax for GlobalCardinality {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let takers = rows.takers(&self.vars)?;
        for &(value, count) in &self.counts {
            let count = rows.value(count);
            rows.equal(total(&takers, value), count);
        }
        Some(())
    }
}

impl Relax for GlobalCardinalityLowUp {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let takers = rows.takers(&self.vars)?;
        for &(value, (min, max)) in &self.limits {
            rows.between(Some(min), total(&takers, value), Some(max));
        }
        Some(())
    }
}

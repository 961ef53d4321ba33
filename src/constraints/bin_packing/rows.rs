//! A knapsack row for each bin, and the sum of the loads, which bounds the number of bins in use.

use super::{BinPacking, BinPackingLoad};
use crate::constraints::relaxation::{Expr, Relax, RowWriter, total};

impl Relax for BinPackingLoad {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let loads = self.loads.iter().map(|&load| rows.value(load)).sum();
        rows.equal(loads, self.items.iter().map(|item| Expr::from(item.1)).sum());
        let takers = rows.weighted_takers(&self.items)?;
        for (i, &load) in self.loads.iter().enumerate() {
            let load = rows.value(load);
            rows.equal(total(&takers, self.first.checked_add(i as i64)?), load);
        }
        Some(())
    }
}

impl Relax for BinPacking {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        for takers in rows.weighted_takers(&self.items)?.into_values() {
            rows.between(None, takers.into_iter().sum(), Some(self.capacity));
        }
        Some(())
    }
}

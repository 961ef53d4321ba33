//! A column for each value says whether some variable takes it.

use super::NValue;
use crate::constraints::relaxation::{Expr, Relax, RowWriter};

impl Relax for NValue {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let mut used = Expr::from(0);
        for takers in rows.takers(&self.vars)?.into_values() {
            let is_used = rows.hidden(0, 1);
            takers.iter().for_each(|taken| rows.at_most(taken.clone(), is_used.clone()));
            rows.at_most(is_used.clone(), takers.into_iter().sum());
            used = used + is_used;
        }
        let count = rows.value(self.count);
        rows.equal(used, count);
        Some(())
    }
}

//! A row for each window. Their matrix has consecutive ones, so the relaxation of one `sliding_sum` is exact.

use super::SlidingSum;
use crate::constraints::relaxation::{MOST_TERMS, Relax, RowWriter};

impl Relax for SlidingSum {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let window = usize::try_from(self.window).ok().filter(|&window| window > 0)?;
        for vars in self.vars.windows(window) {
            if rows.terms > MOST_TERMS {
                return None;
            }
            let sum = vars.iter().map(|&x| rows.value(x)).sum();
            rows.between(Some(self.low), sum, Some(self.up));
        }
        Some(())
    }
}

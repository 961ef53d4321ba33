//! The two arrays share their columns, and the rows that tie those to the variables make an assignment problem.

use super::Inverse;
use crate::constraints::relaxation::{Relax, RowWriter, offset};

impl Relax for Inverse {
    /// Gives `f[i] = j` and `g[j] = i` one column.
    fn share_columns(&self, rows: &mut RowWriter) {
        for (i, &x) in self.f.iter().enumerate() {
            for (j, taken) in rows.encoding(x).unwrap_or_default() {
                let partner = offset(j, self.g_first).and_then(|j| self.g.get(j));
                let (Some(&y), Some(i)) = (partner, self.f_first.checked_add(i as i64)) else { continue };
                rows.identify(y, i, taken);
            }
        }
    }

    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        rows.encodings(self.f.iter().chain(&self.g).copied()).map(drop)
    }
}

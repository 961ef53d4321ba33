//! The rows of `alternative`: the count of the options, and the duration as their weighted sum.

use super::Alternative;
use crate::constraints::Relax;
use crate::constraints::relaxation::{Expr, RowWriter};

impl Relax for Alternative {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let [duration, present] = [self.duration, self.present].map(|x| rows.value(x));
        let [mut count, mut shortest, mut longest] = [0; 3].map(Expr::from);
        for option in &self.options {
            let is_chosen = option.present.map_or(1.into(), |b| rows.value(b));
            let length = rows.value(option.duration);
            let (min, max) = rows.range(&length);
            let weighted =
                |bound: Option<i64>| bound.map_or_else(Expr::unknown, |bound| is_chosen.clone() * bound);
            (shortest, longest) = (shortest + weighted(min), longest + weighted(max));
            count = count + is_chosen;
        }
        rows.equal(count, present);
        rows.at_most(shortest, duration.clone());
        rows.at_most(duration, longest);
        Some(())
    }
}

//! The rows of `span`: each part that is present lies within the whole.

use super::Span;
use crate::constraints::Relax;
use crate::constraints::relaxation::{Expr, RowWriter};

impl Relax for Span {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let [start, duration, present] = [self.start, self.duration, self.present].map(|x| rows.value(x));
        let mut count = Expr::from(0);
        for part in &self.parts {
            let is_included = part.present.map_or(1.into(), |b| rows.value(b));
            let lead = start.clone() - rows.value(part.start);
            let overhang = rows.value(part.duration) - duration.clone() - lead.clone();
            rows.implies(&is_included, lead);
            rows.implies(&is_included, overhang);
            rows.at_most(is_included.clone(), present.clone());
            count = count + is_included;
        }
        rows.at_most(present, count);
        Some(())
    }
}

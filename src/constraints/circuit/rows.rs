//! The rows of an assignment problem, and the arcs among which the LP separates subtour cuts.

use super::Circuit;
use crate::constraints::relaxation::{Relax, RowWriter, offset};
use crate::model::IntSet;

impl Relax for Circuit {
    /// A tour is worth a column for each arc however many they are, and the simplex prices in those that it needs.
    fn share_columns(&self, rows: &mut RowWriter) {
        self.next.iter().for_each(|&x| _ = rows.encoding(x));
    }

    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let Self { ref next, first, optional } = *self;
        rows.different(next, &IntSet::default())?;
        let mut arcs = Vec::new();
        for (from, encoding) in rows.encodings(next.iter().copied())?.into_iter().enumerate() {
            for (value, taken) in encoding {
                let to = offset(value, first).filter(|&to| to < next.len() && (optional || to != from));
                arcs.extend(to.map(|to| (from, to, taken)));
            }
        }
        rows.add_tour(next.len(), arcs, None)
    }
}

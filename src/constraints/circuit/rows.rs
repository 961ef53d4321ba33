//! The rows of an assignment problem, and the arcs among which the LP separates subtour cuts.

use super::Circuit;
use crate::constraints::relaxation::Tour;
use crate::constraints::relaxation::{Relax, RowWriter, offset};
use crate::model::IntSet;

impl Relax for Circuit {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let Self { ref next, first, optional } = *self;
        rows.different(next, &IntSet::default())?;
        let mut tour = Tour { nodes: next.len(), arcs: Vec::new() };
        for (from, encoding) in rows.encodings(next.iter().copied())?.into_iter().enumerate() {
            for (value, taken) in encoding.into_iter().filter(|arc| arc.1.value() != Some(0)) {
                let Some(to) = offset(value, first).filter(|&to| to < next.len()) else { continue };
                let literal = match taken.value() {
                    Some(_) => None,
                    None => Some(taken.as_literal()?),
                };
                if optional || to != from {
                    tour.arcs.push((from as u32, to as u32, literal));
                }
            }
        }
        rows.add_tour(tour);
        Some(())
    }
}

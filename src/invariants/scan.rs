//! The merits of all values of a source at once, where it feeds nothing but rows.

use super::network::{Edge, Outlets, Target};
use super::{Network, Requirement, RowId, Source};

impl Network {
    /// Whether the source feeds only rows, and each of them in one way, so that [`Self::scan`] applies.
    pub fn is_flat(&self, source: Source) -> bool {
        let Outlets { edges: (first, end), watchers, .. } = self.outlets[source.node().index()];
        let (min, max) = self.range(source);
        let amounts = || (min..=max).flat_map(|value| self.amounts(source.node(), value));
        watchers == 0
            && self.pairs[source.index()].is_empty()
            && self.edges[first as usize..end as usize].iter().all(|edge| matches!(edge, Edge::Row(..)))
            && amounts().all(|at| matches!(self.value_edges[at].0, Target::Row(_)))
    }

    /// Estimates, for each value of a flat source from the least on, the penalty that it would give, up to a
    /// constant, with a price for each unit of one row. It takes one pass over the source's edges.
    pub fn scan(&mut self, source: Source, priced: Option<(RowId, f64)>, scores: &mut Vec<f64>) {
        let (node, now, (min, max)) = (source.node(), self.value(source), self.range(source));
        let price = |id| priced.filter(|priced| priced.0 == id).map_or(0.0, |priced| priced.1);
        scores.clear();
        scores.resize((max - min + 1) as usize, 0.0);
        let (first, end) = self.outlets[node.index()].edges;
        self.steps += u64::from(end - first) / 2 + scores.len() as u64;
        for edge in &self.edges[first as usize..end as usize] {
            let &Edge::Row(id, a) = edge else { continue };
            let row = &self.rows.rows[id.index()];
            if row.requirement() == Requirement::NonZero && a.abs() == 1 {
                if let Some(score) = scores.get_mut((now - a * row.sum - min) as usize) {
                    *score += row.weight;
                }
                continue;
            }
            let price = price(id);
            for (score, value) in scores.iter_mut().zip(min..) {
                let change = a * (value - now);
                *score += row.weight * row.violation_at(row.sum + change) as f64 + price * change as f64;
            }
            self.steps += scores.len() as u64 / 2;
        }
        if self.outlets[node.index()].by_value.1 == 0 {
            return;
        }
        let held = self.amounts(node, now);
        for (score, value) in scores.iter_mut().zip(min..) {
            for &(target, amount) in &self.value_edges[self.amounts(node, value)] {
                let Target::Row(id) = target else { continue };
                let row = &self.rows.rows[id.index()];
                let own = self.value_edges[held.clone()].iter().find(|edge| edge.0 == target);
                let without = row.sum - own.map_or(0, |edge| edge.1);
                *score +=
                    row.weight * (row.violation_at(without + amount) - row.violation_at(without)) as f64;
                *score += price(id) * amount as f64;
                self.steps += 1 + held.len() as u64 / 4;
            }
        }
    }
}

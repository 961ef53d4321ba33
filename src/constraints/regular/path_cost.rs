//! The path that the variables spell in a diagram weighs at most `total`, by shortest paths (Demassey,
//! Pesant and Rousseau 2006). Distances are trailed, and recomputed only as far as a change reaches.

use std::rc::Rc;

use super::Diagram;
use super::diagram::NO_PATH;
use crate::kernel::{Cell, Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions};
use crate::views::{IntVar, Side, View};

pub struct PathCost {
    diagram: Rc<Diagram>,
    /// 1 or -1, by which the weights are multiplied.
    factor: i64,
    total: IntVar,
    /// By node: the distance from the root, and to the terminal.
    down: Cell,
    up: Cell,
    /// The first and the last layer that changed since the last run.
    changed: Option<(usize, usize)>,
    /// By label: the edge that last lay on a path that was light enough.
    residues: Box<[usize]>,
    scratch: Box<[i64]>,
}

impl PathCost {
    pub fn new(store: &mut Store, diagram: Rc<Diagram>, factor: i64, total: IntVar) -> Self {
        let zeros = vec![0; diagram.node_count()];
        Self {
            factor,
            total,
            down: store.new_cells(zeros.iter().copied()),
            up: store.new_cells(zeros.iter().copied()),
            changed: Some((0, diagram.layers.len() - 1)),
            residues: diagram.labels.iter().map(|label| label.edges.start).collect(),
            scratch: zeros.into(),
            diagram,
        }
    }

    /// Recomputes the distances across a layer, and tells whether any changed.
    fn cross(&mut self, store: &mut Store, layer: usize, downwards: bool) -> bool {
        let layer = &self.diagram.layers[layer];
        let (cells, near, far) = if downwards {
            (self.down, &layer.sources, &layer.targets)
        } else {
            (self.up, &layer.targets, &layer.sources)
        };
        self.scratch[near.clone()].copy_from_slice(store.cells(cells.nth(near.start), near.len()));
        self.diagram.cross(store, layer, self.factor, downwards, &mut self.scratch);
        let mut changed = false;
        for node in far.clone() {
            if store.cell(cells.nth(node)) != self.scratch[node] {
                store.set_cell(cells.nth(node), self.scratch[node]);
                changed = true;
            }
        }
        changed
    }
}

impl Propagator for PathCost {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.total.watch(on, Side::Max);
        for (i, layer) in (0..).zip(&self.diagram.layers) {
            on.tagged(i, |on| on.domain(layer.x.var()));
        }
    }

    fn notify(&mut self, _: &mut Store, layer: u32) -> bool {
        let layer = layer as usize;
        self.changed =
            Some(self.changed.map_or((layer, layer), |(first, last)| (first.min(layer), last.max(layer))));
        true
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        if let Some((first, last)) = self.changed.take() {
            (first..self.diagram.layers.len()).find(|&i| !self.cross(store, i, true) && i >= last);
            (0..=last).rev().find(|&i| !self.cross(store, i, false) && i <= first);
        }
        let shortest = store.cell(self.down);
        if shortest == NO_PATH {
            return store.fail();
        }
        self.total.set_min(store, shortest)?;
        let most = self.total.max(store).min(Diagram::MAX_WEIGHT as i64);
        for (label, residue) in self.diagram.labels.iter().zip(&mut self.residues) {
            let is_light = |&edge: &usize| {
                let (from, to, weight) = self.diagram.edge(edge, self.factor);
                store.cell(self.down.nth(from)) + weight + store.cell(self.up.nth(to)) <= most
            };
            if !is_light(residue) && label.x.contains(store, label.value) {
                match label.edges.clone().find(is_light) {
                    Some(edge) => *residue = edge,
                    None => label.x.remove(store, label.value)?,
                }
            }
        }
        Ok(Status::Unsure)
    }

    fn cancel(&mut self) {
        self.changed = None;
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        let most = self.total.max(why);
        why.push(self.total.at_most(most));
        self.diagram.explain(why, self.factor, most);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }
}

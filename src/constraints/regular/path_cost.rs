//! The path that the variables spell in a diagram weighs at most `total`, by shortest paths (Demassey,
//! Pesant and Rousseau 2006).
//!
//! Each distance is kept less the least of its layer, so a change that shifts all later ones alike stops at once. Distances
//! are not trailed, which could take memory quadratic in the length: after backtracking, the layers whose variables have got
//! values back count as changed.

use std::ops::Range;
use std::rc::Rc;

use super::Diagram;
use super::diagram::{Label, Layer, NO_PATH};
use crate::kernel::{Cell, Conflict, Cost, Explanation, Propagator, Status, Store, Subscriptions};
use crate::views::{IntVar, Side, View};

pub struct PathCost {
    diagram: Rc<Diagram>,
    /// 1 or -1, by which the weights are multiplied.
    factor: i64,
    total: IntVar,
    /// By node: the distance to the terminal, and from the root.
    distances: [Box<[i64]>; 2],
    /// By layer: by how much the least distance from the root grows across it. Their sum is the shortest path.
    rises: Box<[i64]>,
    shortest: i64,
    /// By layer: the most by which one of its values lengthens the shortest path.
    detours: Box<[i64]>,
    /// The layers that are out of date lie within this range.
    changed: Range<usize>,
    /// The layers of the events that it has heard of, and how many of those are not undone.
    heard: Vec<u32>,
    in_force: Cell,
    scratch: Vec<i64>,
}

impl PathCost {
    pub fn new(store: &mut Store, diagram: Rc<Diagram>, factor: i64, total: IntVar) -> Self {
        let zeros = |len: usize| vec![0; len].into_boxed_slice();
        let (nodes, layers) = (diagram.node_count(), diagram.layers.len());
        Self {
            diagram,
            factor,
            total,
            distances: [zeros(nodes), zeros(nodes)],
            rises: zeros(layers),
            shortest: 0,
            detours: zeros(layers),
            changed: 0..layers,
            heard: Vec::new(),
            in_force: store.new_cell(0),
            scratch: Vec::new(),
        }
    }

    fn mark(changed: &mut Range<usize>, layer: usize) {
        *changed = if Range::is_empty(changed) {
            layer..layer + 1
        } else {
            changed.start.min(layer)..changed.end.max(layer + 1)
        };
    }

    fn mark_undone(&mut self, store: &Store) {
        let undone = self.heard.drain(store.cell(self.in_force) as usize..);
        undone.for_each(|layer| Self::mark(&mut self.changed, layer as usize));
    }

    /// Recomputes the distances across a layer, and tells whether any changed. None if no path crosses it.
    fn cross(&mut self, store: &Store, at: usize, downwards: bool) -> Option<bool> {
        let (layer, [up, down]) = (&self.diagram.layers[at], &mut self.distances);
        let (distances, from_root) = if downwards { (down, None) } else { (up, Some(&**down)) };
        let far = if downwards { &layer.targets } else { &layer.sources };
        self.scratch.clear();
        self.scratch.extend(&distances[far.clone()]);
        self.diagram.cross(store, layer, self.factor, downwards, distances);
        // Nodes that the root no longer reaches would carry a change on through layers that are settled.
        let unreached = far.clone().filter(|&node| from_root.is_some_and(|it| it[node] == NO_PATH));
        unreached.for_each(|node| distances[node] = NO_PATH);
        let far = &mut distances[far.clone()];
        let Some(least) = far.iter().copied().min().filter(|&least| least < NO_PATH) else {
            far.copy_from_slice(&self.scratch);
            return None;
        };
        far.iter_mut().filter(|distance| **distance < NO_PATH).for_each(|distance| *distance -= least);
        if downwards {
            self.shortest += least - std::mem::replace(&mut self.rises[at], least);
        }
        Some(*far != *self.scratch)
    }

    /// Brings the distances and the detours up to date. None if there is no path.
    fn refresh(&mut self, store: &Store) -> Option<()> {
        let Range { start, end } = self.changed;
        for at in start..self.diagram.layers.len() {
            Self::mark(&mut self.changed, at);
            if !self.cross(store, at, true)? && at + 1 >= end {
                break;
            }
        }
        for at in (0..self.changed.end).rev() {
            Self::mark(&mut self.changed, at);
            if !self.cross(store, at, false)? && at <= start {
                break;
            }
        }
        for at in std::mem::take(&mut self.changed) {
            let lengths = self.lengths(store, &self.diagram.layers[at]);
            let (least, most) = lengths.fold((i64::MAX, i64::MIN), |(a, b), (_, it)| (a.min(it), b.max(it)));
            self.detours[at] = most.saturating_sub(least);
        }
        Some(())
    }

    /// Each value that is left in the layer with the shortest path that bears it, less an amount that is the same for all.
    fn lengths<'a>(&'a self, store: &'a Store, layer: &Layer) -> impl Iterator<Item = (&'a Label, i64)> {
        let [up, down] = &self.distances;
        let through = move |edge| match self.diagram.edge(edge, self.factor) {
            (from, to, _) if down[from].max(up[to]) == NO_PATH => i64::MAX,
            (from, to, weight) => down[from] + weight + up[to],
        };
        let labels =
            self.diagram.labels_of(layer).iter().filter(|label| label.x.contains(store, label.value));
        labels.map(move |label| (label, label.edges.clone().map(through).min().unwrap_or(i64::MAX)))
    }
}

impl Propagator for PathCost {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.total.watch(on, Side::Max);
        for (i, layer) in (0..).zip(&self.diagram.layers) {
            on.tagged(i, |on| on.domain(layer.x.var()));
        }
    }

    fn notify(&mut self, store: &mut Store, layer: u32) -> bool {
        self.mark_undone(store);
        Self::mark(&mut self.changed, layer as usize);
        self.heard.push(layer);
        store.set_cell(self.in_force, self.heard.len() as i64);
        true
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        self.mark_undone(store);
        if !self.changed.is_empty() && self.refresh(store).is_none() {
            return store.fail();
        }
        let slack = self.total.max(store).min(Diagram::MAX_WEIGHT as i64) - self.shortest;
        if slack < 0 {
            return store.fail();
        }
        let mut too_long = Vec::new();
        for (layer, _) in self.diagram.layers.iter().zip(&self.detours).filter(|pair| *pair.1 > slack) {
            let least = self.lengths(store, layer).map(|(_, length)| length).min().unwrap_or(0);
            let lost = self.lengths(store, layer).filter(|&(_, length)| length > least + slack);
            too_long.extend(lost.map(|(label, _)| label.x.differs(label.value)));
        }
        self.total.set_min(store, self.shortest)?;
        too_long.into_iter().try_for_each(|atom| store.set(atom)).map(|()| Status::Unsure)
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

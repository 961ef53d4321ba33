//! A reduced multi-valued decision diagram with weights: a layer of edges for each variable, in which
//! every edge lies on a path from the root to the one terminal.

use std::cell::RefCell;
use std::ops::Range;

use crate::HashMap;
use crate::kernel::{Explanation, State};
use crate::views::IntVar;

/// The length of a path that does not exist. Two of these and a weight can be added.
pub(super) const NO_PATH: i64 = 1 << 61;

/// A transition of an automaton, in one layer.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub from: u32,
    pub value: i64,
    pub to: u32,
    pub weight: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub label: u32,
}

/// A value of a layer's variable, and the edges that bear it.
#[derive(Clone, Debug)]
pub struct Label {
    pub x: IntVar,
    pub value: i64,
    pub edges: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Layer {
    pub x: IntVar,
    pub labels: Range<usize>,
    /// The nodes that its edges leave, and those that they enter.
    pub sources: Range<usize>,
    pub targets: Range<usize>,
}

/// Node 0 is the terminal, and the last node is the root.
#[derive(Default)]
pub struct Diagram {
    pub layers: Vec<Layer>,
    pub labels: Vec<Label>,
    pub edges: Vec<Edge>,
    /// By edge.
    weights: Vec<i64>,
    /// For explanations, by node: its distance from the root, and to the terminal.
    distances: RefCell<(Vec<i64>, Vec<i64>)>,
}

impl Diagram {
    /// The greatest magnitude of a path's weight.
    pub const MAX_WEIGHT: u64 = 1 << 59;

    /// Merges the states that have the same future, and drops those with none. `steps` has the steps of
    /// each variable, grouped by source and then ascending by value; all can be reached from the one first
    /// state. There is at least one variable. None if no path ends in a state that `accepts` approves of.
    pub fn reduce(vars: &[IntVar], steps: Vec<Vec<Step>>, accepts: impl Fn(u32) -> bool) -> Option<Self> {
        let mut diagram = Self::default();
        let ends = steps.last()?.iter().filter(|step| accepts(step.to));
        let mut nodes: HashMap<u32, u32> = ends.map(|step| (step.to, 0)).collect();
        let mut targets = 0..1;
        for (&x, steps) in vars.iter().zip(steps).rev() {
            let (mut by_future, mut merged) = (HashMap::default(), HashMap::default());
            let mut edges = Vec::new();
            for out in steps.chunk_by(|a, b| a.from == b.from) {
                let future: Vec<_> = out
                    .iter()
                    .filter_map(|step| Some((step.value, *nodes.get(&step.to)?, step.weight)))
                    .collect();
                if !future.is_empty() {
                    let new = (targets.end + by_future.len()) as u32;
                    let node = *by_future.entry(future).or_insert_with_key(|future| {
                        edges.extend(future.iter().map(|&(value, to, weight)| Step {
                            from: new,
                            value,
                            to,
                            weight,
                        }));
                        new
                    });
                    merged.insert(out[0].from, node);
                }
            }
            let sources = targets.end..targets.end + by_future.len();
            let labels = diagram.add_labels(x, edges);
            diagram.layers.push(Layer { x, labels, sources: sources.clone(), targets });
            (nodes, targets) = (merged, sources);
        }
        diagram.layers.reverse();
        (!nodes.is_empty()).then_some(diagram)
    }

    fn add_labels(&mut self, x: IntVar, mut steps: Vec<Step>) -> Range<usize> {
        let first = self.labels.len();
        steps.sort_by_key(|step| step.value);
        for same in steps.chunk_by(|a, b| a.value == b.value) {
            let (label, start) = (self.labels.len() as u32, self.edges.len());
            self.edges.extend(same.iter().map(|step| Edge { from: step.from, to: step.to, label }));
            self.weights.extend(same.iter().map(|step| step.weight));
            self.labels.push(Label { x, value: same[0].value, edges: start..self.edges.len() });
        }
        first..self.labels.len()
    }

    pub fn node_count(&self) -> usize {
        self.layers[0].sources.end
    }

    pub fn root(&self) -> usize {
        self.node_count() - 1
    }

    #[inline]
    pub fn labels_of(&self, layer: &Layer) -> &[Label] {
        &self.labels[layer.labels.clone()]
    }

    /// The source, the target and the weight, times `factor`, of an edge.
    #[inline]
    pub(super) fn edge(&self, edge: usize, factor: i64) -> (usize, usize, i64) {
        (self.edges[edge].from as usize, self.edges[edge].to as usize, self.weights[edge] * factor)
    }

    /// Follows the edges of one label, downwards or upwards, to shorten the distances at their far ends.
    #[inline]
    fn relax(&self, label: &Label, factor: i64, downwards: bool, distances: &mut [i64]) {
        for (from, to, weight) in label.edges.clone().map(|edge| self.edge(edge, factor)) {
            let (near, far) = if downwards { (from, to) } else { (to, from) };
            let through = if distances[near] == NO_PATH { NO_PATH } else { distances[near] + weight };
            distances[far] = distances[far].min(through);
        }
    }

    /// Computes the distances on one side of a layer from those on the other.
    #[inline]
    pub(super) fn cross(
        &self,
        state: &impl State,
        layer: &Layer,
        factor: i64,
        downwards: bool,
        distances: &mut [i64],
    ) {
        distances[if downwards { &layer.targets } else { &layer.sources }.clone()].fill(NO_PATH);
        for label in self.labels_of(layer).iter().filter(|label| layer.x.contains(state, label.value)) {
            self.relax(label, factor, downwards, distances);
        }
    }

    /// Names lost values without which no path weighs at most `most`, with the weights times `factor`
    /// (Gange, Stuckey and Van Hentenryck 2013). Going down, it forgives each loss that opens no such path.
    pub(super) fn explain(&self, why: &mut Explanation, factor: i64, most: i64) {
        let most = most.min(Self::MAX_WEIGHT as i64);
        let (down, up) = &mut *self.distances.borrow_mut();
        up.resize(self.node_count(), 0);
        self.layers[1..].iter().rev().for_each(|layer| self.cross(why, layer, factor, false, up));
        down.clear();
        down.resize(self.node_count(), NO_PATH);
        down[self.root()] = 0;
        for layer in &self.layers {
            let (x, labels) = (layer.x, self.labels_of(layer));
            let opens_path = |label: &Label, down: &[i64]| {
                let mut edges = label.edges.clone().map(|edge| self.edge(edge, factor));
                edges.any(|(from, to, weight)| down[from] + weight + up[to] <= most)
            };
            // One atom for a fixed variable is shorter than several for its losses.
            let fixed = x
                .value(why)
                .filter(|_| labels.iter().filter(|label| opens_path(label, down)).nth(1).is_some());
            if let Some(value) = fixed {
                why.push(x.equals(value));
            }
            for label in labels.iter().filter(|label| fixed.is_none_or(|value| value == label.value)) {
                if !x.contains(why, label.value) && opens_path(label, down) {
                    why.push(x.differs(label.value));
                } else if why.given(|given| x.contains(given, label.value)) {
                    self.relax(label, factor, true, down);
                }
            }
        }
    }
}

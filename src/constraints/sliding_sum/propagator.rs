//! Bounds consistency for `sliding_sum`, which on 0/1 variables is domain consistency (Maher, Narodytska, Quimper and
//! Walsh 2008). The greatest value of an item is the length of a shortest path across it in the [`PrefixGraph`].
//!
//! Items with two adjacent values are all decided by one pass over the graph, in linear time. Each wider one takes two
//! searches, which stop at its width and cost O(n log n) at worst. Every explanation is one negative cycle.

use super::prefix_graph::{Edge, PrefixGraph};
use crate::kernel::{
    Conflict, Cost, Explanation, Inequality, LIMIT, Propagator, Signed, State, Status, Store, Subscriptions,
};
use crate::views::{IntVar, Side, View};

pub struct SlidingSumPropagator {
    vars: Vec<IntVar>,
    graph: PrefixGraph,
}

impl SlidingSumPropagator {
    /// The window is between 1 and the number of variables.
    pub fn new(vars: Vec<IntVar>, window: usize, low: i64, up: i64) -> Self {
        Self { graph: PrefixGraph::new(vars.len(), window, low, up), vars }
    }

    /// The item of an edge, negated if need be so that the weight of the edge is its maximum.
    fn item(&self, edge: &Edge) -> Option<IntVar> {
        edge.is_item.then(|| if edge.head > edge.tail { self.vars[edge.tail] } else { -self.vars[edge.head] })
    }
}

fn read_bounds(vars: &[IntVar], state: &impl State, graph: &mut PrefixGraph) {
    for (x, bounds) in vars.iter().zip(&mut graph.bounds) {
        *bounds = (x.min(state).into(), x.max(state).into());
    }
}

impl Propagator for SlidingSumPropagator {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.vars.iter().for_each(|x| x.watch(on, Side::Both));
    }

    fn propagate(&mut self, store: &mut Store) -> Result<Status, Conflict> {
        let graph = &mut self.graph;
        store.work += 6 * self.vars.len() as u64 + 4 * std::mem::take(&mut graph.steps);
        read_bounds(&self.vars, store, graph);
        if graph.repair().is_err() {
            return store.fail();
        }
        let components = graph.rigid_components();
        for (i, x) in self.vars.iter().enumerate() {
            let ((min, max), value) = (graph.bounds[i], graph.value(i));
            let (least, greatest) = if components[i] == components[i + 1] {
                (value, value)
            } else if max - min > 1 {
                let fall = graph.shortest_path(i + 1, i, value - min);
                let rise = graph.shortest_path(i, i + 1, max - value);
                (fall.map_or(min, |fall| value - fall), rise.map_or(max, |rise| value + rise))
            } else {
                continue;
            };
            x.set_min(store, least as i64)?;
            x.set_max(store, greatest as i64)?;
            // The paths imply the new bounds, so the distances stay as they are.
            graph.bounds[i] = (least, greatest);
        }
        // A hole, or a variable that occurs twice, may have moved a bound further than was asked.
        let is_as_asked = |(x, &bounds): (&IntVar, _)| bounds == (x.min(store).into(), x.max(store).into());
        Ok(if self.vars.iter().zip(&graph.bounds).all(is_as_asked) {
            Status::Fixpoint
        } else {
            Status::Unsure
        })
    }

    fn explain(&self, why: &mut Explanation, _: u32) {
        let mut graph = self.graph.clone();
        read_bounds(&self.vars, why, &mut graph);
        let cycle = graph.repair().expect_err("the constraint fails in a state that is to be explained");
        // The cycle stays negative if its bounds are weakened by this much in all.
        let mut spare = -1 - cycle.iter().map(|edge| edge.weight).sum::<i128>();
        for edge in &cycle {
            let Some(x) = self.item(edge) else { continue };
            let weakening = spare.min(i128::from(why.given(|given| x.max(given))) - edge.weight);
            spare -= weakening;
            why.push(x.at_most((edge.weight + weakening) as i64));
        }
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    /// The sum of the windows on the cycle that refutes any lower value of `raised`.
    fn inequality(&self, store: &Store, raised: Signed) -> Option<Inequality> {
        let refute = |(i, x): (usize, &IntVar)| {
            let mut graph = self.graph.clone();
            read_bounds(&self.vars, store, &mut graph);
            let ((min, max), far) = (graph.bounds[i], 2 * i128::from(LIMIT));
            graph.bounds[i] = if x.signed() == raised { (-far, min - 1) } else { (max + 1, far) };
            graph.repair().err()
        };
        let mut row = Inequality::default();
        for edge in self.vars.iter().enumerate().filter(|(_, x)| x.var() == raised.var()).find_map(refute)? {
            match self.item(&edge) {
                Some(x) => {
                    row.terms.push((1, -x.signed()));
                    row.rhs += i128::from(x.offset());
                }
                None => row.rhs += edge.weight,
            }
        }
        Some(row)
    }
}

//! Some arc enters any set that holds a visited node and lacks the root (Dantzig, Fulkerson and Johnson 1954). In a circuit, any
//! visited node serves as the root.
//!
//! A maximum flow to each node finds such a set if there is one. Its arcs are then saturated, which gives the next set around it
//! (Koch and Martin 1998).

use super::Separator;
use super::cut::Cut;
use crate::constraints::relaxation::{Literal, Row, Tour};
use crate::lp::program::Program;

/// The flow into a set must fall short by this much.
const LEAST_SHORTFALL: f64 = 0.01;
/// The most sets around one node of a rooted graph.
const MOST_NESTED: usize = 40;
/// The most steps for one graph in one round.
const MOST_STEPS: usize = 3_000_000;

#[derive(Default)]
pub struct Subtours {
    /// Where the next round starts, if the last ran out of steps.
    cursor: usize,
}

impl Separator for Subtours {
    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        for at in 0..program.relaxation.tours.len() {
            let mut network = Network::new(&program.relaxation.tours[at], &program.point);
            let found = network.cuts(&mut self.cursor);
            program.work += network.steps as u64 / 4;
            cuts.extend(found.into_iter().filter_map(|cut| cut.into_row(program)));
        }
    }
}

#[derive(Clone, Copy)]
struct Arc {
    from: usize,
    to: usize,
    capacity: f64,
    flow: f64,
}

/// The arcs that the point uses.
struct Network<'a> {
    tour: &'a Tour,
    arcs: Vec<Arc>,
    /// By node, as are the next two: the arcs at either end of which it is.
    incident: Vec<Vec<usize>>,
    /// How far it is left out.
    skipped: Vec<f64>,
    /// For a member of `set`: the arc by which more flow could go from it towards the sink.
    onward: Vec<Option<usize>>,
    set: Vec<usize>,
    /// The arcs that have had flow.
    used: Vec<usize>,
    steps: usize,
}

impl<'a> Network<'a> {
    fn new(tour: &'a Tour, point: &[f64]) -> Self {
        let (arcs, set, used, n) = (Vec::new(), Vec::new(), Vec::new(), tour.nodes);
        let (incident, skipped, onward) = (vec![Vec::new(); n], vec![0.0; n], vec![None; n]);
        let mut network =
            Self { tour, arcs, incident, skipped, onward, set, used, steps: 2 * tour.arcs.len() + 20 * n };
        for &(from, to, taken) in &tour.arcs {
            match taken.map_or(1.0, |literal| literal.value(point)) {
                value if from == to => network.skipped[to as usize] += value,
                value if value > 1e-6 => network.add_arc(from as usize, to as usize, value),
                _ => {}
            }
        }
        network
    }

    fn add_arc(&mut self, from: usize, to: usize, capacity: f64) {
        [from, to].into_iter().for_each(|end| self.incident[end].push(self.arcs.len()));
        self.arcs.push(Arc { from, to, capacity, flow: 0.0 });
    }

    fn cuts(&mut self, cursor: &mut usize) -> Vec<Cut> {
        let (n, stated, mut cuts) = (self.tour.nodes, self.arcs.len(), Vec::new());
        let surest = (0..n).min_by(|&a, &b| self.skipped[a].total_cmp(&self.skipped[b]));
        let Some(root) = self.tour.root.or(surest) else { return cuts };
        let (mut is_cut_off, limit) = (vec![false; n], self.steps + MOST_STEPS);
        for sink in (*cursor..*cursor + n).map(|node| node % n).filter(|&node| node != root) {
            let mut wanted = 1.0 - self.skipped[sink] - self.skipped[root] - LEAST_SHORTFALL;
            let nested = if is_cut_off[sink] { 0 } else { self.tour.root.map_or(1, |_| MOST_NESTED) };
            for depth in 0..nested {
                if self.carries(root, sink, &mut wanted) || self.steps > limit {
                    break;
                }
                cuts.push(self.cut(root, sink));
                self.set.iter().filter(|_| depth == 0).for_each(|&node| is_cut_off[node] = true);
                if depth + 1 < nested {
                    let entering =
                        self.arcs_into(&self.set).filter(|arc| self.onward[arc.0 as usize].is_none());
                    Vec::from_iter(entering)
                        .into_iter()
                        .for_each(|arc| self.add_arc(arc.0 as usize, arc.1 as usize, 1.0));
                }
            }
            self.used.drain(..).for_each(|arc| self.arcs[arc].flow = 0.0);
            for arc in self.arcs.drain(stated..) {
                [arc.from, arc.to].into_iter().for_each(|end| _ = self.incident[end].pop());
            }
            if self.steps > limit {
                *cursor = sink + 1;
                break;
            }
        }
        cuts
    }

    /// Sends as much of the `wanted` flow as it can. If some is left, the nodes in `set` are those that could still pass it on.
    fn carries(&mut self, root: usize, sink: usize, wanted: &mut f64) -> bool {
        let spare = |arc: Arc, node: usize| if arc.from == node { arc.capacity - arc.flow } else { arc.flow };
        while *wanted > 1e-9 {
            self.set.drain(..).for_each(|node| self.onward[node] = None);
            self.set.push(sink);
            self.onward[sink] = Some(usize::MAX);
            let mut next = 0;
            while let Some(&node) = self.set.get(next).filter(|_| self.onward[root].is_none()) {
                for &at in &self.incident[node] {
                    let other = self.arcs[at].from + self.arcs[at].to - node;
                    if self.onward[other].is_none() && spare(self.arcs[at], other) > 1e-9 {
                        self.onward[other] = Some(at);
                        self.set.push(other);
                    }
                }
                (next, self.steps) = (next + 1, self.steps + 2 + self.incident[node].len());
            }
            let (mut path, mut node) = (Vec::new(), root);
            while let Some(at) = self.onward[node].filter(|_| node != sink) {
                path.push((at, node));
                node = self.arcs[at].from + self.arcs[at].to - node;
            }
            if path.is_empty() {
                return false;
            }
            let amount =
                path.iter().fold(*wanted, |least, &(at, node)| spare(self.arcs[at], node).min(least));
            for (at, node) in path {
                self.arcs[at].flow += if self.arcs[at].from == node { amount } else { -amount };
                self.used.push(at);
            }
            *wanted -= amount;
        }
        true
    }

    /// All the tour's arcs into these nodes, whether the point uses them or not.
    fn arcs_into<'b>(
        &self,
        nodes: &'b [usize],
    ) -> impl Iterator<Item = (u32, u32, Option<Literal>)> + use<'a, 'b> {
        let arcs = &self.tour.arcs;
        let from = |node: usize| arcs.partition_point(|arc| (arc.1 as usize) < node);
        nodes.iter().flat_map(move |&node| arcs[from(node)..from(node + 1)].iter().copied())
    }

    /// By the arcs that enter `set` or by those within it, whichever are fewer. A circuit may take the other nodes instead.
    fn cut(&mut self, root: usize, sink: usize) -> Cut {
        let is_swapped = self.tour.root.is_none() && 2 * self.set.len() > self.tour.nodes;
        let is_inside = |node: usize| self.onward[node].is_some() != is_swapped;
        let members = if is_swapped {
            (0..self.tour.nodes).filter(|&node| is_inside(node)).collect()
        } else {
            self.set.clone()
        };
        let (within, entering): (Vec<_>, Vec<_>) =
            self.arcs_into(&members).partition(|arc| is_inside(arc.0 as usize));
        self.steps += 10 * (within.len() + entering.len());
        let (mut cut, sign, arcs) = match within.len() < entering.len() {
            true => (Cut::at_most(members.len() as i128 - 1), 1, within),
            false => (Cut::at_most(-1), -1, entering),
        };
        arcs.into_iter().for_each(|arc| cut.add(sign, arc.2));
        self.arcs_into(&[root, sink]).filter(|arc| arc.0 == arc.1).for_each(|arc| cut.add(-1, arc.2));
        cut
    }
}

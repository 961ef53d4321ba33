//! Wires a graph into a network with as few nodes as it can.
//!
//! A node that no row depends on is left out. A sum takes in the terms of a sum that only it uses, and needs no node
//! for a function of one narrow node or for a table over two sources: those become edges.

use std::rc::Rc;

use super::builder::NARROW;
use super::network::{Edge, Kind, LINK_CELLS, Network, OWNER, Outlets, Target, Term};
use super::pairs::{Bundle, Pair, Symmetries};
use super::queue::Queue;
use super::{Expr, Graph, Node, Op, RowId, Shape, Source, Value};
use crate::HashMap;

/// An element or a maximum with up to this many inputs is woken by all of them.
const SHORT: usize = 4;
/// A node with more values has no edges by value.
const WIDEST: u64 = 1 << 14;
/// The edges by value that nodes which are not narrow may have in all, beyond one for each entry of each table.
const SPARE_EDGES: u64 = 1 << 22;

/// A sum over nodes of the graph.
#[derive(Default)]
struct Sum {
    terms: Vec<Term>,
    constant: i64,
}

impl Network {
    /// Takes the graph's invariants. The network is to be given its sources' values, and then settled.
    pub fn new(graph: &mut Graph) -> Self {
        let invariants = std::mem::take(&mut graph.invariants);
        let mut planner = Planner::new(graph);
        let rows: Vec<Sum> = graph.rows.iter().map(|row| planner.sum(&row.0)).collect();
        let mut sums = planner.finish();

        let others = graph.order.iter().filter(|node| !matches!(graph.op(**node), Op::Source));
        let others = others.filter(|&&node| node != Node::ZERO && sums[node.index()].is_some());
        let nodes: Vec<Node> = [Node::ZERO].iter().chain(&graph.sources).chain(others).copied().collect();
        let mut places = vec![None; graph.ops.len()];
        (0..).zip(&nodes).for_each(|(place, node)| places[node.index()] = Some(Node(place)));
        let mut wiring = Wiring {
            network: Self {
                cells: vec![0; 2 * nodes.len()],
                ranges: nodes.iter().map(|node| graph.ranges[node.index()]).collect(),
                outlets: vec![Outlets::default(); nodes.len()],
                queue: Queue::new(nodes.len()),
                invariants,
                places,
                ..Self::default()
            },
            edges: Vec::new(),
            amounts: Vec::new(),
            pairs: vec![Vec::new(); graph.sources.len()],
            arrays: HashMap::default(),
        };
        for (id, (sum, row)) in (0..).map(RowId).zip(rows.into_iter().zip(&graph.rows)) {
            wiring.network.rows.push(row.1);
            let (terms, start) = wiring.sum(Target::Row(id), sum);
            wiring.network.rows.add(id, start);
            wiring.network.row_terms.push(terms);
        }
        for (place, node) in (0..).map(Node).zip(nodes) {
            let (terms, start) =
                wiring.sum(Target::Node(place), sums[node.index()].take().unwrap_or_default());
            let kind = wiring.kind(place, graph.op(node));
            let network = &mut wiring.network;
            network.cells[2 * place.index() + 1] = start;
            network.node_terms.push(terms);
            network.kinds.push(kind);
            network.queue.push(place);
        }
        wiring.finish()
    }
}

/// Decides which nodes are needed, and what their sums are.
struct Planner<'a> {
    graph: &'a Graph,
    /// By node: the number of its uses by what some row depends on.
    uses: Vec<u32>,
    sources: HashMap<Node, Source>,
    /// Nodes that are needed, and may not have been looked at.
    needed: Vec<Node>,
    spare_edges: u64,
    /// The tables whose entries have been added to those, and the nodes whose index by value has been taken from them.
    counted_tables: HashMap<*const i64, ()>,
    indexed: Vec<bool>,
}

impl<'a> Planner<'a> {
    fn new(graph: &'a Graph) -> Self {
        let is_kept = |node: &Node| matches!(graph.definition(*node), None | Some(Op::Custom(..)));
        let needed: Vec<Node> = graph.order.iter().copied().filter(is_kept).collect();
        let mut stack = needed.clone();
        stack.extend(graph.rows.iter().flat_map(|row| &row.0.terms).map(|term| term.1));
        let (mut uses, mut arrays) = (vec![0; graph.ops.len()], HashMap::default());
        while let Some(node) = stack.pop() {
            uses[node.index()] += 1;
            if uses[node.index()] == 1 {
                push_inputs(graph.op(node), &mut arrays, &mut stack);
            }
        }
        let sources = graph.sources.iter().copied().zip((0..).map(Source)).collect();
        let (counted_tables, indexed) = (HashMap::default(), vec![false; graph.ops.len()]);
        Self { graph, uses, sources, needed, spare_edges: SPARE_EDGES, counted_tables, indexed }
    }

    /// By node: its sum, if it is needed.
    fn finish(mut self) -> Vec<Option<Sum>> {
        let mut sums: Vec<Option<Sum>> = self.uses.iter().map(|_| None).collect();
        let mut arrays = HashMap::default();
        while let Some(node) = self.needed.pop() {
            if sums[node.index()].is_none() {
                sums[node.index()] = Some(match self.graph.op(node) {
                    Op::Of(_, expr) => self.sum(expr),
                    op => {
                        push_inputs(op, &mut arrays, &mut self.needed);
                        Sum::default()
                    }
                });
            }
        }
        sums
    }

    fn sum(&mut self, expr: &Expr) -> Sum {
        let mut sum = Sum { terms: Vec::new(), constant: expr.constant };
        let (mut open, mut scaled, mut amounts) = (expr.terms.clone(), Expr::default(), Vec::new());
        while let Some((a, node)) = open.pop() {
            if let Some(Op::Of(shape, inner)) = self.graph.definition(node)
                && shape.is_identity()
                && self.uses[node.index()] == 1
            {
                sum.constant = sum.constant.wrapping_add(a.wrapping_mul(inner.constant));
                open.extend(inner.terms.iter().map(|&(b, node)| (a.wrapping_mul(b), node)));
            } else if let Some(pair) = self.as_pair(a, node) {
                sum.terms.push(pair);
            } else if self.push_amounts(a, node, &mut amounts).is_none() {
                scaled.terms.push((a, node));
            }
        }
        sum.terms.extend(scaled.merged().terms.into_iter().map(|(a, node)| Term::Scaled(a, node)));
        amounts.sort_unstable_by_key(|&(node, value, _)| (node, value));
        for of_node in amounts.chunk_by(|a, b| a.0 == b.0) {
            let total = |same: &[(Node, i64, i64)]| (same[0].1, same.iter().map(|entry| entry.2).sum());
            let (node, mut amounts) =
                (of_node[0].0, of_node.chunk_by(|a, b| a.1 == b.1).map(total).collect());
            sum.constant = sum.constant.wrapping_add(self.take_out_majority(node, &mut amounts));
            sum.terms.extend((!amounts.is_empty()).then(|| Term::ByValue(node, amounts.into())));
        }
        self.needed.extend(sum.terms.iter().filter_map(|term| match term {
            Term::Scaled(_, node) | Term::ByValue(node, _) => Some(*node),
            Term::Pair(..) => None,
        }));
        sum
    }

    /// Lists what `a · node` adds for each value of its one input, if that list is not much longer than the node's
    /// own description.
    fn push_amounts(&mut self, a: i64, node: Node, amounts: &mut Vec<(Node, i64, i64)>) -> Option<()> {
        let (shape, x) = self.graph.as_unary(node)?;
        let ((min, max), width) = (self.graph.ranges[x.node.index()], self.graph.width(x.node));
        let values = match shape {
            _ if width > WIDEST => return None,
            Shape::IsZero => {
                let root = (-x.offset / x.scale).clamp(min, max);
                root..=root
            }
            Shape::Table(_) if width <= NARROW || self.uses[node.index()] <= 4 => min..=max,
            _ if width <= NARROW => min..=max,
            _ => return None,
        };
        if width > NARROW {
            self.take_spare_edges(shape, x.node)?;
        }
        let entries = values.map(|value| (x.node, value, a.wrapping_mul(shape.apply(x.at(value)))));
        amounts.extend(entries.filter(|entry| entry.2 != 0));
        Some(())
    }

    /// None if too few are left for this function of a wide node, as when many look-ups share one long table.
    fn take_spare_edges(&mut self, shape: &Shape, node: Node) -> Option<()> {
        let width = self.graph.width(node);
        let edges = if let Shape::Table(table) = shape {
            if self.counted_tables.insert(table.as_ptr(), ()).is_none() {
                self.spare_edges += table.len() as u64;
            }
            width
        } else if self.indexed[node.index()] {
            0
        } else {
            // An entry of the index is much smaller than an edge.
            width / 16
        };
        self.spare_edges = self.spare_edges.checked_sub(edges)?;
        self.indexed[node.index()] = true;
        Some(())
    }

    /// If most values of the node have one amount, makes that 0 and returns it.
    fn take_out_majority(&self, node: Node, amounts: &mut Vec<(i64, i64)>) -> i64 {
        let vote = |(leader, lead): (i64, u32), &(_, amount): &(i64, i64)| match lead {
            0 => (amount, 1),
            _ => (leader, if amount == leader { lead + 1 } else { lead - 1 }),
        };
        let (leader, _) = amounts.iter().fold((0, 0), vote);
        let is_majority =
            2 * amounts.iter().filter(|entry| entry.1 == leader).count() as u64 > self.graph.width(node);
        if is_majority {
            let (min, max) = self.graph.ranges[node.index()];
            *amounts = (min..=max).map(|value| (value, amount_for(amounts, value) - leader)).collect();
        }
        amounts.retain(|entry| entry.1 != 0);
        if is_majority { leader } else { 0 }
    }

    fn as_pair(&self, coefficient: i64, node: Node) -> Option<Term> {
        let Op::Of(Shape::Table(table), index) = self.graph.definition(node)? else { return None };
        let [(a, x), (b, y)] = index.terms[..] else { return None };
        let (own, other) = (*self.sources.get(&x)?, *self.sources.get(&y)?);
        let (target, table) = (Target::Node(Node::ZERO), Rc::clone(table));
        let pair = Pair { target, other, strides: (a, b), offset: index.constant, coefficient, table };
        (self.uses[node.index()] <= 2).then(|| Term::Pair(own, Box::new(pair)))
    }
}

/// The entries of an array are pushed only for the first element that has it.
fn push_inputs(op: &Op, arrays: &mut HashMap<*const Value, ()>, stack: &mut Vec<Node>) {
    op.for_each_input(|input| stack.push(input));
    if let Op::Element { entries, .. } = op
        && arrays.insert(entries.as_ptr(), ()).is_none()
    {
        stack.extend(entries.iter().map(|entry| entry.node));
    }
}

/// What a [`Term::ByValue`] adds for a value.
#[inline]
pub fn amount_for(amounts: &[(i64, i64)], value: i64) -> i64 {
    // The values are distinct, so none is further from the first than its place.
    let guess = amounts.first().map_or(0, |first| value.wrapping_sub(first.0) as usize);
    if let Some(entry) =
        amounts.get(guess.saturating_sub(1)..).into_iter().flatten().take(2).find(|entry| entry.0 == value)
    {
        return entry.1;
    }
    amounts.binary_search_by_key(&value, |entry| entry.0).map_or(0, |at| amounts[at].1)
}

/// Makes the edges. The network starts with every value 0, and with the sums that follow from that.
struct Wiring {
    network: Network,
    edges: Vec<(Node, Edge)>,
    amounts: Vec<(Node, i64, Target, i64)>,
    pairs: Vec<Vec<Pair>>,
    arrays: HashMap<*const Value, Rc<[Value]>>,
}

impl Wiring {
    fn place(&self, node: Node) -> Node {
        self.network.places[node.index()].expect("the inputs of a needed node are needed")
    }

    fn placed(&self, x: Value) -> Value {
        Value { node: self.place(x.node), ..x }
    }

    /// The terms over nodes of the network, and the sum while those are 0.
    fn sum(&mut self, target: Target, Sum { mut terms, constant }: Sum) -> (Box<[Term]>, i64) {
        let mut start = constant;
        for term in &mut terms {
            match term {
                Term::Scaled(a, node) => {
                    *node = self.place(*node);
                    self.edges.push(match target {
                        Target::Row(row) => (*node, Edge::Row(row, *a)),
                        Target::Node(sum) => (*node, Edge::Sum(sum, *a)),
                    });
                }
                Term::ByValue(node, amounts) => {
                    *node = self.place(*node);
                    self.amounts
                        .extend(amounts.iter().map(|&(value, amount)| (*node, value, target, amount)));
                    start = start.wrapping_add(amount_for(amounts, 0));
                }
                Term::Pair(own, pair) => {
                    pair.target = target;
                    let mirror =
                        Pair { other: *own, strides: (pair.strides.1, pair.strides.0), ..*pair.clone() };
                    self.pairs[pair.other.index()].push(mirror);
                    self.pairs[own.index()].push(*pair.clone());
                    start = start.wrapping_add(pair.at(0, 0));
                }
            }
        }
        (terms.into(), start)
    }

    /// The inputs as nodes of the network, each with an edge.
    fn inputs(&mut self, inputs: &[Value], edge: impl Fn(u32) -> Edge) -> Box<[Value]> {
        let inputs: Box<[Value]> = inputs.iter().map(|&x| self.placed(x)).collect();
        self.edges.extend((0..).zip(&inputs).map(|(at, x)| (x.node, edge(at))));
        inputs
    }

    fn kind(&mut self, node: Node, op: &Op) -> Kind {
        let wake = |_| Edge::Wake(node);
        match op {
            Op::Source => Kind::Source,
            Op::Of(shape, _) => Kind::Of(shape.clone()),
            Op::Max(inputs) if inputs.len() <= SHORT => Kind::Max(self.inputs(inputs, wake)),
            Op::Max(inputs) => Kind::Max(self.inputs(inputs, |at| Edge::Max(node, at))),
            Op::Binary(function, inputs) => {
                let inputs = self.inputs(inputs, wake);
                Kind::Binary(*function, [inputs[0], inputs[1]])
            }
            Op::Custom(invariant, inputs) => {
                for (at, x) in inputs.iter().enumerate() {
                    self.network.invariants[*invariant].set(at, x.at(0));
                }
                Kind::Custom(*invariant, self.inputs(inputs, |at| Edge::Input(node, at)))
            }
            Op::Element { index, entries } => {
                let index = self.inputs(&[*index], wake)[0];
                if entries.len() <= SHORT {
                    return Kind::Element { index, entries: self.inputs(entries, wake).into(), link: None };
                }
                let entries = self.watchable(entries);
                let cells = &mut self.network.cells;
                let link = cells.len();
                cells.resize(link + LINK_CELLS, 0);
                cells[link + OWNER] = node.0.into();
                Kind::Element { index, entries, link: Some(link as u32) }
            }
        }
    }

    /// The entries as nodes of the network, each with a list of watchers.
    fn watchable(&mut self, entries: &Rc<[Value]>) -> Rc<[Value]> {
        if let Some(known) = self.arrays.get(&entries.as_ptr()) {
            return Rc::clone(known);
        }
        let placed: Rc<[Value]> = entries.iter().map(|&x| self.placed(x)).collect();
        for entry in placed.iter() {
            let Network { outlets, cells, .. } = &mut self.network;
            if outlets[entry.node.index()].watchers == 0 {
                outlets[entry.node.index()].watchers = cells.len() as u32;
                cells.push(0);
            }
        }
        self.arrays.insert(entries.as_ptr(), Rc::clone(&placed));
        placed
    }

    fn finish(mut self) -> Network {
        let network = &mut self.network;
        self.edges.sort_by_key(|edge| edge.0);
        for of_node in self.edges.chunk_by(|a, b| a.0 == b.0) {
            let first = network.edges.len() as u32;
            network.edges.extend(of_node.iter().map(|edge| edge.1));
            network.outlets[of_node[0].0.index()].edges = (first, network.edges.len() as u32);
        }
        self.amounts.sort_by_key(|entry| (entry.0, entry.1));
        for of_node in self.amounts.chunk_by(|a, b| a.0 == b.0) {
            let node = of_node[0].0;
            let (min, max) = (network.ranges[node.index()].0, of_node[of_node.len() - 1].1);
            network.outlets[node.index()].by_value =
                (network.value_starts.len() as u32, (max - min + 1) as u32);
            let first = network.value_edges.len();
            let start = |value| (first + of_node.partition_point(|entry| entry.1 < value)) as u32;
            network.value_starts.extend((min..=max + 1).map(start));
            network.value_edges.extend(of_node.iter().map(|entry| (entry.2, entry.3)));
        }
        let mut symmetries = Symmetries::default();
        for (own, pairs) in (0..).map(Source).zip(&mut self.pairs) {
            let range = network.range(own);
            let alike = pairs.iter_mut().filter(|pair| network.range(pair.other) == range);
            alike.for_each(|pair| symmetries.orient(pair, range));
        }
        network.pairs = self.pairs.into_iter().map(Bundle::of).collect();
        self.network
    }
}

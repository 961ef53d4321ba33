//! Evaluates a graph incrementally.
//!
//! A change is pushed along edges. A sum takes in the difference at once, and any node that may have changed waits
//! in a queue, from which the earliest goes first. Without cycles each node is thus evaluated at most once.
//! Every write is trailed until the next commit.

use std::rc::Rc;

use super::pairs::{Bundle, Pair};
use super::queue::Queue;
use super::rows::Rows;
use super::{Graph, Invariant, Node, RowId, Shape, Value};

/// A node whose value the search sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Source(pub(super) u32);

impl Source {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The sources are the first nodes of a network, after [`Node::ZERO`].
    #[inline]
    pub(super) fn node(self) -> Node {
        Node(self.0 + 1)
    }
}

/// Where a sum is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Row(RowId),
    Node(Node),
}

#[derive(Clone, Copy)]
pub(super) enum Edge {
    /// Adds the change, times the number, to a sum.
    Row(RowId, i64),
    Sum(Node, i64),
    Wake(Node),
    /// Wakes a long maximum, unless the change of that input cannot matter.
    Max(Node, u32),
    /// Tells an invariant of that input.
    Input(Node, u32),
}

/// A part of a sum.
pub enum Term {
    Scaled(i64, Node),
    /// An amount for some values of the node, ascending by value, and 0 for the others.
    ByValue(Node, Box<[(i64, i64)]>),
    Pair(Source, Box<Pair>),
}

/// How a node gets its value. Its inputs are nodes of the network.
pub(super) enum Kind {
    Source,
    Of(Shape),
    Max(Box<[Value]>),
    /// With a link, it watches only the entry that it has selected. Without, it watches all.
    Element {
        index: Value,
        entries: Rc<[Value]>,
        link: Option<u32>,
    },
    Binary(fn(i64, i64) -> i64, [Value; 2]),
    Custom(usize, Box<[Value]>),
}

/// Whom a node tells of its changes.
#[derive(Clone, Copy, Default)]
pub(super) struct Outlets {
    /// A range of [`Network::edges`].
    pub edges: (u32, u32),
    /// The place in [`Network::value_starts`] for its least value, and the number of its values that have one.
    pub by_value: (u32, u32),
    /// The cell that has the first element to watch it, or 0 if none can.
    pub watchers: u32,
}

/// A state to return to.
#[derive(Clone, Copy)]
pub struct Mark {
    cells: usize,
    rows: usize,
    inputs: usize,
    penalty: f64,
    broken: i64,
}

/// The cells of an element's link: the node that it watches, its own node, and its neighbours in the list.
pub(super) const LINK_CELLS: usize = 4;
const WATCHED: usize = 0;
pub(super) const OWNER: usize = 1;
const NEXT: usize = 2;
/// The cell that points to this link.
const BACK: usize = 3;

#[derive(Default)]
pub struct Network {
    pub rows: Rows,
    /// For each node its value and its sum, and then the lists of watching elements.
    pub(super) cells: Vec<i64>,
    pub(super) kinds: Vec<Kind>,
    pub(super) ranges: Vec<(i64, i64)>,
    pub(super) outlets: Vec<Outlets>,
    pub(super) edges: Vec<Edge>,
    /// What a node adds to sums while it has a certain value: ranges of `value_edges`.
    pub(super) value_starts: Vec<u32>,
    pub(super) value_edges: Vec<(Target, i64)>,
    /// By source.
    pub(super) pairs: Vec<Box<[Bundle]>>,
    pub(super) invariants: Vec<Box<dyn Invariant>>,
    /// The terms of each node's sum, and of each row's.
    pub(super) node_terms: Vec<Box<[Term]>>,
    pub(super) row_terms: Vec<Box<[Term]>>,
    /// By node of the graph: its node here, if it has one.
    pub(super) places: Vec<Option<Node>>,
    pub(super) queue: Queue,
    pub(super) trail: Vec<(u32, i64)>,
    /// An invariant, one of its inputs, and the value that this had.
    pub(super) input_trail: Vec<(u32, u32, i64)>,
    /// Counted in edges followed and nodes evaluated.
    pub steps: u64,
}

impl Network {
    pub fn sources(&self) -> impl ExactSizeIterator<Item = Source> + use<> {
        (0..self.pairs.len() as u32).map(Source)
    }

    /// The source that a node is.
    #[inline]
    pub fn as_source(&self, node: Node) -> Option<Source> {
        node.0.checked_sub(1).filter(|&index| (index as usize) < self.pairs.len()).map(Source)
    }

    pub fn size(&self) -> usize {
        self.kinds.len() + self.edges.len() + self.rows.ids().len()
    }

    #[inline]
    pub fn value(&self, source: Source) -> i64 {
        self.node_value(source.node())
    }

    #[inline]
    pub fn range(&self, source: Source) -> (i64, i64) {
        self.ranges[source.node().index()]
    }

    #[inline]
    pub(super) fn node_value(&self, node: Node) -> i64 {
        self.cells[2 * node.index()]
    }

    #[inline]
    pub(super) fn node_sum(&self, node: Node) -> i64 {
        self.cells[2 * node.index() + 1]
    }

    #[inline]
    pub(super) fn of(&self, x: &Value) -> i64 {
        x.at(self.node_value(x.node))
    }

    pub fn terms(&self, row: RowId) -> &[Term] {
        &self.row_terms[row.index()]
    }

    /// The terms of every sum.
    pub fn sums(&self) -> impl Iterator<Item = &[Term]> {
        self.row_terms.iter().chain(&self.node_terms).map(|terms| &**terms)
    }

    /// The value of each node of the graph that this was wired from.
    pub fn evaluate(&self, graph: &Graph) -> Vec<i64> {
        let mut values: Vec<i64> =
            self.places.iter().map(|place| place.map_or(0, |node| self.node_value(node))).collect();
        for &node in graph.order.iter().filter(|node| self.places[node.index()].is_none()) {
            let value = graph.op(node).evaluate(|input| values[input.index()]);
            values[node.index()] = value.expect("sources and invariants are always wired");
        }
        values
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        let Rows { penalty, broken, .. } = self.rows;
        let (cells, rows, inputs) = (self.trail.len(), self.rows.trail.len(), self.input_trail.len());
        Mark { cells, rows, inputs, penalty, broken }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for &(cell, old) in self.trail[mark.cells..].iter().rev() {
            self.cells[cell as usize] = old;
        }
        self.trail.truncate(mark.cells);
        for &(row, old) in self.rows.trail[mark.rows..].iter().rev() {
            self.rows.rows[row.index()].sum = old;
        }
        self.rows.trail.truncate(mark.rows);
        for &(invariant, input, old) in self.input_trail[mark.inputs..].iter().rev() {
            self.steps += self.invariants[invariant as usize].set(input as usize, old) as u64;
        }
        self.input_trail.truncate(mark.inputs);
        (self.rows.penalty, self.rows.broken) = (mark.penalty, mark.broken);
    }

    /// Keeps all changes. No earlier mark is valid afterwards.
    pub fn commit(&mut self) {
        self.trail.clear();
        self.input_trail.clear();
        self.rows.commit();
    }

    /// The rows whose violation some change since the mark has raised, with repetitions.
    pub fn worsened_since(&self, mark: Mark) -> impl Iterator<Item = RowId> {
        let has_worsened = |&&(id, old): &&(RowId, i64)| {
            self.rows.violation(id) > self.rows.rows[id.index()].violation_at(old)
        };
        self.rows.trail[mark.rows..].iter().filter(has_worsened).map(|change| change.0)
    }

    /// Starts a change. Nothing but sources may be read until [`Self::settle`].
    #[inline]
    pub fn set(&mut self, source: Source, new: i64) {
        let old = self.value(source);
        if new == old {
            return;
        }
        for at in 0..self.pairs[source.index()].len() {
            let bundle = &self.pairs[source.index()][at];
            let (target, change) = bundle.change(old, new, |other| self.value(other));
            self.steps += 1 + bundle.others.len() as u64 / 4;
            if change != 0 {
                self.add(target, change);
            }
        }
        self.change(source.node(), old, new);
    }

    /// Brings all nodes up to date. If values keep going round a cycle, it gives up and returns false: the change
    /// must then be undone.
    #[inline]
    #[must_use]
    pub fn settle(&mut self) -> bool {
        self.queue.is_empty() || self.settle_within(16)
    }

    /// The same, with this many evaluations for each node. A change of all sources needs more than a move.
    #[must_use]
    pub fn settle_within(&mut self, laps: usize) -> bool {
        let mut allowance = laps * self.kinds.len();
        while let Some(node) = self.queue.pop() {
            let new = self.compute(node);
            let old = self.node_value(node);
            self.steps += 1;
            if new != old {
                self.change(node, old, new);
            }
            allowance -= 1;
            if allowance == 0 {
                while self.queue.pop().is_some() {}
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn compute(&mut self, node: Node) -> i64 {
        match &self.kinds[node.index()] {
            Kind::Of(shape) => shape.apply(self.node_sum(node)),
            Kind::Max(inputs) => {
                self.steps += inputs.len() as u64 / 4;
                inputs.iter().fold(i64::MIN, |max, x| max.max(self.of(x)))
            }
            Kind::Element { index, entries, link } => {
                let entry = entries.get(self.of(index) as usize).copied().unwrap_or(Value::constant(0));
                if let &Some(link) = link {
                    self.watch(link as usize, entry.node);
                }
                self.of(&entry)
            }
            Kind::Binary(function, [x, y]) => function(self.of(x), self.of(y)),
            Kind::Custom(invariant, _) => self.invariants[*invariant].value(),
            Kind::Source => self.node_value(node),
        }
    }

    #[inline(always)]
    fn write(&mut self, cell: usize, value: i64) {
        let old = std::mem::replace(&mut self.cells[cell], value);
        self.trail.push((cell as u32, old));
    }

    #[inline(always)]
    fn add(&mut self, target: Target, amount: i64) {
        match target {
            Target::Row(row) => self.rows.add(row, amount),
            Target::Node(node) => {
                self.write(2 * node.index() + 1, self.node_sum(node).wrapping_add(amount));
                self.queue.push(node);
            }
        }
    }

    #[inline(always)]
    fn change(&mut self, node: Node, old: i64, new: i64) {
        self.write(2 * node.index(), new);
        let Outlets { edges: (first, end), by_value, watchers } = self.outlets[node.index()];
        let difference = new.wrapping_sub(old);
        self.steps += u64::from(end - first) + 1;
        for at in first..end {
            match self.edges[at as usize] {
                Edge::Row(row, a) => self.add(Target::Row(row), a.wrapping_mul(difference)),
                Edge::Sum(sum, a) => self.add(Target::Node(sum), a.wrapping_mul(difference)),
                Edge::Wake(other) => self.queue.push(other),
                Edge::Max(other, input) | Edge::Input(other, input) => self.tell(other, input, old, new),
            }
        }
        if by_value.1 > 0 {
            self.exchange_amounts(node, old, new);
        }
        let mut link = if watchers > 0 { self.cells[watchers as usize] as usize } else { 0 };
        while link != 0 {
            self.queue.push(Node(self.cells[link + OWNER] as u32));
            link = self.cells[link + NEXT] as usize;
        }
    }

    /// The places in `value_edges` of what a node adds to sums while it has this value.
    #[inline]
    pub(super) fn amounts(&self, node: Node, value: i64) -> std::ops::Range<usize> {
        let (first, count) = self.outlets[node.index()].by_value;
        let rank = value.wrapping_sub(self.ranges[node.index()].0) as u64;
        if rank >= count.into() {
            return 0..0;
        }
        let at = first as usize + rank as usize;
        self.value_starts[at] as usize..self.value_starts[at + 1] as usize
    }

    fn exchange_amounts(&mut self, node: Node, old: i64, new: i64) {
        let (lost, gained) = (self.amounts(node, old), self.amounts(node, new));
        // A look-up in one table changes one sum.
        if let (&[(target, before)], &[(same, after)]) =
            (&self.value_edges[lost.clone()], &self.value_edges[gained.clone()])
            && target == same
        {
            self.steps += 2;
            return self.add(target, after.wrapping_sub(before));
        }
        for (amounts, sign) in [(lost, -1), (gained, 1)] {
            self.steps += amounts.len() as u64;
            for at in amounts {
                let (target, amount) = self.value_edges[at];
                self.add(target, amount.wrapping_mul(sign));
            }
        }
    }

    fn tell(&mut self, node: Node, input: u32, old: i64, new: i64) {
        match &self.kinds[node.index()] {
            Kind::Max(inputs) => {
                let x = inputs[input as usize];
                if x.at(old).max(x.at(new)) < self.node_value(node) {
                    return;
                }
            }
            Kind::Custom(invariant, inputs) => {
                let x = inputs[input as usize];
                self.input_trail.push((*invariant as u32, input, x.at(old)));
                self.steps += self.invariants[*invariant].set(input as usize, x.at(new)) as u64;
            }
            _ => {}
        }
        self.queue.push(node);
    }

    /// Moves an element's link to the list of the entry that it now selects.
    #[inline]
    fn watch(&mut self, link: usize, entry: Node) {
        if self.cells[link + WATCHED] == i64::from(entry.0) {
            return;
        }
        let (back, next) = (self.cells[link + BACK], self.cells[link + NEXT]);
        if self.cells[link + WATCHED] != 0 {
            self.write(back as usize, next);
            if next != 0 {
                self.write(next as usize + BACK, back);
            }
        }
        self.write(link + WATCHED, entry.0.into());
        if entry != Node::ZERO {
            let head = self.outlets[entry.index()].watchers as usize;
            let first = self.cells[head];
            self.write(link + NEXT, first);
            self.write(link + BACK, head as i64);
            self.write(head, link as i64);
            if first != 0 {
                self.write(first as usize + BACK, (link + NEXT) as i64);
            }
        }
        self.steps += 3;
    }
}

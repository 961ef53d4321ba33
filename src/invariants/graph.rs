//! The functions that a local search evaluates, as they were stated.

use std::rc::Rc;

use fastrand::Rng;

use super::{Expr, Node, Value};

/// A function with a state of its own, for what the other operators cannot evaluate incrementally.
///
/// It starts as if all its inputs were 0, and its value depends on its present inputs alone: a change is undone by
/// setting the old value again.
pub trait Invariant {
    /// Returns about how many steps that took.
    fn set(&mut self, input: usize, value: i64) -> usize;

    fn value(&mut self) -> i64;

    /// An input, and a value for it that may lower the invariant's own.
    fn repair(&self, _rng: &mut Rng) -> Option<(usize, i64)> {
        None
    }
}

/// A function of one number.
#[derive(Clone, Debug)]
pub enum Shape {
    /// The nearest value from the first to the second. This covers `≤`, `and`, `or` and `max(0, x)`.
    Clamp(i64, i64),
    IsZero,
    Abs,
    /// The entry at that position, or 0 if there is none.
    Table(Rc<[i64]>),
}

impl Shape {
    pub const IDENTITY: Self = Self::Clamp(i64::MIN, i64::MAX);

    pub fn is_identity(&self) -> bool {
        matches!(self, Self::Clamp(i64::MIN, i64::MAX))
    }

    #[inline]
    pub fn apply(&self, x: i64) -> i64 {
        match self {
            Self::Clamp(min, max) => x.max(*min).min(*max),
            Self::IsZero => (x == 0).into(),
            Self::Abs => x.wrapping_abs(),
            Self::Table(table) => table.get(x as usize).copied().unwrap_or(0),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Op {
    /// The search sets its value.
    Source,
    Of(Shape, Expr),
    Max(Box<[Value]>),
    /// The entry at `index`, or 0 if there is none. It depends on that entry alone, so a cycle of elements on paper
    /// need not be one under any values of the indices.
    Element {
        index: Value,
        entries: Rc<[Value]>,
    },
    Binary(fn(i64, i64) -> i64, [Value; 2]),
    /// One of [`Graph::invariants`], with its inputs.
    Custom(usize, Box<[Value]>),
}

impl Op {
    /// Its inputs, but for the entries of an element.
    pub fn for_each_input(&self, mut visit: impl FnMut(Node)) {
        match self {
            Self::Source => {}
            Self::Of(_, expr) => expr.terms.iter().for_each(|term| visit(term.1)),
            Self::Max(inputs) | Self::Custom(_, inputs) => inputs.iter().for_each(|x| visit(x.node)),
            Self::Element { index, .. } => visit(index.node),
            Self::Binary(_, inputs) => inputs.iter().for_each(|x| visit(x.node)),
        }
    }

    /// None for a source or an invariant, which the inputs alone do not give.
    pub fn evaluate(&self, of_node: impl Fn(Node) -> i64) -> Option<i64> {
        let value = |x: &Value| x.at(of_node(x.node));
        match self {
            Self::Source | Self::Custom(..) => None,
            Self::Of(shape, expr) => Some(shape.apply(expr.evaluate(&of_node))),
            Self::Max(inputs) => inputs.iter().map(value).max(),
            Self::Element { index, entries } => Some(entries.get(value(index) as usize).map_or(0, value)),
            Self::Binary(function, [x, y]) => Some(function(value(x), value(y))),
        }
    }
}

/// What a row asks of its expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    /// The violation is the distance to this range.
    Between(i64, i64),
    /// The violation is 1 or 0.
    NonZero,
}

impl Requirement {
    /// An end that no expression passes.
    pub const FAR: i64 = 1 << 60;

    #[inline]
    pub fn violation(self, x: i64) -> i64 {
        match self {
            Self::Between(min, max) => min.wrapping_sub(x).max(x.wrapping_sub(max)).max(0),
            Self::NonZero => (x == 0).into(),
        }
    }

    /// Whether it holds for all values within `reach` of `x`.
    #[inline]
    pub fn has_room(self, x: i64, reach: i64) -> bool {
        match self {
            Self::Between(min, max) => min <= x - reach && x + reach <= max,
            Self::NonZero => x.abs() > reach,
        }
    }
}

#[derive(Default)]
pub struct Graph {
    pub(super) ops: Vec<Op>,
    /// By node: the least and the greatest value that it can have.
    pub(super) ranges: Vec<(i64, i64)>,
    /// Each node after its inputs, unless those are forward nodes.
    pub(super) order: Vec<Node>,
    /// By node: it was used before it was defined, and so may lie on a cycle.
    pub(super) is_forward: Vec<bool>,
    pub(super) sources: Vec<Node>,
    pub(super) invariants: Vec<Box<dyn Invariant>>,
    pub(super) rows: Vec<(Expr, Requirement)>,
}

impl Graph {
    pub fn op(&self, node: Node) -> &Op {
        &self.ops[node.index()]
    }

    /// The operator of a node that may be replaced by it, which a node on a cycle may not.
    pub fn definition(&self, node: Node) -> Option<&Op> {
        (!self.is_forward[node.index()]).then(|| self.op(node))
    }

    /// For a node that is a function of one other: that function's shape, and its argument.
    pub(super) fn as_unary(&self, node: Node) -> Option<(&Shape, Value)> {
        let Op::Of(shape, expr) = self.definition(node)? else { return None };
        let [(scale, node)] = expr.terms[..] else { return None };
        Some((shape, Value { scale, node, offset: expr.constant }))
    }

    /// The number of values from a node's least to its greatest.
    pub(super) fn width(&self, node: Node) -> u64 {
        let (min, max) = self.ranges[node.index()];
        max.abs_diff(min) + 1
    }
}

#[cfg(test)]
impl Graph {
    /// The sum of each row, having checked that each node has the value that its operator gives.
    pub fn sums_from_scratch(&self, values: &[i64]) -> Vec<i64> {
        for (node, op) in self.ops.iter().enumerate() {
            assert!(
                op.evaluate(|input| values[input.index()]).is_none_or(|value| value == values[node]),
                "{op:?}"
            );
            assert!(
                (self.ranges[node].0..=self.ranges[node].1).contains(&values[node]),
                "{op:?} is out of its range"
            );
        }
        self.rows.iter().map(|row| row.0.evaluate(|node| values[node.index()])).collect()
    }

    pub fn may_have_cycles(&self) -> bool {
        self.is_forward.contains(&true)
    }
}

//! Builds a graph, and keeps it small: constants are folded, and a function of one narrow node becomes a table.
//!
//! Every node gets a range. If some range is too wide for 64-bit sums, there is no graph. Nor is there one if building
//! it takes more steps than are allowed, since a short constraint may stand for very many nodes.

use std::any::Any;
use std::rc::Rc;

use super::{Expr, Graph, Invariant, Node, Op, Requirement, Shape, Source, Value};
use crate::HashMap;
use crate::model::IntSet;

/// No number that arises in evaluating a graph is greater in magnitude.
const GREATEST: i128 = 1 << 58;
/// Any function of a node with up to this many values is tabulated.
pub(super) const NARROW: u64 = 64;
/// A test of membership gets a table of its own only up to this length.
const LONGEST_COPY: usize = 1 << 14;
/// The steps that a node takes. A step stands for about a word of memory, or for reading one entry of a table.
const NODE_STEPS: usize = 16;

/// The address of an array, and the range of an index into it.
type Stretch = (*const (), (i64, i64));
type WideRange = (i128, i128);

pub struct Builder {
    graph: Graph,
    /// Some value may not fit, or the steps are spent.
    has_failed: bool,
    steps_left: usize,
    /// The range of each stretch that has been read, with the array, which must keep its address.
    stretches: HashMap<Stretch, (WideRange, Rc<dyn Any>)>,
}

/// Nodes.
impl Builder {
    pub fn new(steps: usize) -> Self {
        let mut builder = Self {
            graph: Graph::default(),
            has_failed: false,
            steps_left: steps,
            stretches: HashMap::default(),
        };
        builder.add(Op::Of(Shape::IDENTITY, 0.into()), (0, 0));
        builder
    }

    /// Counts steps, and returns whether a graph can still come of it. If not, the caller may leave out anything.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.has_failed |= steps > self.steps_left;
        self.steps_left = self.steps_left.saturating_sub(steps);
        !self.has_failed
    }

    /// The range of `array[index]`, which is 0 outside the array. Look-ups that share a long array read it once.
    fn range_of_entries<T: Copy + 'static>(
        &mut self,
        array: &Rc<[T]>,
        (min, max): (i64, i64),
        as_value: fn(T) -> Value,
    ) -> WideRange {
        let (stretch, last) = ((array.as_ptr().cast(), (min, max)), array.len() as i64 - 1);
        if let Some(known) = self.stretches.get(&stretch) {
            return known.0;
        }
        let reached = array.get(min.max(0) as usize..(max.min(last) + 1).max(0) as usize).unwrap_or(&[]);
        self.spend(reached.len());
        let outside = (min < 0 || max > last).then_some(Value::constant(0));
        let widen = |(low, high): (i128, i128), entry: Value| {
            let ends = <[i64; 2]>::from(self.graph.ranges[entry.node.index()]);
            let [a, b] = ends.map(|end| i128::from(entry.scale) * i128::from(end) + i128::from(entry.offset));
            (low.min(a).min(b), high.max(a).max(b))
        };
        let range = reached.iter().copied().map(as_value).chain(outside).fold((i128::MAX, i128::MIN), widen);
        if reached.len() as u64 > NARROW {
            self.stretches.insert(stretch, (range, Rc::new(Rc::clone(array))));
        }
        range
    }

    /// None if some value may not fit, or it took too many steps.
    pub fn finish(self) -> Option<Graph> {
        (!self.has_failed).then_some(self.graph)
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn source(&mut self, (min, max): (i64, i64)) -> (Source, Value) {
        let node = self.add(Op::Source, (min.into(), max.into()));
        self.graph.sources.push(node);
        (Source(self.graph.sources.len() as u32 - 1), node.into())
    }

    /// A node that can be used at once, and is given its meaning by [`Self::define`] later.
    pub fn forward(&mut self, (min, max): (i64, i64)) -> Node {
        let node = self.add(Op::Source, (min.into(), max.into()));
        self.graph.order.pop();
        self.graph.is_forward[node.index()] = true;
        node
    }

    /// Makes a forward node the value of its range that is nearest to `expr`.
    pub fn define(&mut self, forward: Node, expr: Expr) {
        let (min, max) = self.graph.ranges[forward.index()];
        self.graph.ops[forward.index()] = Op::Of(Shape::Clamp(min, max), self.admit(expr).0);
        self.graph.order.push(forward);
    }

    pub fn range(&self, expr: impl Into<Expr>) -> (i64, i64) {
        let (min, max) = self.wide_range(&expr.into().merged());
        (min.clamp(-GREATEST, GREATEST) as i64, max.clamp(-GREATEST, GREATEST) as i64)
    }

    fn wide_range(&self, expr: &Expr) -> WideRange {
        expr.terms.iter().fold((expr.constant.into(), expr.constant.into()), |(min, max), &(a, node)| {
            let (low, high) = self.graph.ranges[node.index()];
            let (low, high) = (i128::from(a) * i128::from(low), i128::from(a) * i128::from(high));
            (min.saturating_add(low.min(high)), max.saturating_add(low.max(high)))
        })
    }

    /// The expression in normal form, with its range.
    fn admit(&mut self, expr: impl Into<Expr>) -> (Expr, (i64, i64)) {
        let expr = expr.into().merged();
        self.spend(2 * expr.terms.len());
        let (min, max) = self.wide_range(&expr);
        if expr.has_overflowed || min < -GREATEST || max > GREATEST {
            self.has_failed = true;
            return (0.into(), (0, 0));
        }
        (expr, (min as i64, max as i64))
    }

    fn add(&mut self, op: Op, (min, max): (i128, i128)) -> Node {
        self.has_failed |= min < -GREATEST || max > GREATEST;
        self.spend(NODE_STEPS);
        let node = Node(self.graph.ops.len() as u32);
        self.graph.ops.push(op);
        self.graph
            .ranges
            .push((min.clamp(-GREATEST, GREATEST) as i64, max.clamp(-GREATEST, GREATEST) as i64));
        self.graph.is_forward.push(false);
        self.graph.order.push(node);
        node
    }

    fn simplified(&mut self, op: Op, (min, max): (i128, i128)) -> Value {
        if let Some((base, table)) = self.tabulated(&op) {
            let first = self.graph.ranges[base.index()].0;
            // A sum such as `Σ k · [x = k]` only restates its node.
            if matches!(&op, Op::Of(shape, _) if shape.is_identity())
                && let [start, second, ..] = table[..]
                && let Some(step @ (-1 | 1)) = second.checked_sub(start)
                && table.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(step))
            {
                return self.sum((Expr::from(Value::from(base)) - first) * step + start);
            }
            return self.lookup(Value::from(base) - first, &table.into());
        }
        match i64::try_from(min) {
            Ok(value) if min == max => Value::constant(value),
            _ => self.add(op, (min, max)).into(),
        }
    }

    /// If all inputs are functions of one narrow node: that node, and the operator's value for each of its values.
    fn tabulated(&self, op: &Op) -> Option<(Node, Vec<i64>)> {
        let graph = &self.graph;
        let unary = |node| graph.as_unary(node).filter(|(_, x)| graph.width(x.node) <= NARROW);
        let (mut base, mut is_shared, mut is_nested) = (None, true, !matches!(op, Op::Of(..)));
        let mut note = |node: Node| {
            if node != Node::ZERO {
                let own = unary(node).map_or(node, |(_, x)| x.node);
                is_shared &= *base.get_or_insert(own) == own;
                is_nested |= own != node;
            }
        };
        op.for_each_input(&mut note);
        match op {
            Op::Element { entries, .. } if entries.len() as u64 > NARROW => return None,
            Op::Element { entries, .. } => entries.iter().for_each(|entry| note(entry.node)),
            _ => {}
        }
        let base = base.filter(|&base| is_shared && is_nested && graph.width(base) <= NARROW)?;
        let (min, max) = graph.ranges[base.index()];
        let at = |value: i64| {
            op.evaluate(|node| match unary(node) {
                _ if node == Node::ZERO => 0,
                Some((shape, x)) if node != base => shape.apply(x.at(value)),
                _ => value,
            })
        };
        Some((base, (min..=max).map(at).collect::<Option<_>>()?))
    }

    fn shaped(&mut self, shape: Shape, expr: Expr, (min, max): (i64, i64)) -> Value {
        self.simplified(Op::Of(shape, expr), (min.into(), max.into()))
    }

    /// One node for the whole expression, unless it has at most one already.
    pub fn sum(&mut self, expr: impl Into<Expr>) -> Value {
        let (expr, range) = self.admit(expr);
        match expr.terms[..] {
            [] => Value::constant(expr.constant),
            [(scale, node)] => Value { scale, node, offset: expr.constant },
            _ => self.shaped(Shape::IDENTITY, expr, range),
        }
    }

    pub fn clamp(&mut self, expr: impl Into<Expr>, min: i64, max: i64) -> Value {
        let (expr, (low, high)) = self.admit(expr);
        if min <= low && high <= max {
            return self.sum(expr);
        }
        let range = (low.clamp(min, max), high.clamp(min, max));
        self.shaped(Shape::Clamp(range.0, range.1), expr, range)
    }

    /// `max(0, expr)`.
    pub fn excess(&mut self, expr: impl Into<Expr>) -> Value {
        self.clamp(expr, 0, i64::MAX)
    }

    /// 1 if the expression is above 0, else 0.
    pub fn is_positive(&mut self, expr: impl Into<Expr>) -> Value {
        self.clamp(expr, 0, 1)
    }

    /// 1 if all of the truths, each 0 or 1, are 1, else 0.
    pub fn all(&mut self, truths: impl IntoIterator<Item = Expr>) -> Value {
        let missing: Expr = truths.into_iter().map(|truth| truth - 1).sum();
        self.is_positive(missing + 1)
    }

    pub fn is_zero(&mut self, expr: impl Into<Expr>) -> Value {
        match self.admit(expr) {
            (_, (min, max)) if min > 0 || max < 0 => Value::constant(0),
            (expr, (0, max)) if max <= 1 || expr.terms.len() > 1 => self.is_positive(-expr + 1),
            (expr, (min, 0)) if min == -1 || expr.terms.len() > 1 => self.is_positive(expr + 1),
            (expr, _) => self.shaped(Shape::IsZero, expr, (0, 1)),
        }
    }

    pub fn is_member(&mut self, x: Value, set: &IntSet) -> Value {
        let (min, max) = self.range(x);
        let set = set.intersection(&IntSet::range(min, max));
        if let Some(Op::Of(Shape::Table(table), index)) = self.graph.definition(x.node)
            && let (min, max) = self.range(index.clone())
            && (0 <= min && max < table.len() as i64)
            && table.len() <= LONGEST_COPY
        {
            let composed: Rc<[i64]> = table.iter().map(|&entry| set.contains(x.at(entry)).into()).collect();
            return self.lookup(index.clone(), &composed);
        }
        if set.ranges().len() > 1 && max - min < LONGEST_COPY as i64 {
            let table: Rc<[i64]> = (min..=max).map(|value| set.contains(value).into()).collect();
            return self.lookup(x - min, &table);
        }
        let within = |&(low, high): &(i64, i64)| {
            if low == high {
                return self.is_zero(x - low).into();
            }
            self.is_positive(x - low + 1) - self.is_positive(x - high)
        };
        let count: Expr = set.ranges().iter().map(within).sum();
        self.is_positive(count)
    }

    pub fn abs(&mut self, expr: impl Into<Expr>) -> Value {
        match self.admit(expr) {
            (expr, (0.., _)) => self.sum(expr),
            (expr, (_, ..=0)) => self.sum(-expr),
            (expr, (min, max)) => self.shaped(Shape::Abs, expr, (0, max.max(-min))),
        }
    }

    /// `table[index]`, counted from 0, or 0 outside the table.
    pub fn lookup(&mut self, index: impl Into<Expr>, table: &Rc<[i64]>) -> Value {
        let (index, reach) = self.admit(index);
        let range = self.range_of_entries(table, reach, Value::constant);
        self.simplified(Op::Of(Shape::Table(Rc::clone(table)), index), range)
    }

    /// There is at least one input.
    pub fn max<T: Into<Expr>>(&mut self, inputs: impl IntoIterator<Item = T>) -> Value {
        let mut inputs: Vec<_> = inputs.into_iter().map(|x| self.admit(x)).collect();
        let floor = inputs.iter().map(|input| input.1.0).max().expect("a maximum has an input");
        let ceiling = inputs.iter().map(|input| input.1.1).fold(floor, i64::max);
        inputs.retain(|input| input.1.1 > floor);
        let needs_floor = inputs.iter().all(|input| input.1.0 < floor);
        if inputs.len() <= 1 {
            return self.clamp(inputs.pop().map_or(floor.into(), |input| input.0), floor, ceiling);
        }
        if ceiling == floor + 1 {
            let raised: Expr = inputs.into_iter().map(|input| self.excess(input.0 - floor)).sum();
            return self.clamp(raised + floor, floor, ceiling);
        }
        let floors = needs_floor.then_some(Value::constant(floor));
        let inputs = inputs.into_iter().map(|input| self.sum(input.0)).chain(floors).collect();
        self.simplified(Op::Max(inputs), (floor.into(), ceiling.into()))
    }

    /// There is at least one input.
    pub fn min<T: Into<Expr>>(&mut self, inputs: impl IntoIterator<Item = T>) -> Value {
        let negated = self.max(inputs.into_iter().map(|x| -x.into()));
        self.sum(-negated)
    }

    /// `entries[index]`, counted from 0, or 0 outside the entries.
    pub fn element(&mut self, index: impl Into<Expr>, entries: &Rc<[Value]>) -> Value {
        let index = self.sum(index);
        let (min, max) = self.range(index);
        if min == max {
            return entries.get(min as usize).copied().unwrap_or(Value::constant(0));
        }
        let range = self.range_of_entries(entries, (min, max), |entry| entry);
        self.simplified(Op::Element { index, entries: Rc::clone(entries) }, range)
    }

    /// The condition is 0 or 1.
    pub fn if_then_else(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        if then.node == Node::ZERO && otherwise.node == Node::ZERO {
            return self.sum(condition * then.offset - condition * otherwise.offset + otherwise);
        }
        self.element(condition, &Rc::from([otherwise, then]))
    }

    pub fn times(&mut self, x: Value, y: Value) -> Value {
        let (a, b) = (self.range(x), self.range(y));
        if a.0 == a.1 || b.0 == b.1 {
            return self.sum(if a.0 == a.1 { y * a.0 } else { x * b.0 });
        }
        match (a, b) {
            ((0, 1), (0, 1)) => self.is_positive(x + y - 1),
            ((0, 1), _) => self.if_then_else(x, y, Value::constant(0)),
            (_, (0, 1)) => self.if_then_else(y, x, Value::constant(0)),
            _ => {
                let mut corners = [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)]
                    .map(|(a, b)| i128::from(a) * i128::from(b));
                corners.sort_unstable();
                self.simplified(Op::Binary(i64::wrapping_mul, [x, y]), (corners[0], corners[3]))
            }
        }
    }

    /// Any function that never panics, and whose values lie in the range.
    pub fn binary(&mut self, function: fn(i64, i64) -> i64, inputs: [Value; 2], range: (i64, i64)) -> Value {
        self.simplified(Op::Binary(function, inputs), (range.0.into(), range.1.into()))
    }

    /// The invariant's values lie from 0 to `max`.
    pub fn custom(&mut self, invariant: impl Invariant + 'static, inputs: Vec<Value>, max: i128) -> Value {
        let inputs = inputs.into_iter().map(|x| self.sum(x)).collect();
        self.graph.invariants.push(Box::new(invariant));
        self.add(Op::Custom(self.graph.invariants.len() - 1, inputs), (0, max)).into()
    }
}

/// Rows.
impl Builder {
    /// Adds a row even if it always holds, as for one whose requirement is to change.
    pub fn row(&mut self, expr: impl Into<Expr>, requirement: Requirement) -> super::RowId {
        let (expr, _) = self.admit(expr);
        self.graph.rows.push((expr, requirement));
        super::RowId(self.graph.rows.len() as u32 - 1)
    }

    pub fn require_between(&mut self, min: i64, expr: impl Into<Expr>, max: i64) {
        let (expr, (low, high)) = self.admit(expr);
        if min <= low && high <= max {
            return;
        }
        if min > max || min > high || max < low {
            self.row(0, Requirement::NonZero);
        } else if !self.require_of_argument(min, &expr, max) {
            let min = if min <= low { -Requirement::FAR } else { min };
            self.row(expr, Requirement::Between(min, if max >= high { Requirement::FAR } else { max }));
        }
    }

    /// Requires of the argument of a lone function what is required of that function, since the argument tells how
    /// far the row is from holding. Returns whether it could.
    fn require_of_argument(&mut self, min: i64, expr: &Expr, max: i64) -> bool {
        let [(scale @ (1 | -1), node)] = expr.terms[..] else { return false };
        let (a, b) = (min.saturating_sub(expr.constant), max.saturating_sub(expr.constant));
        let (min, max) = if scale == 1 { (a, b) } else { (b.saturating_neg(), a.saturating_neg()) };
        match self.graph.definition(node) {
            Some(Op::Of(Shape::Clamp(low, high), argument)) if (*low, *high) != (i64::MIN, i64::MAX) => {
                let min = if min <= *low { i64::MIN } else { min };
                self.require_between(min, argument.clone(), if max >= *high { i64::MAX } else { max });
            }
            Some(Op::Of(Shape::Abs, argument)) if min <= 0 => {
                self.require_between(-max, argument.clone(), max)
            }
            Some(Op::Of(Shape::Abs, argument)) if min == 1 && max >= self.graph.ranges[node.index()].1 => {
                self.require_non_zero(argument.clone())
            }
            Some(Op::Of(Shape::IsZero, argument)) if min == 1 => self.require_zero(argument.clone()),
            Some(Op::Of(Shape::IsZero, argument)) => self.require_non_zero(argument.clone()),
            _ => return false,
        }
        true
    }

    pub fn require_at_most(&mut self, less: impl Into<Expr>, more: impl Into<Expr>) {
        self.require_between(i64::MIN, less.into() - more, 0);
    }

    pub fn require_zero(&mut self, expr: impl Into<Expr>) {
        self.require_between(0, expr, 0);
    }

    pub fn require_non_zero(&mut self, expr: impl Into<Expr>) {
        match self.admit(expr) {
            (expr, (0.., _)) => self.require_between(1, expr, i64::MAX),
            (expr, (_, ..=0)) => self.require_between(i64::MIN, expr, -1),
            (expr, _) => _ = self.row(expr, Requirement::NonZero),
        }
    }

    pub fn require_member(&mut self, x: Value, set: &IntSet) {
        let (low, high) = self.range(x);
        let set = set.intersection(&IntSet::range(low, high));
        let (min, max) = set.bounds().unwrap_or((1, 0));
        if set.ranges().len() > 1 {
            let is_member = self.is_member(x, &set);
            self.require_between(1, is_member, 1);
        } else {
            self.require_between(min, x, max);
        }
    }

    pub fn row_count(&self) -> usize {
        self.graph.rows.len()
    }

    /// Takes back the rows from the `first` on, and returns 1 if they all hold, else 0.
    pub fn reify_rows(&mut self, first: usize) -> Value {
        let rows = self.graph.rows.split_off(first);
        let mut truths = Vec::new();
        for (expr, requirement) in rows {
            match requirement {
                Requirement::NonZero => truths.push(-self.is_zero(expr) + 1),
                Requirement::Between(min, max) if min == max => truths.push(self.is_zero(expr - min).into()),
                Requirement::Between(min, max) => {
                    truths.extend(
                        (min > -Requirement::FAR).then(|| self.is_positive(expr.clone() - min + 1).into()),
                    );
                    truths.extend((max < Requirement::FAR).then(|| self.is_positive(-expr + max + 1).into()));
                }
            }
        }
        self.all(truths)
    }
}

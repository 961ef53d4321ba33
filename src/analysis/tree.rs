//! Expression trees over a model's variables, in a normal form that keeps the number of shapes small.
//!
//! Every tree is an affine map of one node, so negation, scaling, `not` and `min` need no node of their
//! own. A Boolean is its 0/1 value, so `or` is a maximum and the cast is nothing.

use crate::model::VarId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Of at least two terms, none a sum or a constant. Its own scale is 1 and its offset 0.
    Sum,
    /// A composite factor stands first.
    Times,
    Square,
    /// The divisor's range does not include 0, as for `Mod`.
    Div,
    Mod,
    Abs,
    Max,
    /// A variable that counts from 0, then the entries.
    Element,
    IfThenElse,
    /// `x ≤ 0`.
    NonPositive,
    /// Of two different variables, each with a scale of ±1.
    Equals,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    Zero,
    /// The root of a class of aliases.
    Leaf(VarId),
    Apply(Operator, Vec<Tree>),
}

/// `scale · node + offset`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub scale: i64,
    pub node: Node,
    pub offset: i64,
    pub range: (i64, i64),
    /// No number that arises in computing the tree is greater in magnitude. All arithmetic here
    /// saturates, so a tree means nothing unless it [`fits`](Self::fits).
    pub mass: u64,
}

/// Far enough below 2^63 that views need no check for overflow.
const MAX_MASS: u64 = 1 << 48;

impl Tree {
    pub fn constant(value: i64) -> Self {
        Self { scale: 1, node: Node::Zero, offset: value, range: (value, value), mass: value.unsigned_abs() }
    }

    pub fn leaf(root: VarId, range: (i64, i64), mass: u64) -> Self {
        Self::plain(Node::Leaf(root), range, mass)
    }

    fn plain(node: Node, range: (i64, i64), mass: u64) -> Self {
        Self { scale: 1, node, offset: 0, range, mass: mass.max(1) }
    }

    fn apply(operator: Operator, operands: Vec<Self>, range: (i64, i64)) -> Self {
        let mass = operands.iter().map(|x| x.mass).max().unwrap_or(0);
        Self::plain(Node::Apply(operator, operands), range, mass)
    }

    pub fn fits(&self) -> bool {
        self.mass <= MAX_MASS
    }

    /// Whether it fits with room to spare for the constraint that defines a variable by it.
    pub fn fits_as_definition(&self) -> bool {
        self.mass <= MAX_MASS >> 8
    }

    pub fn is_plain(&self) -> bool {
        (self.scale, self.offset) == (1, 0)
    }

    /// Whether it is `±x + c` or a constant.
    pub fn is_var(&self) -> bool {
        !self.is_composite() && self.scale.unsigned_abs() == 1
    }

    pub fn is_composite(&self) -> bool {
        matches!(self.node, Node::Apply(..))
    }

    /// The terms of a sum; any other tree is its one term.
    pub fn terms(&self) -> &[Self] {
        match &self.node {
            Node::Apply(Operator::Sum, terms) => terms,
            _ => std::slice::from_ref(self),
        }
    }

    /// `scale · self + offset`.
    pub fn affine(self, scale: i64, offset: i64) -> Self {
        let map = |value: i64| value.saturating_mul(scale).saturating_add(offset);
        let mass =
            self.mass.saturating_mul(scale.unsigned_abs().max(1)).saturating_add(offset.unsigned_abs());
        let (a, b) = (map(self.range.0), map(self.range.1));
        let range = (a.min(b), a.max(b));
        match self.node {
            _ if scale == 0 || self.node == Node::Zero => Self { mass, ..Self::constant(map(self.offset)) },
            Node::Apply(Operator::Sum, terms) => {
                let mut offset = offset;
                let terms = terms.into_iter().map(|term| term.affine(scale, std::mem::take(&mut offset)));
                Self::plain(Node::Apply(Operator::Sum, terms.collect()), range, mass)
            }
            node => {
                Self { scale: self.scale.saturating_mul(scale), node, offset: map(self.offset), range, mass }
            }
        }
    }

    pub fn negated(self) -> Self {
        self.affine(-1, 0)
    }

    /// For a 0/1 tree: itself if `truth`, else its negation.
    pub fn is(self, truth: bool) -> Self {
        if truth { self } else { self.affine(-1, 1) }
    }

    pub fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut terms, mut constant, mut range, mut mass) = (Vec::new(), 0i64, (0i64, 0i64), 0u64);
        for part in parts {
            range = (range.0.saturating_add(part.range.0), range.1.saturating_add(part.range.1));
            mass = mass.saturating_add(part.mass);
            match part.node {
                Node::Zero => constant = constant.saturating_add(part.offset),
                Node::Apply(Operator::Sum, inner) => terms.extend(inner),
                _ => terms.push(part),
            }
        }
        let Some(last) = terms.pop() else { return Self { mass, ..Self::constant(constant) } };
        let last = last.affine(1, constant);
        if terms.is_empty() {
            return Self { mass, ..last };
        }
        terms.push(last);
        Self::plain(Node::Apply(Operator::Sum, terms), range, mass)
    }

    pub fn times(self, other: Self) -> Self {
        let mass = self.mass.max(1).saturating_mul(other.mass.max(1));
        let (x, y) =
            if other.is_composite() || self.node == Node::Zero { (other, self) } else { (self, other) };
        if y.node == Node::Zero || x.node == Node::Zero {
            let (factor, x) = if y.node == Node::Zero { (y.offset, x) } else { (x.offset, y) };
            return Self { mass, ..x.affine(factor, 0) };
        }
        let product = if x == y {
            let (least, most) = x.magnitudes();
            Self::apply(Operator::Square, vec![x], (least.saturating_mul(least), most.saturating_mul(most)))
        } else {
            let mut corners = [
                (x.range.0, y.range.0),
                (x.range.0, y.range.1),
                (x.range.1, y.range.0),
                (x.range.1, y.range.1),
            ]
            .map(|(a, b)| a.saturating_mul(b));
            corners.sort_unstable();
            Self::apply(Operator::Times, vec![x, y], (corners[0], corners[3]))
        };
        Self { mass, ..product }
    }

    /// `Div` or `Mod`; none if the divisor's range includes 0.
    pub fn divided(self, operator: Operator, divisor: Self) -> Option<Self> {
        let ((least, most), (min, max)) = (divisor.magnitudes(), self.range);
        let range = match operator {
            _ if least == 0 || !self.fits() => return None,
            Operator::Mod => (min.max(1 - most).min(0), max.min(most - 1).max(0)),
            _ => {
                let (low, high) = ((min / least).min(min / most), (max / least).max(max / most));
                if divisor.range.0 > 0 { (low, high) } else { (-high, -low) }
            }
        };
        Some(Self::apply(operator, vec![self, divisor], range))
    }

    pub fn abs(self) -> Self {
        let range = self.magnitudes();
        Self::apply(Operator::Abs, vec![self], range)
    }

    /// None of no operands.
    pub fn max(mut operands: Vec<Self>) -> Option<Self> {
        let range = operands.iter().map(|x| x.range).reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))?;
        if operands.len() == 1 { operands.pop() } else { Some(Self::apply(Operator::Max, operands, range)) }
    }

    pub fn min(operands: Vec<Self>) -> Option<Self> {
        Self::max(operands.into_iter().map(Self::negated).collect()).map(Self::negated)
    }

    /// `entries[index]`. The index must be a variable, or with two entries range over just those.
    pub fn element(index: Self, mut entries: Vec<Self>) -> Option<Self> {
        let range = entries.iter().map(|x| x.range).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let operator = if entries.len() == 2 {
            entries.reverse();
            (index.range == (0, 1)).then_some(Operator::IfThenElse)?
        } else {
            index.is_var().then_some(Operator::Element)?
        };
        entries.insert(0, index);
        Some(Self::apply(operator, entries, range))
    }

    /// The truth of `self ≤ 0`.
    pub fn non_positive(self) -> Self {
        Self::apply(Operator::NonPositive, vec![self], (0, 1))
    }

    /// The truth of `self = 0`.
    pub fn equals_zero(self) -> Self {
        match self.terms() {
            [x, y] if x.is_var() && y.is_var() && x.node != y.node => Self {
                mass: self.mass,
                ..Self::apply(Operator::Equals, vec![x.clone(), y.clone().negated()], (0, 1))
            },
            _ => self.abs().non_positive(),
        }
    }

    /// The least and the greatest absolute value.
    fn magnitudes(&self) -> (i64, i64) {
        let (min, max) = self.range;
        (min.max(max.saturating_neg()).max(0), max.max(min.saturating_neg()))
    }

    pub fn for_each_leaf(&self, visit: &mut impl FnMut(VarId)) {
        match &self.node {
            Node::Zero => {}
            Node::Leaf(root) => visit(*root),
            Node::Apply(_, operands) => operands.iter().for_each(|x| x.for_each_leaf(visit)),
        }
    }

    /// The tree's value, given those of its leaves.
    pub fn evaluate(&self, leaves: &impl Fn(VarId) -> i64) -> i64 {
        let node = match &self.node {
            Node::Zero => 0,
            Node::Leaf(x) => leaves(*x),
            Node::Apply(operator, operands) => {
                let (at, all) =
                    (|i: usize| operands[i].evaluate(leaves), operands.iter().map(|x| x.evaluate(leaves)));
                match operator {
                    Operator::Sum => all.sum(),
                    Operator::Times => at(0) * at(1),
                    Operator::Square => at(0).pow(2),
                    Operator::Div => at(0) / at(1),
                    Operator::Mod => at(0) % at(1),
                    Operator::Abs => at(0).abs(),
                    Operator::Max => all.fold(i64::MIN, i64::max),
                    Operator::Element => at(1 + at(0) as usize),
                    Operator::IfThenElse => at(2 - at(0) as usize),
                    Operator::NonPositive => (at(0) <= 0).into(),
                    Operator::Equals => (at(0) == at(1)).into(),
                }
            }
        };
        self.scale * node + self.offset
    }
}

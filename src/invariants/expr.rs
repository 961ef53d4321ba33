//! Linear expressions over the nodes of a graph.

use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(super) u32);

impl Node {
    /// Its value is always 0.
    pub const ZERO: Self = Self(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// `scale · node + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub scale: i64,
    pub node: Node,
    pub offset: i64,
}

impl Value {
    #[inline]
    pub fn constant(offset: i64) -> Self {
        Self { scale: 1, node: Node::ZERO, offset }
    }

    /// Its value when its node has the value `of_node`.
    #[inline]
    pub fn at(self, of_node: i64) -> i64 {
        self.scale.wrapping_mul(of_node).wrapping_add(self.offset)
    }
}

impl From<Node> for Value {
    fn from(node: Node) -> Self {
        Self { scale: 1, node, offset: 0 }
    }
}

/// `Σ coefficient · node + constant`.
#[derive(Clone, Debug, Default)]
pub struct Expr {
    pub terms: Vec<(i64, Node)>,
    pub constant: i64,
    /// Some number did not fit, so the expression means nothing.
    pub(super) has_overflowed: bool,
}

impl Expr {
    /// The same, with its terms in order, no node twice and no coefficient 0.
    pub(super) fn merged(mut self) -> Self {
        self.terms.sort_unstable_by_key(|term| term.1);
        self.terms.dedup_by(|next, kept| {
            if next.1 == kept.1 {
                kept.0 = checked(kept.0.checked_add(next.0), &mut self.has_overflowed);
            }
            next.1 == kept.1
        });
        self.terms.retain(|term| term.0 != 0);
        self
    }

    pub fn evaluate(&self, value: impl Fn(Node) -> i64) -> i64 {
        self.terms.iter().fold(self.constant, |sum, &(a, node)| sum.wrapping_add(a.wrapping_mul(value(node))))
    }
}

fn checked(result: Option<i64>, has_overflowed: &mut bool) -> i64 {
    *has_overflowed |= result.is_none();
    result.unwrap_or(0)
}

impl From<i64> for Expr {
    fn from(constant: i64) -> Self {
        Self { constant, ..Self::default() }
    }
}

impl From<Value> for Expr {
    fn from(Value { scale, node, offset }: Value) -> Self {
        let terms = if node == Node::ZERO { Vec::new() } else { vec![(scale, node)] };
        Self { terms, ..offset.into() }
    }
}

impl<T: Into<Expr>> Add<T> for Expr {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        let other = other.into();
        self.has_overflowed = self.has_overflowed || other.has_overflowed;
        self.constant = checked(self.constant.checked_add(other.constant), &mut self.has_overflowed);
        self.terms.extend(other.terms);
        self
    }
}

impl Mul<i64> for Expr {
    type Output = Self;

    fn mul(mut self, factor: i64) -> Self {
        for number in self.terms.iter_mut().map(|term| &mut term.0).chain([&mut self.constant]) {
            *number = checked(number.checked_mul(factor), &mut self.has_overflowed);
        }
        self
    }
}

impl Neg for Expr {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1
    }
}

impl<T: Into<Expr>> Sub<T> for Expr {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self + -other.into()
    }
}

impl<T: Into<Expr>> Add<T> for Value {
    type Output = Expr;

    fn add(self, other: T) -> Expr {
        Expr::from(self) + other
    }
}

impl<T: Into<Expr>> Sub<T> for Value {
    type Output = Expr;

    fn sub(self, other: T) -> Expr {
        Expr::from(self) - other
    }
}

impl Mul<i64> for Value {
    type Output = Expr;

    fn mul(self, factor: i64) -> Expr {
        Expr::from(self) * factor
    }
}

impl Neg for Value {
    type Output = Expr;

    fn neg(self) -> Expr {
        self * -1
    }
}

impl<T: Into<Expr>> std::iter::Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| sum + term)
    }
}

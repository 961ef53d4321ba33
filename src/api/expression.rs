//! Expressions whose type is their tree (Correia 2010, §9.2.2), so that the compiler inlines all of it.

use std::ops;

use crate::constraints::expression::{Inlined, leaf, variable_of};
use crate::kernel::Var;
use crate::model::VarId;
use crate::views::{Abs, Add, Affine, Binary, Either, IntVar, Max, Neg, NonPositive, SumOf, Times};

/// The type of an expression's tree. It cannot be named or implemented: write `Expr<impl Shape>`.
pub trait Shape: Inlined + Clone + 'static {}

impl<V: Inlined> Shape for V {}

/// Whose variables an expression has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Nobody,
    Problem(u64),
    Several,
}

/// What is checked when an expression is posted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Facts {
    pub owner: Owner,
    /// No number that arises in computing the expression is greater in magnitude. It saturates.
    pub mass: u64,
}

impl Facts {
    const NONE: Self = Self::of(Owner::Nobody);

    /// For what takes part in no arithmetic.
    pub const fn of(owner: Owner) -> Self {
        Self { owner, mass: 0 }
    }

    pub fn join(self, other: Self, mass: impl Fn(u64, u64) -> u64) -> Self {
        let owner = match (self.owner, other.owner) {
            (Owner::Nobody, owner) | (owner, Owner::Nobody) => owner,
            (a, b) if a == b => a,
            _ => Owner::Several,
        };
        Self { owner, mass: mass(self.mass, other.mass).max(self.mass).max(other.mass) }
    }
}

/// An integer expression over the variables of one [`Problem`](crate::Problem).
///
/// Build one with `+`, `-`, `*` and the methods below. Its type records its shape, and no auxiliary
/// variable is made for any part of it.
///
/// ```
/// use oriel::{Expr, Int, Problem, Shape};
///
/// fn distance(a: Int, b: Int) -> Expr<impl Shape> {
///     (a - b).abs()
/// }
///
/// let mut problem = Problem::new();
/// let (x, y) = (problem.int(0..=3)?, problem.int(0..=3)?);
/// problem.post(distance(x, y).ge(3))?;
/// assert_eq!(problem.solutions().count(), 2);
/// # Ok::<(), oriel::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Expr<S> {
    pub(super) view: S,
    pub(super) facts: Facts,
}

/// An integer variable, from [`Problem::int`](crate::Problem::int).
pub type Int = Expr<IntVar>;

impl Int {
    pub(super) fn new(x: VarId, owner: Owner, (min, max): (i64, i64)) -> Self {
        Self { view: leaf(x), facts: Facts { owner, mass: min.unsigned_abs().max(max.unsigned_abs()) } }
    }

    pub(super) fn id(self) -> VarId {
        variable_of(self.view).expect("a constant is never handed out as a variable")
    }
}

/// An [`Expr`] or an `i64`.
pub trait Operand: sealed::Operand {}

impl<T: sealed::Operand> Operand for T {}

pub(super) mod sealed {
    pub trait Operand {
        type Tree: super::Shape;

        fn into_expr(self) -> super::Expr<Self::Tree>;
    }
}

impl<S: Shape> sealed::Operand for Expr<S> {
    type Tree = S;

    fn into_expr(self) -> Self {
        self
    }
}

impl sealed::Operand for i64 {
    type Tree = IntVar;

    fn into_expr(self) -> Int {
        // A constant too large for a view has a mass too large to be posted.
        let zero = IntVar::from(Var::ZERO);
        Expr {
            view: zero.plus(self).unwrap_or(zero),
            facts: Facts { mass: self.unsigned_abs(), ..Facts::NONE },
        }
    }
}

impl<S: Shape> Expr<S> {
    fn map<T>(self, view: impl FnOnce(S) -> T) -> Expr<T> {
        Expr { view: view(self.view), facts: self.facts }
    }

    fn combine<O: Operand, T>(
        self,
        other: O,
        mass: fn(u64, u64) -> u64,
        view: impl FnOnce(S, O::Tree) -> T,
    ) -> Expr<T> {
        let other = other.into_expr();
        Expr { view: view(self.view, other.view), facts: self.facts.join(other.facts, mass) }
    }

    /// The absolute value.
    pub fn abs(self) -> Expr<Abs<S>> {
        self.map(Abs)
    }

    /// The greater of the two.
    pub fn max<O: Operand>(self, other: O) -> Expr<Max<S, O::Tree>> {
        self.combine(other, u64::max, Max)
    }

    /// The lesser of the two.
    pub fn min<O: Operand>(self, other: O) -> Expr<impl Shape + use<S, O>> {
        -(-self).max(-other.into_expr())
    }

    /// `self ≤ other`.
    pub fn le<O: Operand>(self, other: O) -> Condition<impl Shape + use<S, O>> {
        Condition(self - other)
    }

    /// `self < other`.
    pub fn lt<O: Operand>(self, other: O) -> Condition<impl Shape + use<S, O>> {
        !self.ge(other)
    }

    /// `self ≥ other`.
    pub fn ge<O: Operand>(self, other: O) -> Condition<impl Shape + use<S, O>> {
        other.into_expr().le(self)
    }

    /// `self > other`.
    pub fn gt<O: Operand>(self, other: O) -> Condition<impl Shape + use<S, O>> {
        !self.le(other)
    }

    /// `self = other`.
    pub fn eq<O: Operand>(self, other: O) -> Condition<impl Shape + use<S, O>> {
        Condition((self - other).abs())
    }

    /// `self ≠ other`.
    pub fn ne<O: Operand>(self, other: O) -> Condition<impl Shape + use<S, O>> {
        !self.eq(other)
    }
}

/// The sum of any number of expressions of one shape.
pub fn sum<S: Shape>(terms: impl IntoIterator<Item = Expr<S>>) -> Expr<SumOf<S>> {
    let mut facts = Facts::NONE;
    let views = terms
        .into_iter()
        .inspect(|term| facts = facts.join(term.facts, u64::saturating_add))
        .map(|term| term.view);
    Expr { view: SumOf(views.collect()), facts }
}

impl<S: Shape> ops::Neg for Expr<S> {
    type Output = Expr<Neg<S>>;

    fn neg(self) -> Self::Output {
        self.map(Neg)
    }
}

impl<S: Shape, O: Operand> ops::Add<O> for Expr<S> {
    type Output = Expr<Add<S, O::Tree>>;

    fn add(self, other: O) -> Self::Output {
        self.combine(other, u64::saturating_add, Add)
    }
}

impl<S: Shape, O: Operand> ops::Sub<O> for Expr<S> {
    type Output = Expr<Add<S, Neg<O::Tree>>>;

    fn sub(self, other: O) -> Self::Output {
        self + -other.into_expr()
    }
}

impl<S: Shape, T: Shape> ops::Mul<Expr<T>> for Expr<S> {
    type Output = Expr<Binary<Times, S, T>>;

    fn mul(self, other: Expr<T>) -> Self::Output {
        self.combine(other, u64::saturating_mul, Binary::new)
    }
}

impl<S: Shape> ops::Mul<i64> for Expr<S> {
    type Output = Expr<Either<IntVar, Affine<S>>>;

    fn mul(self, scale: i64) -> Self::Output {
        let scaled = |x, zero| {
            if scale == 0 { Either::Left(zero) } else { Either::Right(Affine { scale, x, offset: 0 }) }
        };
        self.combine(scale, u64::saturating_mul, scaled)
    }
}

impl<S: Shape> ops::Add<Expr<S>> for i64 {
    type Output = <Expr<S> as ops::Add<i64>>::Output;

    fn add(self, other: Expr<S>) -> Self::Output {
        other + self
    }
}

impl<S: Shape> ops::Sub<Expr<S>> for i64 {
    type Output = Expr<Add<IntVar, Neg<S>>>;

    fn sub(self, other: Expr<S>) -> Self::Output {
        sealed::Operand::into_expr(self) - other
    }
}

impl<S: Shape> ops::Mul<Expr<S>> for i64 {
    type Output = <Expr<S> as ops::Mul<i64>>::Output;

    fn mul(self, other: Expr<S>) -> Self::Output {
        other * self
    }
}

/// A comparison of expressions, or a combination of such with `&`, `|` and `!`.
///
/// ```
/// use oriel::{Problem, sum};
///
/// let mut problem = Problem::new();
/// let xs = [problem.int(0..=2)?, problem.int(0..=2)?];
/// problem.post(xs[0].lt(xs[1]) | xs[1].eq(0))?;
/// problem.post(sum(xs.map(|x| x.eq(2).to_int())).eq(1))?;
/// assert_eq!(problem.solutions().count(), 3);
/// # Ok::<(), oriel::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Condition<S>(
    /// The condition is that this is at most 0.
    pub(super) Expr<S>,
);

/// A Boolean variable, from [`Problem::bool`](crate::Problem::bool). It is a condition like any other.
///
/// ```
/// let mut problem = oriel::Problem::new();
/// let (is_open, staff) = (problem.bool(), problem.int(0..=3)?);
/// problem.post(is_open.implies(staff.ge(2)) & (!is_open).implies(staff.eq(0)))?;
/// assert_eq!(problem.solutions().filter(|solution| solution[is_open]).count(), 2);
/// # Ok::<(), oriel::Error>(())
/// ```
pub type Bool = Condition<IntVar>;

impl Bool {
    /// The condition `1 - x ≤ 0`, for a 0/1 variable.
    pub(super) fn new(x: Int) -> Self {
        Self(x.map(|x| (-x).plus(1).expect("the offset is small")))
    }

    pub(super) fn id(self) -> VarId {
        self.0.id()
    }
}

impl<S: Shape> Condition<S> {
    /// If this condition holds, so does the other.
    pub fn implies<T: Shape>(self, other: Condition<T>) -> Condition<impl Shape + use<S, T>> {
        !self | other
    }

    /// 1 if the condition holds, else 0.
    pub fn to_int(self) -> Expr<NonPositive<S>> {
        Expr {
            facts: Facts { mass: self.0.facts.mass.max(1), ..self.0.facts },
            view: NonPositive(self.0.view),
        }
    }
}

impl<S: Shape> ops::Not for Condition<S> {
    type Output = Condition<Add<IntVar, Neg<S>>>;

    fn not(self) -> Self::Output {
        Condition(1 - self.0)
    }
}

impl<S: Shape, T: Shape> ops::BitAnd<Condition<T>> for Condition<S> {
    type Output = Condition<Max<S, T>>;

    fn bitand(self, other: Condition<T>) -> Self::Output {
        Condition(self.0.max(other.0))
    }
}

impl<S: Shape, T: Shape> ops::BitOr<Condition<T>> for Condition<S> {
    type Output = Condition<Neg<Max<Neg<S>, Neg<T>>>>;

    fn bitor(self, other: Condition<T>) -> Self::Output {
        Condition(-(-self.0).max(-other.0))
    }
}

//! Variables, and the atomic statements about them that clauses and explanations are made of.

use std::fmt;
use std::ops::{Neg, Not};

/// An integer variable. A Boolean is one with the values 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(super) u32);

impl Var {
    /// Fixed to 0 in every store; constants are offsets from it.
    pub const ZERO: Self = Self(0);

    /// Stands in a view that is only a pattern for others. No store may ever be asked about it.
    pub(crate) fn placeholder(number: u32) -> Self {
        Self(number)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn signed(self) -> Signed {
        Signed(self.0 << 1)
    }
}

/// `x` or `-x`. An upper bound is the lower bound of `-x`, so the kernel knows only lower bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signed(pub(super) u32);

impl Signed {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Converts a value of `self` to one of its variable, or back.
    #[inline]
    pub fn orient(self, value: i64) -> i64 {
        if self.is_negated() { value.wrapping_neg() } else { value }
    }

    #[inline]
    pub fn at_least(self, value: i64) -> Atom {
        Atom { key: self.0, value }
    }

    #[inline]
    pub fn at_most(self, value: i64) -> Atom {
        (-self).at_least(-value)
    }

    #[inline]
    pub fn equals(self, value: i64) -> Atom {
        Atom { key: self.0 & !1 | ON_VALUE, value: self.orient(value) }
    }

    #[inline]
    pub fn differs(self, value: i64) -> Atom {
        !self.equals(value)
    }
}

impl Neg for Signed {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Set in the key of `x = v` and `x ≠ v`.
pub(super) const ON_VALUE: u32 = 1 << 31;

/// `x ≥ v`, `x ≤ v`, `x = v` or `x ≠ v`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    /// A bound's [`Signed`]; else [`ON_VALUE`], the variable, and a lowest bit that is set for `≠`.
    pub(super) key: u32,
    pub(super) value: i64,
}

/// An [`Atom`] taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    AtLeast(Signed, i64),
    Equals(Var, i64),
    Differs(Var, i64),
}

impl Atom {
    pub const TRUE: Self = Self { key: 0, value: 0 };
    pub const FALSE: Self = Self { key: 1, value: 1 };

    #[inline]
    pub fn var(self) -> Var {
        Var((self.key & !ON_VALUE) >> 1)
    }

    #[inline]
    pub fn claim(self) -> Claim {
        if self.key & ON_VALUE == 0 {
            Claim::AtLeast(Signed(self.key), self.value)
        } else if self.key & 1 == 0 {
            Claim::Equals(self.var(), self.value)
        } else {
            Claim::Differs(self.var(), self.value)
        }
    }

    /// The atom if `truth`, else its negation.
    #[inline]
    pub fn is(self, truth: bool) -> Self {
        if truth { self } else { !self }
    }

    /// Whether the atom holds when its variable takes `value`.
    #[inline]
    pub fn holds_for(self, value: i64) -> bool {
        match self.claim() {
            Claim::AtLeast(x, min) => x.orient(value) >= min,
            Claim::Equals(_, v) => value == v,
            Claim::Differs(_, v) => value != v,
        }
    }
}

impl Not for Atom {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { key: self.key ^ 1, value: if self.key & ON_VALUE == 0 { 1 - self.value } else { self.value } }
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (relation, value) = match self.claim() {
            Claim::AtLeast(x, min) => (if x.is_negated() { '≤' } else { '≥' }, x.orient(min)),
            Claim::Equals(_, value) => ('=', value),
            Claim::Differs(_, value) => ('≠', value),
        };
        write!(f, "x{} {relation} {value}", self.var().0)
    }
}

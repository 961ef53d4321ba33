//! A real number as a view of the kernel: a box with two ends, and the atoms that move them.

use crate::kernel::{Atom, LIMIT, Signed, State, Subscriptions};
use crate::ordinal;
use crate::views::{IntVar, View};

/// Every bound that is read or written is rounded outwards.
#[derive(Clone, Copy, Debug)]
pub enum FloatVar {
    Constant(f64),
    /// `int2float`, which costs neither a variable nor a propagator.
    Int(IntVar),
    /// A continuous variable: the kernel's values are [ordinals](crate::ordinal).
    Ordinal(Signed),
}

impl FloatVar {
    /// It may be `-∞`.
    #[inline]
    pub fn min(self, state: &impl State) -> f64 {
        match self {
            Self::Constant(value) => value,
            Self::Int(x) => match x.min(state) {
                min if min as f64 as i64 <= min => min as f64,
                min => (min as f64).next_down(),
            },
            Self::Ordinal(x) => ordinal::low(state.min(x)),
        }
    }

    #[inline]
    pub fn max(self, state: &impl State) -> f64 {
        -(-self).min(state)
    }

    /// An atom that `self ≥ min` implies.
    #[inline]
    pub fn at_least(self, min: f64) -> Atom {
        match self {
            Self::Constant(value) => Atom::TRUE.is(value >= min),
            Self::Int(x) => x.at_least((min.ceil() as i64).clamp(-LIMIT, LIMIT + 1)),
            Self::Ordinal(x) => x.at_least(ordinal::of(min)),
        }
    }

    #[inline]
    pub fn at_most(self, max: f64) -> Atom {
        (-self).at_least(-max)
    }

    /// The atom that gives the minimum.
    #[inline]
    pub fn min_atom(self, state: &impl State) -> Atom {
        match self {
            Self::Constant(_) => Atom::TRUE,
            Self::Int(x) => x.at_least(x.min(state)),
            Self::Ordinal(x) => x.at_least(state.min(x)),
        }
    }

    pub fn subscribe_min(self, on: &mut Subscriptions) {
        match self {
            Self::Constant(_) => {}
            Self::Int(x) => on.min(x.signed()),
            Self::Ordinal(x) => on.min(x),
        }
    }
}

impl std::ops::Neg for FloatVar {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(-value),
            Self::Int(x) => Self::Int(-x),
            Self::Ordinal(x) => Self::Ordinal(-x),
        }
    }
}

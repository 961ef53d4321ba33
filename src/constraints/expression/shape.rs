//! Views whose leaves stand for variables of a model. Such a view is never evaluated: each kernel gets a copy of the
//! same type over its own variables.

use super::Term;
use crate::constraints::linear::LessEq;
use crate::constraints::{Posted, Poster};
use crate::kernel::{Atom, Var};
use crate::model::VarId;
use crate::views::{Abs, Add, Affine, Binary, Either, IntVar, Max, Neg, NonPositive, SumOf, Times, View};

/// The kernel's variables for the leaves that are not constants, from left to right.
pub type Leaves = std::vec::IntoIter<IntVar>;

/// The leaf that stands for a variable of the model.
pub fn leaf(x: VarId) -> IntVar {
    Var::placeholder(x.0 + 1).into()
}

/// The variable of the model in a leaf, unless that is a constant.
pub fn variable_of(leaf: IntVar) -> Option<VarId> {
    leaf.var().index().checked_sub(1).map(|index| VarId(index as u32))
}

/// A tree of views that the library builds. Both methods meet the leaves in the same order.
pub trait Inlined: View + Clone + Send + Sync + 'static {
    /// The same tree over a kernel's variables.
    fn placed(&self, leaves: &mut Leaves) -> Self;

    /// The tree as data. The variables at its leaves are appended to `vars`.
    fn term(&self, vars: &mut Vec<VarId>) -> Term;

    /// 1 if the tree is at most 0, and else 0.
    fn truth(&self, vars: &mut Vec<VarId>) -> Term {
        Term::AtMostZero(self.term(vars).into())
    }

    /// Posts `condition → self ≤ 0`, for a tree over a kernel's variables.
    fn post_at_most_zero(self, poster: &mut Poster, condition: Atom) -> Posted {
        poster.post(LessEq { condition, x: self, y: IntVar::from(Var::ZERO) })
    }

    /// The variable of the model, if the tree is nothing more.
    fn as_variable(&self) -> Option<VarId> {
        self.as_var().and_then(|view| variable_of(view).filter(|&x| leaf(x) == view))
    }
}

impl Inlined for IntVar {
    fn placed(&self, leaves: &mut Leaves) -> Self {
        if variable_of(*self).is_none() {
            return *self;
        }
        let x = leaves.next().expect("there is a variable for each leaf");
        crate::constraints::indicators::shifted(
            if self.signed().is_negated() { -x } else { x },
            self.offset(),
        )
    }

    fn term(&self, vars: &mut Vec<VarId>) -> Term {
        let Some(x) = variable_of(*self) else { return Term::Constant(self.offset()) };
        vars.push(x);
        let signed = Term::Leaf(vars.len() - 1).scaled(self.signed().orient(1));
        if self.offset() == 0 { signed } else { Term::Sum(vec![signed, Term::Constant(self.offset())]) }
    }

    /// The only condition that is a single leaf is a Boolean `b`, written `1 - b ≤ 0`. Its truth is linear.
    fn truth(&self, vars: &mut Vec<VarId>) -> Term {
        Term::Sum(vec![Term::Constant(1), self.term(vars).scaled(-1)])
    }
}

impl<V: Inlined> Inlined for Neg<V> {
    fn placed(&self, leaves: &mut Leaves) -> Self {
        Self(self.0.placed(leaves))
    }

    fn term(&self, vars: &mut Vec<VarId>) -> Term {
        self.0.term(vars).scaled(-1)
    }
}

impl<V: Inlined> Inlined for Abs<V> {
    fn placed(&self, leaves: &mut Leaves) -> Self {
        Self(self.0.placed(leaves))
    }

    fn term(&self, vars: &mut Vec<VarId>) -> Term {
        Term::Abs(self.0.term(vars).into())
    }
}

impl<V: Inlined> Inlined for NonPositive<V> {
    fn placed(&self, leaves: &mut Leaves) -> Self {
        Self(self.0.placed(leaves))
    }

    fn term(&self, vars: &mut Vec<VarId>) -> Term {
        self.0.truth(vars)
    }
}

impl<V: Inlined> Inlined for Affine<V> {
    fn placed(&self, leaves: &mut Leaves) -> Self {
        Self { scale: self.scale, x: self.x.placed(leaves), offset: self.offset }
    }

    fn term(&self, vars: &mut Vec<VarId>) -> Term {
        Term::Sum(vec![self.x.term(vars).scaled(self.scale), Term::Constant(self.offset)])
    }
}

impl<V: Inlined> Inlined for SumOf<V> {
    fn placed(&self, leaves: &mut Leaves) -> Self {
        Self(self.0.iter().map(|term| term.placed(leaves)).collect())
    }

    fn term(&self, vars: &mut Vec<VarId>) -> Term {
        Term::Sum(self.0.iter().map(|term| term.term(vars)).collect())
    }
}

impl<A: Inlined, B: Inlined> Inlined for Add<A, B> {
    fn placed(&self, leaves: &mut Leaves) -> Self {
        Self(self.0.placed(leaves), self.1.placed(leaves))
    }

    fn term(&self, vars: &mut Vec<VarId>) -> Term {
        Term::Sum(vec![self.0.term(vars), self.1.term(vars)])
    }
}

impl<A: Inlined, B: Inlined> Inlined for Max<A, B> {
    fn placed(&self, leaves: &mut Leaves) -> Self {
        Self(self.0.placed(leaves), self.1.placed(leaves))
    }

    fn term(&self, vars: &mut Vec<VarId>) -> Term {
        Term::Max([self.0.term(vars), self.1.term(vars)].into())
    }

    /// This is a conjunction. Each part gets a propagator of its own, so that the kernel can see a cycle through them.
    fn post_at_most_zero(self, poster: &mut Poster, condition: Atom) -> Posted {
        self.0.post_at_most_zero(poster, condition)?;
        self.1.post_at_most_zero(poster, condition)
    }
}

impl<A: Inlined, B: Inlined> Inlined for Binary<Times, A, B> {
    fn placed(&self, leaves: &mut Leaves) -> Self {
        let (x, y) = self.operands();
        Self::new(x.placed(leaves), y.placed(leaves))
    }

    fn term(&self, vars: &mut Vec<VarId>) -> Term {
        let (x, y) = self.operands();
        Term::Product([x.term(vars), y.term(vars)].into())
    }
}

impl<A: Inlined, B: Inlined> Inlined for Either<A, B> {
    fn placed(&self, leaves: &mut Leaves) -> Self {
        match self {
            Self::Left(view) => Self::Left(view.placed(leaves)),
            Self::Right(view) => Self::Right(view.placed(leaves)),
        }
    }

    fn term(&self, vars: &mut Vec<VarId>) -> Term {
        match self {
            Self::Left(view) => view.term(vars),
            Self::Right(view) => view.term(vars),
        }
    }
}

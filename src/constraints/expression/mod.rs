//! Constraints on the library's typed expressions (Correia 2010, §9.2.2).
//!
//! The type of such an expression is its tree, and is known only to the program that states it. So the constraint
//! carries a function, compiled for that type, which posts its inlined propagators. For everything else it carries the
//! same tree as data: a [`Term`].

mod check;
mod plain;
mod shape;
mod term;
#[cfg(test)]
mod tests;
mod violation;

pub use plain::Plain;
pub use shape::{Inlined, leaf, variable_of};
pub use term::Term;

use std::fmt;
use std::sync::Arc;

use super::all_different::DifferentBounds;
use super::linear::LessEq;
use super::{Context, Post, Posted, Poster, Reification, Relax};
use crate::kernel::Atom;
use crate::model::{Arguments, Global, Position, Role, Strength, VarId, Visitor};
use shape::Leaves;

/// Posts the typed propagators, given the kernel's variables for the leaves.
type Posting = dyn Fn(&mut Poster, &mut Leaves, Reification) -> Posted + Send + Sync;

#[derive(Debug)]
enum Meaning {
    AtMostZero(Term),
    Distinct(Vec<Term>),
}

/// No part of it may exceed ±2^60, since views do not check for overflow.
#[derive(Clone)]
pub struct Expression {
    /// The variable at each leaf, from left to right.
    vars: Box<[VarId]>,
    meaning: Arc<Meaning>,
    posting: Arc<Posting>,
    is_reifiable: bool,
}

impl Expression {
    /// `tree ≤ 0`. It may be reified.
    pub fn at_most_zero(tree: impl Inlined) -> Self {
        let mut vars = Vec::new();
        let meaning = Meaning::AtMostZero(tree.term(&mut vars));
        let expression = Self::new(vars, meaning, move |poster, leaves, reified| {
            let view = tree.placed(leaves);
            if reified.if_false != Atom::FALSE {
                let one = poster.constant(1);
                poster.post(LessEq { condition: reified.if_false, x: one, y: view.clone() })?;
            }
            view.post_at_most_zero(poster, reified.if_true)
        });
        Self { is_reifiable: true, ..expression }
    }

    /// `tree = result`. It may not be reified.
    pub fn equal(tree: impl Inlined, result: VarId) -> Self {
        let (mut vars, result) = (Vec::new(), leaf(result));
        let difference = Term::Sum(vec![tree.term(&mut vars), result.term(&mut vars).scaled(-1)]);
        Self::new(vars, Meaning::AtMostZero(Term::Abs(difference.into())), move |poster, leaves, _| {
            let (view, result) = (tree.placed(leaves), result.placed(leaves));
            poster.post(LessEq { condition: Atom::TRUE, x: view.clone(), y: result })?;
            poster.post(LessEq { condition: Atom::TRUE, x: result, y: view })
        })
    }

    /// At least two trees take different values. It may not be reified.
    pub fn all_different(trees: Vec<impl Inlined>) -> Self {
        let mut vars = Vec::new();
        let meaning = Meaning::Distinct(trees.iter().map(|tree| tree.term(&mut vars)).collect());
        Self::new(vars, meaning, move |poster, leaves, _| {
            let views: Vec<_> = trees.iter().map(|tree| tree.placed(leaves)).collect();
            poster.post_with(|store| DifferentBounds::new(store, views))
        })
    }

    fn new(
        vars: Vec<VarId>,
        meaning: Meaning,
        posting: impl Fn(&mut Poster, &mut Leaves, Reification) -> Posted + Send + Sync + 'static,
    ) -> Self {
        Self {
            vars: vars.into(),
            meaning: Arc::new(meaning),
            posting: Arc::new(posting),
            is_reifiable: false,
        }
    }

    pub fn is_reifiable(&self) -> bool {
        self.is_reifiable
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:?} over {:?}", self.meaning, self.vars)
    }
}

impl Global for Expression {
    fn uses_holes(&self, _: Strength) -> bool {
        false
    }
}

impl Arguments for Expression {
    fn name(&self) -> &'static str {
        "Expression"
    }

    fn visit(&self, visitor: &mut dyn Visitor) {
        visitor.argument(Role::PLAIN);
        (0..).zip(&self.vars).for_each(|(at, &x)| visitor.var(x, Position::Labelled(at)));
        visitor.argument(Role::PLAIN);
        let (mut code, (kind, terms)) = (
            Vec::new(),
            match &*self.meaning {
                Meaning::AtMostZero(term) => (0, std::slice::from_ref(term)),
                Meaning::Distinct(terms) => (1, &terms[..]),
            },
        );
        terms.iter().for_each(|term| term.encode(&mut code));
        visitor.numbers(&mut code.into_iter().chain([kind]));
    }

    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Arc<dyn Global> {
        Arc::new(Self { vars: self.vars.iter().copied().map(image).collect(), ..self.clone() })
    }
}

impl Post for Expression {
    fn post(&self, cx: &mut dyn Context, reified: Reification, _: Strength) -> Posted {
        let mut leaves = cx.ints(&self.vars).into_iter();
        (self.posting)(cx, &mut leaves, reified)
    }
}

/// Its linear parts are constraints of their own, with rows of their own: see [`Plain`].
impl Relax for Expression {}

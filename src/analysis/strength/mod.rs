//! Which consistency a constraint over box views is sure to reach at its fixpoint (Correia 2010, ch. 7).
//!
//! The functions of the tree are composed with the root one at a time, from the top (§7.3.8). What is known of
//! the constraint so far becomes a rule database, which with the function's own gives the strength of the two
//! together. The answer may be too modest, never too bold: it must hold for all domains and all constants.

mod consistency;
mod lattice;
mod of_tree;
mod rules;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

pub use consistency::{Consistency, Strength};
pub use of_tree::of_statement;
use rules::{Database, Function, Known, Place};

/// As much of an expression as its strength depends on.
#[derive(Clone, Debug)]
pub enum Shape {
    Constant,
    /// The number tells whether two occurrences are the same variable.
    Variable(u32),
    Scale(i64, Box<Shape>),
    Sum(Vec<Shape>),
    Product(Box<Shape>, Box<Shape>),
    Abs(Box<Shape>),
    Square(Box<Shape>),
    /// A minimum or a maximum.
    Extremum(Vec<Shape>),
    /// A function for which no rules are known.
    Other(Vec<Shape>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    Eq,
    Le,
}

/// What `left root right` reaches when every node is a box view. Takes time linear in the two trees.
pub fn guaranteed(root: Root, left: &Shape, right: &Shape) -> Strength {
    analyse(rules::database, root, left, right).unwrap_or(Strength::SOUND)
}

fn analyse(database: Database, root: Root, left: &Shape, right: &Shape) -> Option<Strength> {
    let mut seen = HashSet::new();
    let (left, right) = (Term::of(left, &mut seen)?, Term::of(right, &mut seen)?);
    let unary = left.is_constant() || right.is_constant();
    let (known, [left_place, right_place]) = Known::of_root(root, unary);
    let mut composition = Composition { database, known, steps: HashMap::new() };
    composition.descend(&left, left_place)?;
    composition.descend(&right, right_place)?;
    Some(composition.known.strength)
}

/// A shape without its constant operands and offsets, which change no strength.
enum Term {
    Constant,
    Variable,
    Negated(Box<Term>),
    Apply(Function, Vec<Term>),
}

impl Term {
    /// `None` where no rule applies: they all need known functions of independent operands (§7.3.6).
    fn of(shape: &Shape, seen: &mut HashSet<u32>) -> Option<Self> {
        let mut apply = |function, operands: &mut dyn Iterator<Item = &Shape>| {
            let mut terms = operands.map(|operand| Self::of(operand, seen)).collect::<Option<Vec<_>>>()?;
            terms.retain(|term| !term.is_constant());
            Some(match (function, terms.len()) {
                (_, 0) => Self::Constant,
                (Function::Sum, 1) => terms.remove(0),
                _ => Self::Apply(function, terms),
            })
        };
        match shape {
            Shape::Constant => Some(Self::Constant),
            Shape::Variable(identity) => seen.insert(*identity).then_some(Self::Variable),
            Shape::Scale(factor, x) => {
                let function = if factor.unsigned_abs() == 1 { Function::Sum } else { Function::Scale };
                let term = apply(function, &mut [&**x].into_iter())?;
                Some(if *factor < 0 && !term.is_constant() { Self::Negated(Box::new(term)) } else { term })
            }
            Shape::Sum(terms) => apply(Function::Sum, &mut terms.iter()),
            Shape::Product(x, y) => apply(Function::Product, &mut [&**x, &**y].into_iter()),
            Shape::Abs(x) => apply(Function::Abs, &mut [&**x].into_iter()),
            Shape::Square(x) => apply(Function::Square, &mut [&**x].into_iter()),
            Shape::Extremum(operands) => apply(Function::Extremum, &mut operands.iter()),
            Shape::Other(operands) => apply(Function::Sum, &mut operands.iter()).filter(Self::is_constant),
        }
    }

    fn is_constant(&self) -> bool {
        matches!(self, Self::Constant)
    }
}

/// The root with the functions that have been put under it so far.
struct Composition {
    database: Database,
    known: Known,
    /// A long sum takes the same few steps again and again.
    steps: HashMap<(Known, Place, Function), Option<(Known, Place)>>,
}

impl Composition {
    fn descend(&mut self, term: &Term, mut place: Place) -> Option<()> {
        match term {
            Term::Constant | Term::Variable => Some(()),
            Term::Negated(term) => self.descend(term, -place),
            Term::Apply(function, operands) => {
                // The rules are for two operands: more make a chain of such functions.
                for _ in 1..operands.len().max(2) {
                    let Self { database, known, .. } = *self;
                    let step = self.steps.entry((known, place, *function));
                    (self.known, place) =
                        (*step.or_insert_with(|| known.compose(database, place, *function)))?;
                }
                operands.iter().try_for_each(|operand| self.descend(operand, place))
            }
        }
    }
}

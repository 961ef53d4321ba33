//! Reading a constraint as a tree: as a statement about one, or as the definition of a variable.

use super::Aliases;
use super::tree::{Operator, Tree};
use crate::model::{Comparison, Control, Function, Relation, VarId};

/// The longest array or list that a view scans.
const MOST_OPERANDS: usize = 32;

/// Reads constraints, with `of_root` giving the tree that stands for each open root.
pub struct Reading<'a, F> {
    pub aliases: &'a Aliases,
    pub of_root: F,
}

impl<F: Fn(VarId) -> Tree> Reading<'_, F> {
    pub fn var(&self, x: VarId) -> Tree {
        let alias = self.aliases.of(x);
        match self.aliases.value(x) {
            Some(value) => Tree::constant(value),
            None => (self.of_root)(alias.root).affine(alias.sign(), alias.offset),
        }
    }

    /// The relation as `tree ⋈ 0`, if it has such a form. An array access must then be defined.
    pub fn statement(&self, relation: &Relation, control: Control) -> Option<(Tree, Comparison)> {
        let short_of = |count: usize, literals| Tree::sum(self.literals(literals)).affine(-1, count as i64);
        let statement = match *relation {
            Relation::Linear { ref terms, comparison, rhs } => {
                (self.sum(terms.iter().copied()).affine(1, -rhs), comparison)
            }
            Relation::Any(ref literals) => (short_of(1, literals), Comparison::Le),
            Relation::All(ref literals) => (short_of(literals.len(), literals), Comparison::Le),
            Relation::Odd(ref vars) if vars.len() == 2 => {
                (self.sum([(1, vars[0]), (-1, vars[1])]), Comparison::Ne)
            }
            Relation::Equals(Function::Element { .. }, _) if control != Control::Always => return None,
            Relation::Equals(ref function, result) => {
                (Tree::sum([self.function(function)?, self.var(result).negated()]), Comparison::Eq)
            }
            _ => return None,
        };
        statement.0.fits().then_some(statement)
    }

    /// The value of `root`, which occurs once in the constraint: as its result, its control, or a term
    /// with the coefficient ±1.
    pub fn definition(&self, relation: &Relation, control: Control, root: VarId) -> Option<Tree> {
        let (defined, tree) = match (relation, control) {
            (_, Control::Iff(b) | Control::If(b)) => (b, self.truth(relation, control)?),
            (Relation::Equals(function, result), _) => (*result, self.function(function)?),
            (Relation::Linear { terms, rhs, .. }, _) => {
                let &(a, x) = terms.iter().find(|term| self.aliases.of(term.1).root == root)?;
                (x, self.sum(terms.iter().copied().filter(|term| term.1 != x)).affine(-a, a * rhs))
            }
            _ => return None,
        };
        let alias = self.aliases.of(defined);
        Some(tree.affine(alias.sign(), -alias.sign() * alias.offset)).filter(Tree::fits_as_definition)
    }

    fn truth(&self, relation: &Relation, control: Control) -> Option<Tree> {
        match relation {
            Relation::Any(literals) | Relation::All(literals) if literals.len() > MOST_OPERANDS => None,
            Relation::Any(literals) => Tree::max(self.literals(literals).collect()),
            Relation::All(literals) => Tree::min(self.literals(literals).collect()),
            _ => self.statement(relation, control).map(|(tree, comparison)| match comparison {
                Comparison::Le => tree.non_positive(),
                _ => tree.equals_zero().is(comparison == Comparison::Eq),
            }),
        }
    }

    fn function(&self, function: &Function) -> Option<Tree> {
        let all = |vars: &[VarId]| {
            (vars.len() <= MOST_OPERANDS).then(|| vars.iter().map(|&x| self.var(x)).collect())
        };
        match *function {
            Function::Abs(x) => Some(self.var(x).abs()),
            Function::Times(x, y) => Some(self.var(x).times(self.var(y))),
            Function::Div(x, y) => self.var(x).divided(Operator::Div, self.var(y)),
            Function::Mod(x, y) => self.var(x).divided(Operator::Mod, self.var(y)),
            Function::Pow(x, y) if self.aliases.value(y) == Some(2) => Some(self.var(x).times(self.var(x))),
            Function::Min(ref vars) => Tree::min(all(vars)?),
            Function::Max(ref vars) => Tree::max(all(vars)?),
            Function::Element { index, first, ref array } => {
                Tree::element(self.var(index).affine(1, -first), all(array)?)
            }
            Function::Pow(..) | Function::Element2d { .. } => None,
        }
    }

    fn sum(&self, terms: impl IntoIterator<Item = (i64, VarId)>) -> Tree {
        Tree::sum(terms.into_iter().map(|(a, x)| self.var(x).affine(a, 0)))
    }

    fn literals(&self, literals: &[(VarId, bool)]) -> impl Iterator<Item = Tree> {
        literals.iter().map(|&(b, truth)| self.var(b).is(truth))
    }
}

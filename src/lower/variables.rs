//! Where a model's variables live in the kernel. Each is made when it is first needed, and a Boolean
//! that only names an atom, such as `b ↔ x ≤ 3`, is that atom.

use super::Lowering;
use crate::analysis::Views;
use crate::kernel::{Atom, LIMIT, Var};
use crate::model::{Comparison, Constraint, Control, Relation, SetRelation, VarId};
use crate::views::IntVar;

/// What stands for the root of a class of aliases.
#[derive(Clone, Copy, Debug)]
pub(super) enum Binding {
    None,
    Int(IntVar),
    /// The root has two consecutive values: `min`, and the next if the atom is true.
    Atom {
        atom: Atom,
        min: i64,
    },
}

impl Lowering<'_> {
    pub(super) fn int(&mut self, x: VarId) -> IntVar {
        let alias = self.aliases.of(x);
        let root = match self.bindings[alias.root.index()] {
            Binding::Int(root) => root,
            Binding::Atom { atom, min } => {
                let indicator = self.indicator(atom);
                self.shifted(indicator, min)
            }
            Binding::None => {
                debug_assert!(!self.is_removed(x));
                let root = match self.aliases.domain(alias.root).value() {
                    Some(value) => self.constant(value),
                    None => self.poster.declare(self.aliases.domain(alias.root).ranges()),
                };
                self.bindings[alias.root.index()] = Binding::Int(root);
                root
            }
        };
        self.shifted(if alias.negated { -root } else { root }, alias.offset)
    }

    pub(super) fn ints(&mut self, vars: &[VarId]) -> Vec<IntVar> {
        vars.iter().map(|&x| self.int(x)).collect()
    }

    /// The atom that a Boolean variable is true.
    pub(super) fn atom(&mut self, b: VarId) -> Atom {
        let alias = self.aliases.of(b);
        match self.bindings[alias.root.index()] {
            Binding::Atom { atom, min } => atom.is(alias.to_root(1) > min),
            _ => self.int(b).at_least(1),
        }
    }

    pub(super) fn atoms(&mut self, vars: &[VarId]) -> Vec<Atom> {
        vars.iter().map(|&b| self.atom(b)).collect()
    }

    /// The atoms of literals, or their negations.
    pub(super) fn literals(&mut self, literals: &[(VarId, bool)], truth: bool) -> Vec<Atom> {
        literals.iter().map(|&(b, sign)| self.atom(b).is(sign == truth)).collect()
    }

    /// For a root of two consecutive values: the atom that it takes the greater, and the lesser.
    pub(super) fn as_atom(&mut self, root: VarId) -> Option<(Atom, i64)> {
        if let Binding::Atom { atom, min } = self.bindings[root.index()] {
            return Some((atom, min));
        }
        let (min, max) = self.aliases.domain(root).bounds()?;
        (max == min + 1).then(|| (self.int(root).at_least(max), min))
    }

    /// Binds the Boolean that controls a comparison with a constant to that comparison's atom.
    pub(super) fn name_atom(&mut self, constraint: &Constraint) -> Option<()> {
        let b = match constraint.control {
            // Without views, a comparison has a variable like any other sub-expression.
            _ if self.views == Views::Off && !matches!(constraint.relation, Relation::Set(_)) => return None,
            Control::Iff(b) => b,
            Control::If(b) if self.usage.may_be_true_whenever_allowed(self.aliases.of(b)) => b,
            _ => return None,
        };
        self.bind_atom(b, |this| this.atom_of(&constraint.relation))
    }

    /// Binds a Boolean that is still free to the atom that `find` gives.
    pub(super) fn bind_atom(&mut self, b: VarId, find: impl FnOnce(&mut Self) -> Option<Atom>) -> Option<()> {
        let alias = self.aliases.of(b);
        let (min, max) = self.aliases.domain(alias.root).bounds()?;
        let is_unbound = |this: &Self| matches!(this.bindings[alias.root.index()], Binding::None);
        if min == max || min.unsigned_abs() > IntVar::MAX_OFFSET / 4 || !is_unbound(self) {
            return None;
        }
        let atom = find(self)?;
        // The Boolean may have been its own operand.
        is_unbound(self)
            .then(|| self.bindings[alias.root.index()] = Binding::Atom { atom: atom.is(!alias.negated), min })
    }

    /// The one atom that says what a relation does, if there is one.
    fn atom_of(&mut self, relation: &Relation) -> Option<Atom> {
        Some(match relation {
            Relation::Linear { terms, comparison, rhs } if terms.len() <= 3 => {
                let sum = self.aliases.sum(terms)?;
                let [(a, x)] = sum.terms[..] else { return None };
                self.unary(a, x, *comparison, i128::from(*rhs).checked_sub(sum.constant)?)
            }
            Relation::Member(x, set) => {
                let x = self.int(*x);
                self.member_atom(x, set)?
            }
            &Relation::Set(SetRelation::Contains(set, x)) => {
                let element = self.aliases.value(x)?;
                self.context().members(set).get(element)
            }
            _ => return None,
        })
    }

    /// The atom `a · root ⋈ rhs`.
    pub(super) fn unary(&mut self, a: i128, root: VarId, comparison: Comparison, rhs: i128) -> Atom {
        let value = if comparison == Comparison::Le { rhs.div_euclid(a.abs()) } else { rhs / a.abs() };
        let value = value.clamp((-LIMIT - 1).into(), (LIMIT + 1).into()) as i64;
        let of = |x: IntVar| match comparison {
            Comparison::Le => if a > 0 { x } else { -x }.at_most(value),
            _ if rhs % a != 0 => Atom::FALSE.is(comparison == Comparison::Eq),
            _ => if a > 0 { x } else { -x }.equals(value).is(comparison == Comparison::Eq),
        };
        if let Binding::Atom { atom, min } = self.bindings[root.index()] {
            let holds = |value: i64| of(Var::ZERO.into()).holds_for(value);
            return match (holds(min), holds(min + 1)) {
                _ if comparison != Comparison::Le && rhs % a != 0 => of(Var::ZERO.into()),
                (low, high) if low == high => Atom::TRUE.is(high),
                (_, high) => atom.is(high),
            };
        }
        let x = self.int(root);
        self.settled(of(x))
    }

    /// Gives a place to the variables that no constraint mentions.
    pub(super) fn bind_the_rest(&mut self) {
        for x in self.model.var_ids() {
            if matches!(self.bindings[self.aliases.of(x).root.index()], Binding::None) && !self.is_removed(x)
            {
                self.int(x);
            }
        }
    }

    /// Whether the variable was replaced by its expression, and so has no place in the kernel.
    pub(super) fn is_removed(&self, x: VarId) -> bool {
        self.recovery.is_removed(self.aliases.of(x).root)
    }
}

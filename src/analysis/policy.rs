//! Which variables to replace by their expressions. The limits of `auto` come from measurements.

use super::Aliases;
use super::recovery::Extent;
use super::tree::{Node, Operator, Tree};
use super::usage::Use;
use crate::model::{Comparison, Constraint, Function, Relation, Strength};
use crate::tuning::Tuning;

/// How flattened expressions are lowered. The last four are Correia's PVIEWS, SVIEWS, CPVIEWS and VARS.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Views {
    #[default]
    Auto,
    Typed,
    Dynamic,
    Cached,
    Off,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Policy {
    pub views: Views,
    pub learning: bool,
    /// The search may branch on what it likes, variables that lowering adds included.
    pub free: bool,
    /// The search has to branch on the output variables, to list their distinct values.
    pub enumerate: bool,
    pub tuning: Tuning,
}

#[cfg(test)]
impl Policy {
    /// With [`Tuning::small`].
    pub fn small() -> Self {
        Self { tuning: Tuning::small(), ..Self::default() }
    }
}

/// An update costs a tree's size times its depth.
const DEEPEST: u32 = 8;
/// The most nodes that all copies of a shared tree may have.
const MOST_SHARED: u32 = 64;
/// Under `auto`, a longer sum keeps its terms as variables, so that an event need not rescan them all.
const LONGEST_SCAN: usize = 48;

impl Policy {
    /// The number of different policies.
    pub(super) const COUNT: usize = 8 * (Views::Off as usize + 1);

    /// A different number below [`Self::COUNT`] for each policy. The tuning has no bearing on what is removed.
    pub(super) fn index(self) -> usize {
        let Self { views, learning, free, enumerate, tuning: _ } = self;
        [learning, free, enumerate]
            .into_iter()
            .fold(views as usize, |index, flag| 2 * index + usize::from(flag))
    }

    /// Whether the search reasons about the terms of the objective, as core search does.
    pub fn uses_costs(self) -> bool {
        self.free && self.learning
    }

    /// A cache that nogoods can mention is a variable, so under learning `cached` keeps them all.
    pub(super) fn removes_any(self) -> bool {
        self.views != Views::Off && !(self.views == Views::Cached && self.learning)
    }

    /// `is_cost`: the variable is a term of the objective, and the search will reason about those.
    pub(super) fn may_remove(self, used: Use, is_cost: bool) -> bool {
        !(used.branched || used.objective || (used.printed && self.enumerate))
            && (self.views != Views::Auto || (used.degree <= 3 && !is_cost))
    }

    /// Whether the constraint's operands may be trees.
    pub(super) fn gives_trees_to(self, constraint: &Constraint, aliases: &Aliases) -> bool {
        let auto = self.views == Views::Auto;
        if constraint.relation.as_all_different().is_some() {
            return constraint.strength == Strength::Bounds && !(auto && self.learning)
                || constraint.strength == Strength::Default && !auto;
        }
        match &constraint.relation {
            Relation::Linear { .. }
            | Relation::Equals(..)
            | Relation::Any(_)
            | Relation::All(_)
            | Relation::Odd(_)
                if !auto =>
            {
                true
            }
            Relation::Linear { terms, comparison, .. } => {
                let open = terms.iter().filter(|term| aliases.value(term.1).is_none()).count();
                // A comparison with a constant is free on a variable, and one of values needs variables.
                let is_plain = constraint.control == crate::model::Control::Always;
                open <= LONGEST_SCAN
                    && match comparison {
                        Comparison::Le => open > 1 || is_plain,
                        Comparison::Eq => is_plain,
                        Comparison::Ne => false,
                    }
            }
            Relation::Equals(Function::Element { .. } | Function::Element2d { .. }, _) => false,
            Relation::Equals(..) => true,
            _ => false,
        }
    }

    /// `tree` is the variable's definition, one level deep. `is_narrower`: its declared bounds say more than
    /// the tree's. `is_meant`: the constraint looks like a definition rather than a condition.
    pub(super) fn removes(
        self,
        tree: &Tree,
        extent: Extent,
        used: Use,
        is_narrower: bool,
        is_meant: bool,
    ) -> bool {
        let copies = used.degree - 1 + u32::from(is_narrower);
        if extent.depth > DEEPEST || (copies > 1 && copies.saturating_mul(extent.size) > MOST_SHARED) {
            return false;
        }
        if self.views != Views::Auto || copies == 0 {
            return true;
        }
        let operator = match tree.node {
            Node::Apply(operator, _) => Some(operator),
            _ => None,
        };
        // Nogoods and activity are better for having the Booleans, and whatever two constraints share.
        let is_boolean = tree.range.1 - tree.range.0 <= 1 && operator.is_some();
        if self.learning && (copies > 1 || is_narrower || is_boolean) {
            return false;
        }
        // An atom is free, and a comparison of two Booleans is a few clauses.
        let is_atom = match &tree.node {
            Node::Apply(Operator::NonPositive, operands) => extent.size == 2 && operands[0].is_var(),
            Node::Apply(Operator::Equals, operands) => {
                extent.size == 3 && operands.iter().all(|x| x.range.1 - x.range.0 == 1)
            }
            _ => false,
        };
        is_meant
            && !is_atom
            && operator != Some(Operator::Element)
            && tree.terms().len() <= LONGEST_SCAN
            && (copies == 1 || extent.size <= 4)
    }
}

//! Honouring `::domain` on arithmetic: where box views are not sure to reach domain consistency, the
//! constraint's solutions are listed in a table.

use super::{Lowering, Posted, Reification};
use crate::analysis::strength::{self, Consistency};
use crate::analysis::tree::{Node, Tree};
use crate::kernel::Atom;
use crate::model::{Comparison, Constraint, Function, Relation, VarId};
use crate::views::IntVar;

/// The most assignments that are tried for one constraint.
const MOST_TRIED: u64 = 1 << 14;

impl Lowering<'_> {
    /// Adds a table to a constraint whose variables are all kept, if that is needed and small enough.
    pub(super) fn strengthen_to_domain(&mut self, constraint: &Constraint, reified: Reification) -> Posted {
        // An array access reasons about values as it is.
        if matches!(constraint.relation, Relation::Equals(Function::Element { .. }, _)) {
            return Ok(());
        }
        let statement =
            self.recovery.shallow(self.aliases).statement(&constraint.relation, constraint.control);
        let Some((tree, comparison @ (Comparison::Eq | Comparison::Le))) = statement else { return Ok(()) };
        if reified.if_true != Atom::TRUE
            || strength::of_statement(&tree, comparison).reaches(Consistency::Domain)
        {
            return Ok(());
        }
        let mut roots = Vec::new();
        tree.for_each_leaf(&mut |root| roots.push(root));
        // In an equation, the widest variable that is a term of its own need not be tried: it follows.
        let occurs_once = |root: VarId| roots.iter().filter(|&&other| other == root).count() == 1;
        let as_leaf =
            |term: &Tree| if let Node::Leaf(root) = term.node { Some((root, term.scale)) } else { None };
        let candidates = tree
            .terms()
            .iter()
            .filter_map(as_leaf)
            .filter(|_| comparison == Comparison::Eq && roots.len() <= 64);
        let solved = candidates
            .filter(|term| occurs_once(term.0))
            .max_by_key(|term| self.aliases.domain(term.0).len());
        roots.retain(|&root| solved.is_none_or(|term| term.0 != root));
        roots.sort_unstable();
        roots.dedup();

        let mut vars: Vec<IntVar> = self.ints(&roots);
        let count = vars.iter().fold(1, |count: u64, x| count.saturating_mul(x.size(self.store())));
        if count > MOST_TRIED || vars.is_empty() {
            return Ok(());
        }
        let domains: Vec<Vec<i64>> = vars.iter().map(|x| x.values(self.store()).collect()).collect();
        let (mut tuples, mut tuple) = (Vec::new(), vec![0; vars.len()]);
        for mut number in 0..count as usize {
            for (value, domain) in tuple.iter_mut().zip(&domains) {
                (*value, number) = (domain[number % domain.len()], number / domain.len());
            }
            let rest = tree.evaluate(&|root| roots.binary_search(&root).map_or(0, |i| tuple[i]));
            match solved {
                Some((_, scale)) if rest % scale == 0 => {
                    tuples.extend(tuple.iter().copied().chain([-rest / scale]))
                }
                None if rest == 0 || (rest < 0 && comparison == Comparison::Le) => tuples.extend(&tuple),
                _ => {}
            }
        }
        vars.extend(solved.map(|term| self.int(term.0)));
        self.table(&vars, &tuples, Reification::ALWAYS)
    }
}

//! Lists the solutions of small constraints, so that they can join a network of relations.
//!
//! A table is on the kernel's variables. So a recovered expression or a Boolean that names an atom gives
//! way to what it is made of, and `|x - y| ≠ 2` or `x = 1 ∨ y = 3` is a relation on `x` and `y`.

use super::Lowering;
use super::variables::Binding;
use crate::analysis::tree::Tree;
use crate::consistency::Blueprint;
use crate::kernel::{State, Var};
use crate::model::check::satisfies;
use crate::model::{Comparison, Constraint, Control, Relation, Solution, VarId};
use crate::views::IntVar;

const MOST_VARIABLES: usize = 8;
/// The most assignments that are tried for a constraint on two variables, and for one on more.
const MOST_PAIRS: u64 = 1 << 16;
const MOST_TUPLES: u64 = 1 << 14;
/// An `all_different` on up to this many variables also joins as disequalities.
const MOST_DIFFERENT: usize = 64;
/// What it costs to try an assignment, for each place in the constraint, as a share of the memory.
const BYTES_PER_PLACE: u64 = 16;

pub(super) struct Tabler<'a> {
    lowering: &'a Lowering<'a>,
    scratch: Solution,
    /// None once it has run out.
    bytes: Option<u64>,
}

impl Lowering<'_> {
    pub(super) fn tabler(&self, bytes: u64) -> Tabler<'_> {
        let scratch = Solution { ints: vec![0; self.model.variables.len()], ..Solution::default() };
        Tabler { lowering: self, scratch, bytes: Some(bytes) }
    }

    /// The expression of a removed variable.
    fn tree_of(&self, x: VarId) -> Option<Tree> {
        self.is_removed(x).then(|| self.recovery.deep(self.model, self.aliases).var(x))
    }

    /// The value of a variable that is not removed, given those of the kernel's.
    fn value_of(&self, x: VarId, kernel: &impl Fn(Var) -> i64) -> i64 {
        let alias = self.aliases.of(x);
        alias.of_root(match self.bindings[alias.root.index()] {
            Binding::Int(root) => root.signed().orient(kernel(root.var())) + root.offset(),
            Binding::Atom { atom, min } => min + i64::from(atom.holds_for(kernel(atom.var()))),
            Binding::None => unreachable!("every variable has its place"),
        })
    }
}

impl Tabler<'_> {
    /// The kernel's variables that are not fixed, and on which those of the model depend.
    pub fn open_vars(&self, vars: &[VarId]) -> Vec<Var> {
        let (lowering, mut open) = (self.lowering, Vec::new());
        let mut visit = |x: VarId| match lowering.bindings[lowering.aliases.of(x).root.index()] {
            Binding::Int(root) => open.push(root.var()),
            Binding::Atom { atom, .. } => open.push(atom.var()),
            Binding::None => {}
        };
        for &x in vars {
            match lowering.tree_of(x) {
                Some(tree) => tree.for_each_leaf(&mut visit),
                None => visit(x),
            }
        }
        open.retain(|x| !lowering.store().is_fixed(x.signed()));
        open.sort_unstable();
        open.dedup();
        open
    }

    /// Tells whether the blueprint now says all that the constraint does.
    pub fn add(&mut self, constraint: &Constraint, blueprint: &mut Blueprint) -> bool {
        let is_on_integers = !matches!(constraint.relation, Relation::Set(_) | Relation::Float(_));
        let different =
            constraint.relation.as_all_different().filter(|_| constraint.control == Control::Always);
        let mut has_all_pairs = false;
        if let Some(vars) = different.filter(|vars| (3..=MOST_DIFFERENT).contains(&vars.len())) {
            has_all_pairs = true;
            for (x, y) in (0..vars.len()).flat_map(|j| vars[..j].iter().map(move |&x| (x, vars[j]))) {
                let relation =
                    Relation::Linear { terms: [(1, x), (-1, y)].into(), comparison: Comparison::Ne, rhs: 0 };
                has_all_pairs &= self.table(&Constraint { relation, ..*constraint }, blueprint);
            }
        }
        (is_on_integers && self.table(constraint, blueprint)) || has_all_pairs
    }

    fn table(&mut self, constraint: &Constraint, blueprint: &mut Blueprint) -> bool {
        let (lowering, store, mut vars) = (self.lowering, self.lowering.store(), Vec::new());
        constraint.for_each_var(&mut |x| vars.push(x));
        let scope = self.open_vars(&vars);
        let count = scope.iter().fold(1, |count: u64, &x| count.saturating_mul(store.size(x)));
        let most = if scope.len() == 2 { MOST_PAIRS } else { MOST_TUPLES };
        if !(2..=MOST_VARIABLES).contains(&scope.len()) || count > most || self.bytes.is_none() {
            return false;
        }
        let places = vars.len().max(scope.len()) as u64;
        self.bytes = self.bytes.and_then(|bytes| bytes.checked_sub(BYTES_PER_PLACE * count * places));
        if self.bytes.is_none() {
            if !lowering.networks.settings.is_quiet {
                log::warn!(
                    "--consistency-memory is used up: from line {} on, only tables take part",
                    constraint.line
                );
            }
            return false;
        }
        let trees: Vec<Option<Tree>> = vars.iter().map(|&x| lowering.tree_of(x)).collect();
        let ints: Vec<IntVar> = scope.iter().map(|&x| x.into()).collect();
        let domains: Vec<Vec<i64>> = ints.iter().map(|x| x.values(store).collect()).collect();
        let (mut tuples, mut tuple) = (Vec::new(), vec![0; scope.len()]);
        for mut number in 0..count as usize {
            for (value, domain) in tuple.iter_mut().zip(&domains).rev() {
                (*value, number) = (domain[number % domain.len()], number / domain.len());
            }
            let kernel =
                |x: Var| scope.binary_search(&x).map_or_else(|_| store.min(x.signed()), |c| tuple[c]);
            let value = |x: VarId| lowering.value_of(x, &kernel);
            for (&x, tree) in vars.iter().zip(&trees) {
                self.scratch.ints[x.index()] =
                    tree.as_ref().map_or_else(|| value(x), |tree| tree.evaluate(&value));
            }
            if satisfies(constraint, &self.scratch) {
                tuples.extend(&tuple);
            }
        }
        if (tuples.len() / scope.len()) < count as usize {
            blueprint.add(store, &ints, tuples.into());
        }
        true
    }
}

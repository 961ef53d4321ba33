//! Finds the variables that are functions of others, and decides which of them to remove in favour of
//! their expressions.
//!
//! A variable is removed only if every constraint that mentions it can take a tree in its place. Trees
//! are of bounded depth, and a shared one is of bounded size, so all trees together are linear in the
//! size of the model: a long chain keeps a variable every few links.

use super::reading::Reading;
use super::strength::{self, Consistency};
use super::tree::{Node, Tree};
use super::{Aliases, Analysis, Policy, Usage};
use crate::model::{Comparison, Constraint, Control, Function, Model, Relation, Strength, VarId};

/// The widest variable under a tree. The kernel cannot see a creeping cycle through every view, so this
/// bounds the length of one.
const WIDEST_LEAF: u64 = 1 << 24;

/// What is known of the tree of a removed variable.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    range: (i64, i64),
    mass: u64,
    pub depth: u32,
    pub size: u32,
}

#[derive(Clone, Copy, Debug)]
struct Removal {
    constraint: u32,
    extent: Extent,
    /// It stays a variable after all, confined to the range that other trees were built on.
    given_back: bool,
}

#[derive(Default)]
pub struct Recovery {
    /// By root; empty if nothing is removed.
    removals: Vec<Option<Removal>>,
    /// The removed roots, each after those that it is made of.
    order: Vec<VarId>,
}

impl Recovery {
    pub(super) fn find(analysis: &Analysis, policy: Policy) -> Self {
        if !policy.removes_any() {
            return Self::default();
        }
        let Analysis { model, aliases, usage, .. } = analysis;
        let costs = policy.uses_costs().then(|| analysis.costs()).flatten();
        let mut finder = Finder {
            model,
            aliases,
            usage,
            policy,
            costs: costs.map_or(&[], |sum| &sum.terms),
            pinned: vec![false; model.variables.len()],
            definitions: vec![None; model.variables.len()],
        };
        finder.claim_definitions();
        finder.pin_operands();
        let mut recovery = Self { removals: vec![None; model.variables.len()], order: Vec::new() };
        for root in finder.bottom_up() {
            recovery.removals[root.index()] = finder.removal(root, &recovery);
            recovery.order.extend(recovery.is_removed(root).then_some(root));
        }
        if !recovery.order.is_empty() {
            finder.give_back(&mut recovery);
        }
        recovery
    }

    pub fn is_removed(&self, root: VarId) -> bool {
        self.removal(root).is_some()
    }

    fn removal(&self, root: VarId) -> Option<Removal> {
        self.removals.get(root.index()).copied().flatten().filter(|removal| !removal.given_back)
    }

    /// Variables, each with a range that it must be confined to.
    pub fn given_back(&self) -> impl Iterator<Item = (VarId, (i64, i64))> {
        let kept = self.order.iter().filter(|&&root| !self.is_removed(root));
        kept.filter_map(|&root| Some((root, self.removals[root.index()]?.extent.range)))
    }

    /// The removed roots with the indices of their defining constraints, operands first.
    pub fn removed(&self) -> impl Iterator<Item = (VarId, usize)> {
        self.order.iter().filter_map(|&root| Some((root, self.removal(root)?.constraint as usize)))
    }

    pub fn mentions_removed(&self, aliases: &Aliases, constraint: &Constraint) -> bool {
        let mut found = false;
        if !self.order.is_empty() {
            constraint.for_each_var(&mut |x| found |= self.is_removed(aliases.of(x).root));
        }
        found
    }

    /// Reads every variable, removed or not, as a leaf.
    pub fn shallow<'a>(&'a self, aliases: &'a Aliases) -> Reading<'a, impl Fn(VarId) -> Tree> {
        let of_root = |root: VarId| match self.removals.get(root.index()).copied().flatten() {
            Some(Removal { extent, .. }) => Tree::leaf(root, extent.range, extent.mass),
            None => {
                let (min, max) = aliases.domain(root).bounds().unwrap_or_default();
                let mass = if max.abs_diff(min) > WIDEST_LEAF {
                    u64::MAX
                } else {
                    min.unsigned_abs().max(max.unsigned_abs())
                };
                Tree::leaf(root, (min, max), mass)
            }
        };
        Reading { aliases, of_root }
    }

    /// Reads a removed variable as its whole tree.
    pub fn deep<'a>(&'a self, model: &'a Model, aliases: &'a Aliases) -> Reading<'a, impl Fn(VarId) -> Tree> {
        Reading { aliases, of_root: |root| self.expand(model, aliases, root) }
    }

    fn expand(&self, model: &Model, aliases: &Aliases, root: VarId) -> Tree {
        let Some(Removal { constraint, extent, .. }) = self.removal(root) else {
            return (self.shallow(aliases).of_root)(root);
        };
        let Constraint { relation, control, .. } = &model.constraints[constraint as usize];
        let of_root: &dyn Fn(VarId) -> Tree = &|operand| self.expand(model, aliases, operand);
        let tree =
            Reading { aliases, of_root }.definition(relation, *control, root).expect("it was read before");
        Tree { range: extent.range, mass: extent.mass, ..tree }
    }
}

struct Finder<'a> {
    model: &'a Model,
    aliases: &'a Aliases,
    usage: &'a Usage,
    policy: Policy,
    /// The terms of the objective, sorted by root, if the search uses them.
    costs: &'a [(i128, VarId)],
    /// By root, as is the next: it has to stay a variable.
    pinned: Vec<bool>,
    /// The index of the constraint that defines it.
    definitions: Vec<Option<u32>>,
}

impl<'a> Finder<'a> {
    fn constraints(&self) -> impl Iterator<Item = (u32, &'a Constraint)> + use<'a> {
        let absorbed = &self.aliases.absorbed;
        (0..).zip(&self.model.constraints).filter(|&(i, _)| !absorbed[i as usize])
    }

    fn root(&self, x: VarId) -> VarId {
        self.aliases.of(x).root
    }

    /// Functions claim their results first, since an equation has a choice of variables to define.
    fn claim_definitions(&mut self) {
        for (i, constraint) in self.constraints() {
            match (&constraint.relation, constraint.control) {
                (_, Control::Iff(b)) => self.claim(i, b),
                (_, Control::If(b)) if self.usage.may_be_true_whenever_allowed(self.aliases.of(b)) => {
                    self.claim(i, b)
                }
                (Relation::Equals(_, result), Control::Always) => self.claim(i, *result),
                _ => {}
            }
        }
        for (i, constraint) in self.constraints() {
            if let (Relation::Linear { terms, comparison: Comparison::Eq, .. }, Control::Always) =
                (&constraint.relation, constraint.control)
            {
                let candidates = terms
                    .iter()
                    .filter(|&&(a, x)| a.abs() == 1 && self.is_free_to_define(x))
                    .map(|term| term.1);
                let likeliest = match constraint.defines {
                    Some(hinted) => candidates.into_iter().find(|&x| x == hinted),
                    None => candidates
                        .filter(|&x| !self.usage[self.root(x)].branched)
                        .max_by_key(|&x| (!self.usage[self.root(x)].printed, x)),
                };
                likeliest.into_iter().for_each(|x| self.claim(i, x));
            }
        }
    }

    fn is_free_to_define(&self, x: VarId) -> bool {
        self.definitions[self.root(x).index()].is_none() && self.aliases.value(x).is_none()
    }

    fn claim(&mut self, i: u32, x: VarId) {
        let (root, mut occurrences) = (self.root(x), 0);
        self.model.constraints[i as usize]
            .for_each_var(&mut |y| occurrences += usize::from(self.root(y) == root));
        if occurrences == 1 && self.is_free_to_define(x) {
            self.definitions[root.index()] = Some(i);
        }
    }

    /// Pins the variables that some constraint cannot, or had better not, take as a tree.
    fn pin_operands(&mut self) {
        for (i, constraint) in self.constraints() {
            let is_candidate =
                |this: &Self, x: VarId| this.definitions[this.root(x).index()].is_some_and(|own| own != i);
            let mut has_candidate = false;
            constraint.for_each_var(&mut |x| has_candidate |= is_candidate(self, x));
            if !has_candidate {
                continue;
            }
            let accepts = self.policy.gives_trees_to(constraint, self.aliases);
            let mut pin = |x: VarId| {
                if is_candidate(self, x) {
                    let root = self.root(x);
                    self.pinned[root.index()] = true;
                }
            };
            if !accepts {
                constraint.for_each_var(&mut pin);
            }
            if let Control::Iff(b) | Control::If(b) = constraint.control {
                pin(b);
            }
            if let Relation::Equals(Function::Element { index, ref array, .. }, _) = constraint.relation
                && array.len() != 2
            {
                pin(index);
            }
        }
    }

    /// The defined roots, each after its operands. One variable of every cycle is pinned.
    fn bottom_up(&mut self) -> Vec<VarId> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }
        let mut visits = vec![Visit::New; self.definitions.len()];
        let (mut order, mut stack) = (Vec::new(), Vec::new());
        for start in self.model.var_ids() {
            stack.push((start, false));
            while let Some((root, leaving)) = stack.pop() {
                let Some(definition) = self.definitions[root.index()].filter(|_| !self.pinned[root.index()])
                else {
                    continue;
                };
                match visits[root.index()] {
                    Visit::Open if leaving => {
                        visits[root.index()] = Visit::Done;
                        order.push(root);
                    }
                    Visit::Open => self.pinned[root.index()] = true,
                    Visit::Done => {}
                    Visit::New => {
                        visits[root.index()] = Visit::Open;
                        stack.push((root, true));
                        let mut push = |x: VarId| {
                            stack.extend(Some((self.root(x), false)).filter(|operand| operand.0 != root))
                        };
                        self.model.constraints[definition as usize].for_each_var(&mut push);
                    }
                }
            }
        }
        order
    }

    fn removal(&self, root: VarId, so_far: &Recovery) -> Option<Removal> {
        let index = self.definitions[root.index()]?;
        let (constraint, used) = (&self.model.constraints[index as usize], self.usage[root]);
        let is_cost = self.costs.binary_search_by_key(&root, |term| term.1).is_ok();
        if constraint.strength == Strength::Domain || !self.policy.may_remove(used, is_cost) {
            return None;
        }
        let tree = so_far.shallow(self.aliases).definition(&constraint.relation, constraint.control, root)?;
        let (depth, size) = measure(&tree, so_far);
        let extent = Extent {
            range: tree.range,
            mass: tree.mass,
            depth: depth + u32::from(!tree.is_composite()),
            size,
        };
        // Declared bounds can be posted on the tree, but not holes.
        let domain = self.aliases.domain(root);
        let (min, max) = domain.bounds()?;
        let is_narrower = min > tree.range.0 || max < tree.range.1;
        let is_whole = !domain.gaps().any(|(first, last)| first <= tree.range.1 && last >= tree.range.0);
        let is_meant = constraint.defines.is_some()
            || !matches!(constraint.relation, Relation::Linear { .. })
            || !is_narrower;
        (is_whole && self.policy.removes(&tree, extent, used, is_narrower, is_meant)).then_some(Removal {
            constraint: index,
            extent,
            given_back: false,
        })
    }

    /// Gives back to a constraint the operands that it cannot take after all: their trees range too widely
    /// for it, or it is not sure to reach the consistency that an annotation asks for.
    fn give_back(&self, recovery: &mut Recovery) {
        for (i, constraint) in self.constraints() {
            if !recovery.mentions_removed(self.aliases, constraint)
                || constraint.relation.as_all_different().is_some()
            {
                continue;
            }
            let Constraint { relation, control, .. } = constraint;
            let wanted = match constraint.strength {
                Strength::Domain => Some(Consistency::Domain),
                Strength::Bounds => Some(Consistency::BoundsZ),
                _ => None,
            };
            let reaches = |wanted| {
                let statement = recovery.deep(self.model, self.aliases).statement(relation, *control);
                statement.is_some_and(|(tree, comparison)| {
                    strength::of_statement(&tree, comparison).reaches(wanted)
                })
            };
            let mut defines_removed = false;
            constraint.for_each_var(&mut |x| {
                defines_removed |= recovery.removal(self.root(x)).is_some_and(|r| r.constraint == i)
            });
            let is_readable =
                defines_removed || recovery.shallow(self.aliases).statement(relation, *control).is_some();
            if !(is_readable && wanted.is_none_or(reaches)) {
                constraint.for_each_var(&mut |x| {
                    recovery.removals[self.root(x).index()]
                        .iter_mut()
                        .for_each(|removal| removal.given_back = true);
                });
            }
        }
    }
}

/// The depth and the number of nodes of a shallow tree once its removed leaves are expanded.
fn measure(tree: &Tree, recovery: &Recovery) -> (u32, u32) {
    match &tree.node {
        Node::Zero => (0, 0),
        Node::Leaf(x) => {
            recovery.removal(*x).map_or((0, 1), |removal| (removal.extent.depth, removal.extent.size))
        }
        Node::Apply(_, operands) => operands
            .iter()
            .map(|x| measure(x, recovery))
            .fold((1, 1), |all, x| (all.0.max(x.0 + 1), all.1.saturating_add(x.1))),
    }
}

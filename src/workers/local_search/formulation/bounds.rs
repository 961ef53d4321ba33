//! Reads constraints as linear bounds that apply under a guard, however they were flattened.
//!
//! A clause with one literal that could set a variable is such a bound: it applies when the other literals are false.

use std::cell::Cell;

use super::roles::{Linear, Plan, Role};
use super::structures::Slot;
use crate::HashMap;
use crate::model::{Comparison, Constraint, Control, Relation, VarId};

/// A Boolean with a truth value.
pub type Literal = (VarId, bool);

/// That a slot of a structure holds an item.
#[derive(Clone, Copy)]
pub struct Arc {
    pub structure: usize,
    pub slot: usize,
    pub item: usize,
}

/// An inequality or an equation that must hold when all literals of the guard do.
pub struct Bound {
    pub guard: Vec<Literal>,
    /// What the guard says, if it is one arc.
    pub arc: Option<Arc>,
    pub linear: Linear,
    pub constraint: usize,
    /// It says all that its constraint does.
    pub is_whole: bool,
}

/// Conjunctions and disjunctions are followed this deep.
const DEEPEST: usize = 4;
/// Definitions may be shared, so following them has a limit: this many steps, and more for each place of a variable.
const BASE_STEPS: usize = 1 << 22;
const STEPS_PER_PLACE: usize = 32;

pub struct BoundFinder<'p, 'a> {
    plan: &'p Plan<'a>,
    /// The slots' roots, and the Booleans of permutation matrices with their items.
    slots: HashMap<VarId, (usize, usize, Option<usize>)>,
    steps_left: Cell<usize>,
}

impl<'p, 'a> BoundFinder<'p, 'a> {
    pub fn new(plan: &'p Plan<'a>) -> Self {
        let mut slots = HashMap::default();
        for (number, structure) in
            plan.structures.iter().enumerate().filter(|it| it.1.first_value().is_some())
        {
            for (at, slot) in structure.slots.iter().enumerate() {
                match slot {
                    Slot::Var(x) => slots.extend(plan.root(*x).map(|root| (root, (number, at, None)))),
                    Slot::Group(group) => {
                        slots.extend(
                            group
                                .members
                                .iter()
                                .map(|&(root, item)| (root, (number, at, Some(item as usize)))),
                        );
                    }
                }
            }
        }
        Self { plan, slots, steps_left: Cell::new(BASE_STEPS + STEPS_PER_PLACE * plan.places()) }
    }

    /// The bounds that a constraint, which defines nothing, puts on variables that `may_set` accepts. Of the literals
    /// of a clause, only one may have any.
    pub fn bounds(&self, index: usize, may_set: &dyn Fn(&Linear) -> bool) -> Vec<Bound> {
        let Constraint { relation, control, .. } = &self.plan.model.constraints[index];
        let guard = match *control {
            Control::Always => Vec::new(),
            Control::If(b) | Control::Iff(b) => vec![(b, true)],
        };
        let (found, is_whole) = self.of_relation(relation, true, guard, may_set, DEEPEST);
        let is_whole = is_whole && found.len() == 1 && !matches!(control, Control::Iff(_));
        let bound = |(mut guard, mut linear): (Vec<Literal>, Linear)| {
            if guard.is_empty() {
                guard.extend(self.take_big_m(&mut linear));
            }
            let arc = if let [literal] = guard[..] { self.arc(literal) } else { None };
            Bound { guard, arc, linear, constraint: index, is_whole }
        };
        found.into_iter().map(bound).collect()
    }

    /// What makes the relation have the truth value, and whether that is all that it takes.
    fn of_relation(
        &self,
        relation: &Relation,
        truth: bool,
        guard: Vec<Literal>,
        may_set: &dyn Fn(&Linear) -> bool,
        depth: usize,
    ) -> (Vec<(Vec<Literal>, Linear)>, bool) {
        let (Relation::Any(literals) | Relation::All(literals)) = relation else {
            let linear = self.plan.linear(relation).and_then(|linear| match (linear.comparison, truth) {
                (Comparison::Le | Comparison::Eq, true) => Some(linear),
                (Comparison::Le, false) => Some(Linear { rhs: -linear.rhs - 1, ..linear.mirrored() }),
                (Comparison::Ne, false) => Some(Linear { comparison: Comparison::Eq, ..linear }),
                (Comparison::Ne, true) | (Comparison::Eq, false) => None,
            });
            return (
                linear.filter(|linear| may_set(linear)).map(|linear| (guard, linear)).into_iter().collect(),
                true,
            );
        };
        let literals: Vec<Literal> = literals.iter().map(|&(b, sign)| (b, sign == truth)).collect();
        if matches!(relation, Relation::All(_)) == truth {
            let each = literals
                .iter()
                .flat_map(|&literal| self.of_literal(literal, guard.clone(), may_set, depth).0);
            return (each.collect(), false);
        }
        let mut able =
            literals.iter().filter(|&&it| !self.of_literal(it, Vec::new(), may_set, depth).0.is_empty());
        let (Some(&only), None) = (able.next(), able.next()) else { return (Vec::new(), false) };
        let others = literals.iter().filter(|&&literal| literal != only).map(|&(b, sign)| (b, !sign));
        self.of_literal(only, guard.into_iter().chain(others).collect(), may_set, depth)
    }

    fn of_literal(
        &self,
        (b, truth): Literal,
        guard: Vec<Literal>,
        may_set: &dyn Fn(&Linear) -> bool,
        depth: usize,
    ) -> (Vec<(Vec<Literal>, Linear)>, bool) {
        if let Some((relation, truth)) = self.meaning((b, truth)) {
            let deeper = depth.checked_sub(1).filter(|_| self.may_follow(relation, &guard));
            let deeper = deeper.map(|depth| self.of_relation(relation, truth, guard, may_set, depth));
            let (found, is_whole) = deeper.unwrap_or_default();
            return (found, is_whole && matches!(relation, Relation::Linear { .. }));
        }
        let terms = Box::new([(if truth { -1 } else { 1 }, b)]);
        let relation = Relation::Linear { terms, comparison: Comparison::Le, rhs: -i64::from(truth) };
        self.of_relation(&relation, true, guard, may_set, 0)
    }

    /// Takes the steps for reading a definition, and returns whether there were enough.
    fn may_follow(&self, relation: &Relation, guard: &[Literal]) -> bool {
        let size = match relation {
            Relation::Any(literals) | Relation::All(literals) => literals.len() * (1 + guard.len()),
            Relation::Linear { terms, .. } => terms.len(),
            _ => 1,
        };
        self.steps_left.replace(self.steps_left.get().saturating_sub(size)) >= size
    }

    /// The relation that defines a Boolean, and the truth value that the literal gives it.
    fn meaning(&self, (b, truth): Literal) -> Option<(&'a Relation, bool)> {
        let aliases = &self.plan.analysis.aliases;
        let Role::Defined(index) = self.plan.roles[self.plan.root(b)?.index()] else { return None };
        let Constraint { relation, control: Control::Iff(own) | Control::If(own), .. } =
            &self.plan.model.constraints[index]
        else {
            return None;
        };
        Some((relation, truth == (aliases.of(*own).negated == aliases.of(b).negated)))
    }

    fn arc(&self, literal: Literal) -> Option<Arc> {
        let (plan, aliases) = (self.plan, &self.plan.analysis.aliases);
        let Some((relation, truth)) = self.meaning(literal) else {
            let alias = aliases.of(literal.0);
            let &(structure, slot, item) =
                self.slots.get(&alias.root).filter(|_| alias.to_root(literal.1.into()) == 1)?;
            return Some(Arc { structure, slot, item: item? });
        };
        let linear = plan.linear(relation)?;
        let [(a @ (1 | -1), root)] = linear.terms[..] else { return None };
        let &(structure, slot, None) = self.slots.get(&root)? else { return None };
        let owner = &plan.structures[structure];
        let Slot::Var(x) = owner.slots[slot] else { return None };
        let item =
            usize::try_from(aliases.of(x).of_root(a * linear.rhs).checked_sub(owner.values[0])?).ok()?;
        let is_equality = linear.comparison == if truth { Comparison::Eq } else { Comparison::Ne };
        (is_equality && item < owner.values.len()).then_some(Arc { structure, slot, item })
    }

    /// If an inequality binds only while one arc is taken, fixes that arc in it and returns the arc's literal.
    fn take_big_m(&self, linear: &mut Linear) -> Option<Literal> {
        let at = linear.terms.iter().position(|&(a, root)| a > 0 && self.arc((root, true)).is_some())?;
        let others = linear.terms.iter().copied().filter(|term| term.1 != linear.terms[at].1);
        (linear.comparison == Comparison::Le && self.plan.range_of(others).1 <= linear.rhs.into()).then(
            || {
                let (a, root) = linear.terms.remove(at);
                linear.rhs -= a;
                (root, true)
            },
        )
    }

    /// What the domain of a root that an equation defines asks of the other terms.
    pub fn of_domain(&self, root: VarId, constraint: usize) -> Vec<Bound> {
        let Some(equation) = self.plan.equation(&self.plan.model.constraints[constraint]) else {
            return Vec::new();
        };
        let (min, max) = self.plan.range(root);
        let side = |mut linear: Linear| {
            let least = if linear.coefficient(root) > 0 { min } else { -max };
            linear.terms.retain(|term| term.1 != root);
            (linear.comparison, linear.rhs) = (Comparison::Le, linear.rhs - least);
            let binds = self.plan.range_of(linear.terms.iter().copied()).1 > linear.rhs.into();
            binds.then_some(Bound { guard: Vec::new(), arc: None, linear, constraint, is_whole: false })
        };
        [equation.mirrored(), equation].into_iter().filter_map(side).collect()
    }
}

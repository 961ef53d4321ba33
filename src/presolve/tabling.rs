//! Tables for small tight expressions (Correia 2010, §11.2.1).
//!
//! Flattening takes a condition on a few variables apart into definitions, which propagate far less than
//! the whole. Conditions on the same variables are solved together here, and their solutions are added as a
//! table. The parts stay, so the table only has to lose no solution.

use std::collections::BTreeMap;

use super::draft::{Draft, Held, Step};
use super::{Budget, Effort, definition};
use crate::constraints::table::Table;
use crate::model::{Comparison, Constraint, Control, Function, Relation, Solution, VarId};

const STEPS_PER_PLACE: i64 = 20;
const MOST_VARIABLES: usize = 4;
const MOST_ASSIGNMENTS: u64 = 4096;
/// Limits on one condition: its definitions, and the places in each.
const MOST_PARTS: usize = 24;
const MOST_PLACES: usize = 64;

/// A constraint, and the root that it defines unless it is a condition.
type Part<'m> = (Held<'m>, Option<VarId>);

/// Conditions with their definitions, each after those that it uses.
#[derive(Default)]
struct Expression<'m> {
    parts: Vec<Part<'m>>,
    /// The undefined roots, once for each place.
    leaves: Vec<VarId>,
}

pub fn tabulate(draft: &mut Draft, effort: Effort) -> Step {
    let mut budget = Budget::new(draft, effort, STEPS_PER_PLACE);
    let (definitions, conditions) = classify(draft);
    let mut by_scope: BTreeMap<Vec<VarId>, Expression> = BTreeMap::new();
    for condition in conditions {
        let mut expression = Expression::default();
        if expression.expand(draft, &definitions, (condition, None), &mut Vec::new()).is_some() {
            let mut scope = expression.leaves.clone();
            scope.sort_unstable();
            scope.dedup();
            if scope.len() >= 2 && assignments(draft, &scope) <= MOST_ASSIGNMENTS {
                let whole = by_scope.entry(scope).or_default();
                whole.parts.extend(expression.parts);
                whole.leaves.extend(expression.leaves);
            }
        }
    }
    let roots = (0..draft.variable_count() as u32).map(VarId);
    let mut values = Solution { ints: roots.map(|x| draft.bounds(x).0).collect(), ..Solution::default() };
    for (scope, expression) in by_scope {
        if !expression.is_weak(&scope) {
            continue;
        }
        let Some(tuples) = expression.solutions(draft, &scope, &mut values, &mut budget) else { break };
        let (count, all) = ((tuples.len() / scope.len()) as u64, assignments(draft, &scope));
        if 2 * count <= all || (effort == Effort::Forced && count < all) {
            draft.add(Table { vars: scope.into(), tuples: tuples.into() }.into())?;
        }
    }
    Ok(())
}

fn assignments(draft: &Draft, scope: &[VarId]) -> u64 {
    scope.iter().fold(1, |count, &x| count.saturating_mul(draft.aliases.domain(x).len()))
}

/// The definition of each root, and the other constraints that expressions are made of.
fn classify<'m>(draft: &Draft<'m>) -> (Vec<Option<Held<'m>>>, Vec<Held<'m>>) {
    let (mut definitions, mut conditions) = (vec![None; draft.variable_count()], Vec::new());
    for (_, constraint) in draft.constraints() {
        let defined = match (&constraint.relation, constraint.control) {
            (Relation::Linear { comparison: Comparison::Eq, .. }, Control::Always) => constraint.defines,
            (Relation::Equals(_, result), Control::Always) => Some(*result),
            (
                Relation::Linear { .. }
                | Relation::Any(_)
                | Relation::All(_)
                | Relation::Odd(_)
                | Relation::Member(..)
                | Relation::Equals(..),
                control,
            ) => match control {
                Control::Always => None,
                Control::If(b) | Control::Iff(b) => Some(b),
            },
            _ => continue,
        };
        let defined = defined.map(|x| draft.root(x)).filter(|&root| draft.aliases.value(root).is_none());
        let (mut places, mut own) = (0, 0);
        constraint.for_each_var(&mut |x| {
            places += 1;
            own += usize::from(Some(draft.root(x)) == defined);
        });
        match defined {
            _ if places > MOST_PLACES => {}
            Some(root)
                if own == 1
                    && definitions[root.index()].is_none()
                    && is_solvable(draft, &constraint, root) =>
            {
                definitions[root.index()] = Some(constraint);
            }
            _ => conditions.push(constraint),
        }
    }
    (definitions, conditions)
}

fn is_solvable(draft: &Draft, constraint: &Constraint, root: VarId) -> bool {
    match (&constraint.relation, constraint.control) {
        (Relation::Linear { terms, .. }, Control::Always) => {
            terms.iter().all(|term| term.0.unsigned_abs() < 1 << 40)
                && terms.iter().any(|&(a, x)| a != 0 && draft.root(x) == root)
        }
        _ => true,
    }
}

impl<'m> Expression<'m> {
    /// Adds a part after those that it uses. None if that is too much, or goes round in a circle.
    fn expand(
        &mut self,
        draft: &Draft,
        definitions: &[Option<Held<'m>>],
        part: Part<'m>,
        path: &mut Vec<Option<VarId>>,
    ) -> Option<()> {
        (self.parts.len() + path.len() < MOST_PARTS && !path.contains(&part.1)).then_some(())?;
        path.push(part.1);
        let mut fits = true;
        part.0.for_each_var(&mut |x| {
            let root = draft.root(x);
            let is_known = Some(root) == part.1 || self.parts.iter().any(|part| part.1 == Some(root));
            if !fits || is_known || draft.aliases.value(root).is_some() {
                return;
            }
            fits = match &definitions[root.index()] {
                Some(inner) => self.expand(draft, definitions, (inner.clone(), Some(root)), path).is_some(),
                None => {
                    self.leaves.push(root);
                    let is_first = |at: &usize| !self.leaves[..*at].contains(&self.leaves[*at]);
                    draft.aliases.domain(root).len() <= MOST_ASSIGNMENTS / 2
                        && (0..self.leaves.len()).filter(is_first).count() <= MOST_VARIABLES
                }
            };
        });
        path.pop();
        self.parts.push(part);
        fits.then_some(())
    }

    /// Whether the parts, each by itself, are likely to miss what they imply together.
    fn is_weak(&self, scope: &[VarId]) -> bool {
        let is_arithmetic = |part: &Part| {
            use Function::{Abs, Div, Mod, Pow, Times};
            matches!(part.0.relation, Relation::Equals(Abs(_) | Times(..) | Div(..) | Mod(..) | Pow(..), _))
        };
        self.leaves.len() > scope.len() || self.parts.iter().any(is_arithmetic)
    }

    /// One tuple after another; none if the budget runs out.
    fn solutions(
        &self,
        draft: &Draft,
        scope: &[VarId],
        values: &mut Solution,
        budget: &mut Budget,
    ) -> Option<Vec<i64>> {
        let domains: Vec<Vec<i64>> =
            scope.iter().map(|&x| draft.aliases.domain(x).iter().collect()).collect();
        let mut tuples = Vec::new();
        for mut number in 0..assignments(draft, scope) as usize {
            for (x, domain) in scope.iter().zip(&domains) {
                (values.ints[x.index()], number) = (domain[number % domain.len()], number / domain.len());
            }
            // Conditions are tried apart: one that guesses a Boolean does not bind another.
            let mut conditions = self.parts.split_inclusive(|part| part.1.is_none());
            if conditions.all(|parts| extends(draft, parts, values, budget)) {
                tuples.extend(scope.iter().map(|&x| values[x]));
            }
            if budget.is_spent() {
                return None;
            }
        }
        Some(tuples)
    }
}

/// Whether the defined roots have values that satisfy all the parts.
fn extends(draft: &Draft, parts: &[Part], values: &mut Solution, budget: &mut Budget) -> bool {
    let Some(((constraint, defined), rest)) = parts.split_first() else { return true };
    let aliases = &draft.aliases;
    if !budget.spend(4) {
        return false;
    }
    match (*defined, constraint.control) {
        (None, _) => definition::is_satisfied(aliases, constraint, values),
        (Some(root), Control::If(b)) => [1, 0].into_iter().any(|truth| {
            values.ints[root.index()] = aliases.of(b).to_root(truth);
            definition::is_satisfied(aliases, constraint, values) && extends(draft, rest, values, budget)
        }),
        (Some(root), _) => definition::value(aliases, constraint, root, values).is_some_and(|value| {
            values.ints[root.index()] = value;
            extends(draft, rest, values, budget)
        }),
    }
}

//! Dual reductions: a variable may as well go where nothing objects. They lose solutions, but never the
//! last one, nor the last optimum.
//!
//! A definition `y = f(x)` objects to every move of `x`. But if all else would have `y` small, `y ≥ f(x)`
//! serves as well, since a solution can be repaired by lowering `y`; and that objects to fewer.

use super::draft::{Draft, Literal, MODERATE, Step};
use super::locks::Locks;
use super::{definition, entailed};
use crate::analysis::Aliases;
use crate::model::{Comparison, Constraint, Control, Function, Relation, Solution, VarId};

/// Nested definitions may take a pass for each level.
const PASSES: usize = 6;

/// A definition of which one half is enough.
#[derive(Clone, Copy)]
struct Half {
    index: usize,
    defined: VarId,
    /// Nothing else objects to a rise of `defined`, so the half that bounds it from above is kept.
    /// Otherwise nothing objects to a fall.
    may_rise: bool,
}

/// A definition, and the root that it has to be solved for.
pub struct Weakened(Constraint, VarId);

pub struct Repairs {
    /// Each before those of its operands.
    definitions: Vec<Weakened>,
    aliases: Aliases,
}

impl Repairs {
    pub fn new(definitions: Vec<Weakened>, aliases: Aliases) -> Option<Self> {
        (!definitions.is_empty()).then_some(Self { definitions, aliases })
    }

    pub fn apply(&self, solution: &mut Solution) {
        for Weakened(constraint, root) in self.definitions.iter().rev() {
            let value = definition::value(&self.aliases, constraint, *root, solution);
            solution.ints[root.index()] = value.expect("the domain covers the weakened side");
        }
        for x in 0..solution.ints.len() {
            let alias = self.aliases.of(VarId(x as u32));
            solution.ints[x] = alias.of_root(solution[alias.root]);
        }
    }
}

/// Fixes each variable that only one direction can harm.
pub fn fix(draft: &mut Draft) -> Step {
    let mut locks = Locks::count(draft);
    // The definitions stay whole, so what they define has to be able to follow.
    halves(draft, &mut locks).into_iter().for_each(|half| locks.pin(draft, half.defined));
    for root in (0..draft.variable_count() as u32).map(VarId) {
        let (min, max) = draft.bounds(root);
        let value = match (locks.against(root, false), locks.against(root, true)) {
            (0, 1..) => min,
            (1.., 0) => max,
            _ => continue,
        };
        if value.abs() < MODERATE {
            draft.fix(root, value)?;
        }
    }
    Ok(())
}

/// Where only a clause `a ∨ b` wants `b`, it need not be true unless `a` is false, and so becomes `¬a`.
pub fn pair(draft: &mut Draft) -> Step {
    let mut locks = Locks::count(draft);
    // A Boolean that implies a comparison with a constant is better off as that comparison's atom.
    let mut is_atom = vec![false; draft.variable_count()];
    for (_, constraint) in draft.constraints() {
        if let Control::If(b) = constraint.control {
            is_atom[draft.root(b).index()] |= is_unary(draft, &constraint.relation);
        }
    }
    for index in draft.indices() {
        let Some([a, b]) = draft.get(index).and_then(|clause| draft.as_binary_clause(&clause)) else {
            continue;
        };
        let is_spare = |b: Literal| locks.against(b.root, !b.high) == 1 && !is_atom[b.root.index()];
        if (is_spare(a) || is_spare(b)) && draft.is_binary(a.root) && draft.is_binary(b.root) {
            draft.remove(index);
            draft.equate_literals(!a, b)?;
            [a, b].into_iter().for_each(|literal| locks.pin(draft, literal.root));
        }
    }
    Ok(())
}

/// Drops the needless half of definitions.
pub fn weaken(draft: &mut Draft) -> Step {
    let (halves, before) = (halves(draft, &mut Locks::count(draft)), draft.changes);
    let mut weakened = Vec::new();
    for Half { index, defined, may_rise } in halves {
        let constraint = draft.get(index).expect("it was just read");
        weakened.push(Weakened((*constraint).clone(), draft.root(defined)));
        match (&constraint.relation, constraint.control) {
            // Both halves of an atom are free.
            (relation, Control::Iff(_)) if is_unary(draft, relation) => {}
            (relation, Control::Iff(b)) if may_rise => {
                draft.rewrite(index, relation.clone(), Control::If(b))?
            }
            (relation, Control::Iff(b)) => {
                if let Some(opposite) = entailed::negation(draft, relation) {
                    let not_b = draft.boolean_for(draft.literal(b, false))?;
                    draft.rewrite(index, opposite, Control::If(not_b))?;
                }
            }
            (Relation::Equals(Function::Max(vars) | Function::Min(vars), result), _) => {
                draft.remove(index);
                let sign = if may_rise { 1 } else { -1 };
                for &x in vars {
                    let terms = [(sign, *result), (-sign, x)].into();
                    draft.add(Relation::Linear { terms, comparison: Comparison::Le, rhs: 0 })?;
                }
            }
            (Relation::Linear { terms, rhs, .. }, _) => {
                let sign = kept_side(terms, defined, may_rise);
                let terms = terms.iter().map(|&(a, x)| (sign * a, x)).collect();
                let half = Relation::Linear { terms, comparison: Comparison::Le, rhs: sign * rhs };
                draft.rewrite(index, half, Control::Always)?;
            }
            _ => {}
        }
    }
    if draft.changes > before {
        draft.weakened = weakened;
    }
    Ok(())
}

fn is_unary(draft: &Draft, relation: &Relation) -> bool {
    let mut open = 0;
    relation.for_each_var(&mut |x| open += usize::from(draft.aliases.value(x).is_none()));
    open <= 1
}

/// The sign that makes `Σ ≤ rhs` the half of an equation that is kept.
fn kept_side(terms: &[(i64, VarId)], defined: VarId, may_rise: bool) -> i64 {
    if terms.iter().any(|&(a, x)| x == defined && (a > 0) == may_rise) { 1 } else { -1 }
}

/// The definitions of which a half is enough, outermost first. The locks become those of the halves.
fn halves(draft: &Draft, locks: &mut Locks) -> Vec<Half> {
    let is_definition = |constraint: &Constraint| match (&constraint.relation, constraint.control) {
        (Relation::Linear { .. } | Relation::Any(_) | Relation::All(_), Control::Iff(_)) => true,
        (Relation::Linear { comparison, .. }, Control::Always) => *comparison == Comparison::Eq,
        (Relation::Equals(Function::Max(_) | Function::Min(_), _), Control::Always) => true,
        _ => false,
    };
    let mut pending: Vec<_> = draft.constraints().filter(|(_, c)| is_definition(c)).collect();
    let mut found = Vec::new();
    for _ in 0..PASSES {
        let before = found.len();
        pending.reverse();
        pending.retain(|(index, constraint)| {
            let Some((defined, may_rise)) = needless_half(draft, locks, constraint) else { return true };
            release(draft, locks, constraint, defined, may_rise);
            found.push(Half { index: *index, defined, may_rise });
            false
        });
        if found.len() == before {
            break;
        }
    }
    found
}

/// A variable that the constraint defines and a direction, such that neither its domain nor anything else
/// keeps it from moving that way to the value of its definition.
fn needless_half(draft: &Draft, locks: &Locks, constraint: &Constraint) -> Option<(VarId, bool)> {
    let is_free = |x: VarId, rise: bool| {
        let alias = draft.aliases.of(x);
        locks.against(alias.root, rise != alias.negated) == 1
            && matches!(draft.aliases.domain(alias.root).ranges(), [(min, max)] if min < max)
    };
    match (&constraint.relation, constraint.control) {
        (_, Control::Iff(b)) => {
            let rise = [true, false].into_iter().find(|&rise| is_free(b, rise))?;
            draft.is_binary(draft.root(b)).then_some((b, rise))
        }
        (Relation::Equals(Function::Max(vars), y), _) => {
            let covers = || vars.iter().any(|&x| draft.bounds(x).0 >= draft.bounds(*y).0);
            (is_free(*y, false) && covers()).then_some((*y, false))
        }
        (Relation::Equals(Function::Min(vars), y), _) => {
            let covers = || vars.iter().any(|&x| draft.bounds(x).1 <= draft.bounds(*y).1);
            (is_free(*y, true) && covers()).then_some((*y, true))
        }
        (Relation::Linear { terms, rhs, .. }, _) => {
            let moves = terms.iter().filter(|term| term.0.abs() == 1).flat_map(|&t| [(t, false), (t, true)]);
            let mut moves = moves.filter(|&((_, x), rise)| is_free(x, rise)).peekable();
            moves.peek()?;
            let is_small = |a: i64| a.unsigned_abs() < MODERATE as u64;
            (is_small(*rhs) && terms.len() < 1 << 20 && terms.iter().all(|term| is_small(term.0)))
                .then_some(())?;
            let ranges = terms.iter().map(|&(a, x)| draft.term_range((a.into(), x)));
            let (min, max) = ranges.fold((0, 0), |sum, range| (sum.0 + range.0, sum.1 + range.1));
            // With this term at the far end of its move, the sum has passed `rhs` whatever the others are.
            let covers = |&((a, x), rise): &((i64, VarId), bool)| {
                let (low, high) = draft.term_range((a.into(), x));
                if (a > 0) == rise {
                    min - low + high >= (*rhs).into()
                } else {
                    max - high + low <= (*rhs).into()
                }
            };
            moves.find(covers).map(|((_, x), rise)| (x, rise))
        }
        _ => None,
    }
}

/// Takes away the objections of the half that is not needed.
fn release(draft: &Draft, locks: &mut Locks, constraint: &Constraint, defined: VarId, may_rise: bool) {
    let mut unlock = |x: VarId, rise: bool| locks.unlock(draft, x, rise);
    match (&constraint.relation, constraint.control) {
        (Relation::Linear { terms, .. }, Control::Always) => {
            let sign = kept_side(terms, defined, may_rise);
            return terms.iter().for_each(|&(a, x)| unlock(x, sign * a < 0));
        }
        (Relation::Linear { terms, comparison: Comparison::Le, .. }, _) => {
            terms.iter().for_each(|&(a, x)| unlock(x, (a < 0) == may_rise));
        }
        (Relation::Any(literals) | Relation::All(literals), _) => {
            literals.iter().for_each(|&(x, truth)| unlock(x, truth == may_rise));
        }
        (Relation::Equals(Function::Max(vars) | Function::Min(vars), _), _) => {
            vars.iter().for_each(|&x| unlock(x, may_rise));
        }
        _ => {}
    }
    unlock(defined, !may_rise);
}

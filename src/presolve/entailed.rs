//! Constraints that the domains decide, or that a domain or an alias can state instead.

use super::draft::{Draft, Infeasible, Step};
use super::row::Row;
use crate::model::{Comparison, Control, Function, IntSet, LIMIT, Relation, VarId};

/// What is left after so many passes is left to the kernel.
const PASSES: usize = 3;

pub fn settle(draft: &mut Draft) -> Step {
    for _ in 0..PASSES {
        let mut is_news = false;
        for index in draft.indices() {
            let before = draft.changes;
            settle_one(draft, index)?;
            // Merely dropping a constraint decides no other.
            is_news |= draft.changes > before + u64::from(draft.get(index).is_none());
        }
        if !is_news {
            break;
        }
    }
    Ok(())
}

fn settle_one(draft: &mut Draft, index: usize) -> Step {
    let Some(constraint) = draft.get(index) else { return Ok(()) };
    let (relation, control) = (&constraint.relation, constraint.control);
    if let Control::Iff(b) | Control::If(b) = control {
        let stated = match draft.aliases.value(b) {
            Some(0) if control == Control::If(b) => {
                draft.remove(index);
                return Ok(());
            }
            Some(0) => negation(draft, relation),
            Some(_) => Some(relation.clone()),
            None => None,
        };
        if let Some(stated) = stated {
            draft.rewrite(index, stated, Control::Always)?;
            return settle_one(draft, index);
        }
    }
    let row = draft.row(relation);
    match (row.as_ref().map_or_else(|| truth(draft, relation), |row| truth_of_row(draft, row)), control) {
        (Some(true), Control::Always | Control::If(_)) => {}
        (Some(false), Control::Always) => return Err(Infeasible),
        (Some(truth), Control::Iff(b) | Control::If(b)) => draft.fix(b, truth.into())?,
        (None, Control::Always) if absorb(draft, relation, row.as_ref())? => {}
        (None, _) => return Ok(()),
    }
    draft.remove(index);
    Ok(())
}

/// The opposite relation, if it is as simple.
pub fn negation(draft: &Draft, relation: &Relation) -> Option<Relation> {
    let opposite = |literals: &[(VarId, bool)]| literals.iter().map(|&(x, truth)| (x, !truth)).collect();
    match relation {
        Relation::Any(literals) => Some(Relation::All(opposite(literals))),
        Relation::All(literals) => Some(Relation::Any(opposite(literals))),
        _ => {
            let mut row = draft.row(relation)?;
            row.negate();
            row.relation()
        }
    }
}

fn truth(draft: &Draft, relation: &Relation) -> Option<bool> {
    let any = |literals: &[(VarId, bool)], wanted: bool| {
        let mut found = Some(false);
        for &(x, truth) in literals {
            match draft.aliases.value(x) {
                Some(value) if (value != 0) == (truth == wanted) => return Some(true),
                Some(_) => {}
                None => found = None,
            }
        }
        found
    };
    match relation {
        Relation::Any(literals) => any(literals, true),
        Relation::All(literals) => any(literals, false).map(|some_fails| !some_fails),
        Relation::Member(x, set) => {
            let (min, max) = draft.bounds(*x);
            let inside = set.intersection(&IntSet::range(min, max));
            (inside.is_empty() || inside.ranges() == [(min, max)]).then_some(!inside.is_empty())
        }
        _ => None,
    }
}

fn truth_of_row(draft: &Draft, row: &Row) -> Option<bool> {
    let (min, max) = draft.range(row);
    if row.comparison == Comparison::Le {
        return (max <= row.rhs || min > row.rhs).then_some(max <= row.rhs);
    }
    let misses = row.rhs < min
        || row.rhs > max
        || row.is_indivisible()
        || matches!(row.terms[..], [(a, x)] if !draft.aliases.domain(x).contains((a * row.rhs) as i64));
    (misses || min == max).then_some(misses == (row.comparison == Comparison::Ne))
}

/// Puts an undecided relation that holds into domains and aliases, and tells whether it could.
fn absorb(draft: &mut Draft, relation: &Relation, row: Option<&Row>) -> Step<bool> {
    if let Some(row) = row {
        // The divisor is out, so the coefficient is ±1.
        let [(a, x)] = row.terms[..] else { return Ok(false) };
        let value = (a * row.rhs) as i64;
        let values = match row.comparison {
            Comparison::Eq => IntSet::range(value, value),
            Comparison::Ne => IntSet::from_ranges([(-LIMIT, value - 1), (value + 1, LIMIT)]),
            Comparison::Le if a > 0 => IntSet::range(-LIMIT, value),
            Comparison::Le => IntSet::range(value, LIMIT),
        };
        return draft.restrict(x, &values).map(|()| true);
    }
    match *relation {
        Relation::All(ref literals) => {
            literals.iter().try_for_each(|&(x, truth)| draft.fix(x, truth.into()))?
        }
        Relation::Any(ref literals) => {
            let mut open = literals.iter().filter(|literal| draft.aliases.value(literal.0).is_none());
            let (Some(&(x, truth)), None) = (open.next(), open.next()) else { return Ok(false) };
            draft.fix(x, truth.into())?;
        }
        Relation::Equals(Function::Element { index, first, ref array }, result) => {
            let Some(value) = draft.aliases.value(index) else { return Ok(false) };
            let at = value.checked_sub(first).and_then(|at| usize::try_from(at).ok());
            draft.equate(*at.and_then(|at| array.get(at)).ok_or(Infeasible)?, result)?;
        }
        _ => return Ok(false),
    }
    Ok(true)
}

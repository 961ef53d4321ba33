//! Linear constraints with smaller numbers, or in a simpler form. Each rewriting is an equivalence within
//! the domains.

use super::draft::{Draft, Literal, Step};
use super::row::Row;
use crate::model::{Comparison, Control};

pub fn simplify(draft: &mut Draft) -> Step {
    for index in draft.indices() {
        let Some(constraint) = draft.get(index) else { continue };
        let Some(mut row) = draft.row(&constraint.relation) else { continue };
        if let [(a, root)] = row.terms[..] {
            // A comparison of a two-valued variable is that variable under another name.
            let (min, max) = draft.bounds(root);
            let high = row.holds_for(a * i128::from(max));
            if let Control::Iff(b) = constraint.control
                && draft.is_binary(root)
                && draft.is_binary(draft.root(b))
                && row.holds_for(a * i128::from(min)) != high
            {
                draft.remove(index);
                draft.equate_literals(draft.literal(b, true), Literal { root, high })?;
            }
            continue;
        }
        if constraint.control == Control::Always
            && let Some((switch, rest)) = as_switched(draft, &row)
            && let Some(relation) = rest.relation()
        {
            let b = draft.boolean_for(switch)?;
            draft.rewrite(index, relation, Control::If(b))?;
        } else if (strengthen(draft, &mut row) || row.divisor > 1)
            && let Some(relation) = row.relation()
        {
            draft.rewrite(index, relation, constraint.control)?;
        }
    }
    Ok(())
}

/// By how much the sum of an inequality can exceed its bound, if it can both hold and fail.
fn excess(draft: &Draft, row: &Row) -> Option<i128> {
    let (min, max) = (row.comparison == Comparison::Le).then(|| draft.range(row))?;
    (min <= row.rhs && row.rhs < max).then_some(max - row.rhs)
}

/// A term that satisfies the inequality by leaving its maximum needs no greater coefficient than that takes.
fn strengthen(draft: &Draft, row: &mut Row) -> bool {
    if row.terms.iter().all(|term| term.0.abs() == 1) {
        return false;
    }
    let Some(excess) = excess(draft, row) else { return false };
    let mut is_changed = false;
    for term in row.terms.iter_mut().filter(|term| term.0.abs() > excess) {
        let before = draft.term_range(*term).1;
        term.0 = term.0.signum() * excess;
        row.rhs -= before - draft.term_range(*term).1;
        is_changed = true;
    }
    row.divide();
    is_changed
}

/// Reads `x - y + M·b ≤ c` as `b → x - y ≤ c - M`, which the kernel propagates as a difference.
fn as_switched(draft: &Draft, row: &Row) -> Option<(Literal, Row)> {
    if row.terms.len() != 3 {
        return None;
    }
    let mut binary = row.terms.iter().filter(|term| draft.is_binary(term.1));
    let (&(a, root), None) = (binary.next()?, binary.next()) else { return None };
    if a.abs() < excess(draft, row)? {
        return None;
    }
    let mut rest = row.clone();
    rest.terms.retain(|term| term.1 != root);
    rest.rhs -= draft.term_range((a, root)).1;
    rest.divide();
    rest.terms.iter().all(|term| term.0.abs() == 1).then_some((Literal { root, high: a > 0 }, rest))
}

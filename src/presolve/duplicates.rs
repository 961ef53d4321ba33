//! Constraints that say the same. One is kept, and what the others define becomes an alias.
//!
//! A hash only nominates a twin: the forms are then compared in full.

use std::collections::hash_map::Entry;

use super::draft::{Draft, Infeasible, Step};
use super::form::{Describer, Form, RESULT};
use crate::HashMap;
use crate::model::{Comparison, Constraint, Control, Relation, Strength, VarId};

/// What a constraint says of its form.
#[derive(Clone, Copy)]
enum Claim {
    /// The form has this truth value, as far as the control demands.
    Truth(Control, bool),
    /// The form is a function, and this is its value.
    Value(VarId),
    /// The form is a sum, and this is an upper bound.
    Bound(i128),
}

pub fn merge(draft: &mut Draft) -> Step {
    let mut describer = Describer::default();
    let (mut form, mut twin_form) = (Form::default(), Form::default());
    let mut firsts: HashMap<u64, usize> = HashMap::default();
    for index in draft.indices() {
        let Some(constraint) = draft.get(index) else { continue };
        let Some(claim) = read(draft, &constraint, &mut describer, &mut form) else { continue };
        let mut first = match firsts.entry(fxhash::hash64(&form).rotate_left(26)) {
            Entry::Occupied(first) => first,
            Entry::Vacant(vacant) => {
                vacant.insert(index);
                continue;
            }
        };
        let Some(twin) = draft.get(*first.get()) else { continue };
        let Some(twin_claim) = read(draft, &twin, &mut describer, &mut twin_form) else { continue };
        if form != twin_form {
            continue;
        }
        let may_go = |constraint: &Constraint, kept: &Constraint| {
            constraint.strength == Strength::Default || constraint.strength == kept.strength
        };
        if may_go(&constraint, &twin) && restate(draft, claim, twin_claim)? {
            draft.remove(index);
        } else if may_go(&twin, &constraint) && restate(draft, twin_claim, claim)? {
            draft.remove(first.insert(index));
        }
    }
    Ok(())
}

fn read(draft: &Draft, constraint: &Constraint, describer: &mut Describer, form: &mut Form) -> Option<Claim> {
    let (relation, control) = (&constraint.relation, constraint.control);
    let claim = if let Relation::Linear { terms, .. } = relation {
        // A comparison with a constant costs nothing.
        terms.iter().filter(|term| draft.aliases.value(term.1).is_none()).nth(1)?;
        let mut row = draft.row(relation)?;
        let defined = constraint.defines.filter(|_| control == Control::Always);
        let defined = defined.map(|x| draft.root(x)).filter(|_| row.comparison == Comparison::Eq);
        if let Some(at) = row.terms.iter().position(|term| Some(term.1) == defined) {
            let (a, root) = row.terms.remove(at);
            if a < 0 {
                row.flip();
            }
            form.set_row(&row);
            form.numbers.extend([a.abs() as i64, 0]);
            Claim::Value(root)
        } else if row.comparison == Comparison::Le && control == Control::Always {
            form.set_row(&row);
            form.numbers.clear();
            Claim::Bound(row.rhs)
        } else {
            let is_backwards = row.terms.first()?.0 < 0;
            let is_negated = is_backwards && row.comparison == Comparison::Le;
            if is_negated {
                row.negate();
            } else if is_backwards {
                row.flip();
            }
            Claim::Truth(control, form.set_row(&row) != is_negated)
        }
    } else {
        let truth = describer.describe(draft, relation, form)?;
        match result(relation) {
            Some(result) if control == Control::Always => {
                form.slots.retain(|slot| slot.role.0 != RESULT);
                Claim::Value(result)
            }
            _ => Claim::Truth(control, truth),
        }
    };
    form.sort();
    Some(claim)
}

fn result(relation: &Relation) -> Option<VarId> {
    match relation {
        Relation::Equals(_, result) => Some(*result),
        Relation::Global(global) => global.result(),
        _ => None,
    }
}

/// Says what `claim` does in terms of the variables of `kept`, and tells whether it could.
fn restate(draft: &mut Draft, claim: Claim, kept: Claim) -> Step<bool> {
    use Control::{Always, If, Iff};
    match (claim, kept) {
        (Claim::Value(x), Claim::Value(y)) => draft.equate(x, y)?,
        (Claim::Bound(bound), Claim::Bound(tighter)) => return Ok(tighter <= bound),
        (Claim::Truth(control, truth), Claim::Truth(kept, kept_truth)) => {
            let agree = truth == kept_truth;
            match (control, kept) {
                (Always | If(_), Always) if agree => {}
                (Always, Always) => return Err(Infeasible),
                (If(b) | Iff(b), Always) => draft.fix(b, agree.into())?,
                (Iff(b), Iff(c)) if agree => draft.equate(b, c)?,
                (Iff(b), Iff(c)) => draft.add(Relation::Odd([b, c].into()))?,
                (If(b), Iff(c)) => draft.add(Relation::Any([(b, false), (c, agree)].into()))?,
                (If(b), If(c)) => return Ok(agree && draft.aliases.of(b) == draft.aliases.of(c)),
                _ => return Ok(false),
            }
        }
        _ => return Ok(false),
    }
    Ok(true)
}

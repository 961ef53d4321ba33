//! Evaluating constraints, and the variables that they define, on values that only the roots have.

use crate::analysis::Aliases;
use crate::model::check::{evaluate, satisfies};
use crate::model::{Comparison, Constraint, Control, Relation, Solution, VarId};

/// Gives the constraint's variables the values that their roots imply.
fn spread(aliases: &Aliases, constraint: &Constraint, values: &mut Solution) {
    constraint.for_each_var(&mut |x| {
        let alias = aliases.of(x);
        values.ints[x.index()] = alias.of_root(values[alias.root]);
    });
}

pub fn is_satisfied(aliases: &Aliases, constraint: &Constraint, values: &mut Solution) -> bool {
    spread(aliases, constraint, values);
    satisfies(constraint, values)
}

/// The one value in its domain that `root` can have, given the other roots. It is the control of an
/// equivalence or the result of a function, and has no other place there; or it is a term of an equation.
pub fn value(aliases: &Aliases, constraint: &Constraint, root: VarId, values: &mut Solution) -> Option<i64> {
    spread(aliases, constraint, values);
    let to_root = |x: VarId, value: i64| {
        let alias = aliases.of(x);
        value.checked_sub(alias.offset)?.checked_mul(alias.sign())
    };
    let value = match (&constraint.relation, constraint.control) {
        (_, Control::Iff(b)) => {
            values.ints[b.index()] = 1;
            to_root(b, satisfies(constraint, values).into())?
        }
        (Relation::Equals(function, result), Control::Always) => {
            to_root(*result, evaluate(function, values)?)?
        }
        (Relation::Linear { terms, comparison: Comparison::Eq, rhs }, Control::Always) => {
            let (mut slope, mut missing) = (0, i128::from(*rhs));
            for &(a, x) in terms {
                let (a, alias) = (i128::from(a), aliases.of(x));
                slope += if alias.root == root { a * i128::from(alias.sign()) } else { 0 };
                missing = missing.checked_sub(a * i128::from(values[x]))?;
            }
            (missing.checked_rem(slope)? == 0).then_some(())?;
            i64::try_from(missing / slope).ok()?.checked_add(values[root])?
        }
        _ => return None,
    };
    aliases.domain(root).contains(value).then_some(value)
}

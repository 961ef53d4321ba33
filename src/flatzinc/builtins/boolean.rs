//! Connectives, comparisons and sums of Booleans.

use super::Truth::{Optional, Required};
use super::{Args, Builtin, integer, row};
use crate::constraints::Sort::{self, Bool, Int};
use crate::flatzinc::source::Result;
use crate::model::Comparison::{self, Eq, Le, Ne};
use crate::model::Relation::{self, All, Any, Odd};
use crate::model::VarId;

type Literals = Box<[(VarId, bool)]>;

pub const BUILTINS: &[Builtin] = &[
    row("bool2int", 2, |a| equal(a, Int)),
    row("bool_eq", 2, |a| equal(a, Bool)),
    row("bool_ne", 2, different),
    row("bool_not", 2, different),
    row("bool_xor", 2, different).with_truth(Optional),
    row("bool_le", 2, |a| pair(a, false, true).map(Any)),
    row("bool_lt", 2, |a| pair(a, false, true).map(All)),
    row("bool_ge", 2, |a| pair(a, true, false).map(Any)),
    row("bool_gt", 2, |a| pair(a, true, false).map(All)),
    row("bool_and", 2, |a| pair(a, true, true).map(All)).with_truth(Required),
    row("bool_or", 2, |a| pair(a, true, true).map(Any)).with_truth(Required),
    row("bool_right_imp", 2, |a| pair(a, false, true).map(Any)).with_truth(Required),
    row("bool_left_imp", 2, |a| pair(a, true, false).map(Any)).with_truth(Required),
    row("array_bool_and", 1, |a| positives(a).map(All)).with_truth(Required),
    row("array_bool_or", 1, |a| positives(a).map(Any)).with_truth(Required),
    row("array_bool_xor", 1, |a| Ok(Odd(a.vars(Bool)?[..].into()))).with_truth(Optional),
    row("bool_clause", 2, clause),
    row("oriel_bool_clause", 2, clause),
    row("bool_lin_eq", 3, |a| linear(a, 1, Eq, 0)),
    row("bool_lin_ne", 3, |a| linear(a, 1, Ne, 0)),
    row("bool_lin_le", 3, |a| linear(a, 1, Le, 0)),
    row("bool_lin_lt", 3, |a| linear(a, 1, Le, -1)),
    row("bool_lin_ge", 3, |a| linear(a, -1, Le, 0)),
    row("bool_lin_gt", 3, |a| linear(a, -1, Le, -1)),
];

fn equal(args: &mut Args, second: Sort) -> Result<Relation> {
    let terms = [(1, args.var(Bool)?), (-1, args.var(second)?)].into();
    Ok(Relation::Linear { terms, comparison: Eq, rhs: 0 })
}

fn different(args: &mut Args) -> Result<Relation> {
    Ok(Odd([args.var(Bool)?, args.var(Bool)?].into()))
}

fn pair(args: &mut Args, first: bool, second: bool) -> Result<Literals> {
    Ok([(args.var(Bool)?, first), (args.var(Bool)?, second)].into())
}

fn positives(args: &mut Args) -> Result<Literals> {
    Ok(args.vars(Bool)?.iter().map(|&x| (x, true)).collect())
}

fn clause(args: &mut Args) -> Result<Relation> {
    let (positive, negative) = (args.vars(Bool)?, args.vars(Bool)?);
    Ok(Any(positive.iter().map(|&x| (x, true)).chain(negative.iter().map(|&x| (x, false))).collect()))
}

/// `sign · (Σ coefficient · variable - total) ⋈ rhs`, where the total may be a variable.
fn linear(args: &mut Args, sign: i64, comparison: Comparison, rhs: i64) -> Result<Relation> {
    let mut terms = integer::terms(args, Bool, sign)?;
    terms.push((-sign, args.var(Int)?));
    Ok(Relation::Linear { terms: terms.into(), comparison, rhs })
}

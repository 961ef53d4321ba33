//! Comparisons, sums and arithmetic on integers.

use super::{Args, Builtin, row};
use crate::constraints::Sort::{self, Int};
use crate::flatzinc::source::Result;
use crate::model::Comparison::{self, Eq, Le, Ne};
use crate::model::{Function, Relation, VarId};

pub const BUILTINS: &[Builtin] = &[
    row("int_eq", 2, |a| signed_sum(a, [1, -1], Eq, 0)),
    row("int_ne", 2, |a| signed_sum(a, [1, -1], Ne, 0)),
    row("int_le", 2, |a| signed_sum(a, [1, -1], Le, 0)),
    row("int_lt", 2, |a| signed_sum(a, [1, -1], Le, -1)),
    row("int_ge", 2, |a| signed_sum(a, [-1, 1], Le, 0)),
    row("int_gt", 2, |a| signed_sum(a, [-1, 1], Le, -1)),
    row("int_negate", 2, |a| signed_sum(a, [1, 1], Eq, 0)),
    row("int_plus", 3, |a| signed_sum(a, [1, 1, -1], Eq, 0)),
    row("int_minus", 3, |a| signed_sum(a, [1, -1, -1], Eq, 0)),
    row("int_lin_eq", 3, |a| linear(a, 1, Eq, 0)),
    row("int_lin_ne", 3, |a| linear(a, 1, Ne, 0)),
    row("int_lin_le", 3, |a| linear(a, 1, Le, 0)),
    row("int_lin_lt", 3, |a| linear(a, 1, Le, -1)),
    row("int_lin_ge", 3, |a| linear(a, -1, Le, 0)),
    row("int_lin_gt", 3, |a| linear(a, -1, Le, -1)),
    row("int_abs", 2, |a| Ok(Relation::Equals(Function::Abs(a.var(Int)?), a.var(Int)?))),
    row("int_times", 3, |a| binary(a, Function::Times)),
    row("int_div", 3, |a| binary(a, Function::Div)),
    row("int_mod", 3, |a| binary(a, Function::Mod)),
    row("int_pow", 3, |a| binary(a, Function::Pow)),
    row("int_pow_fixed", 3, |a| binary(a, Function::Pow)),
    row("int_min", 3, |a| binary(a, |x, y| Function::Min([x, y].into()))),
    row("int_max", 3, |a| binary(a, |x, y| Function::Max([x, y].into()))),
    row("array_int_minimum", 2, |a| extremum(a, Function::Min)),
    row("array_int_maximum", 2, |a| extremum(a, Function::Max)),
];

/// `Σ sign · argument ⋈ rhs`.
fn signed_sum<const N: usize>(
    args: &mut Args,
    signs: [i64; N],
    comparison: Comparison,
    rhs: i64,
) -> Result<Relation> {
    let mut terms = signs.map(|sign| (sign, VarId(0)));
    for term in &mut terms {
        term.1 = args.var(Int)?;
    }
    Ok(Relation::Linear { terms: terms.into(), comparison, rhs })
}

/// `sign · (Σ coefficient · variable - constant) ⋈ offset`.
fn linear(args: &mut Args, sign: i64, comparison: Comparison, offset: i64) -> Result<Relation> {
    let terms = terms(args, Int, sign)?.into();
    Ok(Relation::Linear { terms, comparison, rhs: sign * args.int()? + offset })
}

/// Pairs an array of coefficients, each times `sign`, with an array of variables.
pub fn terms(args: &mut Args, sort: Sort, sign: i64) -> Result<Vec<(i64, VarId)>> {
    let coefficients = args.ints()?;
    let vars = args.matching_vars(sort, coefficients.len())?;
    Ok(coefficients.iter().zip(vars.iter()).map(|(&coefficient, &x)| (sign * coefficient, x)).collect())
}

fn binary(args: &mut Args, function: fn(VarId, VarId) -> Function) -> Result<Relation> {
    Ok(Relation::Equals(function(args.var(Int)?, args.var(Int)?), args.var(Int)?))
}

/// Here the result comes first.
fn extremum(args: &mut Args, function: fn(Box<[VarId]>) -> Function) -> Result<Relation> {
    let result = args.var(Int)?;
    Ok(Relation::Equals(function(args.vars(Int)?[..].into()), result))
}

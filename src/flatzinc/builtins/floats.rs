//! Comparisons, sums, functions and array access on floats.

use super::{Args, Builtin, row};
use crate::constraints::Sort::Int;
use crate::flatzinc::source::Result;
use crate::model::FloatComparison::{self, Eq, Le, Lt, Ne};
use crate::model::FloatFunction::{self, *};
use crate::model::{FloatRelation, FloatSet, Relation, Rounding};

pub const BUILTINS: &[Builtin] = &[
    row("float_eq", 2, |a| signed_sum(a, &[1.0, -1.0], Eq)),
    row("float_ne", 2, |a| signed_sum(a, &[1.0, -1.0], Ne)),
    row("float_le", 2, |a| signed_sum(a, &[1.0, -1.0], Le)),
    row("float_lt", 2, |a| signed_sum(a, &[1.0, -1.0], Lt)),
    row("float_ge", 2, |a| signed_sum(a, &[-1.0, 1.0], Le)),
    row("float_gt", 2, |a| signed_sum(a, &[-1.0, 1.0], Lt)),
    row("float_plus", 3, |a| signed_sum(a, &[1.0, 1.0, -1.0], Eq)),
    row("float_minus", 3, |a| signed_sum(a, &[1.0, -1.0, -1.0], Eq)),
    row("float_lin_eq", 3, |a| linear(a, Eq)),
    row("float_lin_ne", 3, |a| linear(a, Ne)),
    row("float_lin_le", 3, |a| linear(a, Le)),
    row("float_lin_lt", 3, |a| linear(a, Lt)),
    row("float_in", 3, |a| {
        float(FloatRelation::Member(a.float_var()?, FloatSet::range(a.float()?, a.float()?)))
    }),
    row("float_set_in", 2, |a| float(FloatRelation::Member(a.float_var()?, a.float_set()?))),
    row("float_dom", 2, domain),
    row("int2float", 2, |a| float(FloatRelation::OfInt(a.var(Int)?, a.float_var()?))).unreified(),
    row("float_floor", 2, |a| rounded(a, Rounding::Floor)).unreified(),
    row("float_ceil", 2, |a| rounded(a, Rounding::Ceil)).unreified(),
    row("float_round", 2, |a| rounded(a, Rounding::Nearest)).unreified(),
    row("float_times", 3, |a| binary(a, Times)).unreified(),
    row("float_div", 3, |a| binary(a, Div)).unreified(),
    row("float_pow", 3, |a| binary(a, Pow)).unreified(),
    row("float_min", 3, |a| binary(a, Min)).unreified(),
    row("float_max", 3, |a| binary(a, Max)).unreified(),
    row("float_abs", 2, |a| unary(a, Abs)).unreified(),
    row("float_sqrt", 2, |a| unary(a, Sqrt)).unreified(),
    row("float_exp", 2, |a| unary(a, Exp)).unreified(),
    row("float_ln", 2, |a| unary(a, Ln)).unreified(),
    row("float_log2", 2, |a| unary(a, Log2)).unreified(),
    row("float_log10", 2, |a| unary(a, Log10)).unreified(),
    row("float_sin", 2, |a| unary(a, Sin)).unreified(),
    row("float_cos", 2, |a| unary(a, Cos)).unreified(),
    row("float_tan", 2, |a| unary(a, Tan)).unreified(),
    row("float_asin", 2, |a| unary(a, Asin)).unreified(),
    row("float_acos", 2, |a| unary(a, Acos)).unreified(),
    row("float_atan", 2, |a| unary(a, Atan)).unreified(),
    row("float_sinh", 2, |a| unary(a, Sinh)).unreified(),
    row("float_cosh", 2, |a| unary(a, Cosh)).unreified(),
    row("float_tanh", 2, |a| unary(a, Tanh)).unreified(),
    row("float_asinh", 2, |a| unary(a, Asinh)).unreified(),
    row("float_acosh", 2, |a| unary(a, Acosh)).unreified(),
    row("float_atanh", 2, |a| unary(a, Atanh)).unreified(),
    row("array_float_minimum", 2, |a| extremum(a, Min)).unreified(),
    row("array_float_maximum", 2, |a| extremum(a, Max)).unreified(),
    row("array_float_element", 3, element).unreified(),
    row("array_var_float_element", 3, element).unreified(),
    row("array_var_float_element_nonshifted", 3, element).unreified(),
];

fn float(relation: FloatRelation) -> Result<Relation> {
    Ok(Relation::Float(relation))
}

/// `Σ sign · argument ⋈ 0`.
fn signed_sum(args: &mut Args, signs: &[f64], comparison: FloatComparison) -> Result<Relation> {
    let terms = signs.iter().map(|&sign| Ok((sign, args.float_var()?))).collect::<Result<_>>()?;
    float(FloatRelation::Linear { terms, comparison, rhs: 0.0 })
}

fn linear(args: &mut Args, comparison: FloatComparison) -> Result<Relation> {
    let coefficients = args.floats()?;
    if coefficients.iter().any(|a| a.is_infinite()) {
        return Err(args.fault("a coefficient is infinite"));
    }
    let vars = args.float_vars()?;
    if vars.len() != coefficients.len() {
        let lengths = format!("{} and {}", coefficients.len(), vars.len());
        return Err(args.fault(format!("the arrays have unequal lengths, {lengths}")));
    }
    let (terms, rhs) = (coefficients.into_iter().zip(vars.iter().copied()).collect(), args.float()?);
    if rhs.is_infinite() {
        let holds = comparison == Ne || (comparison != Eq && rhs > 0.0);
        return Ok(if holds { Relation::All([].into()) } else { Relation::Any([].into()) });
    }
    float(FloatRelation::Linear { terms, comparison, rhs })
}

/// The array lists the ends of ranges.
fn domain(args: &mut Args) -> Result<Relation> {
    let (x, ends) = (args.float_var()?, args.floats()?);
    let (ranges, []) = ends.as_chunks() else {
        return Err(args.fault("the ends of ranges must come in pairs"));
    };
    float(FloatRelation::Member(
        x,
        FloatSet::from_ranges(ranges.iter().map(|&[min, max]| (min, max)).collect()),
    ))
}

fn rounded(args: &mut Args, rounding: Rounding) -> Result<Relation> {
    float(FloatRelation::Rounded(rounding, args.float_var()?, args.var(Int)?))
}

fn unary(args: &mut Args, function: FloatFunction) -> Result<Relation> {
    float(FloatRelation::Equals { function, args: [args.float_var()?].into(), result: args.float_var()? })
}

fn binary(args: &mut Args, function: FloatFunction) -> Result<Relation> {
    let operands = [args.float_var()?, args.float_var()?].into();
    float(FloatRelation::Equals { function, args: operands, result: args.float_var()? })
}

/// Here the result comes first. An empty array has none.
fn extremum(args: &mut Args, function: FloatFunction) -> Result<Relation> {
    let (result, operands) = (args.float_var()?, args.float_vars()?);
    if operands.is_empty() {
        return Ok(Relation::Any([].into()));
    }
    float(FloatRelation::Equals { function, args: operands[..].into(), result })
}

fn element(args: &mut Args) -> Result<Relation> {
    let (index, array) = (args.var(Int)?, args.float_vars()?);
    float(FloatRelation::Element { index, first: 1, array, result: args.float_var()? })
}

//! `count`, `among`, `global_cardinality`, `nvalue` and bin packing.

use super::{Args, Builtin, row};
use crate::flatzinc::scope::Sort::Int;
use crate::flatzinc::source::Result;
use crate::model::{Counting, Relation, VarId};

pub const BUILTINS: &[Builtin] = &[
    row("oriel_count", 3, count).unreified(),
    row("oriel_among", 3, among).unreified(),
    row("oriel_global_cardinality", 3, cardinalities).unreified(),
    row("oriel_global_cardinality_low_up", 4, limits).unreified(),
    row("oriel_nvalue", 2, distinct_values).unreified(),
    row("oriel_bin_packing_load", 4, loads).unreified(),
    row("oriel_bin_packing", 3, packing).unreified(),
];

fn vars(args: &mut Args) -> Result<Box<[VarId]>> {
    Ok(args.vars(Int)?[..].into())
}

/// Pairs each of `items` with a constant of the next array.
fn paired<T: Copy>(args: &mut Args, items: &[T]) -> Result<Box<[(T, i64)]>> {
    let constants = args.ints()?;
    if constants.len() != items.len() {
        return Err(args.fault(format!(
            "the arrays have unequal lengths, {} and {}",
            items.len(),
            constants.len()
        )));
    }
    Ok(items.iter().copied().zip(constants.iter().copied()).collect())
}

fn count(args: &mut Args) -> Result<Relation> {
    Ok(Relation::Counting(Counting::Count {
        vars: vars(args)?,
        value: args.var(Int)?,
        count: args.var(Int)?,
    }))
}

fn among(args: &mut Args) -> Result<Relation> {
    Ok(Relation::Counting(Counting::Among { vars: vars(args)?, values: args.set()?, count: args.var(Int)? }))
}

fn cardinalities(args: &mut Args) -> Result<Relation> {
    let (vars, cover) = (vars(args)?, args.ints()?);
    let counts = cover.iter().copied().zip(args.matching_vars(Int, cover.len())?.iter().copied()).collect();
    Ok(Relation::Counting(Counting::Cardinalities { vars, counts }))
}

fn limits(args: &mut Args) -> Result<Relation> {
    let (vars, cover) = (vars(args)?, args.ints()?);
    let with_min = paired(args, &cover)?;
    let limits = paired(args, &with_min)?.iter().map(|&((value, min), max)| (value, (min, max))).collect();
    Ok(Relation::Counting(Counting::CardinalityLimits { vars, limits }))
}

fn distinct_values(args: &mut Args) -> Result<Relation> {
    Ok(Relation::Counting(Counting::DistinctValues { vars: vars(args)?, count: args.var(Int)? }))
}

fn items(args: &mut Args) -> Result<Box<[(VarId, i64)]>> {
    let bins = vars(args)?;
    let items = paired(args, &bins)?;
    match items.iter().find(|item| item.1 < 0) {
        Some((_, weight)) => Err(args.fault(format!("the weight {weight} is negative"))),
        None => Ok(items),
    }
}

fn loads(args: &mut Args) -> Result<Relation> {
    Ok(Relation::Counting(Counting::Loads { items: items(args)?, loads: vars(args)?, first: args.int()? }))
}

fn packing(args: &mut Args) -> Result<Relation> {
    let (items, capacity) = (items(args)?, args.int()?);
    if capacity < 0 {
        return Err(args.fault(format!("the capacity {capacity} is negative")));
    }
    Ok(Relation::Counting(Counting::Packing { items, capacity }))
}

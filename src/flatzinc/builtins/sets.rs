//! Constraints on set variables. A constant set may stand wherever a variable may.

use super::{Args, Builtin, row};
use crate::constraints::Sort::{Bool, Int};
use crate::flatzinc::source::Result;
use crate::model::SetOperator::{self, Difference, Intersection, SymmetricDifference, Union};
use crate::model::SetRelation::{self, Before, Cardinality, Equal, Subset, Unequal};
use crate::model::{LIMIT, Relation, SetId};

pub const BUILTINS: &[Builtin] = &[
    row("set_in", 2, member),
    row("set_card", 2, |a| Ok(Relation::Set(Cardinality(a.set_var()?, a.var(Int)?)))),
    row("set_eq", 2, |a| pair(a, Equal)),
    row("set_ne", 2, |a| pair(a, Unequal)),
    row("set_subset", 2, |a| pair(a, Subset)),
    row("set_superset", 2, |a| pair(a, |x, y| Subset(y, x))),
    row("set_le", 2, |a| pair(a, |x, y| Before { x, y, strict: false })),
    row("set_lt", 2, |a| pair(a, |x, y| Before { x, y, strict: true })),
    row("set_ge", 2, |a| pair(a, |y, x| Before { x, y, strict: false })),
    row("set_gt", 2, |a| pair(a, |y, x| Before { x, y, strict: true })),
    row("set_intersect", 3, |a| operation(a, Intersection)),
    row("set_union", 3, |a| operation(a, Union)),
    row("set_diff", 3, |a| operation(a, Difference)),
    row("set_symdiff", 3, |a| operation(a, SymmetricDifference)),
    row("array_set_element", 3, |a| element(a, |_| Ok(1))),
    row("array_var_set_element", 3, |a| element(a, |_| Ok(1))),
    row("array_var_set_element_nonshifted", 3, |a| element(a, |_| Ok(1))),
    row("oriel_set_element", 4, |a| element(a, |a| a.int())),
    row("oriel_all_disjoint", 1, |a| Ok(Relation::Set(SetRelation::Disjoint(a.set_vars()?)))).unreified(),
    row("oriel_partition_set", 2, partition).unreified(),
    row("oriel_sum_set", 4, sum),
    row("oriel_int_set_channel", 4, channel).unreified(),
    row("oriel_link_set_to_booleans", 3, link).unreified(),
];

fn member(args: &mut Args) -> Result<Relation> {
    let x = args.var(Int)?;
    Ok(if args.is_set_var() {
        Relation::Set(SetRelation::Contains(args.set_var()?, x))
    } else {
        Relation::Member(x, args.set()?)
    })
}

fn pair(args: &mut Args, relation: fn(SetId, SetId) -> SetRelation) -> Result<Relation> {
    Ok(Relation::Set(relation(args.set_var()?, args.set_var()?)))
}

fn operation(args: &mut Args, operator: SetOperator) -> Result<Relation> {
    Ok(Relation::Set(SetRelation::Operation(operator, [args.set_var()?, args.set_var()?, args.set_var()?])))
}

fn element(args: &mut Args, first: fn(&mut Args) -> Result<i64>) -> Result<Relation> {
    let (index, first, array) = (args.var(Int)?, first(args)?, args.set_vars()?);
    check_indices(args, first, array.len())?;
    Ok(Relation::Set(SetRelation::Element { index, first, array, result: args.set_var()? }))
}

fn partition(args: &mut Args) -> Result<Relation> {
    Ok(Relation::Set(SetRelation::Partition(args.set_vars()?, args.set_var()?)))
}

fn sum(args: &mut Args) -> Result<Relation> {
    let (elements, weights) = (args.ints()?, args.ints()?);
    if elements.len() != weights.len() {
        let lengths = format!("{} and {}", elements.len(), weights.len());
        return Err(args.fault(format!("the arrays have unequal lengths, {lengths}")));
    }
    let weights = elements.iter().copied().zip(weights.iter().copied()).collect();
    Ok(Relation::Set(SetRelation::Sum { weights, set: args.set_var()?, total: args.var(Int)? }))
}

fn channel(args: &mut Args) -> Result<Relation> {
    let (ints, first_int) = (args.vars(Int)?, args.int()?);
    check_indices(args, first_int, ints.len())?;
    let (sets, first_set) = (args.set_vars()?, args.int()?);
    check_indices(args, first_set, sets.len())?;
    Ok(Relation::Set(SetRelation::Channel { ints: ints[..].into(), first_int, sets, first_set }))
}

fn link(args: &mut Args) -> Result<Relation> {
    let (set, bools, first) = (args.set_var()?, args.vars(Bool)?, args.int()?);
    check_indices(args, first, bools.len())?;
    Ok(Relation::Set(SetRelation::Link { set, first, bools: bools[..].into() }))
}

fn check_indices(args: &Args, first: i64, length: usize) -> Result<()> {
    if first + length as i64 - 1 > LIMIT {
        return Err(args.fault("the array's indices go beyond 2^62"));
    }
    Ok(())
}

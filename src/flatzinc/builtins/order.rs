//! Constraints on the order of values in a sequence.

use super::{Args, Builtin, row};
use crate::flatzinc::scope::Sort::{self, Bool, Int};
use crate::flatzinc::source::Result;
use crate::model::{Order, Relation, VarId};

pub const BUILTINS: &[Builtin] = &[
    row("oriel_int_lex_less", 2, |a| lex(a, Int, true)),
    row("oriel_int_lex_lesseq", 2, |a| lex(a, Int, false)),
    row("oriel_bool_lex_less", 2, |a| lex(a, Bool, true)),
    row("oriel_bool_lex_lesseq", 2, |a| lex(a, Bool, false)),
    row("oriel_int_increasing", 1, |a| Ok(Relation::Order(Order::Increasing(array(a, Int)?)))).unreified(),
    row("oriel_bool_increasing", 1, |a| Ok(Relation::Order(Order::Increasing(array(a, Bool)?)))).unreified(),
    row("oriel_value_precede_chain", 2, value_precede).unreified(),
    row("oriel_seq_precede_chain", 1, |a| Ok(Relation::Order(Order::SeqPrecede(array(a, Int)?)))).unreified(),
    row("oriel_int_arg_max", 3, |a| extreme(a, Int, true)).unreified(),
    row("oriel_int_arg_min", 3, |a| extreme(a, Int, false)).unreified(),
    row("oriel_bool_arg_max", 3, |a| extreme(a, Bool, true)).unreified(),
    row("oriel_bool_arg_min", 3, |a| extreme(a, Bool, false)).unreified(),
];

fn array(args: &mut Args, sort: Sort) -> Result<Box<[VarId]>> {
    Ok(args.vars(sort)?[..].into())
}

fn lex(args: &mut Args, sort: Sort, strict: bool) -> Result<Relation> {
    Ok(Relation::Order(Order::Lex { x: array(args, sort)?, y: array(args, sort)?, strict }))
}

fn value_precede(args: &mut Args) -> Result<Relation> {
    Ok(Relation::Order(Order::ValuePrecede { values: args.ints()?[..].into(), vars: array(args, Int)? }))
}

fn extreme(args: &mut Args, sort: Sort, greatest: bool) -> Result<Relation> {
    let (array, first, index) = (array(args, sort)?, args.int()?, args.var(Int)?);
    Ok(Relation::Order(Order::Extreme { array, first, index, greatest }))
}

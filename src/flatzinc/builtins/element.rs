//! Array access with a variable index.
//!
//! An array in FlatZinc has lost its index sets, so the `oriel_` forms carry them as arguments.

use super::{Args, Builtin, row};
use crate::constraints::Sort::{self, Bool, Int};
use crate::flatzinc::source::Result;
use crate::model::{Function, Relation, VarId};

pub const BUILTINS: &[Builtin] = &[
    row("array_int_element", 3, |a| from_one(a, Int)),
    row("array_bool_element", 3, |a| from_one(a, Bool)),
    row("array_var_int_element", 3, |a| from_one(a, Int)),
    row("array_var_bool_element", 3, |a| from_one(a, Bool)),
    row("array_var_int_element_nonshifted", 3, |a| from_one(a, Int)),
    row("array_var_bool_element_nonshifted", 3, |a| from_one(a, Bool)),
    row("oriel_int_element", 4, |a| from_first(a, Int)),
    row("oriel_bool_element", 4, |a| from_first(a, Bool)),
    row("oriel_int_element2d", 7, |a| grid(a, Int)),
    row("oriel_bool_element2d", 7, |a| grid(a, Bool)),
];

fn from_one(args: &mut Args, sort: Sort) -> Result<Relation> {
    element(args.var(Int)?, 1, args, sort)
}

fn from_first(args: &mut Args, sort: Sort) -> Result<Relation> {
    element(args.var(Int)?, args.int()?, args, sort)
}

fn element(index: VarId, first: i64, args: &mut Args, sort: Sort) -> Result<Relation> {
    let array = args.vars(sort)?.into_shared();
    Ok(Relation::Equals(Function::Element { index, first, array }, args.var(sort)?))
}

fn grid(args: &mut Args, sort: Sort) -> Result<Relation> {
    let (row, column) = (args.var(Int)?, args.var(Int)?);
    let (first, width) = ((args.int()?, args.int()?), args.int()?);
    let array = args.vars(sort)?.into_shared();
    let width = match u32::try_from(width) {
        // No index is valid whatever the width, and nobody should have to divide by 0.
        Ok(_) if array.is_empty() => 1,
        Ok(width) if array.len().is_multiple_of(width as usize) => width,
        _ => return Err(args.fault(format!("{} elements do not make rows of width {width}", array.len()))),
    };
    Ok(Relation::Equals(Function::Element2d { row, column, first, width, array }, args.var(sort)?))
}

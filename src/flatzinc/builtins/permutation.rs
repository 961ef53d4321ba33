//! `all_different`, `inverse`, `circuit` and `subcircuit`.

use super::{Args, Builtin, row};
use crate::flatzinc::scope::Sort::Int;
use crate::flatzinc::source::Result;
use crate::model::{IntSet, Permutation, Relation};

pub const BUILTINS: &[Builtin] = &[
    row("oriel_all_different", 1, |a| all_different(a, |_| Ok(IntSet::default()))).unreified(),
    row("oriel_all_different_except", 2, |a| all_different(a, |a| a.set())).unreified(),
    row("oriel_inverse", 4, inverse).unreified(),
    row("oriel_circuit", 2, |a| circuit(a, false)).unreified(),
    row("oriel_subcircuit", 2, |a| circuit(a, true)).unreified(),
];

fn all_different(args: &mut Args, except: fn(&mut Args) -> Result<IntSet>) -> Result<Relation> {
    Ok(Relation::Permutation(Permutation::AllDifferent {
        vars: args.vars(Int)?[..].into(),
        except: except(args)?,
    }))
}

fn inverse(args: &mut Args) -> Result<Relation> {
    let (f, f_first) = (args.vars(Int)?[..].into(), args.int()?);
    let (g, g_first) = (args.vars(Int)?[..].into(), args.int()?);
    Ok(Relation::Permutation(Permutation::Inverse { f, g, first: (f_first, g_first) }))
}

fn circuit(args: &mut Args, optional: bool) -> Result<Relation> {
    Ok(Relation::Permutation(Permutation::Circuit {
        next: args.vars(Int)?[..].into(),
        first: args.int()?,
        optional,
    }))
}

//! The predicates of the globals, which are read as their declarations say.

use std::sync::{Arc, LazyLock};

use super::{Args, Build, Builtin, Truth};
use crate::constraints::{Reading, Rejected, Signature, Sort, Source, signatures};
use crate::flatzinc::source::{Fault, Position, Result};
use crate::model::{IntSet, Relation, VarId};

pub static BUILTINS: LazyLock<Vec<Builtin>> = LazyLock::new(|| {
    let builtin = |signature: &'static dyn Signature| Builtin {
        name: signature.name(),
        arity: signature.arity(),
        truth: Truth::Absent,
        reifiable: signature.is_reifiable(),
        build: Build::Global(signature),
    };
    signatures().map(builtin).collect()
});

/// `at` is the position of the whole call.
pub fn read(signature: &dyn Signature, at: Position, args: Args) -> Result<Relation> {
    let mut call = Call { args, fault: None };
    let global =
        signature.read(&mut call).map_err(|Rejected| call.fault.expect("a rejection has a cause"))?;
    global.validate().map_err(|cause| Fault::new(at, cause))?;
    Ok(Relation::Global(global))
}

/// The arguments of a call, and why one of them was rejected.
struct Call<'r, 'a> {
    args: Args<'r, 'a>,
    fault: Option<Fault>,
}

impl<'r, 'a> Call<'r, 'a> {
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Args<'r, 'a>) -> Result<T>) -> Reading<T> {
        read(&mut self.args).map_err(|fault| {
            self.fault = Some(fault);
            Rejected
        })
    }

    fn check_length(&mut self, expected: Option<usize>, found: usize) -> Reading<()> {
        self.attempt(|args| args.check_length(expected.unwrap_or(found), found))
    }
}

impl Source for Call<'_, '_> {
    fn var(&mut self) -> Reading<VarId> {
        self.attempt(|args| args.var(Sort::Int))
    }

    fn vars(&mut self, sort: Sort, length: Option<usize>) -> Reading<Box<[VarId]>> {
        let vars = self.attempt(|args| args.vars(sort))?;
        self.check_length(length, vars.len())?;
        Ok(vars[..].into())
    }

    fn int(&mut self) -> Reading<i64> {
        self.attempt(Args::int)
    }

    fn constants(&mut self, sort: Sort, length: Option<usize>) -> Reading<Arc<[i64]>> {
        let constants = self.attempt(|args| args.next().and_then(|arg| args.scope.constants(arg, sort)))?;
        self.check_length(length, constants.len())?;
        Ok(constants.into_shared())
    }

    fn set(&mut self) -> Reading<IntSet> {
        self.attempt(Args::set)
    }

    fn sets(&mut self, length: usize) -> Reading<Vec<IntSet>> {
        let sets = self.attempt(|args| args.next().and_then(|arg| args.scope.constant_sets(arg)))?;
        self.check_length(Some(length), sets.len())?;
        Ok(sets)
    }

    fn reject(&mut self, cause: String) -> Rejected {
        self.fault = Some(self.args.fault(cause));
        Rejected
    }
}

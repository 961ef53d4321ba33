//! The FlatZinc predicates that state a global, and how their arguments are read.
//!
//! A predicate takes the declared arguments in their order. They come from a [`Source`], which is a file for the
//! solver and a random generator for the tests.

use std::any::TypeId;
use std::sync::Arc;

use super::Native;
use crate::model::{Global, IntSet, VarId};

/// The model treats a Boolean as an integer, but FlatZinc does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Int,
    Bool,
}

/// An argument could not be read. The source knows why.
#[derive(Debug)]
pub struct Rejected;

pub type Reading<T> = Result<T, Rejected>;

/// The arguments of one call, from left to right. An array with a `length` pairs up with an earlier one.
pub trait Source {
    /// An integer variable.
    fn var(&mut self) -> Reading<VarId>;

    fn vars(&mut self, sort: Sort, length: Option<usize>) -> Reading<Box<[VarId]>>;

    fn int(&mut self) -> Reading<i64>;

    fn constants(&mut self, sort: Sort, length: Option<usize>) -> Reading<Arc<[i64]>>;

    fn set(&mut self) -> Reading<IntSet>;

    fn sets(&mut self, length: usize) -> Reading<Vec<IntSet>>;

    /// Objects to the argument that was read last.
    fn reject(&mut self, cause: String) -> Rejected;
}

/// Which of a global's predicates is being read.
#[derive(Clone, Copy)]
pub struct Variant {
    /// The sort of its arrays.
    pub sort: Sort,
    /// Whether it has the arguments that the plain predicate leaves out.
    pub is_extended: bool,
}

/// Reading a global, as derived from the declaration of its arguments.
pub trait Readable: Sized {
    fn arity(variant: Variant) -> usize;

    fn read(source: &mut dyn Source, variant: Variant) -> Reading<Self>;
}

/// A [`Predicate`] of any global.
pub trait Signature: Sync {
    fn name(&self) -> &'static str;

    fn arity(&self) -> usize;

    /// Whether it has `_reif` and `_imp` forms.
    fn is_reifiable(&self) -> bool;

    /// The caller must still [validate](Global::validate) the result.
    fn read(&self, source: &mut dyn Source) -> Reading<Arc<dyn Global>>;

    fn global_type(&self) -> TypeId;

    /// None for a global of another type.
    fn cast<'g>(&self, global: &'g dyn Global) -> Option<&'g dyn Native>;
}

type Reader<T> = fn(&mut dyn Source) -> Reading<T>;

/// A FlatZinc predicate that states the global `T`.
pub struct Predicate<T> {
    name: &'static str,
    variant: Variant,
    is_reifiable: bool,
    set_flags: fn(&mut T),
    /// A number of arguments and their reader, if they are not the declared ones.
    notation: Option<(usize, Reader<T>)>,
}

impl<T> Predicate<T> {
    /// Its arrays are of integers, its flags are false, and it has no reified form.
    pub const fn new(name: &'static str) -> Self {
        let variant = Variant { sort: Sort::Int, is_extended: false };
        Self { name, variant, is_reifiable: false, set_flags: |_| {}, notation: None }
    }

    pub const fn of_booleans(self) -> Self {
        Self { variant: Variant { sort: Sort::Bool, ..self.variant }, ..self }
    }

    /// It also has the arguments that are declared as an `extension`, and says which tasks are present.
    pub const fn extended(self) -> Self {
        Self { variant: Variant { is_extended: true, ..self.variant }, ..self }
    }

    /// It has `_reif` and `_imp` forms, so posting must heed its reification.
    pub const fn reifiable(self) -> Self {
        Self { is_reifiable: true, ..self }
    }

    /// Sets arguments of the type `bool`, which the name of a predicate implies.
    pub const fn with(self, set_flags: fn(&mut T)) -> Self {
        Self { set_flags, ..self }
    }

    /// It states the global in a notation of its own.
    pub const fn read_by(self, arity: usize, reader: Reader<T>) -> Self {
        Self { notation: Some((arity, reader)), ..self }
    }
}

impl<T: Native + Readable> Signature for Predicate<T> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn arity(&self) -> usize {
        self.notation.map_or_else(|| T::arity(self.variant), |(arity, _)| arity)
    }

    fn is_reifiable(&self) -> bool {
        self.is_reifiable
    }

    fn read(&self, source: &mut dyn Source) -> Reading<Arc<dyn Global>> {
        let mut global = match self.notation {
            Some((_, reader)) => reader(source)?,
            None => T::read(source, self.variant)?,
        };
        (self.set_flags)(&mut global);
        Ok(Arc::new(global))
    }

    fn global_type(&self) -> TypeId {
        TypeId::of::<T>()
    }

    fn cast<'g>(&self, global: &'g dyn Global) -> Option<&'g dyn Native> {
        Some(global.downcast::<T>()?)
    }
}

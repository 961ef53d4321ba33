//! The one declaration of a global's arguments, and the types that an argument can have.

use std::sync::Arc;

use super::signature::{Reading, Sort, Source, Variant};
use crate::model::{IntSet, Order, Position, Role, VarId, Visitor};

/// Declares a global as a struct whose fields are its arguments, in the order in which FlatZinc gives them.
///
/// Each field has a type that implements [`Argument`], and after `as`, any properties of its [`Role`]. Visiting,
/// remapping, the form that presolve compares, reading and random generation all follow from this.
macro_rules! arguments {
    (
        $(#[$meaning:meta])*
        pub struct $name:ident {
            $($(#[$note:meta])* pub $field:ident: $type:ty $(as $first:ident $(+ $more:ident)*)?,)*
        }
    ) => {
        $(#[$meaning])*
        #[derive(Clone, Debug)]
        pub struct $name {
            $($(#[$note])* pub $field: $type,)*
        }

        const _: () = {
            use std::sync::Arc;

            use $crate::constraints::arguments::Argument;
            use $crate::constraints::signature::{Readable, Reading, Source, Variant};
            use $crate::model::{Arguments, Global, Role, VarId, Visitor};

            impl Arguments for $name {
                fn name(&self) -> &'static str {
                    stringify!($name)
                }

                fn visit(&self, visitor: &mut dyn Visitor) {
                    $(
                        let role = Role::PLAIN $(.$first() $(.$more())*)?;
                        visitor.argument(role);
                        self.$field.visit(role, visitor);
                    )*
                }

                fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Arc<dyn Global> {
                    Arc::new(Self { $($field: self.$field.remapped(image),)* })
                }
            }

            impl Readable for $name {
                fn arity(variant: Variant) -> usize {
                    0 $(+ <$type>::arity(Role::PLAIN $(.$first() $(.$more())*)?, variant))*
                }

                fn read(source: &mut dyn Source, variant: Variant) -> Reading<Self> {
                    Ok(Self {
                        $($field: Argument::read(source, Role::PLAIN $(.$first() $(.$more())*)?, variant)?,)*
                    })
                }
            }
        };
    };
}

pub(super) use arguments;

/// The type of an argument of a global.
pub trait Argument: Sized {
    /// The number of FlatZinc arguments that `read` takes.
    fn arity(_role: Role, _variant: Variant) -> usize {
        1
    }

    fn read(source: &mut dyn Source, role: Role, variant: Variant) -> Reading<Self>;

    /// Shows all of its variables and constants. Presolve takes arguments that show the same to be equal.
    fn visit(&self, role: Role, visitor: &mut dyn Visitor);

    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Self;
}

/// An integer variable.
impl Argument for VarId {
    fn read(source: &mut dyn Source, _: Role, _: Variant) -> Reading<Self> {
        source.var()
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        visitor.var(*self, Position::Labelled(0));
    }

    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Self {
        image(*self)
    }
}

/// An integer variable that only the extended predicate has.
impl Argument for Option<VarId> {
    fn arity(_: Role, variant: Variant) -> usize {
        variant.is_extended.into()
    }

    fn read(source: &mut dyn Source, _: Role, variant: Variant) -> Reading<Self> {
        variant.is_extended.then(|| source.var()).transpose()
    }

    fn visit(&self, role: Role, visitor: &mut dyn Visitor) {
        self.iter().for_each(|x| x.visit(role, visitor));
    }

    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Self {
        self.map(image)
    }
}

impl Argument for Box<[VarId]> {
    fn read(source: &mut dyn Source, _: Role, variant: Variant) -> Reading<Self> {
        source.vars(variant.sort, None)
    }

    fn visit(&self, role: Role, visitor: &mut dyn Visitor) {
        for (at, &x) in self.iter().enumerate() {
            let position = match role.order {
                Order::Significant => Position::Labelled(at as i64),
                Order::Irrelevant => Position::Labelled(0),
                // A task has three parts of its own.
                Order::OfTasks => Position::Bundled { bundle: at, part: 3 },
            };
            visitor.var(x, position);
        }
    }

    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Self {
        self.iter().copied().map(image).collect()
    }
}

/// Variables with a weight each, in any order: an array of variables and then one of constants.
impl Argument for Box<[(VarId, i64)]> {
    fn arity(_: Role, _: Variant) -> usize {
        2
    }

    fn read(source: &mut dyn Source, _: Role, variant: Variant) -> Reading<Self> {
        let vars = source.vars(variant.sort, None)?;
        let weights = source.constants(Sort::Int, Some(vars.len()))?;
        Ok(vars.into_iter().zip(weights.iter().copied()).collect())
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        self.iter().for_each(|&(x, weight)| visitor.var(x, Position::Labelled(weight)));
    }

    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Self {
        self.iter().map(|&(x, weight)| (image(x), weight)).collect()
    }
}

/// Values with a variable each, in any order: an array of constants and then one of variables.
impl Argument for Box<[(i64, VarId)]> {
    fn arity(_: Role, _: Variant) -> usize {
        2
    }

    fn read(source: &mut dyn Source, _: Role, variant: Variant) -> Reading<Self> {
        let values = source.constants(Sort::Int, None)?;
        Ok(values.iter().copied().zip(source.vars(variant.sort, Some(values.len()))?).collect())
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        self.iter().for_each(|&(value, x)| visitor.var(x, Position::Labelled(value)));
    }

    fn remapped(&self, image: &mut dyn FnMut(VarId) -> VarId) -> Self {
        self.iter().map(|&(value, x)| (value, image(x))).collect()
    }
}

/// Values with a lower and an upper limit each: three arrays of constants.
impl Argument for Box<[(i64, (i64, i64))]> {
    fn arity(_: Role, _: Variant) -> usize {
        3
    }

    fn read(source: &mut dyn Source, _: Role, _: Variant) -> Reading<Self> {
        let values = source.constants(Sort::Int, None)?;
        let lower = source.constants(Sort::Int, Some(values.len()))?;
        let upper = source.constants(Sort::Int, Some(values.len()))?;
        Ok((0..values.len()).map(|i| (values[i], (lower[i], upper[i]))).collect())
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        visitor.numbers(&mut self.iter().flat_map(|&(value, (min, max))| [value, min, max]));
    }

    fn remapped(&self, _: &mut dyn FnMut(VarId) -> VarId) -> Self {
        self.clone()
    }
}

/// A flag that is no FlatZinc argument: the name of the predicate implies it.
impl Argument for bool {
    fn arity(_: Role, _: Variant) -> usize {
        0
    }

    fn read(_: &mut dyn Source, _: Role, _: Variant) -> Reading<Self> {
        Ok(false)
    }

    fn visit(&self, role: Role, visitor: &mut dyn Visitor) {
        i64::from(*self).visit(role, visitor);
    }

    fn remapped(&self, _: &mut dyn FnMut(VarId) -> VarId) -> Self {
        *self
    }
}

impl Argument for i64 {
    fn read(source: &mut dyn Source, _: Role, _: Variant) -> Reading<Self> {
        source.int()
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        visitor.numbers(&mut std::iter::once(*self));
    }

    fn remapped(&self, _: &mut dyn FnMut(VarId) -> VarId) -> Self {
        *self
    }
}

impl Argument for Box<[i64]> {
    fn read(source: &mut dyn Source, _: Role, _: Variant) -> Reading<Self> {
        Ok(source.constants(Sort::Int, None)?[..].into())
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        visitor.numbers(&mut self.iter().copied());
    }

    fn remapped(&self, _: &mut dyn FnMut(VarId) -> VarId) -> Self {
        self.clone()
    }
}

/// Constants of the same sort as the variables, which may be many and which constraints share.
impl Argument for Arc<[i64]> {
    fn read(source: &mut dyn Source, _: Role, variant: Variant) -> Reading<Self> {
        source.constants(variant.sort, None)
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        visitor.shared(self.as_ptr().cast(), &|| self.to_vec());
    }

    fn remapped(&self, _: &mut dyn FnMut(VarId) -> VarId) -> Self {
        self.clone()
    }
}

/// As an extension, it is empty in the plain predicate.
impl Argument for IntSet {
    fn arity(role: Role, variant: Variant) -> usize {
        usize::from(variant.is_extended || !role.is_extension)
    }

    fn read(source: &mut dyn Source, role: Role, variant: Variant) -> Reading<Self> {
        if Self::arity(role, variant) == 0 { Ok(Self::default()) } else { source.set() }
    }

    fn visit(&self, _: Role, visitor: &mut dyn Visitor) {
        visitor.numbers(&mut self.ranges().iter().flat_map(|&(min, max)| [min, max]));
    }

    fn remapped(&self, _: &mut dyn FnMut(VarId) -> VarId) -> Self {
        self.clone()
    }
}

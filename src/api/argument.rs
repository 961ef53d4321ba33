//! Posting any predicate by its FlatZinc name.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::expression::{Facts, Owner};
use super::{Bool, DetailedError, Error, Float, Int, Problem, Set};
use crate::constraints::Sort;
use crate::flatzinc::call::{self, Argument as Form};

/// An argument of [`Problem::constrain`]. It is made with `into()`:
///
/// | FlatZinc's | From |
/// |---|---|
/// | `int`, `bool`, `float` | `i64`, `bool`, `f64` |
/// | `set of int` | `RangeInclusive<i64>`, `BTreeSet<i64>` |
/// | A variable | [`Int`], [`Bool`], [`Set`], [`Float`], or a constant |
/// | An array | An array, a slice or a `Vec` of any of these, or of `Argument`s to mix them |
#[derive(Clone, Debug)]
pub struct Argument {
    form: Form,
    facts: Facts,
}

impl Argument {
    fn new(form: Form, owner: Owner) -> Self {
        Self { form, facts: Facts::of(owner) }
    }

    pub(super) fn array(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        let mut facts = Facts::of(Owner::Nobody);
        let items =
            items.into_iter().map(Into::into).inspect(|item| facts = facts.join(item.facts, u64::max));
        Self { form: Form::Array(items.map(|item| item.form).collect()), facts }
    }

    pub(super) fn set(elements: impl IntoIterator<Item = i64>) -> Self {
        Self::new(Form::Set(elements.into_iter().map(|element| (element, element)).collect()), Owner::Nobody)
    }
}

macro_rules! conversions {
    ($($value:ident: $type:ty => $argument:expr,)*) => {$(
        impl From<$type> for Argument {
            fn from($value: $type) -> Self {
                $argument
            }
        }
    )*};
}

conversions! {
    value: i64 => Self::new(Form::Int(value), Owner::Nobody),
    value: bool => Self::new(Form::Bool(value), Owner::Nobody),
    value: f64 => Self::new(Form::Float(value), Owner::Nobody),
    range: RangeInclusive<i64> => Self::new(Form::Set(vec![range.into_inner()]), Owner::Nobody),
    elements: BTreeSet<i64> => Self::set(elements),
    x: Int => Self::new(Form::Var(Sort::Int, x.id()), x.facts.owner),
    b: Bool => Self::new(Form::Var(Sort::Bool, b.id()), b.0.facts.owner),
    set: Set => Self::new(Form::SetVar(set.id), set.owner),
    x: Float => Self::new(Form::FloatVar(x.id), x.owner),
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Argument {
    fn from(items: [T; N]) -> Self {
        Self::array(items)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Argument {
    fn from(items: Vec<T>) -> Self {
        Self::array(items)
    }
}

impl<T: Into<Self> + Clone> From<&[T]> for Argument {
    fn from(items: &[T]) -> Self {
        Self::array(items.iter().cloned())
    }
}

impl Problem {
    /// Posts any predicate that Oriel reads in FlatZinc, with the same arguments: the standard builtins, their `_reif`
    /// and `_imp` forms, and the `oriel_` predicates that `mznlib/` declares. As in FlatZinc, arrays are indexed from 1
    /// unless an argument gives the first index.
    ///
    /// ```
    /// let mut problem = oriel::Problem::new();
    /// let (x, rest) = (problem.int(10..=13)?, problem.int(0..=9)?);
    /// problem.constrain("int_mod", [x.into(), 4.into(), rest.into()])?;
    /// problem.constrain("oriel_int_table", [[x, rest].into(), [10, 1, 11, 3].into()])?;
    /// assert_eq!(problem.solutions().map(|s| s[x]).collect::<Vec<_>>(), [11]);
    /// # Ok::<(), oriel::Error>(())
    /// ```
    pub fn constrain(
        &mut self,
        predicate: &str,
        arguments: impl IntoIterator<Item = Argument>,
    ) -> Result<(), DetailedError> {
        let admitted =
            arguments.into_iter().map(|argument| self.admit(argument.facts).map(|()| argument.form));
        let arguments = admitted.collect::<Result<_, _>>()?;
        call::post(&mut self.model, predicate, arguments)
            .map_err(|cause| DetailedError::new(Error::InvalidConstraint, cause))
    }
}

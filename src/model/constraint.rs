//! Typed constraints. Many FlatZinc predicates share one relation: `int_lt`, `bool2int` and `int_plus`
//! are all linear.

use std::sync::Arc;

use super::{FloatRelation, Global, IntSet, SetRelation, VarId};

#[derive(Clone, Debug)]
pub struct Constraint {
    pub relation: Relation,
    pub control: Control,
    pub strength: Strength,
    /// Its place in [`super::Model::consistency_specs`], from 1; 0 if it has no such annotation.
    pub consistency: u16,
    /// The `defines_var` annotation: a hint, not a promise.
    pub defines: Option<VarId>,
    /// The FlatZinc predicate without `_reif` or `_imp`, for messages.
    pub predicate: &'static str,
    /// Where the constraint stands in its file, for messages.
    pub line: u32,
}

/// How a Boolean variable governs a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// The relation holds.
    Always,
    /// `b ↔ relation`.
    Iff(VarId),
    /// `b → relation`.
    If(VarId),
}

/// The propagation strength that an annotation asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strength {
    #[default]
    Default,
    Value,
    Bounds,
    Domain,
    /// Added by presolve: other constraints enforce it, so only what prunes more than they do is needed.
    Implied,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Eq,
    Ne,
    Le,
}

#[derive(Clone, Debug)]
pub enum Relation {
    /// `Σ coefficient · variable ⋈ rhs`. A variable may occur twice, and a coefficient may be 0.
    Linear {
        terms: Box<[(i64, VarId)]>,
        comparison: Comparison,
        rhs: i64,
    },
    /// Some variable has the truth value that it is paired with.
    Any(Box<[(VarId, bool)]>),
    /// Every variable has the truth value that it is paired with.
    All(Box<[(VarId, bool)]>),
    /// An odd number of the variables are true.
    Odd(Box<[VarId]>),
    Member(VarId, IntSet),
    Global(Arc<dyn Global>),
    Set(SetRelation),
    Float(FloatRelation),
    /// The function is defined on its arguments, and the variable is its value.
    Equals(Function, VarId),
}

#[derive(Clone, Debug)]
pub enum Function {
    Abs(VarId),
    Times(VarId, VarId),
    /// Rounds towards zero. Undefined for a divisor of 0.
    Div(VarId, VarId),
    /// Has the sign of the dividend. Undefined for a divisor of 0.
    Mod(VarId, VarId),
    /// `0^0 = 1`. A negative exponent gives `1 div x^|y|`, undefined for `x = 0`.
    Pow(VarId, VarId),
    /// Undefined for no arguments.
    Min(Box<[VarId]>),
    /// Undefined for no arguments.
    Max(Box<[VarId]>),
    /// `array[index - first]`, undefined outside the array. Constraints share a named array.
    Element {
        index: VarId,
        first: i64,
        array: Arc<[VarId]>,
    },
    /// `array[(row - first.0) · width + column - first.1]`, undefined outside either dimension.
    Element2d {
        row: VarId,
        column: VarId,
        first: (i64, i64),
        width: u32,
        array: Arc<[VarId]>,
    },
}

impl Constraint {
    /// One that always holds, has no annotation, and stands on no line of a file.
    pub fn new(relation: Relation, predicate: &'static str) -> Self {
        let (control, strength) = (Control::Always, Strength::Default);
        Self { relation, control, strength, consistency: 0, defines: None, predicate, line: 0 }
    }

    /// Visits each integer or Boolean variable once for each place that it has in the constraint.
    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        if let Control::Iff(b) | Control::If(b) = self.control {
            visit(b);
        }
        self.relation.for_each_var(visit);
    }

    /// Visits each set variable once for each place that it has in the constraint.
    #[cfg(test)]
    pub fn for_each_set(&self, visit: &mut impl FnMut(super::SetId)) {
        if let Relation::Set(relation) = &self.relation {
            relation.for_each_set(visit);
        }
    }
}

impl<T: Global> From<T> for Relation {
    fn from(global: T) -> Self {
        Self::Global(Arc::new(global))
    }
}

impl Relation {
    /// The relation as a global of the type `T`, if it is one.
    pub fn as_global<T: Global>(&self) -> Option<&T> {
        if let Self::Global(global) = self { global.downcast() } else { None }
    }

    /// The variables of an `all_different` that excepts no value.
    pub fn as_all_different(&self) -> Option<&[VarId]> {
        if let Self::Global(global) = self { global.as_all_different() } else { None }
    }

    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        match self {
            Self::Linear { terms, .. } => terms.iter().for_each(|&(_, x)| visit(x)),
            Self::Any(literals) | Self::All(literals) => literals.iter().for_each(|&(x, _)| visit(x)),
            Self::Odd(vars) => vars.iter().copied().for_each(visit),
            Self::Member(x, _) => visit(*x),
            Self::Global(global) => global.for_each_place(|x, _| visit(x)),
            Self::Set(relation) => relation.for_each_var(visit),
            Self::Float(relation) => relation.for_each_var(visit),
            Self::Equals(function, result) => {
                function.for_each_var(visit);
                visit(*result);
            }
        }
    }
}

impl Function {
    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        match *self {
            Self::Abs(x) => visit(x),
            Self::Times(x, y) | Self::Div(x, y) | Self::Mod(x, y) | Self::Pow(x, y) => {
                [x, y].into_iter().for_each(visit);
            }
            Self::Min(ref vars) | Self::Max(ref vars) => vars.iter().copied().for_each(visit),
            Self::Element { index, ref array, .. } => [index].iter().chain(&**array).copied().for_each(visit),
            Self::Element2d { row, column, ref array, .. } => {
                [row, column].iter().chain(&**array).copied().for_each(visit);
            }
        }
    }
}

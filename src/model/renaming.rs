//! The parts of a model, restated on the variables of another.

use std::sync::Arc;

use super::{Constraint, Control, FloatId, FloatRelation, Function, Goal, OnRestart, Output, OutputItems};
use super::{Relation, SetId, SetRelation, VarId};

/// A map from the variables of one model to those of another. It need not be one to one.
pub trait Renaming {
    fn var(&mut self, x: VarId) -> VarId;

    fn set(&mut self, set: SetId) -> SetId;

    fn float(&mut self, x: FloatId) -> FloatId;

    /// The image of an array that constraints share. They should share its image too.
    fn array(&mut self, array: &Arc<[VarId]>) -> Arc<[VarId]>;

    fn vars<C: FromIterator<VarId>>(&mut self, vars: &[VarId]) -> C {
        vars.iter().map(|&x| self.var(x)).collect()
    }

    fn sets<C: FromIterator<SetId>>(&mut self, sets: &[SetId]) -> C {
        sets.iter().map(|&set| self.set(set)).collect()
    }

    fn floats<C: FromIterator<FloatId>>(&mut self, floats: &[FloatId]) -> C {
        floats.iter().map(|&x| self.float(x)).collect()
    }
}

impl Constraint {
    pub fn renamed(&self, to: &mut impl Renaming) -> Self {
        let control = match self.control {
            Control::Always => Control::Always,
            Control::Iff(b) => Control::Iff(to.var(b)),
            Control::If(b) => Control::If(to.var(b)),
        };
        Self {
            relation: self.relation.renamed(to),
            control,
            defines: self.defines.map(|x| to.var(x)),
            ..*self
        }
    }
}

impl Relation {
    fn renamed(&self, to: &mut impl Renaming) -> Self {
        let mut literals =
            |literals: &[(VarId, bool)]| literals.iter().map(|&(x, truth)| (to.var(x), truth)).collect();
        match *self {
            Self::Any(ref any) => Self::Any(literals(any)),
            Self::All(ref all) => Self::All(literals(all)),
            Self::Linear { ref terms, comparison, rhs } => {
                Self::Linear { terms: terms.iter().map(|&(a, x)| (a, to.var(x))).collect(), comparison, rhs }
            }
            Self::Odd(ref vars) => Self::Odd(to.vars(vars)),
            Self::Member(x, ref set) => Self::Member(to.var(x), set.clone()),
            Self::Global(ref global) => Self::Global(global.remapped(&mut |x| to.var(x))),
            Self::Set(ref relation) => Self::Set(relation.renamed(to)),
            Self::Float(ref relation) => Self::Float(relation.renamed(to)),
            Self::Equals(ref function, result) => Self::Equals(function.renamed(to), to.var(result)),
        }
    }
}

impl Function {
    fn renamed(&self, to: &mut impl Renaming) -> Self {
        match *self {
            Self::Abs(x) => Self::Abs(to.var(x)),
            Self::Times(x, y) => Self::Times(to.var(x), to.var(y)),
            Self::Div(x, y) => Self::Div(to.var(x), to.var(y)),
            Self::Mod(x, y) => Self::Mod(to.var(x), to.var(y)),
            Self::Pow(x, y) => Self::Pow(to.var(x), to.var(y)),
            Self::Min(ref vars) => Self::Min(to.vars(vars)),
            Self::Max(ref vars) => Self::Max(to.vars(vars)),
            Self::Element { index, first, ref array } => {
                Self::Element { index: to.var(index), first, array: to.array(array) }
            }
            Self::Element2d { row, column, first, width, ref array } => Self::Element2d {
                row: to.var(row),
                column: to.var(column),
                first,
                width,
                array: to.array(array),
            },
        }
    }
}

impl SetRelation {
    fn renamed(&self, to: &mut impl Renaming) -> Self {
        match *self {
            Self::Contains(set, x) => Self::Contains(to.set(set), to.var(x)),
            Self::Cardinality(set, n) => Self::Cardinality(to.set(set), to.var(n)),
            Self::Subset(x, y) => Self::Subset(to.set(x), to.set(y)),
            Self::Equal(x, y) => Self::Equal(to.set(x), to.set(y)),
            Self::Unequal(x, y) => Self::Unequal(to.set(x), to.set(y)),
            Self::Before { x, y, strict } => Self::Before { x: to.set(x), y: to.set(y), strict },
            Self::Operation(operator, sets) => Self::Operation(operator, sets.map(|set| to.set(set))),
            Self::Element { index, first, ref array, result } => {
                Self::Element { index: to.var(index), first, array: to.sets(array), result: to.set(result) }
            }
            Self::Disjoint(ref sets) => Self::Disjoint(to.sets(sets)),
            Self::Partition(ref sets, whole) => Self::Partition(to.sets(sets), to.set(whole)),
            Self::Sum { ref weights, set, total } => {
                Self::Sum { weights: weights.clone(), set: to.set(set), total: to.var(total) }
            }
            Self::Channel { ref ints, first_int, ref sets, first_set } => {
                Self::Channel { ints: to.vars(ints), first_int, sets: to.sets(sets), first_set }
            }
            Self::Link { set, first, ref bools } => {
                Self::Link { set: to.set(set), first, bools: to.vars(bools) }
            }
        }
    }
}

impl FloatRelation {
    fn renamed(&self, to: &mut impl Renaming) -> Self {
        match *self {
            Self::Linear { ref terms, comparison, rhs } => Self::Linear {
                terms: terms.iter().map(|&(a, x)| (a, to.float(x))).collect(),
                comparison,
                rhs,
            },
            Self::Member(x, ref set) => Self::Member(to.float(x), set.clone()),
            Self::OfInt(int, x) => Self::OfInt(to.var(int), to.float(x)),
            Self::Rounded(rounding, x, int) => Self::Rounded(rounding, to.float(x), to.var(int)),
            Self::Equals { function, ref args, result } => {
                Self::Equals { function, args: to.floats(args), result: to.float(result) }
            }
            Self::Element { index, first, ref array, result } => Self::Element {
                index: to.var(index),
                first,
                array: to.floats(array),
                result: to.float(result),
            },
            Self::Ordinal(x, int) => Self::Ordinal(to.float(x), to.var(int)),
        }
    }
}

impl Goal {
    pub fn renamed(self, to: &mut impl Renaming) -> Self {
        match self {
            Self::Satisfy => Self::Satisfy,
            Self::Minimize(x) => Self::Minimize(to.var(x)),
            Self::Maximize(x) => Self::Maximize(to.var(x)),
        }
    }
}

impl Output {
    pub fn renamed(&self, to: &mut impl Renaming) -> Self {
        let items = match &self.items {
            OutputItems::Ints(vars) => OutputItems::Ints(to.vars(vars)),
            OutputItems::Bools(vars) => OutputItems::Bools(to.vars(vars)),
            OutputItems::Sets(sets) => OutputItems::Sets(to.sets(sets)),
            OutputItems::Floats(floats) => OutputItems::Floats(to.floats(floats)),
        };
        Self { name: self.name.clone(), dimensions: self.dimensions.clone(), items }
    }
}

impl OnRestart {
    pub fn renamed(self, to: &mut impl Renaming) -> Self {
        match self {
            Self::Status(x) => Self::Status(to.var(x)),
            Self::Solution { source, copy } => Self::Solution { source: to.var(source), copy: to.var(copy) },
            Self::LastValue { source, copy } => {
                Self::LastValue { source: to.var(source), copy: to.var(copy) }
            }
            Self::Uniform { min, max, draw } => Self::Uniform { min, max, draw: to.var(draw) },
            Self::Complete(b) => Self::Complete(to.var(b)),
            Self::FloatSolution { source, copy } => {
                Self::FloatSolution { source: to.float(source), copy: to.float(copy) }
            }
            Self::FloatLastValue { source, copy } => {
                Self::FloatLastValue { source: to.float(source), copy: to.float(copy) }
            }
            Self::FloatUniform { min, max, draw } => Self::FloatUniform { min, max, draw: to.float(draw) },
        }
    }
}

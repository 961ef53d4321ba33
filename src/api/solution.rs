//! Reading a solution.

use std::ops::{Index, RangeInclusive};
use std::sync::Arc;

use super::expression::Owner;
use super::{Bool, Error, Float, Int, Variable};
use crate::model::{self, Output, OutputItems};

/// A value for every variable, which has been checked against all constraints.
///
/// It is read with [`Self::get`], or as `solution[x]`, which panics for a variable of another problem.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(super) values: model::Solution,
    pub(super) owner: Owner,
    /// Those of the FlatZinc that the problem was read from.
    pub(super) outputs: Arc<[Output]>,
    pub(super) objective: Option<Value>,
}

/// The value of an objective, or of a name in FlatZinc.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An integer.
    Int(i64),
    /// A Boolean.
    Bool(bool),
    /// A float.
    Float(f64),
    /// A set of integers, as ranges that are sorted and lie apart.
    Set(Vec<RangeInclusive<i64>>),
    /// The items of an array, row by row.
    Array(Vec<Value>),
}

impl Solution {
    /// The value of a variable of any kind.
    pub fn get<V: Variable>(&self, x: V) -> Result<V::Value, Error> {
        x.value_in(&self.values).filter(|_| x.owner() == self.owner).ok_or(Error::ForeignVariable)
    }

    /// The value of the objective, if there is one.
    pub fn objective(&self) -> Option<Value> {
        self.objective.clone()
    }

    /// The value of a variable or an array that the FlatZinc marks for output.
    pub fn value(&self, name: &str) -> Option<Value> {
        self.outputs.iter().find(|output| *output.name == *name).map(|output| self.value_of(output))
    }

    /// All those names with their values, in the order of the file.
    pub fn values(&self) -> impl Iterator<Item = (&str, Value)> {
        self.outputs.iter().map(|output| (&*output.name, self.value_of(output)))
    }

    fn value_of(&self, output: &Output) -> Value {
        let values = &self.values;
        let mut items: Vec<Value> = match &output.items {
            OutputItems::Ints(vars) => vars.iter().map(|&x| Value::Int(values[x])).collect(),
            OutputItems::Bools(vars) => vars.iter().map(|&b| Value::Bool(values[b] == 1)).collect(),
            OutputItems::Floats(vars) => vars.iter().map(|&x| Value::Float(values[x])).collect(),
            OutputItems::Sets(sets) => {
                let ranges =
                    |&set: &model::SetId| values[set].ranges().iter().map(|&(min, max)| min..=max).collect();
                sets.iter().map(|set| Value::Set(ranges(set))).collect()
            }
        };
        if output.dimensions.is_empty() { items.remove(0) } else { Value::Array(items) }
    }

    #[track_caller]
    fn expect<V: Variable>(&self, x: V) -> V::Value {
        self.get(x).unwrap_or_else(|error| panic!("{error}"))
    }
}

impl Index<Int> for Solution {
    type Output = i64;

    fn index(&self, x: Int) -> &i64 {
        self.expect(x);
        &self.values[x.id()]
    }
}

impl Index<Bool> for Solution {
    type Output = bool;

    fn index(&self, b: Bool) -> &bool {
        if self.expect(b) { &true } else { &false }
    }
}

impl Index<Float> for Solution {
    type Output = f64;

    fn index(&self, x: Float) -> &f64 {
        self.expect(x);
        &self.values[x.id]
    }
}

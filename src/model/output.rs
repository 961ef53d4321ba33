//! What is printed with each solution.

use super::{FloatId, SetId, VarId};

/// A variable or an array that is printed with each solution.
#[derive(Clone, Debug)]
pub struct Output {
    pub name: Box<str>,
    /// The first and last index of each dimension; no dimension for a single variable.
    pub dimensions: Vec<(i64, i64)>,
    pub items: OutputItems,
}

impl Output {
    /// What MiniZinc calls the item at `position`, counted from 0.
    pub fn name_at(&self, mut position: i64) -> String {
        let mut indices = Vec::new();
        for &(first, last) in self.dimensions.iter().rev() {
            indices.insert(0, (first + position % (last - first + 1)).to_string());
            position /= last - first + 1;
        }
        if indices.is_empty() {
            self.name.to_string()
        } else {
            format!("{}[{}]", self.name, indices.join(","))
        }
    }
}

#[derive(Clone, Debug)]
pub enum OutputItems {
    Ints(Vec<VarId>),
    Bools(Vec<VarId>),
    Sets(Vec<SetId>),
    Floats(Vec<FloatId>),
}

//! The meaning of `diffn`, checked pair by pair.

use super::{Diffn, Rectangle};
use crate::model::{Check, Solution, VarId};

impl Check for Diffn {
    fn holds(&self, solution: &Solution) -> bool {
        let value = |x: VarId| i128::from(solution[x]);
        let counts = |r: &&Rectangle| self.strict || r.size.iter().all(|&size| value(size) != 0);
        let counted: Vec<_> = self.rectangles.iter().filter(counts).collect();
        let precedes = |a: &Rectangle, b: &Rectangle| {
            (0..2).any(|axis| value(a.origin[axis]) + value(a.size[axis]) <= value(b.origin[axis]))
        };
        counted.iter().enumerate().all(|(i, a)| counted[..i].iter().all(|b| precedes(a, b) || precedes(b, a)))
    }
}

//! Rectangles are boxes with two axes.

use super::{Diffn, Rectangle};
use crate::constraints::Measure;
use crate::constraints::scheduling::{Extent, require_apart};
use crate::invariants::{Scope, Value};

impl Measure for Diffn {
    fn require(&self, scope: &mut dyn Scope) {
        let extent = |it: &Rectangle| {
            let sides =
                (0..2).map(|axis| [scope.value(it.origin[axis]), scope.value(it.size[axis])]).collect();
            Extent::new(sides, Value::constant(1), self.strict, scope.builder())
        };
        let rectangles: Vec<Extent> = self.rectangles.iter().map(extent).collect();
        require_apart(&rectangles, scope.builder());
    }
}

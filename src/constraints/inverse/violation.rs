//! Each variable is violated if the other array does not lead back to it.

use std::rc::Rc;

use super::Inverse;
use crate::constraints::Measure;
use crate::invariants::{Scope, Value};

impl Measure for Inverse {
    fn require(&self, scope: &mut dyn Scope) {
        let [f, g] = [(&self.f, self.g_first), (&self.g, self.f_first)].map(|(vars, first)| -> Rc<[Value]> {
            scope.values(vars).into_iter().map(|x| scope.builder().sum(x - first)).collect()
        });
        let builder = scope.builder();
        for (there, back) in [(&f, &g), (&g, &f)] {
            for (position, &x) in (0..).zip(there.iter()) {
                builder.require_between(0, x, back.len() as i64 - 1);
                let returned = builder.element(x, back);
                let returns = builder.is_zero(returned - position);
                builder.require_at_most(1, returns);
            }
        }
    }
}

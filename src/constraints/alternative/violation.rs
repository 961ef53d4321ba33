//! The options determine the duration. The rows count them, and measure how far each chosen one is from the start.

use super::Alternative;
use crate::constraints::Measure;
use crate::invariants::{Expr, Scope, Value};
use crate::model::VarId;

impl Measure for Alternative {
    fn require(&self, scope: &mut dyn Scope) {
        let [start, present] = [self.start, self.present].map(|x| scope.value(x));
        let [mut count, mut length] = [0; 2].map(Expr::from);
        for option in &self.options {
            let ([own_start, duration, is_chosen], builder) = (option.values(scope), scope.builder());
            let lead = builder.sum(start - own_start);
            let lead = builder.if_then_else(is_chosen, lead, Value::constant(0));
            builder.require_zero(lead);
            count = count + is_chosen;
            length = length + builder.if_then_else(is_chosen, duration, Value::constant(0));
        }
        scope.builder().require_at_most(present, 1);
        scope.builder().require_zero(count - present);
        scope.equate(self.duration, length);
    }

    fn results(&self) -> Vec<VarId> {
        vec![self.duration]
    }
}

//! Each variable is violated if it takes a value whose predecessor has not occurred before it.

use super::{SeqPrecede, ValuePrecede};
use crate::constraints::Measure;
use crate::invariants::{Scope, Value};

impl Measure for ValuePrecede {
    fn require(&self, scope: &mut dyn Scope) {
        let (vars, builder) = (scope.values(&self.vars), scope.builder());
        for pair in self.values.windows(2) {
            if !builder.spend(vars.len()) {
                return;
            }
            let mut has_occurred = Value::constant(0);
            for &x in &vars {
                let [is_earlier, is_later] = [pair[0], pair[1]].map(|value| builder.is_zero(x - value));
                builder.require_at_most(is_later, has_occurred);
                has_occurred = builder.is_positive(has_occurred + is_earlier);
            }
        }
    }
}

impl Measure for SeqPrecede {
    fn require(&self, scope: &mut dyn Scope) {
        let mut highest = Value::constant(0);
        for x in scope.values(&self.vars) {
            scope.builder().require_at_most(x, highest + 1);
            highest = scope.builder().max([highest, x]);
        }
    }
}
